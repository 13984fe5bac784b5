-- What links one year to the next in the master database. Unless it is given, the normal return is the actual one,
-- since any other would start a boom or a slump.
-- grain: industry, region
-- term: STOC, DPRC, TARG, TFRO, QRAT, ALFA, RADJ
-- kind: private table
select
    industry,
    region,
    given_stock,
    capital_stock,
    depreciation,
    coalesce(normal_return, rentals / nullif(capital_stock, 0), 0) as normal_return,
    investment_trend,
    investment_ceiling,
    investment_sensitivity,
    expectation_weight,
    if(capital_stock > 0, coalesce(cells.normal_return * capital_stock, rentals), rentals) as normal_rentals
from dynamics.cells
join dynamics.stocks using (industry, region)
