-- Equivalent variation: the sum that would, at the old prices, do as much for households as the simulation does.
-- grain: simulation, household, region
-- kind: view
-- column household: A household type; NULL for all together.
-- column unit: The project's unit of money, or the account's unit; NULL where none is known.
-- column region: A region; NULL for the nation, which is the sum of the regions.
-- column spending: Money: household spending before the simulation.
-- column equivalent_variation: Money a year, for the number of households before the simulation, with their old tastes.
-- column percent_of_spending: Equivalent variation in percent of that spending.
with sums as (
    select simulation, household, region, unit, sum(base) as spending, sum(change) as equivalent_variation
    from sim.amounts
    where measure = 'equivalent_variation' and point = 0
    group by simulation, unit, cube (household, region)
    having grouping(household) = 1 or household is not null
)

select sums.*, 100 * equivalent_variation / nullif(spending, 0) as percent_of_spending, is_stale, model
from sums
join sim.simulations using (simulation)
