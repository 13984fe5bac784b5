-- Results in money and in the units of accounts, with their sums, at each point that was solved.
-- grain: simulation, point, measure, region, industry
-- kind: view
-- column region: A region; NULL for the nation, which is the sum of the regions.
-- column industry: An industry; NULL for all together, with any amount of households' own.
-- column change: The change in that amount.
select simulation, point, measure, unit, region, industry, sum(base) as base, sum(change) as change
from sim.cell_changes
anti join sim.runs using (simulation)
group by simulation, point, measure, unit, cube (region, industry)
having grouping(industry) = 1 or industry is not null
