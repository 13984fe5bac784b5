-- Results by district in each year of each baseline and policy, for all industries together.
-- grain: simulation, year, variable, district
-- kind: view
-- column variable: output, employment or gdp, all real.
select simulation, baseline, year, variable, district, region, change, cumulative, deviation, is_stale
from sim.yearly_districts
join sim.runs using (simulation)
join sim.simulations using (simulation)
where industry is null
