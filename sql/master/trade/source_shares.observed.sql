-- REG2: the source shares of each block. One without observed flows still takes what gravity learnt from the others.
-- grain: commodity, source
-- term: SOURCESHR
-- kind: private view
select
    markets.* exclude (prior),
    coalesce(
        surveyed.shares,
        gravity_shares(
            settings.trade, distances, parameters,
            block, supply, demand, distance_factor, is_local, own_share, local_share, exported, prior
        )
    ) as shares
from trade.markets
join trade.surveyed_shares as surveyed using (block)
cross join trade.distance_matrix
cross join input.settings
