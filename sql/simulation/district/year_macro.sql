-- The same in the form of sim.macro.
-- kind: private table
select simulation, item as variable, region, value from district.year_results where year_results.variable = 'MainMacro'
