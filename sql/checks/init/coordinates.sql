-- INIT: coordinates are degrees, no area is negative, and every region has them if distances come from them.
select
    read_from,
    format('{} is at latitude {}, longitude {}', region, coalesce(latitude::varchar, 'blank'),
           coalesce(longitude::varchar, 'blank')) as fault,
    'Give both in decimal degrees: latitude within 90 of zero, and longitude within 360.' as remedy
from input.regions
where abs(latitude) > 90 or abs(longitude) > 360 or (latitude is null) <> (longitude is null)
union all
select read_from, format('{} has an area of {}', region, area_km2), 'Give square kilometres, or leave it blank.'
from input.regions
where area_km2 < 0
union all
select read_from, format('{} has no coordinates', region), 'Give its latitude and longitude, or a table of distances.'
from input.regions
where latitude is null and longitude is null
    and region not in (select region from input.boundaries where latitude is not null)
    and exists (select latitude from input.regions where latitude is not null
                union all select latitude from input.boundaries where latitude is not null)
    and not exists (from input.distances where origin <> destination)
