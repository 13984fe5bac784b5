"""Create the tables that no model makes: the ledgers, and an empty table for each array or input that is absent."""

from collections.abc import Iterable

from termwh.engine.database import Connection, literal, quote, relations
from termwh.resources import SQL_FOLDER
from termwh.schema.arrays import ARRAYS, TermArray
from termwh.schema.inputs import TABLES
from termwh.warehouse.cells import MARK, NUMBERED_ARRAYS, creation_of_cells, labelled, number_cells

# The arrays that `sim` keeps of each simulation, in tables of their own.
LABELLED_TABLES = tuple(array for array in ARRAYS if not array.parameter and array not in NUMBERED_ARRAYS)
HEADERS = "har_headers"  # the table, in `term`, `agg` or `sim`, of what a database keeps of its HAR file
_HEADER_COLUMNS = {
    "header varchar": "The header's name.",
    "position integer": "Its place in the file, from 1.",
    "kind varchar": "1C for strings, 2I for integers, and RE, RL or 2R for reals.",
    "long_name varchar": "The header's description.",
    "coefficient varchar": "Its name in the program that wrote it.",
    "dimensions varchar": "The size, set and labels of each dimension, as JSON.",
    "content blob": "Its numbers, packed; NULL where a table holds them. Read them from the exported HAR file.",
}
_ACCOUNT_TABLES = {
    "accounts": "account varchar, industry varchar, region varchar, value double",
    "account_units": "account varchar, position integer, unit varchar, follows varchar",
}


def create_ledgers(connection: Connection) -> None:
    """Add whichever are missing, be the warehouse new or older than some array."""
    present = relations(connection)
    statements = [(SQL_FOLDER / "ledgers.sql").read_text(encoding="utf-8")]
    if "sim.simulations" not in present:
        statements.append((SQL_FOLDER / "simulation" / "ledgers.sql").read_text(encoding="utf-8"))
    if "sim.runs" not in present:
        statements.append((SQL_FOLDER / "simulation" / "yearly_ledgers.sql").read_text(encoding="utf-8"))
    if "sim.amounts" not in present:
        statements.append((SQL_FOLDER / "simulation" / "level_ledgers.sql").read_text(encoding="utf-8"))
    for array in LABELLED_TABLES:
        if f"sim.{array.table}" not in present:
            statements.append(f"create table sim.{array.table} (simulation varchar, {_columns(array)});")
            statements.append(f"comment on table sim.{array.table} is {literal(_as_updated(array))};")
            if array.unit:
                statements.append(f"comment on column sim.{array.table}.value is {literal(array.unit)};")
    connection.execute("\n".join(statements))
    if f"sim.{HEADERS}" not in present:
        create_headers_table(connection, "sim")
    if MARK not in present:
        _create_cells(connection, has_older_tables="sim.use" in present)


def _create_cells(connection: Connection, *, has_older_tables: bool) -> None:
    connection.execute(creation_of_cells())
    statements = []
    if has_older_tables:
        number_cells(connection, "sim")
        statements += [f"drop table sim.{array.table}" for array in NUMBERED_ARRAYS]
    for array in NUMBERED_ARRAYS:
        statements.append(f"create view sim.{array.table} as {labelled(array)}")
        statements.append(f"comment on view sim.{array.table} is {literal(_as_updated(array))}")
    connection.execute(";".join(statements))


def _as_updated(array: TermArray) -> str:
    return f"{array.long_name} ({array.coefficient}), as each simulation leaves it."


def create_headers_table(connection: Connection, schema: str) -> None:
    table, own = f"{schema}.{HEADERS}", ["simulation varchar"] if schema == "sim" else []
    text = "The layout of each header of the HAR file that the data came from, and the values that termwh only carries."
    statements = [f"create table {table} ({', '.join([*own, *_HEADER_COLUMNS])})"]
    statements.append(f"comment on table {table} is {literal(text)}")
    for column, meaning in _HEADER_COLUMNS.items():
        statements.append(f"comment on column {table}.{column.split()[0]} is {literal(meaning)}")
    connection.execute(";".join(statements))


def create_missing_arrays(connection: Connection, schema: str, arrays: Iterable[TermArray] = ARRAYS) -> None:
    present = relations(connection, schemas=[schema])
    missing = {array.table: _columns(array) for array in arrays if f"{schema}.{array.table}" not in present}
    if missing:
        statements = (f"create table if not exists {schema}.{table} ({columns})" for table, columns in missing.items())
        connection.execute(";".join([f"create schema if not exists {schema}", *statements]))


def create_missing_accounts(connection: Connection, schema: str) -> None:
    """For a database without accounts. The aggregate shares the master's units."""
    present = relations(connection, schemas=[schema])
    for table, columns in _ACCOUNT_TABLES.items():
        if f"{schema}.{table}" not in present and (schema == "term" or table == "accounts"):
            connection.execute(f"create table {schema}.{table} ({columns})")


def create_missing_inputs(connection: Connection) -> None:
    """For a built warehouse that is older than an input. It is as if the user had given no file."""
    present = relations(connection, schemas=["input"])
    for table in TABLES.values():
        if f"input.{table.name}" not in present:
            keys = ", ".join(f"{quote(key)} varchar" for key in table.keys)
            connection.execute(f"create table input.{table.name} ({keys}, value double, read_from varchar)")


def _columns(array: TermArray) -> str:
    keys = [*array.keys, "parameter"] if array.parameter else array.keys
    return ", ".join([*(f"{quote(key)} varchar" for key in keys), "value double"])
