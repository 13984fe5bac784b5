-- Jobs, emissions and other quantities, summed to the aggregates.
-- grain: account, industry, region
-- needs: accounts
-- column industry: An industry; NULL for households' own amount, such as the emissions of their cars.
-- column value: The amount, in the unit of the account.
select account, industries.aggregate as industry, regions.aggregate as region, sum(value) as value
from term.accounts as members
left join mapping.industries on industries.industry = members.industry
join mapping.regions on regions.region = members.region
group by all
