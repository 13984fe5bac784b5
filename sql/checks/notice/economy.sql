-- Signs that the database, though it balances, is not the economy of the national table, or not a whole one.
with nation as (
    select
        max(built) filter (item = 'gdp') as gdp, max(built) filter (item = 'wages') as wages,
        max(built) filter (item = 'exports') as exports, max(built) filter (item = 'imports') as imports,
        max(built) filter (item = 'households') as households
    from totals.national
),

moved as (
    select item, published, built from totals.national, nation where abs(built - published) > 0.01 * gdp
)

select
    'warning' as level,
    'Totals differ from the table''s own by over 1% of GDP: '
    || string_agg(format('{} {} against {}', item, money(built), money(published)), ', ' order by item)
    || '. The adjustments say why.' as message
from moved
having count(*) > 0
union all
select
    'warning',
    'A factor is absent: there are no wages, so no shock can move employment. Give the wages of each industry, or, in '
    || 'a supply and use table, set labour_share under [supply_use] to split them from capital.'
from nation
where wages = 0
union all
select
    'warning',
    'A factor is absent: there is no income from capital, so no shock can move rentals or investment. Give the '
    || 'operating surplus of each industry.'
from nation
where (select coalesce(sum(value), 0) from totals.gdp where item = 'capital') < 1e-6 * gdp
union all
select
    'warning',
    format(
        'There are exports of {} but no imports. If the table is of domestic use, add its imports as a row or a table.',
        money(exports)
    )
from nation
where exports > 0 and imports <= 0
union all
select 'warning', 'Households buy nothing. Check that the table''s column of their consumption is read as theirs.'
from nation
where households <= 0
