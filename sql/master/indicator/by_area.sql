-- Each indicator by sector of the model, still for its own areas. A code that covers several sectors is shared among
-- them by their national size. A value is complete where the area has one for every code of the sector.
-- Negative values count as zero, unless they are all that the last indicator of output has for an industry.
-- grain: indicator, by_industry, sector, area
-- kind: private table
-- needs: indicators
with sizes as (
    select true as by_industry, industry as sector, sum(value) as size from input.make group by all
    union all
    select false, commodity, sum(abs(value)) from input.basic group by all
),

needed as (
    select distinct unnest([indicator, within]) as indicator, by_industry
    from input.share_sources
    join input.indicators using (indicator)
),

links as (
    select
        indicator, by_industry, sector, code,
        size / sum(size) over (partition by indicator, by_industry, code) as weight,
        count(*) over (partition by indicator, by_industry, sector) as codes
    from input.indicator_sectors
    join needed using (indicator)
    join sizes using (by_industry, sector)
),

cells as (
    select indicator, code, area, value from input.indicator_values
    union all
    select indicator, code, area, value from indicator.suppressed
),

summed as (
    select
        indicator, by_industry, sector, area,
        sum(greatest(value, 0) * weight) as gains,
        sum(greatest(-value, 0) * weight) as losses,
        count(*) = any_value(codes) as is_complete
    from cells
    join links using (indicator, code)
    group by indicator, by_industry, sector, area
),

signed as (
    select
        *,
        by_industry and sum(gains) over nation = 0 and sum(losses) over nation > 0
        and indicator in (select arg_max(indicator, preference) from input.share_sources where share = 'output')
            as is_all_losses
    from summed
    window nation as (partition by indicator, by_industry, sector)
)

select
    indicator, by_industry, sector, area,
    if(coalesce(is_all_losses, false), losses, gains) as value, is_complete, is_all_losses
from signed
