-- All but the make matrix, in the usual form: only TERM's final users, and only its kinds of value added.
-- grain: part, item, commodity, demand, industry
-- kind: private table
-- needs: supply_use
with placed as (
    from supply_use.published
    where part not in (
        'make', 'output', 'taxes_within', 'user_imports', 'paid_abroad', 'cif_fob', 'visitors', 'purchases_abroad'
    )
    union all
    select 'use', '', commodity, demand, industry, amount from supply_use.placed_rows
    union all
    select 'imports', '', commodity, '', '', amount from supply_use.placed_rows where is_imported
),

-- Business consumption is an input: each industry buys its share of the column, in place of its entry in the row.
hosts as (
    select industry, value / sum(value) over () as share from placed where part = 'business_consumption'
),

given as (
    select bool_or(part = 'value_added') as has_total, bool_or(part = 'labour') as has_wages from placed
),

surpluses as (
    select
        industry,
        if(
            any_value(has_total),
            sum(if(part = 'value_added', value, 0))
                - sum(if(part in ('labour', 'land', 'production_tax', 'business_consumption'), value, 0)),
            sum(if(part in ('capital', 'discrepancy'), value, 0))
        ) as surplus,
        any_value(if(has_wages, 0, settings.supply_use.labour_share)) * greatest(surplus, 0) as wages
    from placed, given, input.settings
    where demand = 'intermediate'
    group by industry
),

entries as (
    select
        part, item, commodity,
        case placed.demand when 'purchases_abroad' then 'households' when 'discrepancy' then 'stocks' else placed.demand end
            as demand,
        industry, value
    from placed
    where part not in ('value_added', 'capital', 'discrepancy', 'business_consumption')
        and placed.demand <> 'business_consumption'
    union all
    select part, item, commodity, 'intermediate', hosts.industry, value * share
    from placed, hosts
    where demand = 'business_consumption'
    union all
    select unnest(['labour', 'capital']), '', '', 'intermediate', industry, unnest([wages, surplus - wages]) from surpluses
)

select part, item, commodity, demand, industry, sum(value) as value from entries group by all having sum(value) <> 0
