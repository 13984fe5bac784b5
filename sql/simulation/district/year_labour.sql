-- The wages of that year, in the form of sim.labour but for all occupations together.
-- kind: private table
select simulation, industry, region, costs.value * (1 + results.value / 100) as value
from district.year_results as results
join agg_totals.costs as costs using (industry, region)
where variable = 'wlab_o' and costs.item = 'labour'
