-- The multi-regional input-output table as the factors whose product it is, in one row. It is mart.fact_input_output,
-- with each commodity's sales shared among the industries that make it in the selling region.
-- kind: private view
with used as (
    select commodity_id, source_id, users.position as user_id, region_id, value
    from term.use
    join leontief.deliveries using (commodity, source, region)
    join term.users using (user)
),

origins as (
    select commodity_id, regions.position as origin_id, region_id, value / delivered as share
    from term.trade
    join (from leontief.deliveries where source = 'dom') as deliveries
        on deliveries.commodity = trade.commodity and deliveries.region = destination
    join term.regions on regions.region = origin
    where trade.source = 'dom'
),

margin_rates as (
    select commodity_id, source_id, margins.position as margin_id, region_id, value / delivered as share
    from totals.margins_in
    join leontief.deliveries using (commodity, source, region)
    join term.margins using (margin)
),

margin_origins as (
    select
        margins.position as margin_id, producers.position as producer_id, destinations.position as region_id,
        value / sum(value) over (partition by margin, destination) as share
    from (select margin, producer, destination, sum(value) as value from term.margin_supply group by all)
    join term.margins using (margin)
    join term.regions as producers on producers.region = producer
    join term.regions as destinations on destinations.region = destination
    where value <> 0
),

makers as (
    select
        commodities.position as commodity_id, industry_id, region_id,
        value / sum(value) over (partition by commodity, region) as share
    from term.make
    join term.commodities using (commodity)
    join leontief.industries using (industry, region)
    where value <> 0
),

-- In two parts, since DuckDB would take longer to weigh every order of joining nine subqueries than to run them.
sizes as (
    select
        (select count(*) from term.commodities) as commodities,
        (
            select list(commodities.position order by margins.position)
            from term.margins join term.commodities on commodity = margin
        ) as margin_goods,
        (select list((industry_id, region_id, output, stocks)) from leontief.industries) as industries,
        (select list(income order by region_id) from leontief.household_income) as incomes
),

cells as (
    select
        (select list((commodity_id, source_id, user_id, region_id, value)) from used) as used,
        (select list((commodity_id, origin_id, region_id, share)) from origins) as origins,
        (select list((commodity_id, source_id, margin_id, region_id, share)) from margin_rates) as margin_rates,
        (select list((margin_id, producer_id, region_id, share)) from margin_origins) as margin_origins,
        (select list((commodity_id, industry_id, region_id, share)) from makers) as makers
)

select struct_pack(
    commodities, margin_goods, industries, used, origins, margin_rates, margin_origins, makers, incomes
) as factors
from sizes, cells
