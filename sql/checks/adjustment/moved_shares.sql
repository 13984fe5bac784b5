-- Given regional shares that a rule moved.
select
    if(share = 'output', 'REG0', 'REG1') as stage,
    format('{} shares({}, {})', share, sector, region) as cell,
    used - given as amount,
    reason
from regional.moved_shares
where abs(amount) > if(share = 'output', 1e-12, if(share in ('labour', 'capital', 'land'), 1e-9, 1e-6))
