-- Where the distances came from, and what looks wrong in them.
select distinct
    if(basis = 'invented', 'warning', 'note') as level,
    if(
        basis = 'invented',
        'DISTANCES ARE INVENTED: every region is taken to be equally far from every other, so the trade matrices '
        || 'say nothing about geography. Give latitude and longitude in regions.csv, or fill in distances.csv.',
        'Distances are great circles between the regions'' coordinates.'
    ) as message
from national.completed_distances
where basis <> 'given' and origin <> destination
union all
select 'note', format('The coordinates of {} of the regions are the centres of their shapes.', count(*))
from input.regions as given
join input.boundaries as shapes using (region)
where given.latitude is null and shapes.latitude is not null
having count(*) > 0
union all
select
    'note',
    format('Distances that were not recorded follow the shortest path through other regions ({} in all).', count(*))
from national.completed_distances
where recorded = 0 and origin < destination and value = shortest and basis = 'given'
    and (destination, origin) not in (select (origin, destination) from input.distances)
having count(*) > 0
union all
select
    'warning',
    format(
        'Distances that are longer than a path through other regions are used as recorded ({} in all, worst {}).',
        count(*),
        arg_max(format('{} to {}, {:.6g} against {:.6g}', origin, destination, value, shortest), value / shortest)
    )
from national.completed_distances
where origin < destination and shortest < value * (1 - 1e-6)
having count(*) > 0
