"""How long the slow SQL models take, against 1 for any other. Only the bar reads this.

They are rounded from `termwh --verbose build` of 59 sectors, 436 regions and 4 margins, in which 1 is 0.02 s.
"""

EFFORTS = {
    "national.completed_distances": 20,
    "national.distances": 20,
    "national.floored_shares": 20,
    "national.given_shares": 10,
    "national.recorded_distances": 10,
    "regional.costs": 10,
    "regional.make": 10,
    "regional.margin_demand": 20,
    "regional.use": 100,
    "trade.balancing": 80,
    "trade.cleanup": 10,
    "trade.direct_flows": 10,
    "trade.distance_gone": 10,
    "trade.goods_flows": 180,
    "trade.goods_margin_rates": 80,
    "trade.goods_routes": 70,
    "trade.margin_balancing": 30,
    "trade.producer_weights": 30,
    "trade.route_factors": 20,
    "trade.route_weights": 10,
    "totals.costs": 15,
    "totals.margins_in": 190,
    "totals.margins_produced": 45,
    "totals.purchases": 40,
    "totals.route_margins": 160,
    "totals.route_supply": 40,
    "totals.trade_in": 20,
    "totals.trade_out": 40,
    "agg.investment": 15,
    "agg.margin_supply": 120,
    "agg.tax": 40,
    "agg.trade": 40,
    "agg.trade_margins": 230,
    "agg.use": 25,
    "leontief.effects": 1000,
}


def effort_of(model: str) -> float:
    return EFFORTS.get(model, 1)
