-- Each industry in each region, with its ratios: the region's own, or else the industry's, or else the settings'.
-- grain: industry, region
-- kind: private table
with spread as (
    select industry, regions.region, parameter, arg_min(value, given.region is null) as value
    from dynamics.given
    join term.regions on coalesce(given.region = regions.region, true)
    where parameter <> 'capital_stock' or given.region is not null
    group by all
),

given as (
    select
        industry,
        region,
        max(value) filter (parameter = 'capital_stock') as regional_stock,
        max(value) filter (parameter = 'depreciation') as depreciation,
        max(value) filter (parameter = 'normal_return') as normal_return,
        max(value) filter (parameter = 'investment_trend') as investment_trend,
        max(value) filter (parameter = 'investment_ceiling') as investment_ceiling,
        max(value) filter (parameter = 'investment_sensitivity') as investment_sensitivity,
        max(value) filter (parameter = 'expectation_weight') as expectation_weight
    from spread
    group by industry, region
),

outlays as (
    select industry, region, sum(value) as outlay from term.investment group by industry, region
)

select
    industry,
    region,
    coalesce(outlay, 0) as outlay,
    coalesce(capital.value, 0) as rentals,
    regional_stock,
    normal_return,
    coalesce(given.depreciation, settings.depreciation) as depreciation,
    coalesce(investment_trend, coalesce(given.depreciation, settings.depreciation) + growth_percent / 100) as investment_trend,
    coalesce(given.investment_ceiling, settings.investment_ceiling) as investment_ceiling,
    coalesce(given.investment_sensitivity, settings.investment_sensitivity) as investment_sensitivity,
    coalesce(given.expectation_weight, settings.expectation_weight) as expectation_weight
from (select industry, region from term.industries cross join term.regions)
cross join dynamics.settings
left join outlays using (industry, region)
left join term.capital using (industry, region)
left join given using (industry, region)
