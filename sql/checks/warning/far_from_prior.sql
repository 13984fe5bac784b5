-- RAS multiplied or divided a flow by more than 5, and so moved over a quarter of what its destination buys of the
-- good. The measure is the balanced flow over its prior, and the value is the change.
-- needs: built
with purchases as (
    select
        commodity,
        source,
        region,
        commodities.position as commodity_id,
        sources.position as source_id,
        regions.position as region_id,
        origin_factor,
        destination_factor,
        greatest(0.25 * bought.value, 1e-3 * gdp) as notable
    from trade.scaling
    left join totals.trade_in as bought using (commodity, source, region)
    join (select region, sum(value) as gdp from mart.fact_gdp_income group by region) using (region)
    join term.commodities using (commodity)
    join term.sources using (source)
    join term.regions using (region)
    -- The gravity model is meant to be scaled: its factors are part of the estimate.
    where (select settings.trade.method <> 'gravity' from input.settings)
        or (commodity, source) in (select distinct (commodity, source) from trade.prior)
),

moved as (
    select
        concat_ws(', ', buyers.commodity, buyers.source, sellers.region, buyers.region) as cell,
        sellers.origin_factor * buyers.destination_factor as factor,
        flows.value,
        buyers.notable
    from trade.flows
    join purchases as buyers
        on buyers.commodity_id = flows.commodity_id and buyers.source_id = flows.source_id
        and buyers.region_id = destination_id
    join purchases as sellers
        on sellers.commodity_id = flows.commodity_id and sellers.source_id = flows.source_id
        and sellers.region_id = origin_id
)

select cell, factor as measure, value - value / factor as value
from moved
where factor > 0 and factor not between 0.2 and 5 and abs(value - value / factor) > notable
