-- What the user gave about each industry's capital. A row without a region is for the whole country.
-- kind: private table
select industry, region, parameter, value from input.industry_capital
