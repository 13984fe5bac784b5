-- REG1: how far each region's users lean to a domestic good, and how much net trade in it they may leave.
-- The leaning is about (share of supply / share of demand) ^ leaning, but levels off: no mill does without grain.
-- grain: good
-- kind: private table
-- needs: empirical
with uses as (
    select commodity, plan, role = 'exports' as is_export, leans, basic as value
    from regional.leaning_flows
    where source = 'dom'
    union all
    select margin, plan, role = 'exports', false, value
    from national.margins
    join regional.leaning_flows using (commodity, source, user)
),

plans as (
    select plan, generate_subscripts(shares, 1) as position, unnest(shares) as share from regional.plans
),

demand as (
    select
        commodity, position,
        sum(if(is_export, 0, value * share)) as at_home,
        sum(if(leans, 0, value * share)) as fixed
    from (select commodity, plan, is_export, leans, sum(value) as value from uses group by all)
    join plans using (plan)
    group by commodity, position
),

supply as (
    select commodity, position, sum(make.value * shares.value) as supply
    from national.make
    join national.shares on share = 'output' and sector = industry
    join national.regions using (region)
    group by commodity, position
),

markets as (
    select
        good, commodity, source, position,
        coalesce(supply, 0) as made,
        made - coalesce(fixed, 0) as left_over,
        made / nullif(sum(made) over nation, 0) as of_supply,
        at_home / nullif(sum(at_home) over nation, 0) as of_demand
    from (select distinct good, commodity, source from regional.leaning_flows)
    cross join national.regions
    left join supply using (commodity, position)
    left join demand using (commodity, position)
    window nation as (partition by good)
),

limits as (
    select
        commodity,
        -- In true tables, surpluses are seldom over 0.6 of all trade between regions. The rest is cross-hauling.
        coalesce(
            0.6 * (1 - max(value) filter (parameter = 'local_share')),
            if(max(value) filter (parameter = 'local') > 0.5, 0, 2)
        ) as most_net_share
    from national.commodity_parameters
    group by commodity
)

select
    good,
    list(
        if(
            source = 'dom' and of_supply + of_demand > 0,
            exp(settings.method.leaning * 2 * (of_supply - of_demand) / (of_supply + of_demand)),
            1
        )
        order by position
    ) as leaning,
    list(left_over order by position) as supply,
    if(source = 'dom', most_net_share * sum(made), 'infinity'::double) as most_net_trade
from markets
join limits using (commodity)
cross join input.settings
group by good, source, most_net_share
