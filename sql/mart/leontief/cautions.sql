-- Industries that the new spending would change beyond what their present costs and accounts can tell.
-- kind: private table
with changed as (
    select industry, region, output, direct + indirect + induced as change, sum(abs(direct)) over () as whole
    from leontief.impact
    join leontief.industries using (industry, region)
    where measure = 'output'
)

select
    format(
        'The output of {} in {} is {:.4g}, and would change by {:.4g}{}. Its present inputs and jobs may say little of '
        || 'so large a change. Check the amount, which is in the unit of the national table.',
        industry, region, output, change, if(count(*) over () > 1, format(' ({} more like it)', count(*) over () - 1), '')
    ) as message
from changed
where abs(change) > output and abs(change) > 1e-4 * whole
order by abs(change) desc, industry, region
limit 1
