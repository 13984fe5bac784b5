-- Trade margins summed over goods: what each route needs.
-- grain: margin, origin, destination
-- term: TRADMAR_CS
with rated as (
    select margin_id, origin_id, destination_id, sum(flows.value * rates.value) as value
    from trade.flows as flows
    join trade.margin_rates as rates using (commodity_id, source_id, destination_id)
    group by all
)

select margin, origins.region as origin, destinations.region as destination, rated.value * weights.value as value
from rated
join trade.route_weights as weights using (margin_id, origin_id, destination_id)
join term.margins on margins.position = margin_id
join term.regions as origins on origins.position = origin_id
join term.regions as destinations on destinations.position = destination_id
