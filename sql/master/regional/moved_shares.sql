-- REG1: the regional shares that the user gave, beside those that were used, wherever a rule can move them.
-- grain: share, sector, region
-- column given: The share that was given.
-- column used: The share in the database.
-- column flow: Money: the national flow that the shares split.
-- column cause: What stood in the way in this region.
-- column reason: The rule that moved the share.
-- column remedy: How to keep the given share.
with factors as (
    select
        *,
        sum(value) over (partition by industry, factor) as flow,
        sum(if(factor = 'production_tax', 0, value)) over (partition by industry, region) as paid
    from regional.factors
    where industry in (select sector from national.given_shares where share in ('labour', 'capital', 'land'))
),

value_added as (
    select industry, sum(value) as flow from national.factors group by industry
)

select
    'output' as share, industry as sector, region, floored.value as given, local.value as used, output as flow,
    'that is its share of demand' as cause,
    'A local industry is placed where its output is demanded.' as reason,
    'With profile = "empirical" under [method], the given output is kept and demand follows it.' as remedy
from national.local_shares as local
join (select *, sector as industry from national.floored_shares where share = 'output') as floored
    using (industry, region)
join national.cost_gaps using (industry)
union all
select
    factor, industry, region, coalesce(given.value, 0), factors.value / flow, flow,
    format('the value added of {} in {} is {}', industry, region, about(paid)),
    'Factor shares are fitted to each region''s value added.',
    'Check those shares against the shares of output, or give shares of value_added too.'
from factors
left join (select *, share as factor, sector as industry from national.given_shares) as given
    using (industry, factor, region)
semi join (select share as factor, sector as industry from national.given_shares) using (industry, factor)
where flow > 0
union all
select
    'value_added', industry, region, wanted, value_added, flow,
    format('the output of {} in {} is {}', industry, region, about(output * shares.value)),
    'Value added is fitted to each region''s output.',
    'If the shares of output are only a rough guide, give those of value added for output too.'
from national.cost_shares
join value_added using (industry)
join national.cost_gaps using (industry)
join (select *, sector as industry from national.shares where share = 'output') as shares using (industry, region)
where wanted is not null
union all
select
    share, sector, region, given, used, flow,
    'local goods are bought where they are made',
    'Demand for local goods follows their supply.',
    'Check those shares against the output of the local goods, or give a good that travels the kind services.'
from regional.moved_purchases
