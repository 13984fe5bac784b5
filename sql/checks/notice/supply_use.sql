-- What had to be assumed of the national table, and what it lacks.
-- needs: supply_use
with value_added as (
    select industry, sum(given) as given, sum(value - given) as change
    from supply_use.balanced
    where part in ('labour', 'capital', 'land', 'production_tax')
    group by industry
),

worst as (
    select format('{} {}{} ({:.0f}%)', industry, if(change < 0, '-', '+'), money(round(abs(change), 1)), 100 * abs(change / given)) as text, change / given as part
    from value_added
    where given > 0 and abs(change) > 0.05 * given and abs(change) > 1e-4 * (select sum(given) from value_added)
    order by abs(part) desc
    limit 5
),

imports_by_user as (
    select sum(if(demand = 'intermediate', value, 0)) as industries, sum(if(demand = 'intermediate', 0, abs(value))) as others
    from input.value_added
    where role = 'imports'
)

select
    'warning' as level,
    'Rebalancing changed value added by far more than rounding would: ' || string_agg(text, ', ' order by abs(part) desc)
    || '. Set rebalance = false to see which misreading would explain the gaps.' as message
from worst
having count(*) > 0
union all
select
    'warning',
    format(
        'A factor is absent: the table has no wages, so {:g}% of each industry''s surplus is taken as wages. Set '
        || 'labour_share under [supply_use] to the share in the national accounts.',
        100 * settings.supply_use.labour_share
    )
from input.settings
where settings.supply_use.labour_share > 0 and not exists (from supply_use.published where part = 'labour')
union all
select
    'warning',
    'INCOMPLETE TABLE: it has imports for industries but none for final users'
    || if(exists (from supply_use.taxes where demand <> 'intermediate'), '', ', nor any taxes that they pay')
    || '. Consumption, investment, imports and perhaps GDP are below the nation''s. Use a table of total use if there is one.'
from imports_by_user
where industries > 0 and others = 0 and not exists (from input.import_use where demand <> 'intermediate')
union all
select 'note', 'Taxes are given only by user, so taxes by product are estimated: each user pays one rate on all that it buys.'
where exists (from supply_use.published where part = 'user_taxes')
    and not exists (from supply_use.published where part = 'taxes')
union all
select 'note', 'VAT is given only by user, so each user pays one rate of it on all that it buys.'
where exists (from supply_use.published where part = 'vat')
union all
select
    'warning',
    format(
        'Visitors'' spending of {} is spread over all that households buy. List the products that travellers buy in '
        || 'visitors_buy under [supply_use].',
        money(sum(value))
    )
from supply_use.published
where part = 'visitors' and demand = 'exports' and not exists (from input.listed_products where list = 'visitors_buy')
having sum(value) > 0
union all
select
    if(bool_or(is_named_retail), 'warning', 'note'),
    format(
        'Margins of {} fall on all users of a product at one rate, since the table gives none by user. List retail '
        || 'trade in retail under [supply_use], to put its margins on households{}.',
        about(sum(total)), coalesce(', as in retail = ["' || min(margin) filter (is_named_retail) || '"]', '')
    )
from (select margin, sum(value) as total from supply_use.margins group by margin)
join input.margin_kinds using (margin)
where not exists (from input.listed_products where list = 'retail') and not exists (from input.margin_use)
    and (select settings.supply_use.prices = 'purchasers' from input.settings)
having count(*) > 0
