-- REG1: the factors by good and by buyer that make purchases lean, and keep each buyer's total at purchasers' prices.
-- kind: private table
-- needs: empirical
with flows as materialized (
    from regional.leaning_flows where leans
),

-- Only these margins differ in rate between regions. The others count with the good that they ride on.
hauls as materialized (
    select haul, good, list(value order by region_id) as weights
    from regional.margin_weights
    join (select distinct haul, good from regional.national_margins) using (haul)
    group by haul, good
    having min(value) < max(value)
),

cells as (
    select good, 0 as haul, plan, basic, basic + coalesce(tax, 0) as paid from flows
    union all
    select flows.good, coalesce(hauls.haul, 0), plan, 0, value
    from regional.national_margins
    join flows using (commodity, source, user)
    left join hauls using (haul)
),

plans as (
    select plan, buyer, reach, shares
    from (select distinct plan, buyer, reach from flows)
    join regional.plans using (plan)
),

fitted as materialized (
    select leaning_factors(
        (select list((good, haul, plan, basic, paid)) from cells),
        (select list((good, leaning, supply, most_net_trade) order by good) from regional.leaning),
        (select list((haul, good, weights) order by haul) from hauls),
        (select list((plan, buyer, reach, shares) order by plan) from plans)
    ) as factors
    where exists (from flows)
)

select unnest(factors) from fitted
