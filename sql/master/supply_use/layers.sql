-- Margins and taxes on each purchase. Known cells stay, and the rest of a product's total is spread over its other
-- purchases at one rate. Stocks bear neither and exports no tax, unless the other purchases are too small.
-- grain: part, item, commodity, demand, industry
-- kind: private table
-- needs: supply_use
with purchases as (
    select
        commodity, demand, industry, value,
        sum(if(demand = 'stocks', 0, value)) over (partition by commodity) as current_use,
        sum(if(demand in ('stocks', 'exports'), 0, value)) over (partition by commodity) as home_use
    from supply_use.treated
    where part = 'use'
),

totals as (
    select
        part, item, commodity, bool_or(is_retail) as is_retail, sum(value) as total,
        sum(if(part = 'margins', total, 0)) over (partition by commodity) as all_margins
    from (
        select part, item, commodity, false as is_retail, value from supply_use.treated where part = 'taxes'
        union all
        select 'margins', item, commodity, is_retail, value from supply_use.margin_totals where value > 0
        union all
        select part, item, commodity, false, 0 from supply_use.given_cells where part <> 'imports'
    )
    group by part, item, commodity
),

known_cells as (
    from supply_use.given_cells
    union all
    select 'taxes', '', commodity, demand, industry, value from supply_use.tax_cells
),

cells as (
    select
        part, item, commodity, demand, industry, total,
        purchases.value as purchase,
        if(part = 'taxes' and demand = 'stocks', null, given.value) as known,
        case
            when is_retail then demand = 'households'
            when demand = 'stocks' then part = 'margins' and all_margins >= current_use
            when demand = 'exports' and part = 'taxes' then abs(total) >= home_use * (1 - all_margins / current_use)
            else true
        end::integer * greatest(purchase, 0) as bearing
    from totals
    join purchases using (commodity)
    left join known_cells as given using (part, item, commodity, demand, industry)
),

weighted as (
    select
        *,
        total - coalesce(sum(known) over product, 0) as rest,
        if(known is null or sum(if(known is null, bearing, 0)) over product <= abs(rest), bearing, 0) as weight
    from cells
    window product as (partition by part, item, commodity)
),

spread as (
    select
        *,
        coalesce(known, 0) + if(weight = 0, 0, rest * weight / sum(weight) over (partition by part, item, commodity))
            as wanted,
        if(part = 'margins' and demand <> 'stocks', greatest(wanted, 0), wanted) as signed
    from weighted
),

loaded as (
    select *, sum(signed) over (partition by commodity, demand, industry) as load from spread
)

select
    part, item, commodity, demand, industry, known, wanted,
    signed * if(settings.supply_use.prices = 'purchasers' and demand <> 'stocks' and load > purchase, purchase / load, 1)
        as value
from loaded, input.settings
where wanted <> 0 or known <> 0
