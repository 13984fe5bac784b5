-- Margins on each purchase, shared among the commodities that supply each kind. Unless prices are the
-- purchasers', they come out of the user's purchases of the margin good, and cannot exceed those.
-- grain: commodity, demand, industry, margin
-- needs: supply_use
-- column wanted: Money: the margin before that limit.
with shared as (
    select commodity, demand, industry, margin, sum(value * share) as wanted
    from supply_use.layers
    join supply_use.suppliers using (item, commodity)
    where part = 'margins' and value <> 0
    group by all
),

limits as (
    select margin, demand, industry, least(coalesce(any_value(bought.value), 0) / sum(wanted), 1) as scale
    from shared
    left join (select commodity as margin, demand, industry, value from supply_use.treated where part = 'use') as bought
        using (margin, demand, industry)
    cross join input.settings
    where settings.supply_use.prices <> 'purchasers' and demand <> 'stocks'
    group by all
)

select commodity, demand, industry, margin, wanted, wanted * coalesce(scale, 1) as value
from shared
left join limits using (margin, demand, industry)
