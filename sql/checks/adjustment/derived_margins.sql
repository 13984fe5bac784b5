-- Purchases of trade and transport that became margins.
select
    'REG0' as stage,
    format('basic({}, dom, {})', margin, user) as cell,
    -sum(value) as amount,
    'With derive_margins, purchases of trade and transport become margins on goods.' as reason
from national.derived_margins
group by margin, user
