-- Accounts that disagree with their own national figures, that miss part of the economy, or that do not fit its output.
-- needs: accounts
with cells as (
    select
        units.account, follows, read_from, sizes.industry, sizes.region, size, wages,
        coalesce(accounts.value, 0) as value,
        given.value is not null or remainders.account is not null as is_known
    from input.account_units as units
    cross join satellite.sizes
    left join term.accounts using (account, industry, region)
    left join satellite.given using (account, industry, region)
    left join satellite.remainders using (account, industry)
    where sizes.industry is not null
),

compared as (
    select
        *,
        bool_or(is_known) over nation as is_industry_known,
        sum(abs(value)) over nation / nullif(sum(size) over nation, 0) as usual,
        sum(abs(value)) over (partition by account) as whole,
        if(follows = 'employment', wages / nullif(sum(wages) over (partition by account), 0),
            size / sum(size) over (partition by account)) as part
    from cells
    window nation as (partition by account, industry)
)

select
    'warning' as level,
    format(
        '{}: the regions'' figures of {} add up to {} for {}, and the national figure is {}{}. The regions'' are used.',
        any_value(read_from), account, money(arg_max(regional, abs(remainder))),
        arg_max(coalesce(industry, 'households'), abs(remainder)), money(arg_max(national, abs(remainder))),
        if(count(*) > 1, format(' ({} more like it)', count(*) - 1), '')
    ) as message
from satellite.remainders
join input.account_units using (account)
where not is_shared and abs(remainder) > 0.001 * abs(national)
group by account
union all
-- An industry may well have no emissions, but hardly pays wages without jobs.
select
    if(sum(part) filter (is_industry_known or follows = 'employment') > 0.01, 'warning', 'note'),
    format(
        '{}: {} has no figure for {} pairs of industry and region, such as {} in {}, which have {:.1f}% of all {}. '
        || 'They count as zero. If that is right, write 0 for them; otherwise add a national figure, without a region.',
        read_from, account, count(*), arg_max(industry, part), arg_max(region, part), 100 * sum(part),
        if(follows = 'employment', 'wages', 'output')
    )
from compared
where not is_known and part > 0
group by account, follows, read_from
union all
select
    'warning',
    format(
        '{}: {} of {} lie where there is next to no output, such as {} in {} ({}){}. The multipliers of those '
        || 'industries there are not to be trusted. Check their regional shares of output.',
        read_from, about(sum(abs(value))), account, arg_max(industry, abs(value)), arg_max(region, abs(value)),
        about(max(abs(value))), if(count(*) > 1, format(' and {} more', count(*) - 1), '')
    )
from compared
where abs(value) > 1e-9 * whole and (size = 0 or abs(value) > 100 * usual * size)
group by account, read_from
