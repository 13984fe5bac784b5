-- Each purchase at basic prices, from both sources and with tariffs.
-- grain: commodity, demand, industry
-- kind: private table
-- needs: supply_use
with parts as (
    select commodity, demand, industry, value from supply_use.treated where part = 'use'
    union all
    select commodity, demand, industry, -value
    from supply_use.layers, input.settings
    where settings.supply_use.prices = 'purchasers' or (settings.supply_use.prices = 'producers' and part = 'taxes')
    union all
    select margin, demand, industry, -value from supply_use.margins, input.settings
    where settings.supply_use.prices <> 'purchasers'
)

select commodity, demand, industry, sum(value) as value
from parts
group by all
having abs(sum(value)) > 1e-12 * max(abs(value))
