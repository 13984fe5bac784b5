-- Trade margins summed over origins: what each region pays for deliveries of each good.
-- grain: commodity, source, margin, region
-- term: TRADMAR_R
with hauled as (
    select
        commodity_id,
        source_id,
        margin_id,
        destination_id,
        sum(flows.value * weights.value) as weighted_trade
    from trade.flows as flows
    semi join trade.margin_rates using (commodity_id, source_id)
    join trade.route_weights as weights using (origin_id, destination_id)
    group by all
)

select
    commodity,
    source,
    margin,
    region,
    rates.value * weighted_trade as value,
    least(rates.value, lightest) as smallest
from hauled
join (select margin_id, destination_id, min(value) as lightest from trade.route_weights group by all)
    using (margin_id, destination_id)
join trade.margin_rates as rates using (commodity_id, source_id, margin_id, destination_id)
join trade.blocks using (commodity_id, source_id)
join term.margins on margins.position = margin_id
join term.regions on regions.position = destination_id
