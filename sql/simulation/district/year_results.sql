-- One run from its start to one year, in the form of sim.results, so that it is broken down like any simulation.
-- With is_compared, it is the path that a policy is compared with. Only percentage changes are read.
-- kind: private table
select
    * exclude (year, component, change, cumulative, deviation),
    if(getvariable('is_compared'), 100 * ((100 + cumulative) / (100 + deviation) - 1), cumulative) as value
from sim.yearly_results
where simulation = getvariable('simulation') and year = getvariable('year')
