-- How far each row and column is from its total, and how far it may be: the tolerance, plus what rounding its cells
-- can do, though that never counts for more than 5% of it.
-- grain: side, sector
-- needs: supply_use
-- column side: commodity, industry, or margin for a column of margins.
-- column supplied: Money: the total from the supply table.
-- column used: Money: the sum of the row or column of the use table, or the margins that products carry.
-- column allowed: Money: the largest gap that is closed.
with rounding as (
    select
        case
            when bool_and(abs(value - round(value)) < 1e-9) then 1
            when bool_and(abs(value - round(value, 1)) < 1e-9) then 0.1
            when bool_and(abs(value - round(value, 2)) < 1e-9) then 0.01
            else 0
        end * (count(distinct commodity) + count(distinct industry)) / 2 as most
    from supply_use.published
    where part <> 'user_imports'
),

sides as (
    select side, sector, value as supplied, 0 as used, size from supply_use.targets
    union all
    select 'commodity', commodity, 0, value, abs(value) from supply_use.balanced where part = 'use'
    union all
    select 'industry', industry, 0, value, abs(value) from supply_use.balanced where part <> 'make' and industry <> ''
    union all
    select 'margin', item, greatest(-value, 0), greatest(value, 0), abs(value)
    from supply_use.balanced
    where part = 'margins'
),

totals as (
    select side, sector, sum(supplied) as supplied, sum(used) as used, sum(size) / 2 as size from sides group by all
)

select side, sector, supplied, used, settings.method.table_tolerance * size + least(most, 0.05 * size) as allowed
from totals, rounding, input.settings
