-- REG1: investment by industry, scaled to what investors in each region pay for the commodity.
-- grain: commodity, industry, region
-- term: INVEST
-- kind: view
with columns as materialized (
    select commodity, min(pattern) as pattern from regional.national_flows where role = 'investment' group by commodity
),

-- What investors would pay if all of them were in one region.
rates as materialized (
    select pattern, position as region_id, paid.value / all_investors.value as rate
    from columns
    join (select sector as commodity, role, region, value from national.purchase_shares) as all_investors using (commodity)
    join regional.final_purchases as paid using (commodity, role, region)
    join national.regions using (region)
    where role = 'investment' and paid.value <> 0
),

places as materialized (
    select sector as industry, region, position as region_id, value as place_share
    from national.shares
    join national.regions using (region)
    where share = 'investment'
),

investors as materialized (
    select commodity, industry, pattern, value as industry_share from national.investors join columns using (commodity)
)

select commodity, industry, region, rate * industry_share * place_share as value
from investors
join places using (industry)
join rates using (pattern, region_id)
