"""`--vary`: solve a simulation at each point of a quadrature, and store the spread of its results."""

import logging
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np
import pyarrow as pa

from termwh.cge import Database, Experiment, Result
from termwh.cge.binding import bind
from termwh.cge.quadrature import quadrature
from termwh.cge.sensitivity import Spread, for_points, solve_at
from termwh.cge.variation import Variation, ranges_of
from termwh.engine.database import Connection, insert, literal
from termwh.errors import some_of
from termwh.progress import each
from termwh.simulation.levels import store_amounts
from termwh.simulation.rows import key_columns

log = logging.getLogger(__name__)

_ROUNDING = 1e-6  # percentage points, or a share of a larger result


class Sensitivity:
    """One experiment's ranges. They are checked against the database before anything is solved."""

    def __init__(self, model: Database, experiment: Experiment, variations: Sequence[Variation]) -> None:
        self._experiment = experiment
        self._sets = bind(model, experiment).closure.sets
        self._ranges, self.notes = ranges_of(variations, self._sets)

    def solve(
        self, connection: Connection, central: dict[str, Result], told: Sequence[str], executor: Executor, at_once: int
    ) -> None:
        """`told` holds the warnings of the central solution."""
        name, ranges = self._experiment.name, self._ranges
        points, weights = quadrature(len(ranges))
        experiment = for_points(self._experiment, self._sets.edition, central)
        at_point = partial(solve_at, self._sets.database, experiment, ranges)
        spread, warnings = Spread({key: result.values for key, result in central.items()}), dict[str, None]()
        batches = [range(first, min(first + at_once, len(points))) for first in range(1, len(points), at_once)]
        for batch in each(batches, list(map(len, batches)), f"Varying {name}"):
            log.info("TERM: solve %s with other elasticities, up to point %d of %d", name, batch[-1], len(points) - 1)
            for point, outcome in zip(batch, executor.map(at_point, points[batch]), strict=True):
                spread.add(weights[point], outcome.results)
                store_amounts(connection, name, self._sets.database, outcome.amounts, point)
                warnings |= dict.fromkeys(outcome.warnings)
        if new := [warning for warning in warnings if warning not in told]:
            log.warning("Warning: With some of the elasticities that --vary gives %s: %s", name, new[0])
        if (spread.highest - spread.lowest <= _ROUNDING * np.maximum(np.abs(spread.mean), 1)).all():
            log.warning("Warning: No result of %s depends on %s.", name, some_of(map(str, ranges)))

        rows = [(name, at, own.parameter, own.label, own.percent) for at, own in enumerate(ranges, start=1)]
        insert(connection, "sim.variations", rows)
        insert(connection, "sim.points", [(name, *pair) for pair in enumerate(weights.tolist())])
        _store(connection, name, list(central.values()), spread)


def _store(connection: Connection, name: str, results: list[Result], spread: Spread) -> None:
    keys = {key: labels.dictionary_decode() for key, labels in key_columns(results).items()}
    numbers = {key: getattr(spread, key) for key in ("central", "mean", "standard_deviation", "lowest", "highest")}
    has_flow = np.concatenate([np.ravel(result.has_flow) for result in results])
    connection.register("spread_rows", pa.table(keys | numbers | {"has_flow": has_flow}))
    connection.execute(f"insert into sim.spreads by name select {literal(name)} as simulation, * from spread_rows")
    connection.unregister("spread_rows")
