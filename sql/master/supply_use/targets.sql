-- What the supply table says that the use table sums to: each commodity's supply, and each industry's output.
-- grain: side, sector
-- kind: private view
-- needs: supply_use
select 'commodity' as side, commodity as sector, sum(value) as value, sum(abs(value)) as size
from supply_use.completed, input.settings
where part in ('make', 'imports', 'tariffs')
    or (part = 'taxes' and settings.supply_use.prices <> 'basic')
    or (part = 'margins' and settings.supply_use.prices = 'purchasers')
group by commodity
union all
select 'industry', industry, sum(value), sum(abs(value)) from supply_use.completed where part = 'make' group by industry
