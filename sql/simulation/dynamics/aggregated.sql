-- The same for the aggregate. Stocks are summed, and ratios are weighted by them.
-- grain: industry, region
-- kind: private table
with members as (
    select
        industries.aggregate as industry,
        regions.aggregate as region,
        calibration.* exclude (industry, region),
        if(sum(capital_stock) over (partition by industries.aggregate, regions.aggregate) > 0, capital_stock, 1) as weight
    from dynamics.calibration
    join mapping.industries using (industry)
    join mapping.regions using (region)
)

select
    industry,
    region,
    if(count(given_stock) > 0, sum(coalesce(given_stock, capital_stock)), null) as given_stock,
    sum(capital_stock) as capital_stock,
    sum(weight * depreciation) / sum(weight) as depreciation,
    coalesce(sum(normal_rentals) / nullif(sum(capital_stock), 0), 0) as normal_return,
    sum(weight * investment_trend) / sum(weight) as investment_trend,
    sum(weight * investment_ceiling) / sum(weight) as investment_ceiling,
    sum(weight * investment_sensitivity) / sum(weight) as investment_sensitivity,
    sum(weight * expectation_weight) / sum(weight) as expectation_weight
from members
group by industry, region
