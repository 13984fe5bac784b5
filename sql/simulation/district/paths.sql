-- The districts' results from the start of one run, and of any baseline, to each year. Each breakdown adds its rows.
-- kind: private table
select simulation, null::integer as year, variable, district, region, industry, base_value, value from sim.districts limit 0
