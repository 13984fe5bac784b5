-- The regions, in set order. Join a fact's region, origin or destination to it.
-- grain: region
-- column population: People, in the unit that the user gave; NULL where none was given.
select region, position, name, latitude, longitude, populations.value as population, aggregate, area_km2
from term.regions
left join mart.populations using (region)
left join mart.areas using (region)
left join mart.aggregates on set_name = 'region' and label = region
order by position
