-- The rows that give foreign trade by user and not by product, as changes to purchases. What is imported adds as much
-- to the product's imports, so the balance and GDP are kept.
-- grain: commodity, demand, industry, is_imported, reason
-- kind: private table
-- needs: supply_use
with purchases as (
    select commodity, demand, industry, abs(value) as value from supply_use.published where part = 'use' and value <> 0
),

-- Without imports by product, exports show which products are traded at all.
tradability as (
    select
        commodity,
        sum(abs(value)) filter (part = 'use') as sales,
        if(
            exists (from supply_use.published where part = 'imports' and value > 0),
            greatest(sum(if(part = 'imports', value, 0)), 0) / sales,
            least(sum(if(part = 'use' and demand = 'exports', abs(value), 0)) / sales, 0.25)
        ) as share
    from supply_use.published
    group by commodity
    having sales > 0
),

import_rows as (
    from supply_use.published where part in ('user_imports', 'paid_abroad', 'cif_fob') and value <> 0
),

import_weights as (
    select commodity, demand, industry, weight / sum(weight) over (partition by demand, industry, choice) as share
    from (
        select commodity, demand, industry, unnest([1, 2]) as choice, unnest([value * share, value]) as weight
        from purchases
        join tradability using (commodity)
        semi join import_rows using (demand, industry)
        union all
        select commodity, demand, industry, unnest([3, 4]), unnest([sales * share, sales])
        from tradability, (select distinct demand, industry from import_rows anti join purchases using (demand, industry))
    )
    where weight > 0
    qualify choice = min(choice) over (partition by demand, industry)
),

travel_rows as (
    from supply_use.published where part in ('visitors', 'purchases_abroad')
),

visits as (
    select coalesce(sum(value), 0) as spent from travel_rows where demand = 'exports'
),

abroad as (
    select demand, industry, sum(value) as spent
    from (
        select demand, industry, value from travel_rows where demand <> 'exports'
        union all
        select 'households', '', spent from visits
    )
    group by all
    having abs(sum(value)) > 1e-12 * max(abs(value))
),

baskets as (
    select
        commodity, value, label is not null as is_listed,
        sum(if(is_listed, value, 0)) over () as listed,
        sum(value) over () as everything
    from supply_use.published
    left join (select distinct label from input.listed_products where list = 'visitors_buy') on label = commodity
    where part = 'use' and demand = 'households' and value > 0
),

-- Residents keep at least a fifth of each listed product. Any more of the visitors' spending goes on other products.
travel_weights as (
    select commodity, if(is_listed, on_listed * value / listed, (1 - on_listed) * value / (everything - listed)) as share
    from (
        select *, if(spent > 0.8 * listed, greatest(0.8 * listed / spent, listed / everything), sign(listed)) as on_listed
        from baskets, visits
    )
),

changes as (
    select
        commodity, demand, industry, value * share as amount, true as is_imported,
        case part
            when 'user_imports' then 'Imports that are given only by user are spread over the traded products that it buys.'
            when 'paid_abroad' then 'Taxes and margins paid abroad are added to the imports that bear them.'
            else 'The c.i.f./f.o.b. adjustment is spread over the products that are both imported and exported.'
        end as reason
    from (select part, demand, industry, value from import_rows)
    join import_weights using (demand, industry)
    union all
    select
        commodity, unnest(['households', 'exports']), '', unnest([-1, 1]) * spent * share, false,
        'Visitors'' spending moves from households to exports of the products that they buy.'
    from travel_weights, visits
    union all
    select
        commodity, demand, industry, spent * share, true,
        'Residents'' purchases abroad become imports of the products that travellers buy.'
    from travel_weights, abroad
)

from changes where amount <> 0
