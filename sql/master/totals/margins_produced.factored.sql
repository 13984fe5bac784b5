-- Margin supply summed over routes: what each region produces. Summing the factors first avoids regions³ rows.
-- grain: margin, region
-- term: SUPPMAR_RD
with ends as (
    select margin_id, origin_id as region_id, destination_id, local_tendency, value from trade.route_factors
    union all
    select margin_id, destination_id, destination_id, local_tendency, value from trade.route_factors
),

parts as (
    select margin_id, producer_id, weights.value * through.value as value, least(weights.value, lowest) as smallest
    from trade.producer_weights as weights
    join (select margin_id, region_id, sum(value) as value, min(value) as lowest from ends group by all) as through
        using (margin_id, region_id)
    union all
    select margin_id, producer_id, (local_tendency - 1) * weights.value * ends.value, null
    from ends
    join trade.producer_weights as weights using (margin_id, region_id)
    where producer_id = destination_id
)

select margin, region, sum(value) as value, min(smallest) as smallest
from parts
join term.margins on margins.position = margin_id
join term.regions on regions.position = producer_id
group by margin, region
