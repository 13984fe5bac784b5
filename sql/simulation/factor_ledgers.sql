-- Updated TRADMAR and SUPPMAR. A simulation keeps each as the factors that a built master has in `trade`, or else
-- lists its cells.
create table sim_cells.carried (
    simulation varchar, commodity_id smallint, source_id smallint, origin_id smallint, destination_id smallint,
    value double
);
comment on table sim_cells.carried is 'Trade in goods with margins, at the prices of the master: a factor of TRADMAR.';

create table sim_cells.margin_rates (
    simulation varchar, commodity_id smallint, source_id smallint, margin_id smallint, destination_id smallint,
    value double
);
comment on table sim_cells.margin_rates is 'The margin on a unit of weighted trade: a factor of TRADMAR.';
comment on column sim_cells.margin_rates.value is 'Margin for each unit carried times its route''s weight.';

create table sim_cells.route_weights (
    simulation varchar, margin_id smallint, origin_id smallint, destination_id smallint, value double
);
comment on table sim_cells.route_weights is 'How heavily each route uses each margin, at its new price: a factor of TRADMAR.';
comment on column sim_cells.route_weights.value is 'Relative weight.';

create table sim_cells.route_factors (
    simulation varchar, margin_id smallint, origin_id smallint, destination_id smallint, local_tendency double,
    value double
);
comment on table sim_cells.route_factors is 'The scale of each route''s margins: a factor of SUPPMAR.';
comment on column sim_cells.route_factors.value is 'The route''s margins over the sum of its producers'' weights.';

create table sim_cells.producer_weights (
    simulation varchar, margin_id smallint, producer_id smallint, region_id smallint, value double
);
comment on table sim_cells.producer_weights is
    'How well placed each producer is to serve a route with an end in each region: a factor of SUPPMAR.';
comment on column sim_cells.producer_weights.value is 'Relative weight; may be 0.';

create view sim_cells.trade_margins as
from (
    select * exclude (by_region), generate_subscripts(by_region, 1)::smallint as destination_id, unnest(by_region) as value
    from sim_cells.listed_trade_margins
)
where value <> 0
union all
select
    simulation, commodity_id, source_id, margin_id, origin_id, destination_id,
    carried.value * rates.value * weights.value
from sim_cells.carried
join sim_cells.margin_rates as rates using (simulation, commodity_id, source_id, destination_id)
join sim_cells.route_weights as weights using (simulation, margin_id, origin_id, destination_id);
comment on view sim_cells.trade_margins is 'Updated TRADMAR by the positions of its labels, however it is kept.';

create view sim_cells.margin_supply as
from (
    select * exclude (by_region), generate_subscripts(by_region, 1)::smallint as producer_id, unnest(by_region) as value
    from sim_cells.listed_margin_supply
)
where value <> 0
union all
select
    routes.simulation, routes.margin_id, origin_id, destination_id, at_origin.producer_id,
    routes.value * (at_origin.value + at_destination.value)
    * if(at_origin.producer_id = destination_id, local_tendency, 1)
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
comment on view sim_cells.margin_supply is 'Updated SUPPMAR by the positions of its labels, however it is kept.';
