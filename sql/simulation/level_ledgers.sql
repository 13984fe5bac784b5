-- The tables that a simulation appends to for its results in levels, its shocks in money, and --vary.
create table sim.amounts (
    simulation varchar, point integer, measure varchar, unit varchar, household varchar, industry varchar,
    region varchar, base double, change double
);
comment on table sim.amounts is 'Results in money, in their finest cells. mart.fact_simulation_levels sums them.';
comment on column sim.amounts.change is 'The change in that amount. For a run over years, that up to its last year.';

create table sim.accounts (
    simulation varchar, account varchar, position integer, unit varchar, driver varchar, industry varchar,
    region varchar, base double
);

create table sim.money_shocks (
    simulation varchar, position integer, component varchar, base double, amount double, percent double, swap varchar
);
comment on table sim.money_shocks is 'Each shock that was stated in money, and what it came to.';
comment on column sim.money_shocks.position is 'Its place among the simulation''s shocks in money, from 1.';
comment on column sim.money_shocks.component is 'What was shocked, as a command file names it.';
comment on column sim.money_shocks.amount is 'Money: the change, at the prices before the simulation.';
comment on column sim.money_shocks.percent is 'The percentage shock that this comes to.';
comment on column sim.money_shocks.swap is 'The swap that termwh made for it; NULL if none was needed.';

create table sim.variations (simulation varchar, position integer, parameter varchar, member varchar, percent double);
comment on table sim.variations is 'The elasticities that --vary let range. Each row moves independently of the others.';
comment on column sim.variations.position is 'Its place among the simulation''s ranges, from 1.';
comment on column sim.variations.member is 'The one member that moves; NULL for all that have no row of their own.';
comment on column sim.variations.percent is 'How far it ranges either side, in percent of its value.';

create table sim.points (simulation varchar, point integer, weight double);
comment on table sim.points is 'The solutions that --vary made.';
comment on column sim.points.weight is 'Its weight in the means. Those of a simulation sum to 1.';

create table sim.spreads as
select
    * exclude (is_exogenous, value), value as central, value as mean, value as standard_deviation, value as lowest,
    value as highest
from sim.results
limit 0;
comment on table sim.spreads is 'The mean and spread of each of sim.results, as elasticities range under --vary.';
