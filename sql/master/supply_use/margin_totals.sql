-- Each column of margins by product, negative for its suppliers. Retail margins are taken out as a column of their own,
-- which only households bear. They stay where the data places them, and as far as they would take a household's
-- purchase beyond two thirds in margins and taxes.
-- grain: item, commodity
-- kind: private table
-- needs: supply_use
with margins as (
    select item, commodity, value from supply_use.treated where part = 'margins'
),

retailers as (
    select item, commodity, value, -sum(value) over (partition by item) as supplied, -sum(value) over () as all_supplied
    from margins, input.settings
    where value < 0 and settings.supply_use.prices = 'purchasers'
        and exists (from input.listed_products where list = 'retail' and label in (commodity, item))
        and item not in (select item from supply_use.given_cells)
        and item not in (select item from margins where commodity in (select margin from input.margin_products) and value < 0)
),

products as (
    select
        commodity,
        sum(if(part = 'use' and demand = 'households', value, 0)) as bought,
        bought / nullif(sum(if(part = 'use' and demand <> 'stocks', value, 0)), 0) as share,
        bought / nullif(sum(if(part = 'use' and demand not in ('stocks', 'exports'), value, 0)), 0) as home_share,
        2 / 3 * bought - share * sum(if(part = 'margins', greatest(value, 0), 0))
            - home_share * sum(if(part = 'taxes', greatest(value, 0), 0)) as slack
    from supply_use.treated
    group by commodity
    having bought > 0
),

rooms as (
    select
        item, commodity, supplied,
        if(share >= 1, value, least(value, greatest(slack, 0) / (1 - share) * supplied / all_supplied)) as room
    from margins
    join (select distinct item, supplied, all_supplied from retailers) using (item)
    join products using (commodity)
    where value > 0
),

carried as (
    select item, commodity, room * least(supplied / sum(room) over (partition by item), 1) as value from rooms where room > 0
),

retail as (
    from carried
    union all
    select item, commodity, value * placed / supplied
    from retailers
    join (select item, sum(value) as placed from carried group by item) using (item)
),

parts as (
    select item, commodity, false as is_retail, value from margins
    union all
    select unnest([item, item || ' (retail)']), commodity, unnest([false, true]), unnest([-value, value]) from retail
)

select item, commodity, is_retail, sum(value) as value
from parts
group by all
having abs(sum(value)) > 1e-12 * max(abs(value))
