-- How each household type fares in each year of a run. Empty without household types.
-- grain: simulation, year, variable, household, region
-- term: xhouhtot, phouhtot, whouhinc
-- kind: view
-- column variable: real_consumption, cost_of_living (the spending side) or income (the income side, in money).
-- column region: A region; NULL for the nation.
with names (name, meaning) as (
    values
        ('xhouhtot', 'real_consumption'), ('natxhouhtot', 'real_consumption'),
        ('phouhtot', 'cost_of_living'), ('natphouhtot', 'cost_of_living'),
        ('whouhinc', 'income'), ('natwhouhinc', 'income')
)

select simulation, year, meaning as variable, household, region, change, cumulative, deviation
from sim.yearly_results as results
join names on results.variable = name
where simulation in (select simulation from sim.labels where set_name = 'household')
