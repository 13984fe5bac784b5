-- The effect of one more unit of an industry's output for final use, on each measure, at fixed prices. A large build
-- leaves it empty unless asked, as by `termwh build --multipliers`.
-- grain: measure, type, industry, region
-- column measure: output, value_added, wages or an account.
-- column type: 1 counts the chain of suppliers; 2 also counts what their workers spend.
-- column own_region: The effect in the industry's own region, in the measure's unit for one unit of money.
-- column all_regions: The effect in all regions together, in the measure's unit for one unit of money.
select measure, type, industry, region, own_region, all_regions
from (select unnest(multipliers, recursive := true) from leontief.effects)
join leontief.intensities using (measure_id, industry_id, region_id)
order by measure_id, type, region_id, industry_id
