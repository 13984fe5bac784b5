-- Updated TRADMAR and SUPPMAR. A simulation keeps each as the factors that a built master has in `trade`, or else
-- lists its cells. The small factors also have the labels: joined from sim.labels, DuckDB would first pair them all.
create table sim_cells.carried (
    simulation varchar, commodity_id smallint, source_id smallint, origin_id smallint, destination_id smallint,
    value double
);
comment on table sim_cells.carried is 'Trade in goods with margins, at the prices of the master: a factor of TRADMAR.';

create table sim_cells.margin_rates (
    simulation varchar, commodity_id smallint, source_id smallint, margin_id smallint, destination_id smallint,
    commodity varchar, source varchar, margin varchar, destination varchar, value double
);
comment on table sim_cells.margin_rates is 'The margin on a unit of weighted trade: a factor of TRADMAR.';
comment on column sim_cells.margin_rates.value is 'Margin for each unit carried times its route''s weight.';

create table sim_cells.route_weights (
    simulation varchar, margin_id smallint, origin_id smallint, destination_id smallint, origin varchar, value double
);
comment on table sim_cells.route_weights is 'How heavily each route uses each margin, at its new price: a factor of TRADMAR.';
comment on column sim_cells.route_weights.value is 'Relative weight.';

create table sim_cells.route_factors (
    simulation varchar, margin_id smallint, origin_id smallint, destination_id smallint, local_tendency double,
    margin varchar, origin varchar, destination varchar, value double
);
comment on table sim_cells.route_factors is 'The scale of each route''s margins: a factor of SUPPMAR.';
comment on column sim_cells.route_factors.value is 'The route''s margins over the sum of its producers'' weights.';

create table sim_cells.producer_weights (
    simulation varchar, margin_id smallint, producer_id smallint, region_id smallint, producer varchar, value double
);
comment on table sim_cells.producer_weights is
    'How well placed each producer is to serve a route with an end in each region: a factor of SUPPMAR.';
comment on column sim_cells.producer_weights.value is 'Relative weight; may be 0.';

create view sim_cells.factored_trade_margins as
select simulation, commodity, source, margin, origin, destination, carried.value * rates.value * weights.value as value
from sim_cells.carried
join sim_cells.margin_rates as rates using (simulation, commodity_id, source_id, destination_id)
join sim_cells.route_weights as weights using (simulation, margin_id, origin_id, destination_id);
comment on view sim_cells.factored_trade_margins is 'Updated TRADMAR, where it is kept as factors.';

create view sim_cells.factored_margin_supply as
select
    routes.simulation, margin, origin, destination, at_origin.producer,
    routes.value * (at_origin.value + at_destination.value)
    * case when at_origin.producer_id = destination_id then local_tendency else 1 end as value
from sim_cells.route_factors as routes
join sim_cells.producer_weights as at_origin
    on at_origin.simulation = routes.simulation
    and at_origin.margin_id = routes.margin_id
    and at_origin.region_id = origin_id
join sim_cells.producer_weights as at_destination
    on at_destination.simulation = routes.simulation
    and at_destination.margin_id = routes.margin_id
    and at_destination.region_id = destination_id
    and at_destination.producer_id = at_origin.producer_id
where at_origin.value + at_destination.value <> 0;
comment on view sim_cells.factored_margin_supply is 'Updated SUPPMAR, where it is kept as factors.';
