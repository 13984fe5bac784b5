"""Purchases that lean to what their region makes, fitted back to the national table and to each buyer's total.

A national purchase is a cell of a line l (a good, or a margin on one) and a plan p (a row of regional shares).
Region r's part of it is

    x(l,p,r)  ∝  plan(p,r) · a(good of l, r) · b(buyer of p, r) · weight(l,r)        over r, to the national cell

a begins as the leaning, and moves further where a good's supply and demand must be close. b keeps each buyer's total
in each region. Both have limits, so that aims which contradict each other give way and do not run off.
"""

from dataclasses import dataclass

import numpy as np

_MOST_GOOD_FACTOR = 50.0
_SWEEPS_FOR_GOODS, _SWEEPS_FOR_BUYERS = 200, 2000
_GOODS_TOLERANCE, _BUYERS_TOLERANCE = 1e-4, 1e-10


@dataclass(frozen=True)
class Purchases:
    """G goods, which are also the first G of L lines; P plans; B buyers; R regions."""

    basic: np.ndarray  # (G, P) at basic prices
    paid: np.ndarray  # (L, P) at purchasers' prices
    goods: np.ndarray  # (L,) the good of each line
    weights: np.ndarray  # (L, R)
    plans: np.ndarray  # (P, R)
    buyers: np.ndarray  # (P,) the buyer of each plan
    reach: np.ndarray  # (B,) the largest b, and the inverse of the least; 1 for a buyer whose total is free


def fit_purchases(
    purchases: Purchases, leaning: np.ndarray, supply: np.ndarray, most_net_trade: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return a (G, R) and b (B, R).

    `supply` (G, R) is what each region has left for these purchases. `most_net_trade` (G,) limits the sum of the
    regions' surpluses of a good.
    """
    fit = _Fit(purchases, leaning)
    for _ in range(_SWEEPS_FOR_GOODS):
        if max(fit.close_markets(supply, most_net_trade), fit.keep_totals()) < _GOODS_TOLERANCE:
            break
    for _ in range(_SWEEPS_FOR_BUYERS):
        if fit.keep_totals() < _BUYERS_TOLERANCE:
            break
    return fit.good_factors, fit.buyer_factors


class _Fit:
    """Each step returns the largest relative change that it made to a factor."""

    def __init__(self, purchases: Purchases, leaning: np.ndarray) -> None:
        self.purchases = purchases
        self.good_factors = leaning
        self.buyer_factors = np.ones((len(purchases.reach), purchases.plans.shape[1]))
        self.planned_demand = purchases.basic @ purchases.plans
        self.totals = self._by_buyer(purchases.paid.sum(axis=0)[:, None] * purchases.plans)

    def close_markets(self, supply: np.ndarray, most_net_trade: np.ndarray) -> float:
        plans, factors = self._plans(), self.good_factors
        demand = factors * (_ratio(self.purchases.basic, factors @ plans.T) @ plans)
        net_trade = np.abs(supply - demand).sum(axis=1) / 2
        kept = np.minimum(_ratio(most_net_trade, net_trade), 1)[:, None]
        factors = factors * _ratio(np.maximum(supply + kept * (demand - supply), 1e-3 * demand), demand)
        factors *= _ratio(self.planned_demand.sum(axis=1), (factors * self.planned_demand).sum(axis=1))[:, None]
        factors = np.where(kept < 1, factors.clip(1 / _MOST_GOOD_FACTOR, _MOST_GOOD_FACTOR), self.good_factors)
        before, self.good_factors = self.good_factors, factors
        return _change(before, factors)

    def keep_totals(self) -> float:
        plans, reach = self._plans(), self.purchases.reach[:, None]
        lines = self.good_factors[self.purchases.goods] * self.purchases.weights
        spent = self._by_buyer(plans * (_ratio(self.purchases.paid, lines @ plans.T).T @ lines))
        before = self.buyer_factors
        self.buyer_factors = (before * _ratio(self.totals, spent)).clip(1 / reach, reach)
        return _change(before, self.buyer_factors)

    def _plans(self) -> np.ndarray:
        return self.purchases.plans * self.buyer_factors[self.purchases.buyers]

    def _by_buyer(self, by_plan: np.ndarray) -> np.ndarray:
        sums = np.zeros(self.buyer_factors.shape)
        np.add.at(sums, self.purchases.buyers, by_plan)
        return sums


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    """1 where there is nothing to divide by."""
    return np.divide(above, below, out=np.ones(below.shape), where=below > 0)


def _change(before: np.ndarray, after: np.ndarray) -> float:
    return float(np.abs(after / before - 1).max(initial=0))
