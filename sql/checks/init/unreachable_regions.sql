-- INIT: every region can be reached from every other. Gaps in coordinates have a check of their own.
with reach as (
    select origin, count(*) filter (where isfinite(value)) as reached
    from national.completed_distances
    group by origin
),

best_connected as (
    select origin from reach order by reached desc, origin limit 1
)

select
    coalesce((select min(read_from) from input.distances), 'regions') as read_from,
    format('no chain of distances leads from {} to {}', origin, destination) as fault,
    'Give each such region a distance to one that is connected, or give every region coordinates.' as remedy
from national.completed_distances
semi join best_connected using (origin)
where not isfinite(value) and basis = 'given'
order by destination
