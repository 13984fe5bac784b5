-- Results by household type in each year of each baseline and policy. Empty without household types.
-- grain: simulation, year, variable, household, region
-- kind: view
-- column variable: real_consumption, cost_of_living (the spending side) or income (the income side, in money).
-- column region: A region; NULL for the nation.
select simulation, baseline, year, variable, household, region, change, cumulative, deviation, is_stale
from sim.yearly_households
join sim.runs using (simulation)
join sim.simulations using (simulation)
