-- Each year of a run in money, at the prices of its opening data, and in the units of accounts such as jobs.
-- grain: simulation, year, measure, region, industry
-- kind: view
-- column measure: real_gdp, real_consumption, real_investment, output, labour_input, or the name of an account.
-- column unit: The project's unit of money, or the account's unit; NULL where none is known.
-- column region: A region; NULL for the nation, which is the sum of the regions.
-- column industry: An industry; NULL for all together, with any amount of households' own.
-- column base: For a policy, the baseline's amount in that year. For a baseline, the amount in the opening data.
-- column change: How far the run's own amount lies above that.
with drivers (name, driver) as (
    values
        ('xgdpexp', 'real_gdp'), ('xhoutot', 'real_consumption'), ('xinvitot', 'real_investment'), ('xtot', 'output'),
        ('xlab_o', 'labour_input')
),

paths as (
    select
        simulation, year, driver, industry, region,
        if(has_flow, 1 + cumulative / 100, 1) as own,
        if(has_flow, coalesce(own / (1 + deviation / 100), 1), 1) as compared
    from sim.yearly_results as results
    join drivers on results.variable = name
),

sums as (
    select
        cells.simulation, year, measure, unit, cells.region, cells.industry,
        sum(cells.base * compared) as base, sum(cells.base * (own - compared)) as change
    from sim.cell_changes as cells
    join paths
        on paths.simulation = cells.simulation
        and paths.driver = cells.driver
        and paths.region = cells.region
        and paths.industry is not distinct from cells.industry
    group by cells.simulation, year, measure, unit, cube (cells.region, cells.industry)
    having grouping(cells.industry) = 1 or cells.industry is not null
)

select sums.*, baseline, is_stale
from sums
join sim.runs using (simulation)
join sim.simulations using (simulation)
