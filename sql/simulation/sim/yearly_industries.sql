-- Results by industry in each year of a run, for the nation and for each region.
-- grain: simulation, year, variable, industry, region
-- term: xtot, xlab_o, ptot, xinvitot, xcap
-- kind: view
-- column variable: output, employment, price, investment or capital.
-- column region: A region; NULL for the nation.
with meanings (regional, national, meaning) as (
    values
        ('xtot', 'natxtot', 'output'),
        ('xlab_o', 'natemploy', 'employment'),
        ('ptot', 'natptot', 'price'),
        ('xinvitot', 'natxinvitot', 'investment'),
        ('xcap', 'natxcap', 'capital')
),

names as (
    select unnest([regional, national]) as name, meaning from meanings
)

select simulation, year, meaning as variable, industry, region, change, cumulative, deviation
from sim.yearly_results as results
join names on results.variable = name
where has_flow is not false
