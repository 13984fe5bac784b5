-- The delivered value of all that a region's users buy of a good. They all buy it from the same mix of regions.
-- grain: commodity, source, region
-- kind: private table
select
    commodity, source, region,
    commodities.position as commodity_id, sources.position as source_id, regions.position as region_id,
    delivered
from (select commodity, source, region, sum(delivered) as delivered from totals.purchases group by all)
join term.commodities using (commodity)
join term.sources using (source)
join term.regions using (region)
where delivered <> 0
