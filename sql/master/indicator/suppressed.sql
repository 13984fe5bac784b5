-- Cells without a value share what their published total leaves, by what would be expected of each: the code's usual
-- size, times the area's weight in the next indicator under [shares], or else in this one. Failing both, it is even.
-- grain: indicator, code, area
-- kind: private table
-- needs: indicators
with guides as (
    select own.indicator, arg_min(later.indicator, (later.preference, share)) as guide
    from input.share_sources as own
    join input.share_sources as later using (share)
    where later.preference > own.preference
    group by own.indicator
),

related as (
    select distinct gaps.indicator, gaps.code, gaps.area, guide, sectors.code as guide_code, regions.area as guide_area
    from input.indicator_gaps as gaps
    join guides using (indicator)
    join input.indicator_sectors as own_sectors using (indicator, code)
    join input.indicator_regions as own_regions using (indicator, area)
    join input.indicator_sectors as sectors on sectors.indicator = guide and sectors.sector = own_sectors.sector
    join input.indicator_regions as regions on regions.indicator = guide and regions.region = own_regions.region
),

usual as (select indicator, code, avg(greatest(value, 0)) as code_size from input.indicator_values group by all),

guided as (
    select related.indicator, related.code, related.area, sum(greatest(value, 0)) / nullif(sum(code_size), 0) as weight
    from related
    join input.indicator_values as known
        on known.indicator = guide and known.code = guide_code and known.area = guide_area
    join usual on usual.indicator = guide and usual.code = guide_code
    group by all
),

of_areas as (select indicator, area, sum(greatest(value, 0)) as area_size from input.indicator_values group by all),

weighted as (
    select
        indicator, code, area, total, remainder,
        weight * if(is_over_areas, 1, code_size) as by_guide,
        if(is_over_areas, area_size, code_size) as by_size
    from input.indicator_gaps
    left join guided using (indicator, code, area)
    left join of_areas using (indicator, area)
    left join usual using (indicator, code)
)

select
    indicator, code, area,
    remainder * case
        when count(by_guide) over hidden = count(*) over hidden and sum(by_guide) over hidden > 0
            then by_guide / sum(by_guide) over hidden
        when count(by_size) over hidden = count(*) over hidden and sum(by_size) over hidden > 0
            then by_size / sum(by_size) over hidden
        else 1 / count(*) over hidden
    end as value
from weighted
window hidden as (partition by indicator, total)
