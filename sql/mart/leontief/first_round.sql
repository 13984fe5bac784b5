-- Where the new spending goes at first. The items add up to it.
-- grain: item
-- kind: private table
with bought as (
    select source, purchases.delivered, tax, purchases.delivered * basic.value / deliveries.delivered as basic
    from leontief.purchases
    join leontief.deliveries using (commodity, source, region)
    left join totals.trade_in as basic using (commodity, source, region)
),

items as (
    select 'producers' as item, basic as value from bought where source = 'dom'
    union all
    select 'producers', amount from leontief.spending where kind = 'output'
    union all
    select 'margins', delivered - coalesce(basic, 0) from bought
    union all
    select 'imports', basic from bought where source = 'imp'
    union all
    select 'taxes', tax from bought
)

select item, coalesce(sum(value), 0) as value from items group by item
