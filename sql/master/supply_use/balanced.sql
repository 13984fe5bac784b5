-- The tables after GRAS, where the settings ask for it. The supply table and the total of each row of value added
-- stay, and the totals of final demand move together to match them.
-- grain: part, item, commodity, demand, industry
-- kind: private table
-- needs: supply_use
with cells as (
    select
        *,
        if(part = 'use', 'commodity ' || commodity, part) as row_label,
        if(demand = 'intermediate', 'industry ' || industry, demand) as column_label
    from supply_use.completed, input.settings
    where settings.supply_use.rebalance and demand <> '' and part <> 'make'
),

targets as (
    select side || ' ' || sector as label, value from supply_use.targets
),

row_totals as (
    select row_label as label, if(part = 'use', coalesce(any_value(targets.value), 0), sum(cells.value)) as value
    from cells
    left join targets on targets.label = row_label
    group by row_label, part
),

-- A final user who alone buys all that it buys, as government may, can only have those products' supply.
sole_buyers as (
    select column_label as label, sum(row_totals.value) as value
    from (select row_label, column_label, demand, count(*) over (partition by row_label) as buyers from cells)
    join row_totals on label = row_label
    where demand <> 'intermediate'
    group by column_label
    having max(buyers) = 1
),

column_sums as (
    select
        column_label as label,
        any_value(if(demand = 'intermediate', coalesce(targets.value, 0), sole_buyers.value)) as fixed,
        coalesce(fixed, sum(cells.value)) as value,
        if(fixed is null, abs(sum(cells.value)), 0) as weight
    from cells
    left join targets on targets.label = column_label
    left join sole_buyers on sole_buyers.label = column_label
    group by column_label
),

column_totals as (
    select
        label,
        value + if(weight = 0, 0, ((select sum(value) from row_totals) - sum(value) over ()) * weight / sum(weight) over ())
            as value
    from column_sums
),

fitted as materialized (
    select unnest(
        gras_cells(
            'The use table',
            list((row_label, column_label, value) order by row_label, column_label),
            (select list((label, value) order by label) from row_totals),
            (select list((label, value) order by label) from column_totals)
        ),
        recursive := true
    )
    from cells
    having count(*) > 0
)

select part, item, commodity, demand, industry, completed.value as given, coalesce(fitted.value, completed.value) as value
from supply_use.completed
left join cells using (part, item, commodity, demand, industry)
left join fitted using (row_label, column_label)
