-- The effects of the new spending. Direct ones are those on its suppliers, indirect ones those further up the chain
-- of supply, and induced ones those of spending the wages of both.
-- grain: measure, industry, region
-- kind: private table
with solved as materialized (
    select leontief_impact(
        factors,
        (
            select list((commodity_id, source_id, region_id, purchases.delivered))
            from leontief.purchases join leontief.deliveries using (commodity, source, region)
        ),
        (
            select list((industry_id, region_id, amount))
            from (select label as industry, region, sum(amount) as amount from leontief.spending where kind = 'output' group by all)
            join leontief.industries using (industry, region)
        ),
        (select list((industry_id, region_id, value)) from leontief.intensities where measure = 'wages')
    ) as outputs
    from leontief.factors
)

select
    measure, measure_id, industry, industry_id, region, region_id,
    value * direct as direct, value * indirect as indirect, value * induced as induced
from (select unnest(outputs, recursive := true) from solved)
join leontief.intensities using (industry_id, region_id)
