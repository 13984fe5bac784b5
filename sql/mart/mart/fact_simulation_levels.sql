-- Each simulation's results in money, and in the units of accounts such as jobs, on the labels that it ran on.
-- grain: simulation, measure, region, industry
-- kind: view
-- column measure: real_gdp, real_consumption, real_investment, real_government, real_exports, tax_revenue, nominal_tax_revenue, equivalent_variation, output, labour_input, or the name of an account.
-- column unit: The project's unit of money, or the account's unit; NULL where none is known.
-- column region: A region; NULL for the nation, which is the sum of the regions.
-- column industry: An industry; NULL for all together, with any amount of households' own.
-- column base: The amount before the simulation. For equivalent variation, household spending.
-- column change: The change in that amount. Money is at the prices before the simulation, but for nominal_tax_revenue.
select simulation, measure, unit, region, industry, base, change, is_stale, model
from sim.levels
join sim.simulations using (simulation)
where point = 0
