-- The defaults that stand in for data that the user did not give.
with parameters as (
    select parameter, is_default, value = default_value as is_unchanged from national.commodity_parameters
    where parameter <> 'local'
        and not (parameter = 'expenditure_elasticity' and exists (from input.household_elasticities))
    union all
    select parameter, is_default, value = default_value from national.industry_parameters
    union all
    select parameter, is_default, value = default_value from national.margin_parameters
    union all
    select 'frisch', is_default, false from national.frisch where not exists (from input.household_parameters)
),

-- A template from `termwh init` that nobody has edited is no more data than a default is.
unchanged as (
    select parameter from parameters group by parameter having bool_and(is_unchanged and not is_default)
),

rules as (
    select
        share, basis[10:] as rule, count(distinct sector) as size,
        if(size > 8, size || ' sectors', string_agg(distinct '"' || sector || '"', ', ' order by '"' || sector || '"')) as sectors
    from national.shares
    where share <> 'stocks' and share not in (select share from national.shares where basis not like 'default: %')
    group by share, basis
)

select 'note' as level, format('Default parameters: {}.', string_agg(distinct parameter, ', ' order by parameter)) as message
from parameters
where is_default
having count(*) > 0
union all
select 'note', format('Given, but the same as the defaults: {}.', string_agg(parameter, ', ' order by parameter))
from unchanged
having count(*) > 0
union all
select
    'note',
    format(
        'No shares of {} were given, so they follow {}.',
        share, if(count(*) = 1, any_value(rule), string_agg(format('{} for {}', rule, sectors), ', and ' order by size desc, rule))
    )
from rules
group by share
union all
select 'note', 'No import shares were given, so imports land in the regions that use them.'
where not exists (from national.shares where share = 'imports') and exists (from regional.imports)
union all
select 'note', 'No stock shares were given, so stocks follow output in spite of the setting stocks_follow.'
from input.settings
where settings.method.stocks_follow <> 'output' and not exists (from national.shares where share = 'stocks')
union all
select 'note', 'Not every region has a population, so percentages of value added stand in for it.'
where exists (from national.region_sizes where population_share is null)
union all
select 'warning', 'Every industry counts as local, so demand has replaced all of the output shares. '
    || 'Set `local` to 0 in commodity_parameters.csv for goods that travel.'
from national.shares
where share = 'output'
having bool_and(basis = 'local demand') and count(distinct region) > 1
union all
select 'note', format('Industries without investment shares of their own follow output: {}.', count(distinct sector))
from national.shares
where share = 'investment' and basis like 'default: %'
    and exists (from national.given_shares where share = 'investment' and read_from not like 'indicator %')
having count(*) > 0
union all
select
    'warning',
    'Value added is given by region, but output follows population, so the difference is taken as inputs. Name the '
    || 'indicator of value added in output under [shares] too, before population.'
from national.shares
where share = 'output' and basis like 'indicator population %'
    and sector in (select sector from national.shares where share = 'value_added' and basis not like 'indicator population %')
having count(*) > 0
