"""Open DuckDB files the way termwh needs them, and ask them simple questions."""

import tempfile
import uuid
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import duckdb

Connection = duckdb.DuckDBPyConnection

FILE_NAME = "termwh.duckdb"
CATALOG = "termwh"
SCRATCH = "memory"  # every connection's own in-memory catalog, writable even beside a read-only file
# A draft that is cut short is thrown away, so it needs no log. Small blocks suit its many small tables, and small row
# groups let every core share a join that starts from one.
_DRAFT_OPTIONS = "recovery_mode no_wal_writes, row_group_size 32768"
_NEW_FILE_OPTIONS = "block_size 32768"
_WASTEFUL_COMPRESSION = "alp,alprd,fsst"  # trying them on estimated flows costs time, and saves little
_FAULTY_OPTIMIZER = "common_subplan"  # in DuckDB 2.0.1 it can mistake one column of a view for another


def open_session(spill: Path | None = None) -> Connection:
    """An in-memory database that downloads nothing and spills to `spill`."""
    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "storage_compatibility_version": "v1.0.0",  # BI tools bundle older DuckDB releases
        "disabled_compression_methods": _WASTEFUL_COMPRESSION,
        "perfect_ht_threshold": 23,  # sums by numbered keys go straight into an array of up to 2^23 cells
        "disabled_optimizers": _FAULTY_OPTIMIZER,
        "temp_directory": str(spill or Path(tempfile.gettempdir()) / f"termwh-spill-{uuid.uuid4().hex}"),
    }
    connection = duckdb.connect(config=config)
    connection.execute("set enable_progress_bar = false")
    return connection


def another_cursor(connection: Connection, catalog: str = CATALOG) -> Connection:
    """For another thread. A cursor inherits neither the catalog in use nor the lack of a progress bar."""
    return connection.cursor().execute(f"use {catalog}; set enable_progress_bar = false")


def compress_numbers(connection: Connection, wanted: bool) -> None:
    """Packing numbered keys shrinks a large file. In a small one it costs a third of the save, and gains nothing."""
    skipped = _WASTEFUL_COMPRESSION + ("" if wanted else ",rle,bitpacking,roaring")
    connection.execute(f"set disabled_compression_methods = '{skipped}'")


def plan_for_large_tables(connection: Connection, wanted: bool) -> None:
    """On small tables, these two optimizers take longer than the work that they save."""
    skipped = _FAULTY_OPTIMIZER + ("" if wanted else ",join_filter_pushdown,compressed_materialization")
    connection.execute(f"set disabled_optimizers = '{skipped}'")


def attach(connection: Connection, path: Path, name: str = CATALOG, *, read_only: bool) -> None:
    """Attach a file under a fixed name, whatever the file is called."""
    options = "read_only" if read_only else f"read_write, {_DRAFT_OPTIONS}"
    if not read_only and not path.exists():
        options += f", {_NEW_FILE_OPTIONS}"
    connection.execute(f"attach {literal(str(path))} as {name} ({options})")


def relations(connection: Connection, catalog: str | None = None, *, schemas: Collection[str] = ()) -> set[str]:
    """`schema.name` of every table and view in a catalog, by default the current one. Naming schemas is quicker."""
    where = f"database_name = {'current_database()' if catalog is None else literal(catalog)}"
    where += f" and schema_name in {listed(schemas)}" if schemas else ""
    query = f"""
        select schema_name || '.' || table_name from duckdb_tables() where {where}
        union all
        select schema_name || '.' || view_name from duckdb_views() where {where}
    """
    return set(column(connection, query))


def has_relation(connection: Connection, name: str) -> bool:
    return name in relations(connection, schemas=[name.partition(".")[0]])


def dotted_names(stored_sql: str) -> set[str]:
    """Each `a.b` in the text that DuckDB keeps of a view. Its own lexer reads all of that, and needs no import."""
    text = stored_sql.encode()
    starts = [start for start, _ in duckdb.tokenize(stored_sql)]
    tokens = [text[start:end].decode().strip().strip('"').lower() for start, end in pairwise([*starts, len(text)])]
    triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
    return {f"{left}.{right}" for left, between, right in triples if between == "."}


def drop(connection: Connection, names: Collection[str]) -> None:
    """Drop tables and views alike, where they exist."""
    if names:
        views = column(connection, "select schema_name || '.' || view_name from duckdb_views() where not internal")
        statements = [f"drop {'view' if name in views else 'table'} if exists {qualified(name)}" for name in names]
        connection.execute(";".join(statements))


def insert(connection: Connection, table: str, rows: Iterable[Sequence[object]]) -> None:
    """Append a few rows in one statement."""
    if values := ", ".join(map(listed, rows)):
        connection.execute(f"insert into {table} values {values}")


def scalar(connection: Connection, query: str) -> Any:
    return connection.execute(query).fetchall()[0][0]


def column(connection: Connection, query: str) -> list[Any]:
    return [row[0] for row in connection.execute(query).fetchall()]


def quote(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'


def qualified(name: str) -> str:
    """A dotted name for SQL, in which any part may be a reserved word."""
    return ".".join(map(quote, name.split(".")))


def listed(values: Iterable[object]) -> str:
    """Values in brackets, for SQL's IN. With none, no row matches."""
    return f"({', '.join(map(literal, values)) or 'null'})"


def literal(value: object) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool | int):
        return str(value)
    if isinstance(value, float):
        return f"'{float(value)!r}'::double"
    return "'" + str(value).replace("\0", "").replace("'", "''") + "'"
