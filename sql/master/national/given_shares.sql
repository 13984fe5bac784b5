-- INIT: the user's regional shares, each row scaled to sum to exactly 1. Value added stands in for absent output.
-- grain: share, sector, region
-- kind: private table
with given as (
    select share, industry as sector, region, value, read_from from input.industry_shares
    union all
    select 'output', industry, region, value, read_from
    from input.industry_shares
    where share = 'value_added' and industry not in (select industry from input.industry_shares where share = 'output')
    union all
    select share, commodity, region, value, read_from from input.commodity_shares
)

select share, sector, region, read_from, sum(value) over (partition by share, sector) as total, value / total as value
from given
