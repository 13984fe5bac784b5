"""The estimates of trade as DuckDB functions: source shares for one block, and for blocks that share a survey."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from typing import Any

import numpy as np

from termwh.errors import InputError
from termwh.kernels.calibration import Survey
from termwh.kernels.feasibility import Unbalanceable
from termwh.kernels.gravity import GravityConstants, normalise_columns
from termwh.kernels.gravity_model import GravityParameters, Market
from termwh.kernels.methods import Estimator

Vectors = list[Any]  # a list of structs, as one vector for each field
TradeSettings = dict[str, Any]  # the section [trade]

_CONSTANTS = [entry.name for entry in fields(GravityConstants)]
SETTINGS = f"struct(method varchar, hold_observed boolean, {', '.join(f'{name} double' for name in _CONSTANTS)})"
MARKET_FIELDS = {
    "block": "varchar",
    "supply": "double[]",
    "demand": "double[]",
    "distance_factor": "double",
    "is_local": "boolean",
    "own_share": "double",
    "local_share": "double",
    "exported": "double",
    "prior": "blob",
}
MARKETS = f"struct({', '.join(f'{name} {kind}' for name, kind in MARKET_FIELDS.items())})[]"
SURVEYS = "struct(sector varchar, read_from varchar, blocks varchar[], flows blob)[]"


class TradeFunctions:
    """The functions of one build, which has one method and one map."""

    def __init__(self, regions: list[str]) -> None:
        self.regions = regions
        self._estimator: Estimator | None = None
        self._calibrated: dict[tuple[str, ...], list[GravityParameters]] = {}

    def gravity_shares(
        self,
        settings: TradeSettings,
        distance: np.ndarray,
        parameters: np.ndarray | None,
        block: str,
        *market_fields: Any,
    ) -> np.ndarray:
        """Each origin's share of each destination's purchases, in a block without observed flows."""
        market = market_of(self.regions, settings, block, *market_fields)
        estimator = self._estimator_for(settings, distance)
        fitted = None if parameters is None else GravityParameters(*parameters)
        if market.local_share is None:
            return estimator.trial_shares(market, fitted)
        with self._explained([block], [market]):
            return _as_shares(estimator.flows([market], parameters=[fitted])[0])

    def calibrate_gravity(
        self, settings: TradeSettings, distance: np.ndarray, listed: Vectors, observed: Vectors | None
    ) -> dict[str, Any]:
        """The parameters of each block. Totals hardly move between passes, so those of the first pass stand."""
        blocks = tuple(listed[0])
        if blocks not in self._calibrated:
            markets, surveys = self._problem(settings, listed, observed)
            with self._explained(blocks, markets):
                self._calibrated[blocks] = self._estimator_for(settings, distance).calibrate(markets, surveys)
        return {"block": blocks, "parameters": np.array(self._calibrated[blocks])}

    def surveyed_shares(
        self, settings: TradeSettings, distance: np.ndarray, parameters: Vectors, listed: Vectors, observed: Vectors
    ) -> dict[str, Any]:
        """The source shares of blocks whose flows are observed, one by one or as a sum."""
        markets, surveys = self._problem(settings, listed, observed)
        fitted = [GravityParameters(*values) for values in parameters]
        with self._explained(listed[0], markets, observed if settings["hold_observed"] else None):
            flows = self._estimator_for(settings, distance).flows(markets, surveys, fitted)
        return {"block": listed[0], "shares": [_as_shares(matrix) for matrix in flows]}

    def _estimator_for(self, settings: TradeSettings, distance: np.ndarray) -> Estimator:
        if self._estimator is None:
            self._estimator = Estimator(settings["method"], distance.copy())  # the original is DuckDB's memory
        return self._estimator

    def _problem(
        self, settings: TradeSettings, listed: Vectors, observed: Vectors | None
    ) -> tuple[list[Market], list[Survey]]:
        markets = [market_of(self.regions, settings, *row) for row in zip(*listed, strict=True)]
        positions = {block: position for position, block in enumerate(listed[0])}
        surveys = [
            survey_of(settings, [positions[block] for block in blocks], flows)
            for _, _, blocks, flows in zip(*observed or [], strict=True)
        ]
        return markets, surveys

    @contextmanager
    def _explained(
        self, blocks: Sequence[str], markets: Sequence[Market], held: Vectors | None = None
    ) -> Iterator[None]:
        try:
            yield
        except Unbalanceable as fault:
            block, market = blocks[fault.block or 0], markets[fault.block or 0]
            remedies = [
                f"correct or remove those cells of {sector} in {file} (with hold_observed = false under [trade], "
                "they need not match the totals)"
                for sector, file, members, _ in zip(*held or [], strict=True)
                if block in members
            ]
            if market.local_share is not None:
                remedies.append("change its local_share in commodity_parameters")
            if market.prior is not None:
                remedies.append("give its prior_trade small values in place of zeros")
            advice = ", or ".join(["Check its regional shares", *remedies])
            reason = fault.describe(self.regions, self.regions)
            raise InputError(f"Trade in {block} cannot be balanced: {reason}. {advice}.") from None


def market_of(
    regions: Sequence[str],
    settings: TradeSettings,
    block: str,
    supply: np.ndarray,
    demand: np.ndarray,
    distance_factor: float,
    is_local: bool,
    own_share: float | None,
    local_share: float | None,
    exported: float | None,
    prior: np.ndarray | None,
) -> Market:
    """A block as the kernels take it. A share that is not given is None or NaN."""
    if (supply < 0).any():
        raise InputError(
            f"{block}: supply in {regions[int(supply.argmin())]} is {supply.min():.6g}, since its stocks exceed its "
            'output. Correct the stock shares, or set stocks_follow = "output".'
        )
    own_share, local_share, exported = (
        None if share is None or np.isnan(share) else share for share in (own_share, local_share, exported)
    )
    # An earlier release's warehouse lacks the later settings.
    constants = GravityConstants(**{name: settings[name] for name in _CONSTANTS if name in settings})
    return Market(supply, demand, distance_factor, is_local, local_share, prior, own_share, constants, exported)


def survey_of(settings: TradeSettings, markets: Sequence[int], flows: np.ndarray) -> Survey:
    """Flows that are not held may be in any unit."""
    return Survey(tuple(markets), flows, "hold" if settings["hold_observed"] else "pattern")


def _as_shares(flows: np.ndarray) -> np.ndarray:
    normalise_columns(flows)
    return flows
