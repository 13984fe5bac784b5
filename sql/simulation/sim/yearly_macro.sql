-- Macro results in each year of a run, for the nation and for each region.
-- grain: simulation, year, variable, region
-- term: MainMacro, NatMacro
-- kind: view
-- column variable: The macro result, such as RealGDP, RealHou, AggEmploy or CPI.
-- column region: A region; NULL for the nation.
select simulation, year, item as variable, region, change, cumulative, deviation
from sim.yearly_results as results
where results.variable = 'NatMacro' or (
    results.variable = 'MainMacro'
    and (simulation, region) in (select simulation, label from sim.labels where set_name = 'region')
)
