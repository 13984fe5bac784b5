-- The imported part of each purchase. Known cells are kept between zero and the purchase. What is left of a product's
-- imports goes to home users by their remaining purchases, and then to exports. Stocks are domestic as far as output
-- allows, and a good without output is all imported.
-- grain: commodity, demand, industry
-- needs: supply_use
-- column value: Money: the purchase at basic prices, tariffs included.
-- column known: Money: the imports that import_use gives for the cell, with any that a row by user adds.
-- column imported: Money: the imported part.
-- column unplaced: Money: the product's imports that no purchase has room for.
with products as (
    select
        commodity,
        sum(if(part = 'make', value, 0)) as output,
        sum(if(part = 'imports', value, 0)) as imports,
        sum(if(part = 'tariffs', value, 0)) as tariffs
    from supply_use.treated
    group by commodity
),

known_cells as (
    select commodity, demand, industry, sum(value) as expected, if(bool_or(is_given), expected, null) as known
    from (
        select commodity, demand, industry, value, true as is_given from supply_use.given_cells where part = 'imports'
        union all
        select commodity, if(demand = 'purchases_abroad', 'households', demand), industry, value, false
        from (
            select commodity, demand, industry, amount as value from supply_use.placed_rows where is_imported
            union all
            select commodity, demand, industry, value from supply_use.published where part = 'use' and demand = 'purchases_abroad'
        )
    )
    where demand not in ('business_consumption', 'discrepancy')
    group by all
),

cells as (
    select
        commodity, demand, industry, output, imports + tariffs as landed,
        coalesce(basic.value, 0) as value,
        known,
        case
            when output = 0 then coalesce(basic.value, 0)
            when demand <> 'stocks' then least(greatest(coalesce(expected, 0), 0), coalesce(basic.value, 0))
            else least(greatest(least(if(settings.supply_use.domestic_stocks, 0, coalesce(expected, 0)), imports),
                                coalesce(basic.value, 0) - output),
                       coalesce(basic.value, 0) + output)
        end as placed
    from supply_use.basic
    full join known_cells using (commodity, demand, industry)
    join products using (commodity)
    cross join input.settings
),

rooms as (
    select
        *,
        landed - sum(placed) over product as rest,
        sum(if(demand = 'stocks', 0, placed)) over product as all_placed,
        sum(if(demand in ('stocks', 'exports'), 0, value - placed)) over product as home_room,
        sum(if(demand = 'exports', value - placed, 0)) over product as export_room
    from cells
    window product as (partition by commodity)
)

select
    commodity, demand, industry, value, known,
    case
        when output = 0 or demand = 'stocks' then placed
        when rest < 0 then if(placed = 0, 0, placed * greatest(1 + rest / all_placed, 0))
        when value = placed then placed
        when demand = 'exports' then least(placed + greatest(rest - home_room, 0), value)
        when rest >= home_room then value
        else placed + (value - placed) * rest / home_room
    end as imported,
    if(output = 0, rest, greatest(rest - home_room - export_room, 0)) as unplaced
from rooms
