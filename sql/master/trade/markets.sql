-- The blocks of the current batch, each with its name in messages and its prior as a matrix.
-- grain: commodity, source
-- kind: private view
with wanted as (
    from trade.blocks
    where getvariable('batch') is null or batch = getvariable('batch')
),

priors as (
    select
        commodity,
        source,
        pack_matrix(
            list((origins.position, destinations.position, value)), (select count(*) from national.regions)
        ) as prior
    from trade.prior
    semi join wanted using (commodity, source)
    join national.regions as origins on origins.region = prior.origin
    join national.regions as destinations on destinations.region = prior.destination
    group by commodity, source
)

select wanted.*, commodity || ' (' || source || ')' as block, if(source = 'dom', exported, null) as exported, prior
from wanted
left join trade.tradability using (commodity)
left join priors using (commodity, source)
