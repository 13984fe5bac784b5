-- INIT: flows that cannot be negative.
with flows as (
    select read_from, 'basic value' as flow, concat_ws(', ', commodity, source, demand, industry) as cell, value
    from input.basic
    where demand <> 'stocks' and value < 0
    union all
    select read_from, 'margin', concat_ws(', ', commodity, source, demand, industry, margin), value
    from input.margins
    where demand <> 'stocks' and value < 0
    union all
    select read_from, 'wage bill', concat_ws(', ', industry, occupation), value from input.labour where value < 0
    union all
    select read_from, factor || ' rental', industry, value
    from input.factors
    where factor in ('capital', 'land') and value < 0
    union all
    select read_from, 'output', concat_ws(', ', commodity, industry), value from input.make where value < 0
)

select
    read_from,
    format('the {} ({}) is {}, and cannot be negative', flow, cell, money(value)) as fault,
    'Move negative entries to stocks, taxes or other costs.' as remedy
from flows
order by value
