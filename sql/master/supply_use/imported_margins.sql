-- Margins are domestic in TERM. Where more of a margin good is imported than is bought directly, the rest is taken as
-- imports of the goods that carry that margin. This keeps the balance, all imports and GDP.
-- grain: part, item, commodity
-- kind: private table
-- needs: supply_use
with margin_goods as (
    select
        commodity,
        sum(if(part = 'margins', greatest(-value, 0), 0)) as supplied,
        sum(if(part in ('imports', 'tariffs'), value, 0)) as imports,
        least(imports, sum(case
            when part in ('imports', 'tariffs', 'taxes') then value
            when part = 'margins' then greatest(value, 0)
            when part = 'use' and demand <> 'stocks' then -value
        end)) as excess
    from supply_use.balanced, input.settings
    where settings.supply_use.prices = 'purchasers'
    group by commodity
),

-- A smaller excess is rounding, and supply_use.sources cuts it.
moved as (
    select item, commodity, -value * least(excess / margin_goods.supplied, 1) as amount
    from supply_use.balanced
    join margin_goods using (commodity)
    join supply_use.gaps on side = 'commodity' and sector = commodity
    where part = 'margins' and value < 0 and excess > 2 * allowed
),

carriers as (
    select item, commodity, -total * value / sum(value) over (partition by item) as amount
    from supply_use.balanced
    join (select item, sum(amount) as total from moved group by item) using (item)
    where part = 'margins' and value > 0
)

select part, item, commodity, sum(amount) as amount
from (
    select unnest(['margins', 'imports']) as part, unnest([item, '']) as item, commodity, unnest([amount, -amount]) as amount
    from (from moved union all from carriers)
)
group by all
