"""Every method of estimating trade, with whatever is known of it, behind one interface."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from termwh.kernels import gravity
from termwh.kernels.calibration import Survey, calibrate
from termwh.kernels.constraints import shares_from_prior
from termwh.kernels.gravity_model import Geography, GravityParameters, Market, gravity_shares
from termwh.kernels.surveyed import meet_surveys

METHODS = (*gravity.METHODS, "gravity")


class Estimator:
    """One method on one map. All methods honour a prior, a local share and surveys; only gravity learns from them."""

    def __init__(self, method: str, distance: np.ndarray) -> None:
        self.method, self.distance, self.learns = method, distance, method == "gravity"

    @cached_property
    def geography(self) -> Geography:
        return Geography(self.distance)

    def calibrate(self, markets: Sequence[Market], surveys: Sequence[Survey] = ()) -> list[GravityParameters]:
        """Return each market's parameters. A fixed formula has none, and gets zeros."""
        return calibrate(markets, self.geography, surveys) if self.learns else [GravityParameters()] * len(markets)

    def trial_shares(self, market: Market, parameters: GravityParameters | None = None) -> np.ndarray:
        """Return each origin's share of each destination's purchases, before balancing."""
        shares = self._by_formula(market, parameters)
        cut = market.constants.cross_hauling_cut
        return gravity.cut_cross_hauling(shares, market.demand, cut) if cut and market.prior is None else shares

    def _by_formula(self, market: Market, parameters: GravityParameters | None) -> np.ndarray:
        if self.learns:
            return gravity_shares(market, self.geography, parameters or market.default_parameters)
        shares = gravity.source_shares(
            market.supply,
            market.demand,
            self.distance,
            method=self.method,
            distance_factor=market.distance_factor,
            is_local=market.is_local,
            own_share=market.own_share,
            constants=market.constants,
        )
        return shares if market.prior is None else shares_from_prior(market.prior, shares, market.supply, market.demand)

    def flows(
        self,
        markets: Sequence[Market],
        surveys: Sequence[Survey] = (),
        parameters: Sequence[GravityParameters | None] | None = None,
    ) -> list[np.ndarray]:
        """Return each market's balanced flows, after calibrating unless the parameters are given."""
        fitted = zip(markets, parameters or self.calibrate(markets, surveys), strict=True)
        trials = (self.trial_shares(market, values) * market.demand for market, values in fitted)
        return meet_surveys(markets, trials, surveys, self.geography if self.learns else None)
