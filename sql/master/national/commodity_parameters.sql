-- Each commodity's parameters, with defaults where none is given. Some defaults follow its kind.
-- grain: commodity, parameter
-- column value: The parameter's value; a flag is 1 or 0.
with defaults as (
    select
        commodity,
        settings.defaults.armington,
        if(is_given and kind <> 'goods', settings.defaults.services_regional_armington, settings.defaults.regional_armington)
            as regional_armington,
        settings.defaults.export_elasticity,
        settings.defaults.expenditure_elasticity,
        (kind = 'local')::double as local,
        if(kind = 'goods', settings.defaults.goods_distance_factor, settings.defaults.services_distance_factor)
            as distance_factor_dom,
        distance_factor_dom as distance_factor_imp
    from national.kinds, input.settings
),

listed as (
    select * from defaults unpivot (value for parameter in (
        armington, regional_armington, export_elasticity, expenditure_elasticity, local,
        distance_factor_dom, distance_factor_imp
    ))
)

select
    commodity,
    parameter,
    coalesce(given.value, listed.value) as value,
    given.value is null as is_default,
    listed.value as default_value
from listed
full join input.commodity_parameters as given using (commodity, parameter)
