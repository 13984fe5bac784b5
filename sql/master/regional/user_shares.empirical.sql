-- REG1: the regional shares of each pattern of purchases, leaning to what each region makes.
-- grain: pattern, region_id
-- term: USERSHR
-- column value: The region's share of the national flow.
with patterns as (
    select pattern, any_value(plan) as plan, any_value(buyer) as buyer, min(if(leans, good, null)) as good
    from regional.leaning_flows
    group by pattern
),

goods as (
    select good, generate_subscripts(factors, 1) as region_id, unnest(factors) as good_factor
    from (select unnest(goods, recursive := true) from regional.leaning_factors)
),

buyers as (
    select buyer, generate_subscripts(factors, 1) as region_id, unnest(factors) as buyer_factor
    from (select unnest(buyers, recursive := true) from regional.leaning_factors)
),

plans as (
    select plan, generate_subscripts(shares, 1)::integer as region_id, unnest(shares) as share from regional.plans
),

weighted as materialized (
    select pattern, region_id, share * coalesce(good_factor * buyer_factor, 1) as weight
    from patterns
    join plans using (plan)
    left join goods using (good, region_id)
    left join buyers using (buyer, region_id)
    where share > 0
)

select pattern, region_id, region, weight / total as value
from weighted
join (select pattern, sum(weight) as total from weighted group by pattern) using (pattern)
join national.regions on position = region_id
