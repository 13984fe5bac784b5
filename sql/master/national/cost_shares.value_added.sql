-- REG0: each region's share of an industry's value added and of its purchases, which are the rest of its output.
-- Neither falls below least_factor_share of its uniform value. Industries under one code of an indicator meet that
-- code's value added together, each staying as near to its output as it can.
-- grain: industry, region
-- column value_added: The region's share of the industry's factor payments and production tax.
-- column purchases: The region's share of what the industry pays for its inputs.
-- column wanted: The share of value added that the user asked for; NULL where none is given.
with nation as (
    select industry, sum(value) as added, any_value(output) - added as bought
    from national.factors
    join national.cost_gaps using (industry)
    group by industry
),

cells as (
    select
        industry, output.region, position, added, bought,
        output.value as output,
        given.value as given,
        if(given.basis like 'indicator %', given.basis, 'industry ' || industry) as origin,
        added > 0 and bought > 1e-9 * added as can_vary
    from nation
    join national.shares as output on output.share = 'output' and output.sector = industry
    join national.regions on regions.region = output.region
    left join national.shares as given
        on given.share = 'value_added' and given.sector = industry and given.region = output.region
),

listed as (
    select
        industry,
        min(origin) as origin,
        list(round(given::float, 7) order by position) as given_row,
        list(added * output order by position) as uniform,
        list(added * output * settings.method.least_factor_share order by position) as lowest,
        list((added + bought * (1 - settings.method.least_factor_share)) * output order by position) as highest,
        list(added * coalesce(given, 0) order by position) as wanted,
        list(position order by position) as positions
    from cells, input.settings
    where can_vary and settings.method.least_factor_share < 1
    group by industry
    having count(given) > 0
),

groups as materialized (
    select
        min(industry) as family,
        positions,
        fitted_value_added(list((industry, uniform, lowest, highest, wanted) order by industry)) as members
    from listed
    group by origin, given_row, positions
),

fitted as (
    select family, industry, unnest(positions) as position, unnest(fitted) as value
    from (select family, positions, unnest(members, recursive := true) from groups)
)

select
    industry,
    region,
    coalesce(fitted.value / added, output) as value_added,
    coalesce(((added + bought) * output - fitted.value) / bought, output) as purchases,
    if(family is null, given, value_added * sum(added * given) over code / sum(fitted.value) over code) as wanted
from cells
left join fitted using (industry, position)
window code as (partition by family, region)
