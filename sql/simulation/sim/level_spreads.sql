-- The mean and spread of each change in levels, as elasticities range under --vary.
-- grain: simulation, measure, region, industry, household
-- kind: view
-- column region: A region; NULL for the nation.
-- column industry: An industry; NULL for all together.
-- column household: A household type, for equivalent variation; NULL for all together.
with changes as (
    select simulation, point, measure, unit, region, industry, household, weight, sum(base) as base, sum(change) as change
    from sim.cell_changes
    join sim.points using (simulation, point)
    group by simulation, point, measure, unit, weight, cube (region, industry, household)
    having (grouping(industry) = 1 or industry is not null) and (grouping(household) = 1 or household is not null)
),

centred as (
    select *, sum(weight * change) over (partition by simulation, measure, region, industry, household) as mean
    from changes
)

select
    simulation,
    measure,
    unit,
    region,
    industry,
    household,
    max(base) filter (point = 0) as base,
    max(change) filter (point = 0) as central,
    max(mean) as mean,
    sqrt(sum(weight * (change - mean) ^ 2)) as standard_deviation,
    min(change) as lowest,
    max(change) as highest
from centred
group by simulation, measure, unit, region, industry, household
