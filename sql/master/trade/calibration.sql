-- The gravity parameters of each block. Observations are of domestic goods, so imports learn nothing from them.
-- grain: block
-- kind: private view
with sources as (
    select
        source,
        list(
            (block, supply, demand, distance_factor, is_local, own_share, local_share, exported, prior) order by commodity_id
        ) as markets
    from trade.markets
    group by source
),

observed as (
    select 'dom' as source, list((sector, read_from, blocks, flows) order by sector) as surveys from trade.surveys
),

fitted as materialized (
    select calibrate_gravity(settings.trade, distances, markets, surveys) as results
    from sources
    left join observed using (source)
    cross join trade.distance_matrix
    cross join input.settings
)

select unnest(results, recursive := true) from fitted
