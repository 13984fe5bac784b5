-- The outline of each region, for maps. It is empty where the project has no boundaries.
-- grain: region
select null::varchar as region, null::varchar as shape, null::varchar as coordinates, null::varchar as geometry
where false
