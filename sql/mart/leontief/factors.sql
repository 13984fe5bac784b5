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
)

select {
    commodities: (select count(*) from term.commodities),
    margin_goods: (
        select list(commodities.position order by margins.position)
        from term.margins join term.commodities on commodity = margin
    ),
    industries: (select list((industry_id, region_id, output, stocks)) from leontief.industries),
    used: (select list((commodity_id, source_id, user_id, region_id, value)) from used),
    origins: (select list((commodity_id, origin_id, region_id, share)) from origins),
    margin_rates: (select list((commodity_id, source_id, margin_id, region_id, share)) from margin_rates),
    margin_origins: (select list((margin_id, producer_id, region_id, share)) from margin_origins),
    makers: (select list((commodity_id, industry_id, region_id, share)) from makers),
    incomes: (select list(income order by region_id) from leontief.household_income)
} as factors
