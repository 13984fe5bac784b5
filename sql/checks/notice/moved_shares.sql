-- Given shares that moved far: a twentieth of a flow, or a tenth of a cell that is worth 1% of its region's economy.
with regions as (
    select region, value_added_share * gdp as size, gdp
    from national.region_sizes, (select sum(value) as gdp from national.factors)
),

cells as (
    select
        *,
        abs(used - given) * flow as amount,
        sum(abs(used - given)) over (partition by share, sector) / 2 as part,
        (part > 0.05 and part * flow > 1e-4 * gdp)
            or (abs(used - given) > 0.1 * greatest(used, given) and amount > 0.01 * size) as is_far
    from regional.moved_shares
    join regions using (region)
),

far as (
    select *, sum(amount) over rule / 2 as moved, count(distinct (share, sector)) over rule as flows
    from cells
    semi join (from cells where is_far) using (share, sector)
    window rule as (partition by reason)
)

select
    'warning' as level,
    format(
        '{} This moves {} of {} ({:.0f}%) in the {} shares of {}: {} has {:.3g}, and not the {:.3g} that was given, since {}. {}{}',
        reason, about(part * flow), about(flow), 100 * part, share, sector, region, used, given, cause,
        if(
            flows > 1,
            format('In all {} move far, by {} ({:.1f}% of value added); see regional.moved_shares. ', flows, about(moved), 100 * moved / gdp),
            ''
        ),
        remedy
    ) as message
from far
qualify row_number() over (
    partition by reason order by is_far desc, round(amount / gdp, 9) desc, given > used desc, share, sector, region
) = 1
