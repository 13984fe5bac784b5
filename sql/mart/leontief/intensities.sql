-- How much of each measure goes with one unit of an industry's output.
-- grain: measure, industry, region
-- kind: private table
with amounts as (
    select 'output' as measure, 1 as measure_id, industry, region, output as amount from leontief.industries
    union all
    select 'value_added', 2, industry, region, value_added from leontief.industries
    union all
    select 'wages', 3, industry, region, wages from leontief.industries
    union all
    select account, 3 + position, industry, region, coalesce(value, 0)
    from term.account_units
    cross join leontief.industries
    left join term.accounts using (account, industry, region)
)

select
    measure, measure_id, industry, region, industry_id, region_id,
    case when measure = 'output' then 1 when output > 0 then amount / output else 0 end as value
from amounts
join leontief.industries using (industry, region)
