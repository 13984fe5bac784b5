-- REG1: final users' given shares beside those used: by commodity where it has its own, and otherwise in total.
-- kind: private view
with flows as (
    select role as share, if(standing = 'own', commodity, 'all purchases') as sector, pattern, plan, basic + coalesce(tax, 0) as paid
    from regional.leaning_flows
    where leans and role <> 'industry' and standing <> 'default'
),

margins as (
    select pattern, region_id, sum(scales.value * weights.value) as rate
    from regional.margin_scales as scales
    semi join flows using (pattern)
    join regional.margin_weights as weights using (haul)
    group by pattern, region_id
),

amounts as (
    select share, sector, region, plan, region_id, pattern, shares.value * (paid + coalesce(rate, 0)) as spent
    from (select share, sector, pattern, plan, sum(paid) as paid from flows group by all)
    join regional.user_shares as shares using (pattern)
    left join margins using (pattern, region_id)
),

totals as (
    select share, sector, region, sum(spent) as spent, sum(planned) as planned
    from (
        select share, sector, region, spent, shares[region_id] * sum(spent) over (partition by pattern) as planned
        from amounts
        join (select plan, shares from regional.plans) using (plan)
    )
    group by all
)

select share, sector, region, planned / flow as given, spent / flow as used, flow
from (select *, sum(spent) over (partition by share, sector) as flow from totals)
where flow > 0
