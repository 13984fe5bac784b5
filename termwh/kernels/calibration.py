"""Fitting the gravity model's parameters to local shares and observed flows.

A market's flows T (R, R) between R regions follow log T = Σ parameter · X + log a(r) + log b(d), where X (P, R, R)
holds the terms of the P parameters, and balancing sets a and b.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from termwh.kernels.constraints import fit_flows
from termwh.kernels.feasibility import Unbalanceable
from termwh.kernels.gravity_model import Geography, GravityParameters, Market, gravity_shares, gravity_terms
from termwh.kernels.ras import DEFAULT_OPTIONS, RasOptions, direct_newton_step

# How far each parameter typically lies from its default, and a commodity from its pool's value relative to that.
_SPREAD = np.array(GravityParameters(home_bias=2.0, decay=0.4, crowding=0.3, size=0.3, extent=0.3))
_SPREAD_WITHIN_POOL = 0.6
# Before residuals say otherwise, flows are as noisy as a sample of this many equal shipments. That belief counts
# for a few cells. Residuals are correlated, so that several cells tell as much as one independent cell would.
_SHIPMENTS, _BELIEF_CELLS, _CORRELATED_CELLS = 1000, 10, 4
_MOST_STEPS = 25


@dataclass(frozen=True)
class Survey:
    """Observed flows, NaN where unknown, of the sum of the markets at these positions.

    hold       calibrates, and the result keeps the observed cells.
    calibrate  calibrates and draws the result towards them, so they may disagree with the totals.
    pattern    does the same for flows in other units or with partial coverage: only their proportions count.
    """

    markets: tuple[int, ...]
    flows: np.ndarray
    use: Literal["hold", "calibrate", "pattern"] = "hold"

    def comparable(self, fitted: np.ndarray) -> np.ndarray:
        """Return the observed flows in the units of the fitted ones."""
        if self.use != "pattern":
            return self.flows
        total = np.nansum(self.flows)
        return self.flows * (fitted[~np.isnan(self.flows)].sum() / total) if total > 0 else self.flows * np.nan


def calibrate(
    markets: Sequence[Market],
    geography: Geography,
    surveys: Sequence[Survey] = (),
    options: RasOptions = DEFAULT_OPTIONS,
) -> list[GravityParameters]:
    """Return each market's parameters.

    A local share fixes the home bias. Surveys move the parameters from their defaults, the further the more they
    tell: first together for each pool of markets of one kind, which carries what is learnt to markets
    without a survey, and then for the markets of each survey, from the coarsest to the finest.
    In an Unbalanceable, `block` is the market.
    """
    fitting = _Calibration(markets, geography, options)
    pooled: set[int] = set()
    kinds = [replace(market, exported=None).default_parameters for market in markets]
    for kind in dict.fromkeys(kinds):
        pool = {index for index, own in enumerate(kinds) if own == kind}
        evidence = [survey for survey in surveys if pool.intersection(survey.markets)]
        if evidence and len(pool) > 1:
            fitting.shift(pool, evidence, _SPREAD)
            pooled |= pool
    groups = dict.fromkeys(frozenset(survey.markets) for survey in surveys)
    for group in sorted(groups, key=len, reverse=True):
        evidence = [survey for survey in surveys if group == set(survey.markets)]
        fitting.shift(set(group), evidence, _SPREAD * (_SPREAD_WITHIN_POOL if group <= pooled else 1))
    for index, market in enumerate(markets):
        if market.local_share is not None:
            fitting.flows(index)
    return [GravityParameters(*row) for row in fitting.parameters.tolist()]


@contextmanager
def blamed_on(market: int, context: str = "") -> Iterator[None]:
    """Mark an Unbalanceable with the market that raised it."""
    try:
        yield
    except Unbalanceable as fault:
        raise Unbalanceable(context + fault.reason, fault.rows, fault.columns, market) from None


class _Calibration:
    def __init__(self, markets: Sequence[Market], geography: Geography, options: RasOptions) -> None:
        self.markets, self.geography, self.options = markets, geography, options
        self.parameters = np.array([market.default_parameters for market in markets])

    def flows(self, index: int) -> np.ndarray:
        """Return a market's balanced flows, after setting its home bias to its local share if it has one."""
        market = self.markets[index]
        trial = gravity_shares(market, self.geography, GravityParameters(*self.parameters[index])) * market.demand
        with blamed_on(index):
            flows, home_bias = fit_flows(
                trial, market.supply, market.demand, local_share=market.local_share, options=self.options
            )
        self.parameters[index, 0] += home_bias
        return flows

    def shift(self, members: set[int], surveys: Sequence[Survey], spread: np.ndarray) -> None:
        """Add one shift to the members' parameters: its posterior mode under a normal prior, by Gauss-Newton.

        The shift x (P,) is in units of the spread, so its prior is standard normal. With Λ = diag(spread), and the
        information J and score g summed over the surveys, each step solves

            (1 + Λ J Λ) step = Λ g − x

        A step moves no parameter by more than 1, and x stays within ±10. Steps are halved each time one turns back.
        """
        shift, previous, length = np.zeros_like(spread), np.zeros_like(spread), 1.0
        for _ in range(_MOST_STEPS):
            information, score = np.eye(len(spread)), -shift
            for survey in surveys:
                more_information, more_score = self._evidence(survey, members)
                information += more_information * np.outer(spread, spread)
                score += more_score * spread
            step = np.linalg.solve(information, score)
            if step @ previous < -0.5 * (previous @ previous):
                length /= 2
            previous = step
            shortened = length * step / max(1.0, np.abs(step).max())
            step = np.clip(shift + shortened, -10, 10) - shift
            shift += step
            self.parameters[sorted(members)] += step * spread
            if np.abs(step).max() < 0.01:
                return

    def _evidence(self, survey: Survey, members: set[int]) -> tuple[np.ndarray, np.ndarray]:
        """Return the information and the score of a Poisson quasi-likelihood that discounts outlying cells.

        Over the n observed cells, as shares of the fitted total, let e (n,) be observed less fitted flows, and G (P, n)
        the slopes of the fitted ones. With W = diag(1 / (variance · dispersion)), the information is G W Gᵀ (P, P)
        and the score is G W e (P,). A pattern says nothing of the cells' sum, so its G loses the part that scales it.
        """
        fitted, slopes = np.zeros(survey.flows.shape), np.zeros((len(_SPREAD), *survey.flows.shape))
        for index in survey.markets:
            flows = self.flows(index)
            fitted += flows
            if index in members:
                slopes += _slopes(flows, self.markets[index], self.geography)
        total, observed = fitted.sum(), survey.comparable(fitted)
        cells = ~np.isnan(observed) & (fitted > 1e-30 * total)
        if not cells.any():
            return np.zeros((len(_SPREAD), len(_SPREAD))), np.zeros(len(_SPREAD))
        expected = fitted[cells] / total
        residuals = (observed - fitted)[cells] / total
        slopes = slopes[:, cells] / total
        if survey.use == "pattern":
            slopes -= np.outer(slopes.sum(axis=1), expected / expected.sum())

        # The variance is Poisson for a cell that is 50% out, and grows with the miss. That comes close to
        # minimising the misallocated share, and keeps a few odd routes from setting the parameters.
        variance = (np.abs(residuals) + 0.2 * expected) / 0.7
        misfit = _CORRELATED_CELLS * (residuals**2 / variance).sum()
        dispersion = (_BELIEF_CELLS / _SHIPMENTS + misfit) / (_BELIEF_CELLS + len(residuals))
        weighted = slopes / (variance * dispersion)
        return weighted @ slopes.T, weighted @ residuals


def _slopes(flows: np.ndarray, market: Market, geography: Geography) -> np.ndarray:
    """Return ∂T/∂parameter = T · (X − u(r) − w(d)), where u and w keep the row and column totals.

    The result is (P, R, R). With the source shares S = T / demand, keeping the columns gives w(d) = Σ_r S · (X − u).
    Let X̃ = X − Σ_r S · X. Keeping the rows then gives H u = Σ_d T · X̃, where H = diag(supply) − S Tᵀ is the matrix of
    a Newton step in balancing. So the slope is T · (X̃ − u(r) + Σ_r S · u).
    """
    terms = gravity_terms(market, geography)
    shares = flows / np.where(market.demand > 0, market.demand, 1.0)
    terms -= np.einsum("rd,prd->pd", shares, terms)[:, None, :]
    damping = np.where(market.supply > 0, 1e-12 * market.supply, 1.0)
    row_gaps = np.einsum("rd,prd->rp", flows, terms)
    row_effects = direct_newton_step(shares @ flows.T, row_gaps, damping).T  # u: (P, R)
    terms += (row_effects @ shares)[:, None, :] - row_effects[:, :, None]
    terms *= flows
    if market.local_share is not None:
        # The home bias follows the other parameters, so that the local share stays.
        local = terms.trace(axis1=1, axis2=2)
        if local[0] > 1e-9 * flows.sum():
            terms -= (local / local[0])[:, None, None] * terms[0]
    return terms
