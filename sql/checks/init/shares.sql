-- INIT: regional shares lie between 0 and 1, and sum to 1.
with given as (
    select read_from, share, industry as sector, region, value from input.industry_shares
    union all
    select read_from, share, commodity, region, value from input.commodity_shares
),

totals as (
    select min(read_from) as read_from, share, sector, sum(value) as total from given group by share, sector
)

select
    read_from,
    format('the {} share of {} in {} is {:.6g}', share, sector, region, value) as fault,
    'Give shares between 0 and 1, not percentages or amounts.' as remedy
from given, input.settings
where value < 0 or value > 1 + settings.method.share_tolerance
union all
select
    read_from,
    format('the {} shares of {} sum to {:.6g}', share, sector, total),
    'Make each row sum to 1 over the regions. If that is only rounding, raise share_tolerance under [method].'
from totals, input.settings
where abs(total - 1) > settings.method.share_tolerance
