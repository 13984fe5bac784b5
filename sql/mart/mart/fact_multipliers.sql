-- The effect of one more unit of an industry's output for final use, on each measure, at fixed prices. A large build
-- leaves it empty unless asked, as by `termwh build --multipliers`.
-- grain: measure, type, industry, region
-- column measure: output, value_added, wages or an account.
-- column type: 1 counts the chain of suppliers; 2 also counts what their workers spend.
-- column own_region: The effect in the industry's own region, in the measure's unit for one unit of money.
-- column all_regions: The effect in all regions together, in the measure's unit for one unit of money.
select
    null::varchar as measure, null::integer as type, null::varchar as industry, null::varchar as region,
    null::double as own_region, null::double as all_regions
where false
