-- The change in each measure of money and in each account, in their finest cells.
-- grain: simulation, point, measure, household, industry, region
-- kind: view
-- column position: The account's place among the accounts, from 1; NULL for money.
-- column change: The change in that amount. For a run over years, that up to its last year.
with points as (
    select simulation, point from sim.points
    union
    select simulation, 0 from sim.simulations
)

select
    simulation, point, measure, null::integer as position, unit, measure as driver, household,
    industry, region, base, change
from sim.amounts
union all
select
    own.simulation,
    points.point,
    -- An account must not be added to the money of the same name.
    if(
        regexp_full_match(
            account,
            'real_(gdp|consumption|investment|government|exports)|(nominal_)?tax_revenue|equivalent_variation|output|labour_input'
        ),
        account || ' (account)',
        account
    ),
    position, own.unit, driver, null, own.industry, own.region, own.base,
    own.base * coalesce(drivers.change / nullif(drivers.base, 0), 0)
from sim.accounts as own
join points on points.simulation = own.simulation
left join sim.amounts as drivers
    on drivers.simulation = own.simulation
    and drivers.point = points.point
    and drivers.measure = own.driver
    and drivers.region = own.region
    and drivers.industry is not distinct from own.industry
