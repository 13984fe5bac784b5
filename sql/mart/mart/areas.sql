-- The area of each region: none, without boundaries or given areas.
-- kind: private view
select null::varchar as region, null::double as area_km2 where false
