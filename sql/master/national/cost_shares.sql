-- REG0: each region's share of an industry's value added and of its purchases. Both follow output.
-- grain: industry, region
-- kind: view
-- column value_added: The region's share of the industry's factor payments and production tax.
-- column purchases: The region's share of what the industry pays for its inputs.
-- column wanted: The share of value added that the user asked for; NULL where none is given.
select sector as industry, region, value as value_added, value as purchases, null::double as wanted
from national.shares
where share = 'output'
