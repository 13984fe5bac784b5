-- Where the first indicator did not give a share.
-- needs: indicators
select
    if(basis = 'unfilled gap', 'warning', 'note') as level,
    format(
        case basis
            when 'unfilled gap' then 'Gaps in the {1} shares that neither {3} nor a later indicator fills count as '
                || 'zero ({0} in all, first {4}). List a fall-back under [shares], or set blanks_are_zero = true.'
            when 'fall-back for the region' then 'Gaps in the {1} shares are filled from {3} ({0} in all).'
            else 'Sectors whose {1} shares fall back on {3}: {2}.'
        end,
        count(*), share, count(distinct sector), indicator, min(sector || ' in ' || region)
    ) as message
from indicator.shares
where basis <> 'first choice'
group by share, indicator, basis
union all
select
    if(bool_and(basis like 'default: %'), 'warning', 'note'),
    format(
        'Sectors that have no indicator of {}, and so take the default shares: {} (see national.shares).',
        share, count(distinct sector) filter (where basis like 'default: %')
    )
from national.shares
semi join input.share_sources using (share)
semi join indicator.flows using (share, sector)
group by share
having bool_or(basis like 'default: %')
union all
select
    'warning',
    'Every industry is placed by ' || arg_min(indicator, preference) || ', so all regions have the same industries. '
    || 'Name a regional statistic by sector, such as value added or jobs, in output under [shares].'
from input.share_sources
where share = 'output'
having bool_and(indicator in (select indicator from input.indicator_sectors where code = ''))
    and not exists (from input.listed_industry_shares where share = 'output')
    and (select count(*) from input.regions) > 1
union all
select
    'warning',
    format(
        'Cells that the first indicator of {} lacks are filled from {}, which has no sectors. That places {:.0f}% of {} '
        || '(most in {}){}. If a blank or absent cell means none, set blanks_are_zero = true for the first indicator.',
        share, indicator, 100 * max(part), arg_max(sector, (part, sector)), arg_max(region, (part, sector)),
        if(count(*) > 1, format(', and over 5% of {} more', count(*) - 1), '')
    )
from (
    select share, indicator, sector, sum(value) as part, arg_max(region, (value, region)) as region
    from indicator.shares
    semi join (from input.indicator_sectors where code = '') using (indicator)
    where basis = 'fall-back for the region'
    group by share, indicator, sector
)
where part > 0.05
group by share, indicator
