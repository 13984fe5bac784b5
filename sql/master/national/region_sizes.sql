-- Each region's share of value added, and of people where every region has a population.
-- grain: region
-- column value_added_share: Share of national factor payments, at the given output shares.
-- column population_share: Share of the nation's people; NULL unless every region has a figure, be it 0.
with value_added as (
    select region, sum(factors.value * shares.value) as value
    from national.factors
    join national.given_shares as shares on shares.share = 'output' and shares.sector = factors.industry
    where factor <> 'production_tax'
    group by region
)

select
    region,
    coalesce(value_added.value / sum(value_added.value) over (), 0) as value_added_share,
    case
        when count(population.value) over () = count(*) over ()
            then population.value / nullif(sum(population.value) over (), 0)
    end as population_share
from input.regions
left join value_added using (region)
left join input.population using (region)
