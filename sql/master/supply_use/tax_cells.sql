-- Taxes by cell, fitted by GRAS to the totals by product and to a row that says how much each user's purchases include.
-- grain: commodity, demand, industry
-- kind: private table
-- needs: supply_use
with paid as (
    select
        case
            when demand = 'intermediate' then 'industry ' || industry
            when demand in ('stocks', 'purchases_abroad', 'discrepancy', 'business_consumption') then 'households'
            else demand
        end as label,
        sum(value) as value
    from supply_use.published
    where part = 'taxes_within' and not exists (from input.tax_use)
    group by all
),

levied as (
    select commodity, value as total from supply_use.treated where part = 'taxes' and exists (from paid)
),

cells as (
    select
        commodity, demand, industry, total, if(demand = 'intermediate', 'industry ' || industry, demand) as label,
        total * value / sum(value) over (partition by commodity) as estimate
    from supply_use.treated
    join levied using (commodity)
    where part = 'use' and demand <> 'stocks'
),

row_totals as (
    select distinct commodity, total from cells
),

column_totals as (
    select label, value + ((select sum(total) from row_totals) - sum(value) over ()) * abs(value) / sum(abs(value)) over () as value
    from paid
    where value <> 0
),

fitted as materialized (
    select unnest(
        gras_cells(
            'With the row of taxes by user, which ignore would leave out, the taxes by product',
            list((commodity, label, estimate) order by commodity, label),
            (select list((commodity, total) order by commodity) from row_totals),
            (select list((label, value) order by label) from column_totals)
        ),
        recursive := true
    )
    from cells
    semi join column_totals using (label)
    having count(*) > 0
)

select commodity, demand, industry, coalesce(fitted.value, 0) as value
from cells
left join fitted on row_label = commodity and column_label = label
