"""Multi-regional input-output analysis without the square table.

All users in a region buy a good from the same mix of regions. So the coefficient of industry i in region r, in the
costs of industry j in region d, is a product of three small factors:

    A[i r, j d] = sum over pools k of  makers[r, good[k], i] × origins[k, r, d] × purchases[d, k, j] / output[d, j]

A pool is a domestic commodity or a margin, as delivered to a region. Industries are indexed [region, industry].
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

_TOLERANCE = 1e-11
_MOST_ROUNDS = 2000
_CELLS_AT_ONCE = 3_000_000  # of each working array


class Unproductive(ArithmeticError):
    """The rounds of purchases do not die away."""


class Overspending(Unproductive):
    """The rounds of households' spending do not die away."""


@dataclass(frozen=True)
class SupplyChains:
    purchases: np.ndarray  # [region, pool, user]; the industries come first among the users, and then households
    origins: np.ndarray  # [pool, origin, destination]: basic value from the origin, in one unit of the pool
    good: np.ndarray  # [pool]: its commodity
    makers: np.ndarray  # [region, commodity, industry]: shares in the commodity's output
    output: np.ndarray
    stocks: np.ndarray
    income: np.ndarray  # [region]: what households' purchases are paid from

    @cached_property
    def inputs(self) -> np.ndarray:
        """[region, pool, industry], for one unit of output."""
        return _per_unit(self.purchases[:, :, : self.output.shape[1]], self.output[:, None, :])

    @property
    def final_purchases(self) -> np.ndarray:
        return self.purchases[:, :, self.output.shape[1] :]

    @property
    def baskets(self) -> np.ndarray:
        """[region, pool]: what households buy with one unit of income."""
        return _per_unit(self.final_purchases[:, :, 0], self.income[:, None])

    def sales_of(self, region: int) -> np.ndarray:
        """[industry, destination, user]: one region's rows of the square table."""
        bought = self.origins[:, region].T[:, :, None] * self.purchases
        return (self.makers[region, self.good].T @ bought).transpose(1, 0, 2)

    def first_round(self, bought: np.ndarray) -> np.ndarray:
        """The output that supplies `bought[region, pool]`."""
        sold = np.zeros(self.makers.shape[1::-1])
        np.add.at(sold, self.good, (self.origins @ bought.T[:, :, None])[:, :, 0])
        return (sold.T[:, None, :] @ self.makers)[:, 0, :]


@dataclass(frozen=True)
class Effects:
    own_region: np.ndarray  # [measure, type, region, industry]
    all_regions: np.ndarray
    footprints: np.ndarray  # [measure, region in which it arises, region of the final user, final user], stocks last


def effects(chains: SupplyChains, intensities: np.ndarray, wages: int, apply: Callable[..., Any] = map) -> Effects:
    """Multipliers of both types and footprints, for each of `intensities[measure, region, industry]`.

    Type II adds a row and a column for each region's households. By the partitioned inverse, with L for type I, W for
    the regions' wages and H for their baskets, its inverse is L + L H (I − W L H)⁻¹ W L.
    """
    count, regions, industries = intensities.shape
    own, everywhere = np.zeros((2, count, 2, regions, industries))
    footprints = np.zeros((count, regions, regions, chains.final_purchases.shape[2] + 1))
    earned = np.zeros((regions, regions, industries))  # W L
    tracer = _Tracer(chains)

    def trace(measure: int, arising: np.ndarray) -> np.ndarray:
        by_industry, by_pool = tracer.contents(intensities[measure], arising)
        own[measure, 0, arising] = by_industry[arising, :, np.arange(len(arising))]
        footprints[measure, arising, :, :-1] = (by_pool.transpose(0, 2, 1) @ chains.final_purchases).transpose(1, 0, 2)
        footprints[measure, arising, :, -1] = (chains.stocks[:, None, :] @ by_industry)[:, 0, :].T
        if measure == wages:
            earned[arising] = by_industry.transpose(2, 0, 1)
        return by_industry.sum(axis=2)

    parts = np.array_split(np.arange(regions), min(regions, math.ceil(chains.origins.size / _CELLS_AT_ONCE)))
    measures, batches = zip(*product(range(count), parts), strict=True)
    for measure, total in zip(measures, apply(trace, measures, batches), strict=True):
        everywhere[measure, 0] += total
    of_income = _per_unit(footprints[..., 0], chains.income)  # [measure, region in which it arises, spending region]
    if np.abs(np.linalg.eigvals(of_income[wages])).max() >= 1 - 1e-9:
        raise Overspending
    income = np.linalg.solve(np.eye(regions) - of_income[wages], earned.reshape(regions, -1)).reshape(earned.shape)
    own[:, 1] = own[:, 0] + np.einsum("mrq,qri->mri", of_income, income)
    everywhere[:, 1] = everywhere[:, 0] + np.tensordot(of_income.sum(axis=1), income, 1)
    return Effects(own, everywhere, footprints)


class _Tracer:
    """Each region's own chain of supply is solved exactly, so the rounds need only follow goods across borders."""

    def __init__(self, chains: SupplyChains) -> None:
        regions, pools, _ = chains.inputs.shape
        self._at_home = np.einsum("krr->rk", chains.origins)
        self._across = np.ascontiguousarray((chains.origins * (1 - np.eye(regions))).transpose(0, 2, 1))
        self._inputs = chains.inputs.transpose(0, 2, 1)
        makers = chains.makers[:, chains.good]
        try:
            self._locally = np.linalg.solve(np.eye(pools) - makers @ self._inputs * self._at_home[:, None, :], makers)
        except np.linalg.LinAlgError:
            raise Unproductive from None
        if self._locally.min() < -1e-6 and chains.inputs.min() >= 0:
            raise Unproductive  # the inverse exists, but is not the sum of the rounds
        self._onward = self._locally @ self._inputs

    def contents(self, intensity: np.ndarray, arising: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How much of a measure arises in each of some regions, which are the last index of both results.

        The first is for one unit of every industry's output, and the second for one unit of every pool.
        """
        columns = np.arange(len(arising))
        local = (self._locally @ intensity[:, :, None])[arising, :, 0]
        made, bought_in, earlier = np.zeros((3, *self._at_home.shape, len(arising)))
        for rounds in range(_MOST_ROUNDS):
            np.matmul(self._onward, bought_in, out=made)
            made[arising, :, columns] += local
            bought_in, earlier = earlier, bought_in
            np.matmul(self._across, made.transpose(1, 0, 2), out=bought_in.transpose(1, 0, 2))
            if rounds % 2 and _has_settled(bought_in, earlier):
                break
        else:
            raise Unproductive
        by_pool = bought_in + self._at_home[:, :, None] * made
        by_industry = self._inputs @ by_pool
        by_industry[arising, :, columns] += intensity[arising]
        return by_industry, by_pool


def impact(chains: SupplyChains, direct: np.ndarray, wage_rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The indirect and the induced output that follow from some direct output."""

    def suppliers(output: np.ndarray) -> np.ndarray:
        return (chains.inputs @ output[:, :, None])[:, :, 0]

    def workers(output: np.ndarray) -> np.ndarray:
        return baskets * (wage_rates * output).sum(axis=1, keepdims=True)

    baskets = chains.baskets
    total = _sum_of_rounds(direct, lambda output: chains.first_round(suppliers(output)), Unproductive)
    spent = chains.first_round(workers(total))
    induced = _sum_of_rounds(spent, lambda own: chains.first_round(suppliers(own) + workers(own)), Overspending)
    return total - direct, induced


def _sum_of_rounds(first: np.ndarray, following: Callable[[np.ndarray], np.ndarray], failure: type) -> np.ndarray:
    total, latest = first.copy(), first
    for _ in range(_MOST_ROUNDS):
        size = np.abs(latest).sum()
        if size <= _TOLERANCE * np.abs(first).sum():
            return total
        if not size < np.abs(first).sum() / _TOLERANCE:
            break
        latest = following(latest)
        total += latest
    raise failure


def _has_settled(new: np.ndarray, old: np.ndarray) -> bool:
    """Each column against its own size. This overwrites `old`."""
    np.subtract(new, old, out=old)
    change, size = (np.einsum("ij,ij->j", flat, flat) for flat in (own.reshape(-1, own.shape[2]) for own in (old, new)))
    if not (size < 1e100).all():
        raise Unproductive
    return bool((change <= _TOLERANCE**2 * size).all())


def _per_unit(amounts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Zero for an industry without output, or households without income."""
    return amounts * np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 0)
