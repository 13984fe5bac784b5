-- INIT: each good's sales equal its output, and somebody makes what is sold.
with sides as (
    select commodity, value as sold, demand <> 'stocks' as is_used, 0 as made from input.basic where source = 'dom'
    union all
    select margin, value, demand <> 'stocks', 0 from input.margins
    union all
    select commodity, 0, false, value from input.make
),

totals as (
    select commodity, sum(sold) as sold, sum(made) as made, bool_or(is_used) as is_used
    from sides
    group by commodity
)

select
    (select min(read_from) from input.make) as read_from,
    case
        when made = 0 then format('{} is sold, but no industry makes it', commodity)
        else format(
            'sales of {} are {} but its output is {}, {:.3g}% apart',
            commodity, money(sold), money(made), 100 * abs(sold - made) / abs(made)
        )
    end as fault,
    'Balance the national table: domestic sales, stocks and margins included, must equal the row of MAKE.' as remedy
from totals, input.settings
where abs(sold - made) > settings.method.table_tolerance * abs(made) or (made = 0 and is_used)
order by abs(sold - made) desc
