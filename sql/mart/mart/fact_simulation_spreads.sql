-- The main results of each simulation with --vary: their mean and spread, and whether they keep their sign.
-- grain: simulation, kind, measure, region, industry, household
-- kind: view
-- column kind: percent for a percentage change, or level for a change in money or in an account.
-- column measure: A macro result such as RealGDP; an industry's output, employment or price; or a measure of levels.
-- column unit: % for a percentage; otherwise the unit of money or of the account, or NULL where none is known.
-- column region: A region; NULL for the nation.
-- column industry: An industry; NULL for all together.
-- column household: A household type, for equivalent variation; NULL for all together.
-- column central: The result with the database's own elasticities.
-- column mean: The mean of the result over the ranges of the elasticities, in its own unit.
-- column standard_deviation: Its standard deviation over those ranges, in the same unit.
-- column lowest: Its lowest value at the points that were solved, which stop short of the ends of the ranges.
-- column highest: Its highest value at those points.
-- column sign: holds, if all points agree and the mean is 3 standard deviations from 0; in doubt, if they only agree; changes; or nil, if the result is 0 throughout.
with meanings (regional, national, meaning) as (
    values ('xtot', 'natxtot', 'output'), ('xlab_o', 'natemploy', 'employment'), ('ptot', 'natptot', 'price')
),

spreads as (
    select
        simulation, 'percent' as kind, coalesce(meaning, item) as measure, '%' as unit, region, industry, household,
        central, mean, standard_deviation, lowest, highest, 1e-6 as rounding
    from sim.spreads as own
    left join meanings on own.variable in (regional, national)
    where (meaning is not null and has_flow) or own.variable = 'NatMacro' or (
        -- In the 2021 edition, MainMacro repeats the nation as a last region.
        own.variable = 'MainMacro'
        and (simulation, region) in (select simulation, label from sim.labels where set_name = 'region')
    )
    union all
    select
        simulation, 'level', measure, unit, region, industry, household,
        central, mean, standard_deviation, lowest, highest, 1e-8 * abs(base)
    from sim.level_spreads
)

select
    spreads.* exclude (rounding),
    case
        when greatest(-lowest, highest) <= rounding then 'nil'
        when lowest < 0 and highest > 0 then 'changes'
        when abs(mean) >= 3 * standard_deviation then 'holds'
        else 'in doubt'
    end as sign,
    is_stale,
    model
from spreads
join sim.simulations using (simulation)
