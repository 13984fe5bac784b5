-- INIT: coordinates are degrees, and every region has them if distances come from them.
select
    read_from,
    format('{} is at latitude {}, longitude {}', region, coalesce(latitude::varchar, 'blank'),
           coalesce(longitude::varchar, 'blank')) as fault,
    'Give both in decimal degrees: latitude within 90 of zero, and longitude within 360.' as remedy
from input.regions
where abs(latitude) > 90 or abs(longitude) > 360 or (latitude is null) <> (longitude is null)
union all
select read_from, format('{} has no coordinates', region), 'Give its latitude and longitude, or a table of distances.'
from input.regions
where latitude is null and longitude is null
    and exists (from input.regions where latitude is not null)
    and not exists (from input.distances where origin <> destination)
