-- The national table's own totals, before anything is changed. Final uses are at purchasers' prices, with visitors'
-- spending in exports and residents' purchases abroad in imports.
-- grain: item
-- kind: private view
with entries as (
    select if(demand = 'purchases_abroad', 'households', demand) as item, value
    from supply_use.published
    where part <> 'taxes_within'
    union all
    select 'imports', value
    from supply_use.published
    where part in ('imports', 'user_imports', 'paid_abroad', 'cif_fob', 'visitors', 'purchases_abroad')
    union all
    select 'wages', value from supply_use.published where part = 'labour'
    union all
    select 'output', value from supply_use.completed where part = 'make'
    union all
    select 'gdp', value
    from supply_use.uses, input.settings
    where part in ('labour', 'capital', 'land', 'production_tax', 'tariffs', 'user_taxes', 'vat')
        or (part = 'taxes' and settings.supply_use.prices <> 'basic')
)

select item, sum(value) as value from entries group by item
