-- The regions, in the user's order. One without coordinates stands at the centre of its shape.
-- grain: region
-- term: REG
select
    region,
    position,
    name,
    coalesce(given.latitude, shapes.latitude) as latitude,
    coalesce(given.longitude, shapes.longitude) as longitude
from input.regions as given
left join input.boundaries as shapes using (region)
order by position
