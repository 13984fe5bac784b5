-- INIT: each industry's costs equal its output.
with sides as (
    select industry, value as costs, 0 as made from input.basic where demand = 'intermediate'
    union all
    select industry, value, 0 from input.taxes where demand = 'intermediate'
    union all
    select industry, value, 0 from input.margins where demand = 'intermediate'
    union all
    select industry, value, 0 from input.labour
    union all
    select industry, value, 0 from input.factors
    union all
    select industry, 0, value from input.make
),

totals as (
    select industry, sum(costs) as costs, sum(made) as made from sides group by industry
)

select
    (select min(read_from) from input.make) as read_from,
    format('costs of {} are {} but its output is {}', industry, money(costs), money(made))
    || case when made = 0 then '' else format(', {:.3g}% apart', 100 * abs(costs - made) / abs(made)) end as fault,
    'Balance the national table: purchases, factor payments and taxes must equal the column of MAKE.' as remedy
from totals, input.settings
where abs(costs - made) > settings.method.table_tolerance * abs(made)
order by abs(costs - made) desc
