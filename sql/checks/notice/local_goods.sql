-- A region that makes next to none of a local good also buys next to none, which is more often a gap in the data.
-- needs: empirical
with flows as (
    select commodity, pattern, plan, sum(basic) as basic
    from regional.leaning_flows
    semi join (from national.commodity_parameters where parameter = 'local' and value > 0.5) using (commodity)
    where source = 'dom' and role in ('households', 'investment')
    group by all
),

bought as (
    select commodity, region, sum(basic * value) as used, sum(basic * shares[region_id]) as planned
    from flows
    join regional.user_shares using (pattern)
    join (select plan, shares from regional.plans) using (plan)
    group by commodity, region
),

starved as (
    select *, count(*) over () as cells
    from bought
    join national.region_sizes using (region)
    where used < planned / 3 and planned - used > 0.01 * value_added_share * (select sum(value) from national.factors)
)

select
    'warning' as level,
    format(
        '{} makes so little of the local good {} that its households and investors buy {}, where their shares would '
        || 'give {}{}. Check its share of that output, or give the good the kind services if it comes from elsewhere.',
        region, commodity, about(used), about(planned), if(cells > 1, format(' ({} more like it)', cells - 1), '')
    ) as message
from starved
order by planned - used desc, region, commodity
limit 1
