-- REG2: one independent balancing problem for each commodity and source, with its totals listed in region order.
-- grain: commodity, source
-- column supply: ALLSUPPLY of each region, in money.
-- column demand: ALLDEMAND of each region, in money.
-- column basic_demand: BASIC_U of each region, in money.
-- column distance_factor: The power k of distance in the gravity formula (DFAC).
-- column own_share: The factor F of the indoterm method; NULL for its default.
-- column local_share: The national share of use that is to be supplied within the region; NULL where none is given.
-- column is_local: Whether this is a domestic good that hardly travels (RLOC).
-- column is_margin: Whether this is a domestic good that also serves as a margin.
-- column batch: Blocks of one batch are in memory together.
with parameters as (
    select
        commodity,
        max(value) filter (where parameter = 'distance_factor_dom') as distance_factor_dom,
        max(value) filter (where parameter = 'distance_factor_imp') as distance_factor_imp,
        max(value) filter (where parameter = 'own_share') as own_share,
        max(value) filter (where parameter = 'local_share') as local_share,
        max(value) filter (where parameter = 'local') > 0.5 as is_local
    from national.commodity_parameters
    group by commodity
),

totals as (
    select
        commodity,
        source,
        commodities.position::smallint as commodity_id,
        sources.position::smallint as source_id,
        list(coalesce(supply.value, 0) order by regions.position) as supply,
        list(coalesce(demand.value, 0) order by regions.position) as demand,
        list(coalesce(basic_demand.value, 0) order by regions.position) as basic_demand,
        sum(least(coalesce(supply.value, 0), coalesce(demand.value, 0))) as most_local,
        greatest(max(coalesce(supply.value, 0) + coalesce(demand.value, 0)) - sum(demand.value), 0) as least_local
    from input.commodities
    cross join national.sources
    cross join national.regions
    left join regional.supply using (commodity, source, region)
    left join regional.demand using (commodity, source, region)
    left join regional.basic_demand using (commodity, source, region)
    group by all
)

select
    totals.* exclude (most_local, least_local),
    if(source = 'dom', distance_factor_dom, distance_factor_imp) as distance_factor,
    own_share,
    case
        when source = 'imp' or local_share is null then null
        when settings.method.profile = 'term' then local_share
        -- Demand has come as near to supply as the other data lets it. The very limit cannot be reached by scaling.
        else least(local_share, (0.9999 * most_local + 0.0001 * least_local) / list_sum(demand))
    end as local_share,
    source = 'dom' and parameters.is_local as is_local,
    source = 'dom' and commodity in (select margin from input.margin_goods) as is_margin,
    -- About eight million cells of trade in a batch.
    (row_number() over (order by commodity_id, source_id) * len(supply) * len(supply) // 8_000_000)::integer as batch
from totals
join parameters using (commodity)
cross join input.settings
where list_sum(demand) > 0
order by commodity_id, source_id
