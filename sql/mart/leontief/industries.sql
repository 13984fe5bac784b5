-- Each industry in each region, with its output at basic prices, changes in stocks included.
-- grain: industry, region
-- kind: private table
with costs as (
    select
        industry,
        region,
        sum(value) as output,
        sum(value) filter (item in ('labour', 'capital', 'land', 'production_tax')) as value_added,
        sum(value) filter (item = 'labour') as wages
    from totals.costs
    group by all
)

select
    industry,
    region,
    industries.position as industry_id,
    regions.position as region_id,
    coalesce(output, 0) as output,
    coalesce(value_added, 0) as value_added,
    coalesce(wages, 0) as wages,
    coalesce(stocks.value, 0) as stocks
from term.industries
cross join term.regions
left join costs using (industry, region)
left join term.stocks using (industry, region)
