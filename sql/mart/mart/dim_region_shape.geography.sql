-- The outline of each region, for maps. It is empty where the project has no boundaries.
-- grain: region
select region, shape, coordinates, geometry from input.boundaries join term.regions using (region) order by position
