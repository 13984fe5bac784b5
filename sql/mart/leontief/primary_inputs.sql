-- What each user pays beside domestic products at basic prices. With those, an industry's items add up to its output.
-- grain: item, user, region
-- kind: private table
-- column item: imports (at basic prices), commodity_taxes, wages, capital, land or production_tax.
with imported as (
    select commodity, region, value / delivered as basic_share
    from totals.trade_in
    join leontief.deliveries using (commodity, source, region)
    where source = 'imp'
)

select 'imports' as item, user, region, sum(value * basic_share) as value
from term.use
join imported using (commodity, region)
where source = 'imp'
group by all
union all
select 'commodity_taxes', user, region, sum(value) from term.tax group by all
union all
select if(item = 'labour', 'wages', item), industry, region, value
from totals.costs
where item in ('labour', 'capital', 'land', 'production_tax')
