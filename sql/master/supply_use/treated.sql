-- The tables after rebalancing and the treatment of odd entries. Of the purchases, only stocks are still negative.
-- grain: part, item, commodity, demand, industry
-- needs: supply_use
with entries as (
    select part, item, commodity, demand, industry, value from supply_use.balanced
    union all
    select part, '', commodity, demand, industry, amount from supply_use.moves
    union all
    select part, item, commodity, '', '', amount from supply_use.imported_margins
)

select part, item, commodity, demand, industry, sum(value) as value
from entries
group by all
having abs(sum(value)) > 1e-12 * max(abs(value))
