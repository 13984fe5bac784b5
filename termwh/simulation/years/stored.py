"""A run over years as its warehouse keeps it, and the data that it opened with."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from termwh.cge.database import INDEX_LEVELS, Array
from termwh.cge.edition import OF_2021
from termwh.cge.sets import Sets
from termwh.cge.years.schedule import span_text
from termwh.cge.years.setup import Setup
from termwh.engine.database import Connection, column, has_relation, literal
from termwh.engine.runner import Runner
from termwh.errors import InputError, some_of, suggest
from termwh.project.limits import Limits
from termwh.simulation.calibration import Calibration, calibrate
from termwh.simulation.data import Data, load_data
from termwh.simulation.staleness import has_same_sums
from termwh.simulation.starts import every_database_in, is_own_database, with_merged
from termwh.warehouse.simulations import name_key, stored_names

_REPEATABLE = 1e-3  # percentage points by which a year that is solved again may miss its stored results


@dataclass(frozen=True)
class StoredRun:
    name: str
    baseline: str | None
    years: range
    stated_growth: float | None
    fingerprint: str
    database: str
    tolerance: float
    is_stale: bool

    def setup(self, connection: Connection, year: int, sets: Sets) -> Setup:
        query = f"select setup from sim.setups where simulation = {literal(self.name)} and year = {year}"
        return Setup.from_json(column(connection, query)[0], sets)

    def variables(self, connection: Connection) -> list[str]:
        return column(connection, f"select distinct variable from {self._results(self.years[0])}")

    def changes(self, connection: Connection, year: int, sets: Sets, only: str = "") -> dict[str, Array]:
        """The year's results, or those of one variable."""
        rows = self._results(year) + (f" and variable = {literal(only)}" if only else "")
        table = connection.sql(f"select variable, component, change from {rows}").to_arrow_table()
        variables = table["variable"].combine_chunks().dictionary_encode()
        codes, values = variables.indices.to_numpy(), table["change"].to_numpy()
        order = np.argsort(codes.astype(np.int64) << 32 | table["component"].to_numpy())
        parts = np.split(values[order], np.cumsum(np.bincount(codes))[:-1])
        return {
            name: part.reshape(sets.shape(sets.variables[name].indices), order="F")
            for name, part in zip(variables.dictionary.to_pylist(), parts, strict=True)
        }

    def require_repeated(self, connection: Connection, year: int, sets: Sets, macros: Array) -> None:
        gap = np.abs(self.changes(connection, year, sets, "NatMacro")["NatMacro"] - macros).max()
        if not gap <= _REPEATABLE:
            raise InputError(
                f"The year {year} of {self.name} now comes out {gap:.2g} percentage points from its stored results, as "
                f"it may after an upgrade. Run {self.name} again first."
            )

    def opening(self, runner: Runner, limits: Limits) -> Calibration:
        """The data that it started from, which must be as it was."""
        connection = runner.connection
        again = f"Run {self.name} again" + f" (after {self.baseline}, if that is stale too)" * bool(self.baseline)
        if self.is_stale:
            raise InputError(f"{self.name} is stale, since what it started from has changed. {again}.")
        if is_own_database(self.database):
            data = load_data(connection, self.database, self.tolerance, limits)
            candidates: Iterable[Data] = [replace(data, model=with_merged(connection, data))]
        elif Path(self.database).is_file():
            candidates = every_database_in(Path(self.database), limits)
        else:
            raise InputError(f"{self.name} started from {self.database}, which is gone. Put it back. Or: {again}.")
        for data in candidates:
            opening = open_run(runner, data, self.stated_growth)
            if has_same_sums(connection, self.name, opening.data.checksums()):
                return opening.as_run(connection, self.name)
        raise InputError(f"{self.name} started from {self.database}, which has changed since. {again}.")

    def _results(self, year: int) -> str:
        return f"sim.yearly_results where simulation = {literal(self.name)} and year = {year}"


def open_run(runner: Runner, data: Data, growth: float | None) -> Calibration:
    """Calibrated, and with the levels of indices by which contributions add up over the years."""
    calibration = calibrate(runner, data, growth)
    model = calibration.data.model
    sets = Sets(model, OF_2021)
    levels = {header: np.ones(sets.shape(indices)) for header, indices in INDEX_LEVELS.items()}
    model = model.changed(index_levels=levels | dict(model.index_levels))
    return replace(calibration, data=replace(calibration.data, model=model))


def run_names(connection: Connection) -> list[str]:
    return column(connection, "select simulation from sim.runs") if has_relation(connection, "sim.runs") else []


def find_run(connection: Connection, name: str, warehouse: Path) -> StoredRun:
    names = run_names(connection)
    spelt = next((own for own in names if name_key(own) == name_key(name)), None)
    if spelt is None:
        if name_key(name) in map(name_key, stored_names(connection)):
            raise InputError(f'"{name}" in {warehouse} is a single simulation, and has no years. Run it with --years.')
        known = f"It has {some_of(names)}." if names else f"Make one: termwh simulate --years 2026-2040 --name {name}"
        raise InputError(f'{warehouse} has no run over years named "{name}"{suggest(name, names)}. {known}')
    baseline, first, last, *facts = connection.execute(f"""
        select baseline, first_year, last_year, stated_growth, fingerprint, database, tolerance, is_stale
        from sim.runs join sim.simulations using (simulation) where simulation = {literal(spelt)}
    """).fetchall()[0]
    return StoredRun(spelt, baseline, range(first, last + 1), *facts)


def require_within(run: StoredRun, years: range, option: str) -> None:
    if years[0] not in run.years or years[-1] not in run.years:
        raise InputError(f"{option} is {span_text(years)}, but {run.name} has the years {span_text(run.years)}.")
