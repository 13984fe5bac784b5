-- What an indicator holds but the build does not use, and what the build needs but the indicator lacks.
-- needs: indicators
with used as (
    select indicator, code, sum(greatest(value, 0)) as kept from input.indicator_values group by all
),

outside as (
    select indicator, area, code, value, value + kept as whole, value / (value + kept) as part
    from input.indicator_left_out
    join used using (indicator, code)
    where value > 0
    -- Many small areas may hold much together.
    qualify sum(value) over (partition by indicator, code) >= 0.05 * (kept + sum(value) over (partition by indicator, code))
),

by_code as (
    select
        indicator, code, arg_max(area, (value, area)) as area, count(*) as areas, sum(value) as value,
        sum(value) + any_value(whole - value) as whole
    from outside
    group by indicator, code
),

unused as (
    select indicator, code, sum(greatest(value, 0)) as value
    from input.indicator_left_out
    anti join used using (indicator, code)
    group by all
),

output as (
    select industry as sector, sum(value) / sum(sum(value)) over () as size from input.make group by industry
),

sectorless as (select distinct indicator from input.indicator_sectors where code = ''),

uncovered as (
    select distinct indicator, sector, size
    from indicator.shares
    join output using (sector)
    semi join sectorless using (indicator)
    where share = 'output' and basis = 'fall-back for the sector'
)

select
    'warning' as level,
    format(
        'The indicator {} leaves out {}{}, which holds {:.8g} of {:.8g} ({:.0f}%) of {}{}. The shares rest on the '
        || 'remainder. To count it, give it a region in a region_concordance, or add it to the regions.',
        indicator, area, if(areas > 1, format(' with {} more', areas - 1), ''), value, whole, 100 * value / whole,
        coalesce(nullif(code, ''), 'the total'),
        if(count(*) over own > 1, format(', and 5% or more of {} other codes', count(*) over own - 1), '')
    ) as message
from by_code
window own as (partition by indicator, area)
qualify row_number() over (partition by indicator, area order by value / whole desc, code) = 1
union all
select
    'warning',
    format(
        'The indicator {} has codes that go to no sector and hold {:.0f}% of it: {}. Add them to its concordance; '
        || 'or, if they are not wanted, choose the others with where.',
        indicator, 100 * sum(value) / (sum(value) + any_value(kept)),
        array_to_string(list(code order by value desc, code)[:5], ', ') || if(count(*) > 5, ' and others', '')
    )
from unused
join (select indicator, sum(kept) as kept from used group by indicator) using (indicator)
group by indicator
having sum(value) > 0.05 * (sum(value) + any_value(kept))
union all
select
    'warning',
    format(
        'No indicator by sector covers {:.1f}% of output, which is placed by {}: {}. Add these industries to a '
        || 'concordance, or list another indicator for output under [shares].',
        100 * sum(size), indicator,
        array_to_string(list(format('{} ({:.1f}%)', sector, 100 * size) order by size desc, sector)[:5], ', ')
        || if(count(*) > 5, ' and others', '')
    )
from uncovered
group by indicator
having max(size) >= 0.01 or sum(size) >= 0.05
union all
select
    'note',
    format(
        '{}: {} cells without a value share what the published totals leave, which is {:.1f}% of all.',
        indicator, count(*), 100 * sum(value) / (sum(value) + any_value(kept))
    )
from indicator.suppressed
join (select indicator, sum(kept) as kept from used group by indicator) using (indicator)
group by indicator
having sum(value) > 0
union all
select
    'warning',
    format('{} is negative in every region in the indicator {}, so it is placed by the size of its losses.', sector, indicator)
from indicator.shares
semi join (from indicator.by_area where is_all_losses) using (indicator, by_industry, sector)
where share = 'output'
group by sector, indicator
union all
-- Products and industries may both be numbered from 1, and then one label means two things.
select
    'warning',
    format(
        'The indicator {} serves both industries and commodities, but most labels that they share, such as {}, mean '
        || 'different sectors. Define it twice, with a concordance for each.',
        indicator, min(sector) filter (where main_product <> sector)
    )
from (select distinct indicator, sector from input.indicator_sectors where code <> '')
join (select industry as sector, arg_max(commodity, value) as main_product from input.make group by all) using (sector)
semi join (select commodity as sector from input.commodities) using (sector)
semi join (select indicator from input.share_sources group by all having count(distinct by_industry) > 1) using (indicator)
group by indicator
having avg((main_product <> sector)::int) > 0.5
