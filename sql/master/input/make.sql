-- National output of each commodity by each industry, from the supply table.
-- grain: commodity, industry
-- kind: view
-- needs: supply_use
select
    commodity, industry, value,
    coalesce((select min(read_from) from input.supply), (select min(read_from) from input.use)) as read_from
from supply_use.treated
where part = 'make'
