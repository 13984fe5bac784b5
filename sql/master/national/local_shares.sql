-- REG0: under the profile term, an industry that makes mostly local goods is placed where its output is demanded.
-- grain: industry, region
-- kind: private table
with local_industries as (
    select industry
    from national.make
    join national.commodity_parameters as flags using (commodity)
    cross join input.settings
    where parameter = 'local' and settings.method.profile = 'term'
    group by industry
    having sum(if(flags.value > 0.5, make.value, 0)) > any_value(settings.method.local_industry_share) * sum(make.value)
),

products as (
    select commodity, industry, value / sum(value) over (partition by commodity) as maker_share
    from national.make
    qualify industry in (from local_industries)
),

sales as (
    select commodity as sold, commodity, demand, industry, value from input.basic where source = 'dom'
    union all
    select margin, commodity, demand, industry, value from input.margins
),

-- Each sale follows the shares of its column: by buying industry, or by the commodity that a final user buys.
sales_by_column as (
    select
        products.industry,
        if(demand = 'intermediate', 'output', demand) as share,
        coalesce(sales.industry, sales.commodity) as sector,
        sum(value * maker_share) as value
    from sales
    join products on products.commodity = sales.sold
    where demand <> 'stocks'
    group by all
),

demand as (
    select industry, region, sum(sales_by_column.value * shares.value) as value
    from sales_by_column
    join national.floored_shares as shares using (share, sector)
    group by industry, region
)

select industry, region, value / sum(value) over (partition by industry) as value from demand
