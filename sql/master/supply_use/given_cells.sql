-- Imports, taxes and margins where they are known by cell, with the columns of each final user added together.
-- grain: part, item, commodity, demand, industry
-- kind: private view
-- needs: supply_use
with cells as (
    select 'imports' as part, '' as item, commodity, demand, user, value from input.import_use
    union all
    select 'taxes', '', commodity, demand, user, value from input.tax_use
    union all
    select 'margins', margin, commodity, demand, user, value from input.margin_use
)

select
    part, item, commodity,
    case cells.demand
        when 'visitors' then 'exports' when 'purchases_abroad' then 'households' when 'discrepancy' then 'stocks'
        else cells.demand
    end as demand,
    if(cells.demand = 'intermediate', user, '') as industry,
    sum(value) as value
from cells
group by all
