-- The tables as one list, with the rows and columns of each role added together. A total by product that is not given
-- is the sum of its cells, and a table of domestic use has its imports added.
-- grain: part, item, commodity, demand, industry
-- needs: supply_use
with form as (
    select
        settings.supply_use.prices as prices,
        exists (from input.value_added where role in ('taxes', 'tariffs')) as has_tax_row,
        exists (from input.tax_use) as has_tax_cells,
        settings.supply_use.domestic or (
            exists (from input.value_added where role = 'imports')
            and not exists (from input.supply_valuation where role = 'imports')
        ) as is_domestic,
        settings.method.table_tolerance as tolerance
    from input.settings
),

by_product as (
    select
        case
            -- At basic prices, imports are without duties, and the row of taxes has them.
            when role = 'tariffs' and prices = 'basic' and (has_tax_row or has_tax_cells) then 'taxes'
            when role = 'vat' then 'taxes'
            when role = 'cif_fob' then 'imports'
            else role
        end as part,
        if(role = 'margins', item, '') as item,
        commodity,
        value
    from input.supply_valuation, form
),

only_by_cell as (
    from supply_use.given_cells anti join by_product using (part)
),

by_user as (
    select
        case
            when role in ('taxes', 'tariffs') then if(prices = 'basic', 'user_taxes', 'taxes_within')
            when role = 'imports' then 'user_imports'
            else role
        end as part,
        if(rows.demand = 'visitors', 'exports', rows.demand) as demand,
        if(rows.demand = 'intermediate', user, '') as industry,
        value
    from input.value_added as rows, form
    where rows.demand <> 'imports'
),

imported_cells as (
    select commodity, demand, industry, value from supply_use.given_cells, form where part = 'imports' and is_domestic
),

-- A row of imports beside their matrix adds only what the matrix lacks, such as re-exports.
imports_left as (
    select demand, industry, sum(value) as value
    from (
        select demand, industry, value from by_user where part = 'user_imports'
        union all
        select demand, industry, -value from imported_cells where exists (from by_user where part = 'user_imports')
    )
    group by all
    having abs(sum(value)) > (select tolerance from form) * max(abs(value))
),

-- A product that is listed in visitors moves their spending from households to exports, as a row of them would.
travel as (
    select commodity, least(-sum(if(demand = 'households', value, 0)), sum(if(demand = 'exports', value, 0))) as moved
    from input.use
    where commodity in (select label from input.listed_products where list = 'visitors')
    group by commodity
    having moved > 0
),

entries as (
    select 'use' as part, '' as item, commodity, if(demand = 'visitors', 'exports', demand) as demand, user, value
    from input.use
    union all
    select 'use', '', commodity, demand, industry, value from imported_cells where value <> 0
    union all
    select part, '', if(part = 'use', commodity, ''), demand, '', if((part = 'use') = (demand = 'exports'), -moved, moved)
    from travel, (values ('use'), ('visitors')) as parts (part), (values ('households'), ('exports')) as users (demand)
    union all
    select 'make', '', commodity, 'intermediate', industry, value from input.supply
    union all
    select part, '', '', demand, industry, value from by_user where part <> 'user_imports'
    union all
    select 'user_imports', '', '', demand, industry, value from imports_left
    union all
    -- Some tables show visitors only as a deduction from households.
    select part, '', '', 'exports', '', -value
    from by_user
    where part = 'visitors' and not exists (from by_user where part = 'visitors' and demand = 'exports')
    union all
    select 'user_taxes', '', '', demand, industry, value
    from supply_use.given_cells, form
    where part = 'taxes' and prices = 'basic' and not has_tax_row
    union all
    select part, item, commodity, '', '', value from by_product
    union all
    select part, item, commodity, '', '', value from only_by_cell
    union all
    select part, item, item, '', '', -value from only_by_cell where part = 'margins'
)

select part, item, commodity, demand, if(demand = 'intermediate', user, '') as industry, sum(value) as value
from entries
group by all
