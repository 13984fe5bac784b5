"""Load the data that a source stands for, from the warehouse being written or from outside it."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from termwh.cge import Database
from termwh.engine.database import Connection, open_session, relations
from termwh.errors import AuditError, InputError
from termwh.inputs.term_har import load_term_har
from termwh.project.limits import Limits, apply_limits
from termwh.schema.sets import SET_TABLES
from termwh.simulation.data import Data, load_data, own_data
from termwh.simulation.sources import DataSource, database_in
from termwh.warehouse.audits import SINGLE_PRECISION_TOLERANCE, AuditReport, check_schema, stored_tolerance
from termwh.warehouse.contents import read_contents
from termwh.warehouse.har_names import names_of
from termwh.warehouse.labels import read_labels
from termwh.warehouse.opening import open_warehouse
from termwh.warehouse.simulations import PREFIX, as_schema, name_key, stored_names
from termwh.warehouse.workspace import Workspace

log = logging.getLogger(__name__)


def starting_data(workspace: Workspace, source: DataSource, names: list[str], is_own: bool) -> Data:
    """The data for these simulations. A copy of one of the warehouse's own databases is solved as that database."""
    if is_own:
        data = own_data(workspace, _choose_database(workspace.connection, source))
    else:
        data = read_outside(source, workspace.limits)
        for database in _candidates(workspace.connection, source, data):
            if (own := own_data(workspace, database)).equals(data):
                data = own.with_headers_of(data)
                break
        else:
            _warn_of_namesake(workspace.connection, source, names)
    if name_key(data.name) in {name_key(PREFIX + name) for name in names}:
        raise InputError(
            f'The simulation "{data.name.removeprefix(PREFIX)}" would replace the updated data that it starts from. '
            "Give it another --name."
        )
    return replace(data, model=with_merged(workspace.connection, data)) if is_own_database(data.name) else data


def is_own_database(name: str) -> bool:
    """Whether data of this name lies in the warehouse, and not in a file outside it."""
    return name in ("term", "agg") or name.startswith(PREFIX)


def with_merged(connection: Connection, data: Data) -> Database:
    """Tell the model what the aggregate's elements are made of, where these are the sets of the data."""
    merged, present = {}, relations(connection)
    for key in ("region", "industry", "commodity"):
        if (table := f"mapping.{SET_TABLES[key]}") in present and data.name != "term":
            pairs = dict(connection.execute(f"select {key}, aggregate from {table}").fetchall())
            if set(pairs.values()) == set(data.labels[key]):
                merged[SET_TABLES[key]] = pairs
    return data.model.changed(merged=merged) if merged else data.model


def _warn_of_namesake(connection: Connection, source: DataSource, names: list[str]) -> None:
    """A copy of aggmod.har or of an update does not follow the warehouse when that changes."""
    stored = [PREFIX + name for name in stored_names(connection) if name_key(name) not in map(name_key, names)]
    databases = map(name_key, (*read_contents(connection).databases, *stored))
    if source.is_har and name_key(database_in(source.file.name)) in databases:
        log.warning(
            "Warning: %s differs from the warehouse's own %s, and is solved as it is. If it is an old copy, remove it.",
            *(source.file, source.file.name),
        )


def _choose_database(connection: Connection, source: DataSource) -> str:
    """The database that `source` means in its warehouse: by default the aggregate, or else the master."""
    database = database_in(source.wanted) or "agg"
    if not database.startswith(PREFIX):
        return database if database in read_contents(connection).databases else "term"
    for name in stored_names(connection):
        if name_key(PREFIX + name) == name_key(database):
            return PREFIX + name
    raise InputError(
        f'{source.file} has no simulation "{Path(source.wanted).stem}", whose update {source.wanted} the command '
        "file reads. Run that simulation first, or give the file itself as --data."
    )


def read_outside(source: DataSource, limits: Limits) -> Data:
    """Read and audit data that is not in the warehouse being written."""
    with apply_limits(open_session() if source.is_har else open_warehouse(source.file), limits) as connection:
        if source.is_har:
            load_term_har(connection, source.file)
            database, tolerance = "term", SINGLE_PRECISION_TOLERANCE
            report = AuditReport(tuple(check_schema(connection, database, source.file.name, tolerance)))
            if not report.passed:
                raise AuditError(f"{report.failures_text()}\nThe model needs data that balances.")
        else:
            database, tolerance = _choose_database(connection, source), stored_tolerance(connection)
        data = load_data(connection, database, tolerance, limits)
    return replace(data, name=source.file.resolve().as_posix())


def every_database_in(file: Path, limits: Limits) -> Iterator[Data]:
    """Of a HAR file or another warehouse, the likeliest first. A simulation records only the file that it read."""
    if file.suffix != ".duckdb":
        yield read_outside(DataSource(file, is_har=True), limits)
        return
    with open_warehouse(file) as connection:
        updates = [f"{name}.upd" for name in stored_names(connection)]
    for wanted in ("aggmod.har", "premod.har", *updates):
        yield read_outside(DataSource(file, False, wanted), limits)


def _candidates(connection: Connection, source: DataSource, data: Data) -> list[str]:
    """The databases of a warehouse that outside data may be a copy of, judging by its sets."""
    updates = [PREFIX + name for name in stored_names(connection) if name_key(name) == name_key(source.file.stem)]
    found = []
    for database in (*updates, *reversed(read_contents(connection).databases)):
        with as_schema(connection, database) as schema:
            if names_of(connection, read_labels(connection, schema)) == data.har_names:
                found.append(database)
    return found
