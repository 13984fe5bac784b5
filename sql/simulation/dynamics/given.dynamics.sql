-- What the user gave about each industry's capital, in a table or else in national.har.
-- kind: private table
select industry, region, parameter, value from input.industry_capital
union all
select industry, null, parameter, value
from input.dynamics
anti join (from input.industry_capital where region is null) using (industry, parameter)
where industry is not null
