-- REG0: with derive_margins, a part of what each user buys of trade and transport becomes a margin on the goods that it
-- buys, at one rate, and the taxes on that part go with it. A kind that the table has margins of is left alone.
-- Trade margins are at most the value of the goods, and transport margins 15% of it.
-- grain: commodity, source, user, margin
-- kind: private table
with purchases as (
    select commodity, source, coalesce(users.user, basic.industry) as user, kind, sum(value) as value
    from input.basic
    join national.kinds using (commodity)
    left join national.users on users.role = basic.demand
    where demand <> 'stocks' and (select settings.method.derive_margins from input.settings)
    group by all
    having sum(value) > 0
),

goods as (
    select commodity, source, user, value, sum(value) over (partition by user) as all_goods
    from purchases
    where kind = 'goods'
),

services as (
    select
        commodity as margin, user, value as bought,
        if(kind = 'trade', settings.method.trade_margin_share, settings.method.transport_margin_share) as part,
        if(kind = 'trade', 1, 0.15) as highest_rate,
        sum(value) over (partition by user, kind) as all_bought
    from purchases, input.settings
    where source = 'dom'
        and kind in ('trade', 'transport')
        and kind not in (select margin_kind from national.kinds where commodity in (select margin from input.margins))
),

taxes as (
    select commodity as margin, coalesce(users.user, taxes.industry) as user, sum(value) as tax
    from input.taxes
    left join national.users on users.role = taxes.demand
    where source = 'dom' and demand <> 'stocks'
    group by all
),

moved as (
    select *, least(part, highest_rate * all_goods / all_bought) * value / all_goods as share
    from services
    join goods using (user)
    left join taxes using (margin, user)
)

select commodity, source, user, margin, share * bought as value, share * coalesce(tax, 0) as tax
from moved
where share > 0
