"""The doubly constrained gravity model, with intervening opportunities and home bias.

    T(r,d) = a(r) · b(d) · D(r,d)^−decay · O(r,d)^−crowding                               for r ≠ d
    T(d,d) = a(d) · b(d) · v(d)^(size − crowding) · D(d,d)^extent · exp(home_bias)

v is a region's mean share of supply and demand. O(r,d) is the v that lies no further from one end of the route than
the other end does, as a geometric mean over the two ends: a route through empty country carries more than one of the
same length past many other partners. Distances are relative to their mean, so their unit does not matter. Balancing
finds a and b.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from termwh.kernels.constraints import shares_from_prior
from termwh.kernels.gravity import DEFAULT_CONSTANTS, GravityConstants, normalise_columns, positive_distances


class GravityParameters(NamedTuple):
    """The coefficients of the model. With a prior, they are changes to the pattern of that matrix."""

    home_bias: float = 0.0
    decay: float = 0.0
    crowding: float = 0.0
    size: float = 0.0
    extent: float = 0.0


@dataclass(frozen=True)
class Market:
    """One commodity's totals by region, and what is known of its trade apart from observed cells."""

    supply: np.ndarray
    demand: np.ndarray
    distance_factor: float = 1.0
    is_local: bool = False
    local_share: float | None = None
    prior: np.ndarray | None = None
    own_share: float | None = None
    constants: GravityConstants = DEFAULT_CONSTANTS
    exported: float | None = None  # the share that is sold abroad, where the home bias is to follow it

    @property
    def typical_parameters(self) -> GravityParameters:
        if self.exported is not None and not self.is_local:
            return parameters_by_tradability(self.distance_factor, self.exported)
        return typical_parameters(self.distance_factor, self.constants.local_penalty if self.is_local else 1.0)

    @property
    def default_parameters(self) -> GravityParameters:
        """Return the parameters to use without observations, and to shrink towards with few."""
        return GravityParameters() if self.prior is not None else self.typical_parameters


def typical_parameters(distance_factor: float, local_penalty: float = 1.0) -> GravityParameters:
    """Return round values that suit observed trade in goods (distance factor 1) and services (2).

    benchmarks/trade_accuracy.py --constants shows how little they depend on any one country.
    """
    local = -float(np.log(local_penalty))
    return GravityParameters(
        home_bias=2 * distance_factor - 0.5 + local, decay=0.3 * distance_factor**0.5, crowding=0.85
    )


def parameters_by_tradability(distance_factor: float, exported: float) -> GravityParameters:
    """Return round values that suit whole builds against true tables; benchmarks/true_tables.py scores them."""
    home_bias = max(2.75 + 0.25 * distance_factor - 4.5 * exported, 0.0)
    return typical_parameters(distance_factor)._replace(home_bias=home_bias, size=-0.1)


class Geography:
    """What the model needs of a distance matrix, worked out once for all commodities."""

    def __init__(self, distance: np.ndarray) -> None:
        between = np.log(positive_distances(distance))
        self.log_extent = between.diagonal().copy()
        np.fill_diagonal(between, -np.inf)
        self.nearest_first = np.argsort(between, axis=1)
        # Regions at the same distance share the last of their ranks, so that their order in the table has no say.
        ordered = np.take_along_axis(between, self.nearest_first, axis=1)
        self.rank = np.array(
            [np.searchsorted(ordered[r], row + 1e-9, side="right") - 1 for r, row in enumerate(between)]
        )
        np.fill_diagonal(between, 0.0)
        self.log_distance = between


def gravity_terms(market: Market, geography: Geography) -> np.ndarray:
    """Return X(parameter,r,d) such that log T = Σ parameter · X + log a + log b."""
    count = len(market.supply)
    terms = np.zeros((len(GravityParameters._fields), count, count))
    home, decay, crowding, size, extent = terms
    both = market.supply + market.demand
    weight = both / both.sum() if both.any() else np.full(count, 1 / count)
    floor = 1e-3 / count  # keeps the logarithms finite for regions with neither supply nor demand

    pairs = weight @ (1 - weight)
    mean = weight @ geography.log_distance @ weight / pairs if pairs > 1e-12 else geography.log_distance.mean()
    np.subtract(mean, geography.log_distance, out=decay)
    np.fill_diagonal(decay, 0.0)

    within_reach = np.log(np.cumsum(weight[geography.nearest_first], axis=1) + floor)
    opportunities = np.take_along_axis(within_reach, geography.rank, axis=1)
    np.add(opportunities, opportunities.T, out=crowding)
    crowding *= -0.5

    log_weight = np.log(weight + floor)
    np.fill_diagonal(home, 1.0)
    np.fill_diagonal(size, log_weight - weight @ log_weight)
    np.fill_diagonal(extent, geography.log_extent - weight @ geography.log_extent)
    return terms


def gravity_shares(market: Market, geography: Geography, parameters: GravityParameters) -> np.ndarray:
    """Return trial source shares S(r,d), whose columns sum to 1. Balancing S · demand gives the model's flows."""
    terms = gravity_terms(market, geography)
    base = market.supply[:, None]
    if market.prior is not None:
        typical = _shares(base, terms, market.typical_parameters)
        base = shares_from_prior(market.prior, typical, market.supply, market.demand)
    return _shares(base, terms, parameters)


def _shares(base: np.ndarray, terms: np.ndarray, parameters: GravityParameters) -> np.ndarray:
    shares = np.tensordot(parameters, terms, axes=1)
    shares -= shares.max(axis=0)
    np.exp(shares, out=shares)
    shares *= base
    normalise_columns(shares)
    return shares
