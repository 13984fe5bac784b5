-- REG0: the regional shares of an industry's purchases, and of a final user's purchases of each commodity.
-- grain: role, sector, region
-- column value: The region's share of the national purchase, before any leaning.
select 'industry' as role, industry as sector, region, purchases as value from national.cost_shares
union all
select share, sector, region, value from national.shares where share in ('households', 'government', 'exports')
union all
-- Investment in a commodity is spread as the industries that invest in it are.
select share, commodity, region, sum(investors.value * shares.value)
from national.investors
join national.shares on share = 'investment' and sector = industry
group by share, commodity, region
