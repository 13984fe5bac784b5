"""The database of any year of a stored run, found by solving its years again."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from termwh.cge import Database, read_experiment
from termwh.cge.closure import Closure
from termwh.engine.database import SCRATCH, Connection
from termwh.engine.runner import Runner
from termwh.progress import counting
from termwh.project.limits import Limits
from termwh.simulation.data import Data
from termwh.simulation.rows import store_data
from termwh.simulation.years.requests import yearly_variables
from termwh.simulation.years.stored import StoredRun
from termwh.simulation.years.tracks import Track, advancing
from termwh.warehouse.cells import creation_of_cells
from termwh.warehouse.simulations import DATA_TABLES, PREFIX, as_schema

_LEDGERS = f"{SCRATCH}.one_year"


def databases_of(runner: Runner, run: StoredRun, years: range, limits: Limits) -> Iterator[tuple[int, str]]:
    """Each of these years, with a schema that has the tables of `term` until the next is asked for."""
    connection, opening = runner.connection, run.opening(runner, limits)
    track = Track(f'"{run.name}"', opening.model, (), run.tolerance)
    track.reported = tuple(yearly_variables(read_experiment(closure="dynamic"), Closure(track.sets, "dynamic")))
    with advancing(replace(limits, scheduler="")) as advance:
        for year in counting(range(run.years[0], years.stop), run.name):
            solution = advance(year, {track: run.setup(connection, year, track.sets)})[track].solution
            run.require_repeated(connection, year, track.sets, solution["NatMacro"].values)
            if year in years:
                with _in_scratch(connection, run.name, opening.data, track.database) as schema:
                    yield year, schema


@contextmanager
def _in_scratch(connection: Connection, name: str, data: Data, updated: Database) -> Iterator[str]:
    empty = (f"create table {_LEDGERS}.{table} as from sim.{table} limit 0" for table in DATA_TABLES)
    connection.execute(";".join([f"create schema {_LEDGERS}", *empty, creation_of_cells(f"{_LEDGERS}_cells")]))
    try:
        store_data(connection, _LEDGERS, name, data, updated)
        with as_schema(connection, PREFIX + name, _LEDGERS) as schema:
            yield schema
    finally:
        connection.execute(f"drop schema {_LEDGERS} cascade; drop schema {_LEDGERS}_cells cascade")
