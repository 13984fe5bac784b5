-- INIT: every flow has regional shares. Output has no default, and investment follows it. Shares by commodity take a
-- default only if they are left out altogether, since a missing row is more likely a slip.
with given as (
    select read_from, if(share = 'value_added', 'output', share) as share, industry as sector from input.industry_shares
    union all
    select read_from, share, commodity from input.commodity_shares
),

needed as (
    select 'output' as share, industry as sector from input.make
    union
    select demand, commodity from input.basic where demand in ('households', 'government', 'exports')
),

kinds as (
    -- Indicators need not cover every sector.
    select share, min(read_from) as read_from, bool_or(read_from like 'indicator %') as from_indicators
    from given
    group by share
)

select
    coalesce(kinds.read_from, 'industry_shares') as read_from,
    format('{} has no {} shares', sector, share) as fault,
    if(
        from_indicators,
        'Add it to the concordance, or list one more indicator for output under [shares].',
        'Give a row that sums to 1 over the regions.'
    ) as remedy
from needed
left join kinds using (share)
anti join given using (share, sector)
where share = 'output' or not from_indicators
order by share, sector
