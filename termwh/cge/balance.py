"""The identities of sql/checks/audit, on arrays, and the way back to them from the drift of a path."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from termwh.cge.algebra import Array, Flow, ratio
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import HOU, INV, Database
from termwh.cge.equations.industries import gaps_that_undo
from termwh.cge.linear import LinearSolver
from termwh.cge.state import FlowLogs

Sides = tuple[Array, Array]

_GAPS_LEFT = 1e-8  # percent: the norm of all relative gaps together


def _purchases(data: Database, user: int) -> Array:
    return data.purchases(user).sum(axis=1)


def _industry_costs(data: Database) -> Sides:
    return data.costs() + data.production_tax - data.stocks, data.flow("make").total("id")


def _delivered_use(data: Database) -> Sides:
    return data.flow("use").total("csd"), data.trade.sum(axis=2) + data.flow("trade_margins").total("csd")


def _commodity_sales(data: Database) -> Sides:
    sales = data.trade[:, 0].sum(axis=2)
    sales[[data.commodities.index(margin) for margin in data.margins]] += data.flow("margin_supply").total("mp")
    return sales, data.flow("make").total("cd")


def _margin_routes(data: Database) -> Sides:
    return data.flow("trade_margins").total("mrd"), data.flow("margin_supply").total("mrd")


def _investment(data: Database) -> Sides:
    return _purchases(data, INV), data.flow("investment").total("cd")


def _household_purchases(data: Database) -> Sides:
    bought = _purchases(data, HOU)
    return bought, bought if data.household_purchases is None else data.household_purchases.sum(axis=1)


_IDENTITIES = (_industry_costs, _delivered_use, _commodity_sales, _margin_routes, _investment, _household_purchases)


def worst_gap(data: Database) -> tuple[float, str]:
    """The largest relative gap, and the name of its condition."""
    gaps = []
    for identity in _IDENTITIES:
        left, right = identity(data)
        scale = np.maximum(np.abs(left), np.abs(right))
        if identity is _industry_costs:  # stocks can cancel the costs
            scale = np.maximum(scale, np.abs(data.costs()))
        relative = np.nan_to_num(ratio(np.abs(left - right), scale), nan=np.inf)
        gaps.append((float(relative.max(initial=0)), identity.__name__.lstrip("_")))
    return max(gaps)


def rebalanced(data: Database, linear: LinearSolver, levels: Mapping[str, Array]) -> Database:
    """The data, as well balanced as that which the closure's path started from.

    The flows move by about the error of the integration. What lies downstream is scaled to what it serves: trade to
    use, and margin supply to margins. Markets and profits need the model, and get one step of Newton's method.
    """
    sets = linear.closure.sets

    def drift(identity: Callable[[Database], Sides]) -> Array:
        now, before = (ratio(*identity(own), empty=1.0) for own in (data, sets.database))
        return np.where(now * before > 0, ratio(now, before), 1.0)

    def scaled(indices: str, factor: Array, *names: str) -> Database:
        flows: dict[str, Flow] = {name: data.flow(name).scaled({indices: factor}) for name in names}
        return data.changed(**flows)

    data = scaled("csd", drift(_delivered_use), "trade", "trade_margins")
    data = scaled("mrd", drift(_margin_routes), "margin_supply")
    data = scaled("cd", drift(_investment), "investment")
    if data.household_purchases is not None:
        data = scaled("cd", drift(_household_purchases), "household_purchases")

    k = Coefficients(data, sets, levels)
    gaps = gaps_that_undo(k, *(100 * np.log(drift(own)) for own in (_commodity_sales, _industry_costs)))
    size = math.hypot(*(np.linalg.norm(own) for own in gaps.values()))
    if size <= _GAPS_LEFT:
        return data
    _, values = linear.solve(k, gaps, None, slack=_GAPS_LEFT / size / linear.tolerance)
    step = FlowLogs(values, k, 0)
    logs = np.empty(step.packing.stop)
    step.write_slope(values, k, logs)
    logs /= 100
    return step.database_at(logs)
