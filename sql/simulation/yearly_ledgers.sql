-- The tables that runs over years append to, besides those of every simulation.
create table sim.runs (
    simulation varchar, baseline varchar, first_year integer, last_year integer, growth double, stated_growth double,
    fingerprint varchar, baseline_fingerprint varchar
);
comment on table sim.runs is 'The simulations that run over years: baselines, and policies against them.';
comment on column sim.runs.first_year is 'The first year that is solved. The data is that of the year before.';
comment on column sim.runs.last_year is 'The last year that is solved, whose data is the updated data.';
comment on column sim.runs.growth is 'Percent a year that a baseline adds to fixed quantities; NULL if it adds none.';
comment on column sim.runs.stated_growth is 'Percent a year that took the place of the project''s trend; else NULL.';
comment on column sim.runs.fingerprint is 'A hash of its years, closures, shocks and methods.';
comment on column sim.runs.baseline_fingerprint is 'That of its baseline when it was solved.';

create table sim.years (
    simulation varchar, year integer, shocks varchar, closure varchar, method varchar, steps integer,
    estimated_error double, residual double, worst_relative_gap double
);
comment on table sim.years is 'How each year of a run was solved.';
comment on column sim.years.shocks is 'The shocks that the user gave for this year, apart from a trend or a baseline.';
comment on column sim.years.worst_relative_gap is 'The worst gap in a balance condition of the year''s data.';

create table sim.setups (simulation varchar, year integer, setup varchar);
comment on table sim.setups is 'Each year''s whole closure and shocks, from which termwh can solve it again.';
comment on column sim.setups.setup is 'JSON, in a form that only termwh reads.';

create table sim.yearly_results as
select
    simulation, null::integer as year, * exclude (simulation, value), null::integer as component,
    value as change, value as cumulative, value as deviation
from sim.results
limit 0;
comment on table sim.yearly_results is 'Every variable with up to two keys, in each year of a run.';
comment on column sim.yearly_results.component is 'Its number within the variable, as command files count.';

create table sim.yearly_districts (
    simulation varchar, year integer, variable varchar, district varchar, region varchar, industry varchar,
    base_value double, change double, cumulative double, deviation double
);

create table sim.calibration (
    simulation varchar, industry varchar, region varchar, given_stock double, capital_stock double,
    depreciation double, normal_return double, investment_trend double, investment_ceiling double,
    investment_sensitivity double, expectation_weight double
);
comment on table sim.calibration is 'The capital that a simulation opened with, where its database had none of its own.';
