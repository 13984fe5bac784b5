-- REG0: distances as given; failing those, great circles between coordinates; failing those, invented equal ones.
-- grain: origin, destination
-- kind: private table
with choice as (
    select
        case
            when exists (from input.distances where origin <> destination) then 'given'
            when exists (from national.regions where latitude is not null) then 'coordinates'
            else 'invented'
        end as basis
),

circles as materialized (
    select unnest(
        matrix_cells(great_circles(list(latitude order by position), list(longitude order by position)), null, null),
        recursive := true
    )
    from national.regions
    having (select basis from choice) = 'coordinates'
)

select
    origins.region as origin,
    destinations.region as destination,
    origins.position as origin_id,
    destinations.position as destination_id,
    basis,
    coalesce(given.value, circles.value, if(basis = 'invented' and origins.region <> destinations.region, 1, 0)) as value
from input.regions as origins
cross join input.regions as destinations
cross join choice
left join input.distances as given on given.origin = origins.region and given.destination = destinations.region
left join circles on circles.origin_id = origins.position and circles.destination_id = destinations.position
