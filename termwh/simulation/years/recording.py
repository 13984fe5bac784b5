"""Write a run's results to the ledgers as each year is solved, so that memory does not grow with the years."""

import hashlib
import json
import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pyarrow as pa

from termwh.cge import Experiment, Solution
from termwh.cge.database import Array
from termwh.cge.years.schedule import span_text
from termwh.cge.years.setup import Setup
from termwh.cge.years.stepping import YearAnswer
from termwh.engine.database import CATALOG, Connection, compress_numbers, insert, literal
from termwh.project.limits import Limits, empty_cache
from termwh.simulation.calibration import Calibration
from termwh.simulation.rows import key_columns, store
from termwh.simulation.starts import is_own_database
from termwh.simulation.years.stored import StoredRun
from termwh.warehouse.audits import record_verdicts
from termwh.warehouse.simulation_audits import check_updated

log = logging.getLogger(__name__)

_MOST_UNSAVED_ROWS = 100_000
_GIST = 110  # letters that tell one remark from another

Write = Callable[[pa.Table], None]


@contextmanager
def writing_results(connection: Connection, limits: Limits) -> Iterator[Write]:
    """Give a function that appends to sim.yearly_results on another core, while the next year is solved."""
    cursor = connection.cursor().execute(f"use {CATALOG}")
    last: list[Future] = []
    unsaved: list[int] = []
    compress_numbers(connection, True)

    def append(rows: pa.Table) -> None:
        cursor.register("year_rows", rows)
        cursor.execute("insert into sim.yearly_results by name from year_rows")
        cursor.unregister("year_rows")
        unsaved.append(rows.num_rows)
        if sum(unsaved) > _MOST_UNSAVED_ROWS:  # DuckDB holds new rows in memory, uncompressed, until it saves them
            cursor.execute(f"checkpoint {CATALOG}")
            unsaved.clear()

    def write(rows: pa.Table) -> None:
        while last:
            last.pop().result()
        if not unsaved:
            empty_cache(connection, limits)
        last.append(pool.submit(append, rows))

    with cursor, ThreadPoolExecutor(1, thread_name_prefix="termwh-write") as pool:
        yield write
        for pending in last:
            pending.result()


class Remarks:
    """Tells each thing once, though it may come up in every year with other numbers."""

    def __init__(self, name: str) -> None:
        self._name, self._told = name, set[str]()

    def tell(self, notes: Iterable[str] = (), warnings: Iterable[str] = (), year: int | None = None) -> None:
        about = self._name if year is None else f"{self._name}, {year}"
        for level, title, texts in ((logging.INFO, "Note", notes), (logging.WARNING, "Warning", warnings)):
            for text in texts:
                gist = text if year is None else re.sub(r"-?[\d.]+", "", text)[:_GIST]
                if gist not in self._told:
                    self._told.add(gist)
                    log.log(level, "%s: %s: %s", title, about, text)


class Recorder:
    """One run's rows. Its variables lie end to end in vectors."""

    def __init__(self, head: Experiment, reported: Sequence[str], write: Write) -> None:
        self.head, self.reported, self.remarks, self._write = head, tuple(reported), Remarks(head.name), write
        self._keys: dict[str, pa.Array] = {}
        self._is_ordinary = np.zeros(0, bool)
        self._so_far, self._of_baseline = np.zeros(()), np.zeros(())
        self._years: list[tuple] = []
        self._setups: list[str] = []
        self._shocks: dict[str, list[int]] = {}
        self._last: Solution | None = None

    def add(
        self, year: int, shocks: str, setup: Setup, answer: YearAnswer, baseline: Mapping[str, Array] | None = None
    ) -> None:
        """`baseline` has the year's changes that a policy is compared with."""
        solution = self._last = answer.solution
        results = [solution[name] for name in self.reported]
        if not self._keys:
            numbers = (np.arange(1, own.values.size + 1).reshape(own.values.shape, order="F") for own in results)
            self._keys = key_columns(results) | {"component": pa.array(_joined(numbers))}
            self._is_ordinary = _joined(np.full(own.values.shape, own.ordinary) for own in results)
        change = _joined(own.values for own in results)
        self._so_far = self._compounded(self._so_far, change)
        columns = {
            "simulation": pa.DictionaryArray.from_arrays(np.zeros(change.size, np.int8), [self.head.name]),
            "year": np.full(change.size, year, np.int32),
            "is_exogenous": _joined(own.exogenous for own in results),
            "has_flow": _joined(own.has_flow for own in results),
            "change": change,
            "cumulative": self._so_far,
        }
        if baseline is not None:
            self._of_baseline = self._compounded(self._of_baseline, _joined(baseline[name] for name in self.reported))
            gap, level = self._so_far - self._of_baseline, np.where(self._is_ordinary, 1, 1 + self._of_baseline / 100)
            columns["deviation"] = pa.array(gap / np.where(level == 0, np.nan, level), from_pandas=True)
        self._write(pa.table(self._keys | columns))
        how = (solution.closure, solution.method, solution.steps, solution.error, solution.residual, answer.worst_gap)
        self._years.append((self.head.name, year, shocks, *how))
        self._setups.append(setup.to_json())
        self._shocks.setdefault(shocks, []).append(year)

    def finish(
        self,
        connection: Connection,
        opening: Calibration,
        *,
        growth: float | None = None,
        stated_growth: float | None,
        baseline: StoredRun | None = None,
    ) -> None:
        """Store the run as a simulation, whose updated data is its last year's, and audit that in full."""
        assert self._last is not None
        name, data = self.head.name, opening.data
        _, years, shocked, closures, methods, steps, errors, residuals, _ = zip(*self._years, strict=True)
        if baseline and any(shocked):  # its years before the first shock are the baseline's
            closures = closures[list(map(bool, shocked)).index(True) :]
        whole = replace(
            self._last,
            closure=closures[0] if len(set(closures)) == 1 else "custom",
            method=", ".join(dict.fromkeys(methods)),
            steps=sum(steps),
            error=None if None in errors else sum(errors),
            residual=max(residuals),
        )
        shocks = [f"{span_text(own)}: {text}" for text, own in self._shocks.items() if text]
        store(connection, data, self.head, whole, shocks=_listed(shocks))
        opening.store(connection, name)
        insert(connection, "sim.years", self._years)
        connection.executemany(
            f"insert into sim.setups values ({literal(name)}, ?, ?)", list(zip(years, self._setups, strict=True))
        )
        of_baseline = (baseline.name, baseline.fingerprint) if baseline else (None, None)
        facts = (years[0], years[-1], growth, stated_growth, self._fingerprint(opening, stated_growth))
        insert(connection, "sim.runs", [(name, of_baseline[0], *facts, of_baseline[1])])
        record_verdicts(connection, check_updated(connection, name, data.tolerance))

    def _compounded(self, so_far: Array, change: Array) -> Array:
        return so_far + change + ~self._is_ordinary * so_far * change / 100

    def _fingerprint(self, opening: Calibration, growth: float | None) -> str:
        """Whether the warehouse's own data has changed is told by checksums. Shocks that rest on it have noise."""
        data = opening.data
        outside = () if is_own_database(data.name) else data.checksums()
        lowered = [] if opening.lowered is None else [opening.lowered[0].tolist()]
        text = json.dumps([data.name, outside, growth, self._years[0][1], self._setups, *lowered])
        rounded = re.sub(r"-?\d+\.\d+(e[-+]?\d+)?", lambda number: f"{float(number[0]):z.6f}", text)
        return hashlib.sha256(rounded.encode()).hexdigest()


def _listed(shocks: list[str], most: int = 6) -> str:
    return " | ".join(shocks[:most]) + f" | and {len(shocks) - most} more, in sim.years" * (len(shocks) > most)


def _joined(arrays: Iterable[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.ravel(array) for array in arrays])
