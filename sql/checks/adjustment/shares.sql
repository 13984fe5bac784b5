-- Changes to the user's regional shares and weights.
select distinct
    'INIT' as stage,
    format('{} shares({})', share, sector) as cell,
    1 - total as amount,
    'Shares are scaled to sum to 1.' as reason
from national.given_shares
where abs(total - 1) > 1e-12
union all
select
    'REG0',
    format('{} shares({}, {})', share, sector, region),
    value - unfloored,
    'A share is raised to the floor, and the rest of its row gives way.'
from national.floored_shares
where floored > unfloored and basis not like 'default: %'
union all
select
    'REG1',
    format('margin_weights({}, {})', region, margin),
    settings.method.least_margin_weight - value,
    'A destination''s weight on a distance-related margin is raised to the floor.'
from national.margin_weights, input.settings
where is_distance_related and value < settings.method.least_margin_weight
