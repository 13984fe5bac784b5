-- INIT: each product's use equals its supply, each column of margins and row of adjustments balances, and all imports
-- find a buyer.
with adjustments as (
    select
        string_agg(distinct item, ' with ' order by item) as item,
        sum(if(demand = 'imports', value, 0)) as imported, sum(if(demand = 'imports', 0, value)) as used,
        sum(abs(value)) as size
    from input.value_added
    where role in ('visitors', 'purchases_abroad', 'cif_fob', 'paid_abroad')
    group by role
    having bool_or(demand = 'imports')
),

faults as (
    select
        format(
            if(side = 'margin', 'products carry {1} of {0} but {2} is supplied', 'use of {} is {} but its supply is {}'),
            sector, money(used), money(supplied)
        ) as fault,
        coalesce(remedy, 'A column of margins sums to zero: enter its suppliers as negative numbers.') as remedy,
        abs(used - supplied) as gap
    from supply_use.gaps
    left join supply_use.diagnosis using (side)
    where side <> 'industry' and abs(used - supplied) > allowed
    union all
    select
        format('the row {} adds {} to imports but {} to use', item, money(imported), money(used)),
        'Such a row adds the same to both. Check that all of its cells are read, or list it in ignore.',
        abs(imported - used)
    from adjustments
    where abs(imported - used) > 0.01 * size + 1
    union all
    select distinct
        format('imports of {} exceed its direct use by {}', commodity, money(unplaced)),
        'Margins are domestic in TERM. Enter imported ones as imports of the goods that carry them.',
        unplaced
    from supply_use.sources
    join supply_use.gaps on side = 'commodity' and sector = commodity
    where unplaced > 2 * allowed and not exists (from supply_use.diagnosis)
)

select (select min(read_from) from input.use) as read_from, fault, remedy from faults order by gap desc
