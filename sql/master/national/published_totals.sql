-- The national table's own totals, before anything is changed. Final uses are at purchasers' prices.
-- grain: item
-- kind: private view
with entries as (
    select demand as item, value from input.basic
    union all
    select demand, value from input.margins
    union all
    select unnest([demand, 'gdp']), value from input.taxes
    union all
    select 'imports', value from input.basic where source = 'imp'
    union all
    select unnest(['imports', 'gdp']), unnest([-value, value]) from input.tariffs
    union all
    select unnest(['wages', 'gdp']), value from input.labour
    union all
    select 'gdp', value from input.factors
    union all
    select 'output', value from input.make
)

select item, sum(value) as value from entries group by item
