-- Each margin's parameters. By default trade is bought near the destination, and transport grows with distance.
-- grain: margin, parameter
-- column value: The parameter's value; a flag is 1 or 0.
with defaults as (
    select
        commodity as margin,
        (margin_kind = 'transport')::double as distance_related,
        if(margin_kind = 'trade', settings.defaults.trade_margin_local_tendency, 1) as local_tendency,
        if(is_given and kind = 'transport', settings.defaults.transport_substitution, settings.defaults.margin_substitution)
            as substitution
    from national.kinds, input.settings
    where margin_kind is not null
),

listed as (
    select * from defaults unpivot (value for parameter in (distance_related, local_tendency, substitution))
)

select
    margin,
    parameter,
    coalesce(given.value, listed.value) as value,
    given.value is null as is_default,
    listed.value as default_value
from listed
left join input.margin_parameters as given using (margin, parameter)
