-- REG1: the regional shares of each pattern of purchases.
-- grain: pattern, region_id
-- term: USERSHR
-- column value: The region's share of the national flow.
with patterns as (
    select distinct pattern, role, if(role = 'industry', user, commodity) as sector from regional.national_flows
)

select pattern, position as region_id, region, value
from patterns
join national.purchase_shares using (role, sector)
join national.regions using (region)
