-- REG1: factor payments and the production tax follow value added.
-- grain: industry, factor, region
-- term: FAC
select industry, factor, region, value * value_added as value
from national.factors
join national.cost_shares using (industry)
