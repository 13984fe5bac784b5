-- The kind of each commodity. Without a given one, a margin is trade or transport by its code or name, and any other
-- commodity is a service if others carry margins and it does not.
-- grain: commodity
-- column kind: goods, services, local, trade or transport.
-- column is_given: Whether the list of commodities gives it.
-- column margin_kind: For a margin, trade or transport; otherwise NULL.
select
    commodity,
    coalesce(
        commodities.kind,
        if(commodity in (select commodity from input.margins) or not exists (from input.margins), 'goods', margin_kind),
        'services'
    ) as kind,
    commodities.kind is not null as is_given,
    margin_kind
from input.commodities
left join input.margin_kinds on margin = commodity
