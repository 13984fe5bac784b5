-- Macro results in each year of each baseline and policy.
-- grain: simulation, year, variable, region
-- kind: view
-- column variable: The macro result, such as RealGDP, RealHou, AggEmploy or CPI.
-- column region: A region; NULL for the nation.
select simulation, baseline, year, variable, region, change, cumulative, deviation, is_stale
from sim.yearly_macro
join sim.runs using (simulation)
join sim.simulations using (simulation)
