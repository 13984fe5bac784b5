-- REG2: the share of each destination's purchases that comes from each origin, as one matrix for each block.
-- grain: commodity, source
-- term: SOURCESHR
-- kind: private view
select
    markets.* exclude (prior),
    gravity_shares(
        settings.trade, distances, null,
        block, supply, demand, distance_factor, is_local, own_share, local_share, exported, prior
    ) as shares
from trade.markets, trade.distance_matrix, input.settings
