"""How well a warehouse, or each method, reproduces observed trade."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields, replace
from pathlib import Path

import numpy as np

from termwh.analysis.score_files import ObservedTrade, read_flows, read_groups, read_observed_trade
from termwh.engine.arrays import fetch_array
from termwh.engine.database import Connection, column, has_relation, literal, scalar
from termwh.errors import InputError, some_of
from termwh.inputs.labels import LabelSet
from termwh.kernels.calibration import Survey
from termwh.kernels.feasibility import Unbalanceable
from termwh.kernels.gravity_model import Market
from termwh.kernels.methods import METHODS, Estimator
from termwh.kernels.scoring import Score, cross_validate, local_share, score
from termwh.udfs.trade import MARKET_FIELDS, market_of, survey_of
from termwh.warehouse.contents import read_contents
from termwh.warehouse.opening import connect

log = logging.getLogger(__name__)

COLUMNS = ("sector", "method", "basis", *(entry.name for entry in fields(Score)))
Row = tuple[object, ...]


def score_methods(
    flows: Path, regions: Path | None, distances: Path | None, commodities: Path | None, *, by_sector: bool, seed: int
) -> list[Row]:
    """Estimate a complete survey from its own totals, by each method and with more and more of it given."""
    rows: list[Row] = []
    for trade in read_observed_trade(flows, regions, distances, commodities):
        names = trade.commodities if by_sector else None
        for method, basis, estimated in _estimates(trade, seed):
            rows += _rows(f"all {trade.kind}", names, (method, basis), estimated, trade.flows, trade.distance)
    return rows


def markets_of(trade: ObservedTrade) -> list[Market]:
    return [Market(flows.sum(axis=1), flows.sum(axis=0), trade.distance_factor) for flows in trade.flows]


def _estimates(trade: ObservedTrade, seed: int) -> Iterator[tuple[str, str, np.ndarray]]:
    markets = markets_of(trade)
    informed = [replace(one, local_share=local_share(flows)) for one, flows in zip(markets, trade.flows, strict=True)]
    for method in METHODS:
        yield method, "totals only", np.array(Estimator(method, trade.distance).flows(markets))
    for method in ("term", "gravity"):
        estimator = Estimator(method, trade.distance)

        def from_rows(shown: np.ndarray, estimator: Estimator = estimator) -> np.ndarray:
            return np.array(estimator.flows(markets, [Survey((n,), flows) for n, flows in enumerate(shown)]))

        yield method, "local shares given", np.array(estimator.flows(informed))
        yield method, "cross-validated", cross_validate(from_rows, trade.flows, seed=seed)


def score_warehouse(
    warehouse: Path | None,
    flows: Path | None,
    groups: Path | None = None,
    *,
    same_units: bool,
    by_sector: bool,
    seed: int,
) -> list[Row]:
    """Compare domestic trade with a file, or with the warehouse's own observations, over the cells that are given."""
    with connect(warehouse) as connection:
        built = _BuiltTrade(connection)
        if groups:
            built.add_groups(groups)
        origin = (
            f"the warehouse's commodities or observed_sectors, or {groups.name if groups else 'a file of --groups'}"
        )
        sectors = LabelSet("sector", built.members, origin)
        regions = LabelSet("region", built.regions, "the warehouse")
        observed = read_flows(flows, regions, sectors) if flows else built.observed
        if not any(np.nansum(cells) > 0 for cells in observed.values()):
            raise InputError(
                "This warehouse has no observed flows. Give a file of them, as in `termwh score flows.csv`, "
                "or add observed_trade.csv to the project and build again."
            )
        names, given = list(observed), np.array(list(observed.values()))
        estimates = {"fitted" if built.observed else "as built": np.array([built.flows(name) for name in names])}
        if built.observed:
            estimates["cross-validated"] = built.cross_validated(names, estimates["fitted"], seed)
    if not (same_units or (flows is None and built.settings["hold_observed"])):
        if lone := [name for name, cells in observed.items() if np.count_nonzero(~np.isnan(cells)) == 1]:
            log.warning("One cell of %s shows no proportions. Give more, or use --same-units.", some_of(lone))
        targets = {basis: _in_units_of(estimated, given) for basis, estimated in estimates.items()}
    else:
        targets = dict.fromkeys(estimates, given)
    rows: list[Row] = []
    for basis, estimated in estimates.items():
        labels = (built.settings["method"], basis)
        rows += _rows("all", names if by_sector else None, labels, estimated, targets[basis], built.distance)
    return rows


def _in_units_of(estimated: np.ndarray, observed: np.ndarray) -> np.ndarray:
    pairs = zip(observed, estimated, strict=True)
    return np.array([Survey((), cells, "pattern").comparable(fitted) for cells, fitted in pairs])


def _rows(
    whole: str,
    names: Sequence[str] | None,
    labels: Row,
    estimated: np.ndarray,
    observed: np.ndarray,
    distance: np.ndarray,
) -> Iterator[Row]:
    parts = zip(names, estimated, observed, strict=True) if names else [(whole, estimated, observed)]
    for name, ours, theirs in parts:
        figures = astuple(score(ours, theirs, distance))
        yield name, *labels, *(None if np.isnan(figure) else figure for figure in figures)


class _BuiltTrade:
    """The domestic trade of a warehouse, and all that it was estimated from."""

    def __init__(self, connection: Connection) -> None:
        if not read_contents(connection).is_built:
            raise InputError(
                "This warehouse does not record how its trade was estimated, as when it is read from a TERM HAR file. "
                "Score one that `termwh build` made from a national table."
            )
        self.connection = connection
        self.regions = column(connection, "select region from term.regions order by position")
        self.settings = scalar(connection, "select trade from input.settings")
        self.distance = self._matrix("select origin, destination, unscaled as value from national.distances")
        listing = "select sector, list(commodity order by commodity) from trade.sector_members group by all order by 1"
        self.members: dict[str, list[str]] = dict(connection.execute(listing).fetchall())
        surveyed = column(connection, "select distinct sector from input.observed_trade order by sector")
        self.observed = {sector: self._observed(sector) for sector in surveyed}

    def add_groups(self, path: Path) -> None:
        commodities = column(self.connection, "select commodity from term.commodities order by position")
        known = LabelSet("sector", self.members, "")
        for group, members in read_groups(path, LabelSet("commodity", commodities, "the warehouse")).items():
            group = known.match(group) or group
            if group in self.observed and set(members) != set(self.members[group]):
                raise InputError(f'{path.name}: "{group}" has other members in the warehouse. Give it another label.')
            self.members[group] = members

    def flows(self, sector: str) -> np.ndarray:
        commodities = ", ".join(map(literal, self.members[sector]))
        return self._matrix(
            f"select origin, destination, sum(value) as value from term.trade "
            f"where source = 'dom' and commodity in ({commodities}) group by all"
        )

    def cross_validated(self, sectors: Sequence[str], as_built: np.ndarray, seed: int) -> np.ndarray:
        """These sectors' flows, with each surveyed origin's row estimated again without that origin's observations."""
        markets = self._markets()
        position = {commodity: n for n, commodity in enumerate(markets)}
        parts = {sector: [position[c] for c in listed if c in position] for sector, listed in self.members.items()}
        estimator = Estimator(self.settings["method"], self.distance)

        def from_rows(shown: np.ndarray) -> np.ndarray:
            pairs = zip(self.observed, shown, strict=False)
            surveys = [survey_of(self.settings, parts[sector], cells) for sector, cells in pairs if parts[sector]]
            flows = estimator.flows(list(markets.values()), surveys)
            nothing = np.zeros(self.distance.shape)
            return np.array([sum((flows[n] for n in parts[name]), nothing) for name in (*self.observed, *sectors)])

        # The sectors to score ride along below the surveys, as matrices of which nothing is known.
        stacked = np.concatenate([list(self.observed.values()), np.full(as_built.shape, np.nan)])
        try:
            unseen = cross_validate(from_rows, stacked, seed=seed)[len(self.observed) :]
        except Unbalanceable as fault:
            raise InputError(
                f"Trade in {list(markets)[fault.block or 0]} cannot be cross-validated: with half of the origins' "
                f"observations hidden, {fault.describe(self.regions, self.regions)}. Give its prior_trade small values "
                "in place of zeros, or try another --seed."
            ) from None
        return np.where(np.isnan(unseen), as_built, unseen)

    def _markets(self) -> dict[str, Market]:
        stored = ", ".join(name for name in MARKET_FIELDS if name not in ("block", "exported", "prior"))
        listing = f"select commodity, {stored} from trade.blocks where source = 'dom' order by commodity_id"
        is_recorded = has_relation(self.connection, "trade.tradability")
        exported = dict(self.connection.execute("from trade.tradability").fetchall()) if is_recorded else {}
        with_prior = column(self.connection, "select distinct commodity from trade.prior where source = 'dom'")
        markets = {}
        for commodity, supply, demand, *known in self.connection.execute(listing).fetchall():
            cells = f"from trade.prior where source = 'dom' and commodity = {literal(commodity)}"
            known += [exported.get(commodity), self._matrix(cells) if commodity in with_prior else None]
            totals = np.array(supply), np.array(demand)
            markets[commodity] = market_of(self.regions, self.settings, commodity, *totals, *known)
        return markets

    def _observed(self, sector: str) -> np.ndarray:
        cells = f"from input.observed_trade where sector = {literal(sector)}"
        is_given = self._matrix(f"select origin, destination, 1.0::double as value {cells}") > 0
        return np.where(is_given, self._matrix(cells), np.nan)

    def _matrix(self, query: str) -> np.ndarray:
        return fetch_array(self.connection, f"({query})", {"origin": self.regions, "destination": self.regions})
