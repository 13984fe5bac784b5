-- Regional results in each year of a run, broken down to districts as in sim.districts.
-- column variable: output, employment or gdp, all real.
-- column region: The region of the simulation's database that holds the district.
-- column industry: An industry; NULL for all of them.
-- column base_value: Money, in the unit of the national table: output, wages or GDP before the first year.
with compared as (
    select
        *,
        lag(value, 1, 0) over (partition by is_compared, variable, district, region, industry order by year) as a_year_before,
        max(value) filter (is_compared) over (partition by year, variable, district, region, industry) as in_baseline
    from district.paths
)

select
    simulation,
    year,
    variable,
    district,
    region,
    industry,
    base_value,
    100 * ((100 + value) / (100 + a_year_before) - 1) as change,
    value as cumulative,
    100 * ((100 + value) / (100 + in_baseline) - 1) as deviation
from compared
where not is_compared
