"""TERM's source shares: the trial guess at where each region buys a good."""

from dataclasses import dataclass

import numpy as np

METHODS = ("term", "term-paper", "indoterm", "classic")

# Totals come from parallel sums, whose last digits differ between runs.
_TIE = 1e-9


@dataclass(frozen=True)
class GravityConstants:
    """The constants in the formulas of `source_shares`."""

    own_share_base: float = 0.2
    supply_exponent: float = 0.5
    deficit_penalty: float = 0.1
    local_penalty: float = 0.01
    cross_hauling_cut: float = 0.0


DEFAULT_CONSTANTS = GravityConstants()


def source_shares(
    supply: np.ndarray,
    demand: np.ndarray,
    distance: np.ndarray,
    *,
    method: str = "term",
    distance_factor: float = 1.0,
    is_local: bool = False,
    own_share: float | None = None,
    constants: GravityConstants = DEFAULT_CONSTANTS,
) -> np.ndarray:
    """Return S(r,d), the share of d's demand that comes from r. Columns sum to 1 if anyone supplies.

    With k the distance factor, F = 1 − 0.2^k, and the default constants:

        S(d,d) = min(1, supply(d) / demand(d)) · F
        S(r,d) ∝ √supply(r) / D(r,d)^k   over r ≠ d, to 1 − S(d,d)

    term        then multiplies cells from a deficit origin to a surplus destination by 0.1, and renormalises.
    term-paper  weights every deficit origin by 0.1 inside the second formula, so that S(d,d) stays.
    indoterm    has no penalty, and takes F from `own_share` if that is given.
    classic     is S(r,d) ∝ supply(r) / D(r,d)², over all r.

    Under every method, a local good has its other cells multiplied by 0.01 and S(d,d) set to 1, and is renormalised.
    """
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}")
    supply, demand = np.asarray(supply, dtype=float), np.asarray(demand, dtype=float)
    produces = supply > 0
    if method == "classic":
        shares = _distance_decay(distance, 2.0)
        shares *= supply[:, None]
    else:
        if method != "indoterm" or own_share is None:
            own_share = 1 - constants.own_share_base**distance_factor
        own = own_share * np.divide(np.minimum(supply, demand), demand, out=np.zeros_like(demand), where=demand > 0)
        in_deficit = demand > supply * (1 + _TIE)
        penalty = np.where(in_deficit, constants.deficit_penalty, 1.0)
        pull = np.power(supply, constants.supply_exponent, out=np.zeros_like(supply), where=produces)

        shares = _distance_decay(distance, distance_factor)
        shares *= (pull * penalty if method == "term-paper" else pull)[:, None]
        np.fill_diagonal(shares, 0.0)
        has_other_sources = normalise_columns(shares, 1 - own)
        if method == "term":
            shares[in_deficit] *= np.where(supply > demand * (1 + _TIE), constants.deficit_penalty, 1.0)
        np.fill_diagonal(shares, np.where(has_other_sources, own, produces))
    normalise_columns(shares)
    if is_local:
        shares *= constants.local_penalty
        np.fill_diagonal(shares, produces)
        normalise_columns(shares)
    return shares


def cut_cross_hauling(shares: np.ndarray, demand: np.ndarray, cut: float) -> np.ndarray:
    """Take this part of the smaller of two opposite flows off both, and add it to each region's own trade."""
    flows = shares * demand
    opposed = cut * np.minimum(flows, flows.T)
    flows -= opposed
    flows[np.diag_indices_from(flows)] += opposed.sum(axis=0)
    return np.divide(flows, demand, out=shares.copy(), where=demand > 0)


def normalise_columns(matrix: np.ndarray, totals: np.ndarray | float = 1.0) -> np.ndarray:
    """Scale each column in place to its total, and return which columns held anything to scale."""
    sums = matrix.sum(axis=0)
    filled = sums > 0
    matrix *= np.divide(totals, sums, out=np.zeros_like(sums), where=filled)
    return filled


def positive_distances(distance: np.ndarray) -> np.ndarray:
    """Return the distances with each zero replaced by half of the shortest positive one."""
    distance = np.asarray(distance, dtype=float)
    if distance.min() > 0:
        return distance
    positive = distance > 0
    return np.where(positive, distance, distance[positive].min() / 2 if positive.any() else 1.0)


def _distance_decay(distance: np.ndarray, exponent: float) -> np.ndarray:
    """Return 1 / D^k, up to a constant that keeps it from overflowing."""
    distance = positive_distances(distance)
    decay = distance.min() / distance
    if exponent != 1:
        decay **= exponent
    return decay
