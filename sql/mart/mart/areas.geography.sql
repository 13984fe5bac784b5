-- The area of each region as the user gave it, or else that of its shape.
-- kind: private view
select region, coalesce(given.area_km2, shapes.area_km2) as area_km2
from input.regions as given
left join input.boundaries as shapes using (region)
