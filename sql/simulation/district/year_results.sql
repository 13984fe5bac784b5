-- One run from its start to one year, in the form of sim.results, so that it is broken down like any simulation.
-- kind: private table
select * exclude (year, component, change, cumulative, deviation), cumulative as value
from sim.yearly_results
where simulation = getvariable('simulation') and year = getvariable('year')
