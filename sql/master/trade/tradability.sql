-- The part of each domestic good that is sold abroad. What a nation trades with others, its regions trade too, so
-- under the empirical profile this lowers the gravity model's home bias. The profile term has no rows here.
-- grain: commodity
-- column exported: Exports over all domestic sales, at basic prices.
with exports as (
    select commodity, value from national.basic join national.users using (user) where source = 'dom' and role = 'exports'
)

select commodity, coalesce(any_value(exports.value), 0) / sum(make.value) as exported
from national.make
left join exports using (commodity)
where (select settings.method.profile = 'empirical' from input.settings)
group by commodity
