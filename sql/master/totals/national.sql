-- The master database's totals beside the national table's own.
-- grain: item
-- kind: private table
-- needs: built
with items as (
    select unnest(names) as item, generate_subscripts(names, 1) as position
    from (select ['households', 'government', 'investment', 'stocks', 'exports', 'imports', 'wages', 'output', 'gdp'] as names)
),

entries as (
    select item, if(item = 'imports', -value, value) as value from totals.gdp where side = 'expenditure'
    union all
    select 'wages', value from totals.gdp where item = 'labour'
    union all
    select 'gdp', value from totals.gdp where side = 'income'
    union all
    select 'output', value from totals.costs
)

select item, coalesce(published.value, if(item = 'wages', null, 0)) as published, coalesce(built.value, 0) as built
from items
left join national.published_totals as published using (item)
left join (select item, sum(value) as value from entries group by item) as built using (item)
order by position
