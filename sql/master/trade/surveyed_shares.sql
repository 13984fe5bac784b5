-- REG2: each block's parameters and, where its flows are observed, the source shares that agree with them.
-- The commodities of a group are estimated together, as one family.
-- grain: block
-- kind: private table
-- needs: observed
with calibrated as materialized (
    from trade.calibration
),

surveys as materialized (
    from trade.surveys
),

members as materialized (
    select markets.*, parameters, coalesce(groups.sector, commodity) as family
    from trade.markets
    join calibrated using (block)
    left join input.observed_sectors as groups using (commodity)
    where block in (select unnest(blocks) from surveys)
),

families as (
    select
        family,
        list(parameters order by commodity_id) as parameters,
        list(
            (block, supply, demand, distance_factor, is_local, own_share, local_share, exported, prior) order by commodity_id
        ) as markets
    from members
    group by family
),

observed as (
    select family, list((sector, read_from, blocks, flows) order by sector) as surveys
    from surveys
    join members on block = blocks[1]
    group by family
),

fitted as materialized (
    select surveyed_shares(settings.trade, distances, parameters, markets, surveys) as results
    from families
    join observed using (family)
    cross join trade.distance_matrix
    cross join input.settings
)

select block, parameters, shares
from calibrated
left join (select unnest(results, recursive := true) from fitted) using (block)
