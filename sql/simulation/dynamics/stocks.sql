-- The stock of capital. Where none is given, it is the one that the year's investment keeps on its trend.
-- A given stock is moved until investment over it lies between half and twice its trend. A national stock is shared by
-- rentals, and what one region gives up goes to the others, for as long as any has room.
-- grain: industry, region
-- kind: private table
with national as (
    select industry, value as national_stock from dynamics.given where parameter = 'capital_stock' and region is null
),

cells as (
    select
        industry,
        region,
        regional_stock,
        rentals,
        coalesce(outlay / nullif(investment_trend, 0), 0) as on_trend,
        greatest(national_stock - coalesce(sum(regional_stock) over in_industry, 0), 0) as to_share,
        national_stock is not null and regional_stock is null as is_shared
    from dynamics.cells
    left join national using (industry)
    window in_industry as (partition by industry)
),

shared as (
    select
        industry,
        region,
        to_share,
        coalesce(rentals / nullif(sum(rentals) over in_industry, 0), 1 / count(*) over in_industry) as share,
        on_trend / 2 as lowest,
        on_trend * 2 as highest
    from cells
    where is_shared
    window in_industry as (partition by industry)
),

-- As the amount that is offered to the regions grows, their total grows in straight lines between these corners.
corners as (
    select distinct industry, unnest([0, lowest / nullif(share, 0), highest / nullif(share, 0)]) as offered from shared
),

totals as (
    select industry, offered, to_share, sum(least(greatest(offered * share, lowest), highest)) as taken
    from corners
    join shared using (industry)
    where offered is not null
    group by industry, offered, to_share
),

brackets as (
    select
        industry,
        to_share,
        coalesce(max(offered) filter (taken <= to_share), 0) as offered_below,
        max(taken) filter (taken <= to_share) as taken_below,
        min(offered) filter (taken > to_share) as offered_above,
        min(taken) filter (taken > to_share) as taken_above
    from totals
    group by industry, to_share
),

offers as (
    select
        industry,
        offered_below
        + coalesce((offered_above - offered_below) * (to_share - taken_below) / (taken_above - taken_below), 0) as offered
    from brackets
),

wanted as (
    select
        industry,
        region,
        on_trend,
        coalesce(regional_stock, shared.to_share * share) as given_stock,
        coalesce(regional_stock, offered * share, on_trend) as stock
    from cells
    left join shared using (industry, region)
    left join offers using (industry)
)

select
    industry,
    region,
    given_stock,
    if(moves_stocks, least(greatest(stock, on_trend / 2), on_trend * 2), stock) as capital_stock
from wanted
cross join dynamics.settings
