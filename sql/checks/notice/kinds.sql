-- What is not known of the kinds of commodity, and so is estimated badly.
with commodities as (
    select
        commodity, kind, is_given,
        coalesce(any_value(output) / (select sum(value) from national.make), 0) as part,
        bool_or(parameter = 'local' and value > 0.5) as is_local,
        bool_or(parameter = 'distance_factor_dom' and value <> default_value) as has_own_distance
    from national.kinds
    join national.commodity_parameters using (commodity)
    left join (select commodity, sum(value) as output from national.make group by commodity) using (commodity)
    where (select count(*) from input.regions) > 1
    group by commodity, kind, is_given
),

advice as (
    select 'in the column kind of commodities.csv; `termwh init` proposes the kinds' as place
)

select
    'warning' as level,
    'Nothing is local, so regions buy housing, construction and public services from each other, and a shock to '
    || 'them leaks away. Give those the kind local ' || any_value(place) || '.' as message
from commodities, advice
having count(*) > 1 and not bool_or(is_local)
union all
select
    'warning',
    format(
        'The table has no margins, so services cannot be told from goods: {} of {} commodities, with {:.0f}% of output, '
        || 'have no kind and travel as goods do (first "{}"). Say which are services {}.',
        count(*), (select count(*) from commodities), 100 * sum(part), arg_max(commodity, (round(part, 9), commodity)),
        any_value(place)
    )
from commodities, advice
where not is_given and not is_local and not exists (from input.margins)
    and not exists (from commodities where has_own_distance)
having sum(part) > 0.01 and (select count(*) from commodities) > 1
union all
select
    'warning',
    format(
        'commodity_parameters overrules the kind of {} commodit{} (first "{}"): its column local says otherwise. '
        || 'Leave those cells blank to let the kind decide.',
        count(*), if(count(*) = 1, 'y', 'ies'), min(commodity)
    )
from commodities
where is_given and is_local <> (kind = 'local')
having count(*) > 0
union all
select
    'warning',
    format(
        'commodity_parameters gives the distance factor of goods to {} of another kind (first "{}"), as an unedited '
        || 'template would. Leave their distance factors and regional_armington blank to let the kind decide.',
        count(*), min(commodity)
    )
from national.commodity_parameters
semi join (from commodities where is_given and kind <> 'goods') using (commodity)
cross join input.settings
where parameter = 'distance_factor_dom' and value <> default_value and value = settings.defaults.goods_distance_factor
having count(*) > 0
union all
select
    'warning',
    format(
        'margin_parameters overrules the kind of {}. Leave distance_related and local_tendency blank to let it decide.',
        string_agg('"' || margin || '"', ', ' order by margin)
    )
from national.margin_parameters
semi join (select commodity as margin from input.commodities where kind in ('trade', 'transport')) using (margin)
where parameter = 'distance_related' and (value > 0.5) <> (default_value > 0.5)
having count(*) > 0
union all
select
    'note',
    'The profile is empirical, so users lean to what their region makes and local goods are bought where they are '
    || 'made. Shares that are the same for most commodities are kept as each region''s total; default shares are not kept.'
from input.settings
where settings.method.profile = 'empirical'
