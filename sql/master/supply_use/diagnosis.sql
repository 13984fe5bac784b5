-- What to do about the gaps on each side of a table that does not balance. One misread row or column leaves gaps that
-- are a multiple of it, so each is tried as the cause. Rebalancing is advised only for gaps that look like noise.
-- grain: side
-- kind: private table
-- needs: supply_use
with failing as (
    select side, sector, used - supplied as gap, abs(used - supplied) > allowed as is_beyond, abs(supplied) as size
    from supply_use.gaps
    where side <> 'margin'
    qualify bool_or(is_beyond) over (partition by side)
),

lines as (
    select user as label, 'column' as kind, 'commodity' as side, commodity as sector, value from input.use
    union all
    select commodity, 'row', 'industry', user, value from input.use
    union all
    select industry, 'column', 'commodity', commodity, -value from input.supply
    union all
    select commodity, 'row', 'industry', industry, -value from input.supply
    union all
    select item, 'column', 'commodity', commodity, value from input.supply_valuation
    union all
    select '', 'prices', 'commodity', commodity, value from input.supply_valuation where role in ('taxes', 'vat', 'margins')
    union all
    -- In a symmetric table, a misread row shows in the product of the same name.
    select item, 'row', unnest(['commodity', 'industry']), user, value from input.value_added
    union all
    select label, 'ignored', unnest(['commodity', 'industry']), sector, value from input.ignored
    union all
    select '', 'domestic', 'commodity', commodity, value from input.import_use
),

trials as (
    select side, label, kind, abs(times) as times, sum(abs(gap + times * value) - abs(gap)) as change
    from (
        select label, kind, side, lower(sector) as key, sum(value) as value from lines where exists (from failing) group by all
    )
    join (select side, lower(sector) as key, gap from failing) using (side, key)
    cross join (values (1), (-1), (2), (-2)) as multiples (times)
    where abs(times) = 1 or kind in ('row', 'column')
    group by side, label, kind, multiples.times
),

sides as (
    select
        side, sum(gap) as net, sum(abs(gap)) as gross, sum(size) as size, count(*) filter (is_beyond) as sectors,
        arg_max(sector, abs(gap)) as worst
    from failing
    group by side
),

causes as (
    select side, arg_min((kind, label, times), (change, label)) as cause
    from trials
    join sides using (side)
    where gross + change <= 0.1 * gross
    group by side
),

typo as (
    select format('({}, {})', max(worst) filter (side = 'commodity'), max(worst) filter (side = 'industry')) as cell
    from sides
    having count(*) = 2 and max(sectors) = 1 and abs(max(net) - min(net)) <= 0.1 * max(abs(net))
)

select
    side,
    case
        when exists (from typo) then format('One cell would explain both gaps: check {} in the use and supply tables.', (from typo))
        when cause[1] = 'prices' then 'The gaps are the taxes and margins by product, so the use table is at other prices '
            || 'than stated. Correct prices under [supply_use].'
        when cause[1] = 'domestic' then 'The gaps are the imports. Set domestic under [supply_use] to true if the use table '
            || 'leaves them out, and to false if it includes them.'
        when cause[1] = 'ignored' then format(
            'The gaps are "{}", which is in ignore. Give it a role under [supply_use] instead.', cause[2]
        )
        when cause[3] = 2 then format(
            'The gaps are twice the {} "{}", so its sign is the wrong way round. Add it to subtract under [supply_use], '
            || 'or take it out of there.', cause[1], cause[2]
        )
        when cause is not null then format(
            'The gaps are the {} "{}", so it is a subtotal or part of another. List it in ignore under [supply_use].',
            cause[1], cause[2]
        )
        when settings.supply_use.rebalance then 'Rebalancing cannot fill an empty row or column. Correct the table.'
        when sectors = 1 and not exists (from sides as others where others.side <> sides.side) then
            format('Only {} is out, so check its cells for a slip.', worst)
            || if(gross <= 0.0005 * size, ' If they are as published, set rebalance = true under [supply_use].', '')
        when gross <= 0.02 * size and abs(net) <= 0.005 * size then
            'The gaps are small, as from rounding or noise. Set rebalance = true under [supply_use] to close them.'
        when not exists (from input.supply) and not exists (from input.supply_valuation)
            and not exists (from input.value_added where role = 'imports') and not exists (from input.import_use)
            then 'The gaps are too large for rounding, and there are no imports. Add the supply table, if this use table '
            || 'has one, or else its imports.'
        when abs(net) < 0.5 * gross and side = 'industry' then 'The gaps are too large for rounding, and cancel out, so the '
            || 'supply table may be transposed or for other industries. If only the totals by product are known, list '
            || 'their column in output under [supply_use].'
        when abs(net) < 0.5 * gross then 'The gaps are too large for rounding, and cancel out, so margins may be '
            || 'missing or counted twice. Check prices and margins under [supply_use].'
        when side = 'industry' then 'The gaps are too large for rounding. ' || if(
            net < 0, 'A row of value added, imports or taxes seems to be missing: check the range that is read.',
            'Some rows seem to be counted twice: list subtotals and "of which" rows in ignore under [supply_use].'
        )
        else 'The gaps are too large for rounding. ' || if(
            net > 0, 'Imports, taxes or value added seem to be missing, or subtotals of use to be counted: check the roles under [supply_use].',
            'A column of final demand seems to be missing, or subtotals of supply to be counted: check the roles under [supply_use].'
        )
    end as remedy
from sides
left join causes using (side)
cross join input.settings
