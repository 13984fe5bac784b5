-- The tables in the usual form. Where no make matrix is given, an industry's output is its costs, and it makes its own
-- product. If products have other totals, what is left of each is shared among the industries with output to spare.
-- grain: part, item, commodity, demand, industry
-- needs: supply_use
with costs as (
    select industry, sum(value) as cost
    from supply_use.uses
    where demand = 'intermediate' and not exists (from supply_use.published where part = 'make')
    group by industry
),

outputs as (
    select commodity, value as output from supply_use.published where part = 'output'
    union all
    select commodity, cost
    from costs
    join input.commodities on lower(commodity) = lower(industry)
    where not exists (from supply_use.published where part = 'output')
),

own as (
    select commodity, industry, least(output, cost) as value
    from outputs
    join costs on lower(commodity) = lower(industry)
),

unmade as (
    select commodity, output - coalesce(value, 0) as rest from outputs left join own using (commodity)
),

spare as (
    select industry, cost - coalesce(value, 0) as room, sum(room) over () as all_room
    from costs
    left join own using (industry)
    where room > 0
),

make as (
    from own
    union all
    select commodity, industry, rest * room / all_room from unmade, spare where rest > 0
)

from supply_use.uses
union all
from supply_use.published where part = 'make'
union all
select 'make', '', commodity, 'intermediate', industry, sum(value) from make group by all having sum(value) <> 0
