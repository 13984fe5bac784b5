-- Results by industry in each year of each baseline and policy.
-- grain: simulation, year, variable, industry, region
-- kind: view
-- column variable: output, employment, price, investment or capital.
-- column region: A region; NULL for the nation.
select simulation, baseline, year, variable, industry, region, change, cumulative, deviation, is_stale
from sim.yearly_industries
join sim.runs using (simulation)
join sim.simulations using (simulation)
