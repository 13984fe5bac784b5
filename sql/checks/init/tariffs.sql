-- INIT: a tariff needs imports, whose basic value includes it.
with imports as (
    select commodity, sum(value) as value
    from input.basic
    where source = 'imp' and demand <> 'stocks'
    group by commodity
)

select
    read_from,
    format(
        'the tariff on {} is {}, but its imports are {}', commodity, money(tariffs.value), money(coalesce(imports.value, 0))
    ) as fault,
    'Include tariffs in the basic value of imports, or remove the tariff.' as remedy
from input.tariffs
left join imports using (commodity)
where imports.value is null or tariffs.value > imports.value
