-- What accounts are shared by: each industry's output, and households' spending.
-- grain: industry, region
-- kind: private table
-- needs: accounts
-- column industry: An industry; NULL for households.
with sizes as (
    select industry, region, greatest(sum(value), 0) as size, sum(value) filter (item = 'labour') as wages
    from totals.costs
    group by all
    union all
    select null, region, sum(delivered + tax), null from totals.purchases where role = 'households' group by all
)

select
    cells.industry,
    cells.region,
    coalesce(size, 0) as size,
    coalesce(wages, 0) as wages,
    coalesce(sum(wages) over nation / nullif(sum(size) over nation, 0), 0) as wage_rate
from (select industry, region from (select industry from term.industries union all select null), term.regions) as cells
left join sizes on sizes.industry is not distinct from cells.industry and sizes.region = cells.region
window nation as (partition by cells.industry)
