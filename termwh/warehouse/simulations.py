"""The simulations that a warehouse keeps in the schema `sim`, each as a whole and by its name."""

import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from termwh.engine.database import (
    CATALOG,
    SCRATCH,
    Connection,
    attach,
    column,
    compress_numbers,
    listed,
    literal,
    quote,
    relations,
)
from termwh.schema.arrays import ARRAYS
from termwh.schema.features import Feature
from termwh.schema.sets import FINAL_USERS, SET_TABLES
from termwh.warehouse.cells import (
    CELL_TABLES,
    CELLS_SCHEMA,
    FACTORS,
    MARK,
    NUMBERED_ARRAYS,
    labelled,
    number_cells,
    numbered,
)
from termwh.warehouse.contents import read_contents, with_rows
from termwh.warehouse.ledgers import HEADERS, LABELLED_TABLES

TRIAL = "trial"
PREFIX = "sim:"  # before a simulation's name, wherever its updated data stands beside term and agg
DATA_TABLES = ("labels", "parameters", HEADERS, *(array.table for array in LABELLED_TABLES))  # of the updated data
YEARLY_TABLES = ("runs", "years", "setups", "yearly_results", "yearly_districts", "calibration")
LEVEL_TABLES = ("amounts", "accounts", "money_shocks", "variations", "points", "spreads")
SIMULATION_TABLES = (
    *("simulations", "results", "subtotals", "districts", "checksums", *DATA_TABLES),
    *YEARLY_TABLES,
    *LEVEL_TABLES,
)
_LEDGERS = (*(f"sim.{table}" for table in SIMULATION_TABLES), *(f"{CELLS_SCHEMA}.{table}" for table in CELL_TABLES))
_PREVIOUS = "previous_warehouse"
_UPDATED = f"{SCRATCH}.updated"
UPDATED_CELLS = f"{_UPDATED}_cells"  # beside it, with the numbered relations that a built master has in `trade`


def name_key(name: str) -> str:
    """A simulation's name is also a file's, so neither case nor the composition of accents tells two apart."""
    return unicodedata.normalize("NFC", name).casefold()


def stored_names(connection: Connection) -> list[str]:
    """The simulations of a warehouse, oldest first."""
    try:
        return column(connection, "select simulation from sim.simulations order by solved_at, simulation")
    except duckdb.CatalogException:  # as in the failed.duckdb of format 1
        return []


def make_way_for(connection: Connection, names: Collection[str]) -> list[str]:
    """Delete the simulations that these will replace, and return their names as they were stored."""
    successors = {name_key(name): name for name in names}
    found = [name for name in stored_names(connection) if name_key(name) in successors]
    statements = [f"delete from {table} where simulation in {listed(found)}" for table in _LEDGERS]
    for name in found:
        old, new = literal(PREFIX + name), literal(PREFIX + successors[name_key(name)])
        statements.append(f"delete from audit.summary where database = {old}")
        statements.append(f"update sim.simulations set database = {new} where database = {old}")
        statements.append(
            f"update sim.runs set baseline = {literal(successors[name_key(name)])} where baseline = {literal(name)}"
        )
    if found:
        connection.execute(";".join(statements))
    return found


def carry_over(connection: Connection, warehouse: Path) -> None:
    """Copy the user's own simulations from the warehouse that is about to be replaced."""
    attach(connection, warehouse, _PREVIOUS, read_only=True)
    present = relations(connection, _PREVIOUS)
    if "sim.simulations" in present:
        names = column(connection, f"select simulation from {_PREVIOUS}.sim.simulations where simulation <> '{TRIAL}'")
        make_way_for(connection, names)
        if "sim.runs" in present and column(connection, f"from {_PREVIOUS}.sim.runs limit 1"):
            compress_numbers(connection, True)
        for table in _LEDGERS:
            if names and table in present:
                rows = f"from {_PREVIOUS}.{table} where simulation in {listed(names)}"
                connection.execute(f"insert into {table} by name {rows}")
        if names and MARK not in present:
            number_cells(connection, f"{_PREVIOUS}.sim", names)
        verdicts = f"from {_PREVIOUS}.audit.summary where database in {listed(PREFIX + name for name in names)}"
        connection.execute(f"insert into audit.summary by name {verdicts}")
        # The names in the files that lie beside it, so that any change of one is seen.
        connection.execute(f"delete from meta.har_names; insert into meta.har_names from {_PREVIOUS}.meta.har_names")
    connection.execute(f"detach {_PREVIOUS}")


@contextmanager
def as_schema(
    connection: Connection, database: str, ledgers: str = f"{CATALOG}.sim", *, with_flows: bool = True
) -> Iterator[str]:
    """A schema with the tables of `term` for any database of a warehouse: term, agg or sim:NAME.

    Without `with_flows`, that of a simulation may lack the largest arrays, whose views take time to make.
    """
    if not database.startswith(PREFIX):
        yield database
        return
    simulation, present = database.removeprefix(PREFIX), relations(connection)
    views = {f"{_UPDATED}.{name}": query for name, query in _updated_views(ledgers, simulation, present).items()}
    if with_flows and (MARK in present or ledgers.startswith(SCRATCH)):
        for array in NUMBERED_ARRAYS:
            views[f"{_UPDATED}.{array.table}"] = _rows_of(simulation, f"({labelled(array, ledgers)})")
        views |= _numbered_views(connection, ledgers, simulation)
    statements = [f"create view {name} as {query}" for name, query in views.items()]
    connection.execute(";".join([f"create schema {_UPDATED}", f"create schema {UPDATED_CELLS}", *statements]))
    try:
        yield _UPDATED
    finally:
        connection.execute(f"drop schema {_UPDATED} cascade; drop schema {UPDATED_CELLS} cascade")


def numbered_relations(connection: Connection, schema: str) -> dict[str, str]:
    """Where a schema that has the tables of `term` also has an array, or a factor of one, by numbered keys."""
    if schema == _UPDATED:
        names = (f"{SCRATCH}.{name}" for name in relations(connection, SCRATCH))
        return {name.rpartition(".")[2]: name for name in names if name.startswith(f"{UPDATED_CELLS}.")}
    features = read_contents(connection).features if schema == "term" and views_are_as_built(connection) else {}
    if Feature.NUMBERED not in features:
        return {}
    factors = {table: f"trade.{table}" for own in FACTORS.values() for table in own} | {"carried": "trade.flows"}
    # A project's own models can give SUPPMAR another form than the product of these factors.
    reshaping = listed(f"trade.{table}" for table in ("margin_production", *FACTORS["margin_supply"]))
    if column(connection, f"select model from meta.models where sql is not null and model in {reshaping}"):
        factors = {table: factors[table] for table in FACTORS["trade_margins"]}
    return {array.table: array.numbered for array in ARRAYS if array.numbered} | factors


def views_are_as_built(connection: Connection) -> bool:
    """Whether the factors still stand for the large arrays. A view that someone replaced has lost its comment."""
    views = column(
        connection, "select view_name from duckdb_views() where schema_name = 'term' and comment is not null"
    )
    return {"trade", *FACTORS} <= set(views)


def _rows_of(simulation: str, relation: str) -> str:
    return f"(select * exclude (simulation) from {relation} where simulation = {literal(simulation)})"


def _numbered_views(connection: Connection, sim: str, simulation: str) -> dict[str, str]:
    def own(relation: str) -> str:
        return f"(select columns('_id$|^value$|^local_tendency$') from {_rows_of(simulation, relation)})"

    factors = {array: {table: own(f"{sim}_cells.{table}") for table in tables} for array, tables in FACTORS.items()}
    filled = with_rows(connection, [factors[array][tables[-1]] for array, tables in FACTORS.items()])
    views: dict[str, str] = {}
    for array in NUMBERED_ARRAYS:
        queries = factors.get(array.table, {})
        if filled.isdisjoint(queries.values()):
            queries = {array.table: own(numbered(array, f"{sim}_cells"))}
        views |= {f"{UPDATED_CELLS}.{table}": query for table, query in queries.items()}
    views[f"{UPDATED_CELLS}.blocks"] = f"""
        select commodity, source, commodities.position as commodity_id, sources.position as source_id
        from {_UPDATED}.commodities, {_UPDATED}.sources
    """
    return views


def _updated_views(sim: str, simulation: str, present: Collection[str]) -> dict[str, str]:
    """The query for each table of a simulation's updated database. A warehouse may be older than an optional array."""
    own = f"simulation = {literal(simulation)}"
    views = {}
    for array in ARRAYS:
        if array.parameter:
            key = array.keys[0]
            columns = f"label as {key}, parameter, value"
            views[array.table] = f"select {columns} from {sim}.parameters where {own} and set_name = '{key}'"
        elif f"sim.{array.table}" in present and not (MARK in present and array in NUMBERED_ARRAYS):
            views[array.table] = f"select * exclude (simulation) from {sim}.{array.table} where {own}"
    if f"sim.{HEADERS}" in present:
        views[HEADERS] = f"select * exclude (simulation) from {sim}.{HEADERS} where {own}"
    # The final users come last in their set.
    roles = " ".join(f"when {before} then '{role}'" for before, role in enumerate(reversed(FINAL_USERS.values())))
    role = f"case count(*) over () - position {roles} else 'industry' end as role"
    for key, table in SET_TABLES.items():
        columns = f"label as {quote(key)}, position" + (f", {role}" if key == "user" else "")
        views[table] = f"select {columns} from {sim}.labels where {own} and set_name = '{key}'"
    return views
