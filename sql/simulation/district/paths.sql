-- The districts' results from the start of one run to each of its years. Each year's breakdown adds its rows.
-- kind: private table
select *, null::integer as year, null::boolean as is_compared from sim.districts limit 0
