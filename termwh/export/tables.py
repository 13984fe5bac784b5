"""Every published relation as a Parquet or CSV file. A very large view is left as the SQL over its factors."""

import math
from collections.abc import Collection
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path

from termwh.engine.database import Connection, dotted_names, literal, qualified, quote
from termwh.export.plan import Export, causes_of
from termwh.schema.sets import REGION_KEYS, SET_TABLES
from termwh.schema.stages import WORKING_SCHEMAS, Step
from termwh.warehouse.cells import CELLS_SCHEMA, FACTORS, NUMBERED_ARRAYS, cells_in_factors
from termwh.warehouse.contents import read_contents

TABLE_FORMATS = ("parquet", "csv")

# Views with more cells than this, zeros included, stay factored. Those of the working schemas have a lower limit.
_MOST_CELLS = 20_000_000
_MOST_WORKING_CELLS = 2_000_000
_MOST_INPUT_OUTPUT_CELLS = 100_000  # that table alone would be larger than all the others together

# Keeping the order of millions of rows takes half as long again, and memory that grows with them.
# A small dictionary holds the labels, and is soon given up for the numbers.
_UNORDERED = ", preserve_order false, row_group_size 32768, dictionary_size_limit 1024"
_LONG_RELATIONS = {qualified(f"sim.{table}") for table in ("yearly_results", *(own.table for own in NUMBERED_ARRAYS))}

_COLUMNS = """
    select schema_name || '.' || table_name, list(column_name order by column_index),
        list(data_type order by column_index)
    from duckdb_columns() where database_name = current_database() and not internal group by all order by 1
"""
_VIEWS = """
    select schema_name || '.' || view_name, sql from duckdb_views()
    where database_name = current_database() and not internal
"""


def table_exports(connection: Connection, form: str, expand: bool) -> list[Export]:
    columns = _columns(connection)
    factored = _factored(connection, columns, expand)
    wanted = [name for name in columns if expand or name.partition(".")[0] not in WORKING_SCHEMAS]
    reads = _reads_behind(wanted, factored, columns)
    needed = set(wanted).union(*reads.values())
    stored = [name for name in columns if name in needed and name not in reads]
    joined = [factored[name] for name in TopologicalSorter(reads).static_order() if name in reads]
    exports = [_export(name, columns[name], form) for name in stored]
    readers = {name: _reader(name, columns[name], form) for name in stored}
    return [*exports, Export(f"{form}/views.sql", {Step.MART}, partial(_write_views, readers, joined, needed))]


def exports_among(connection: Connection, form: str, relations: Collection[str]) -> list[Export]:
    """Those files of some relations that are sure to be among the default exports, whatever else is yet to be made."""
    columns = {
        name: own
        for name, own in _columns(connection).items()
        if name in relations and name.partition(".")[0] not in WORKING_SCHEMAS
    }
    factored = _factored(connection, columns, expand=False)
    return [_export(name, own, form) for name, own in columns.items() if name not in factored]


def _columns(connection: Connection) -> dict[str, dict[str, str]]:
    described = connection.execute(_COLUMNS).fetchall()
    return {name: dict(zip(names, types, strict=True)) for name, names, types in described}


def _factored(connection: Connection, columns: dict[str, dict[str, str]], expand: bool) -> dict[str, str]:
    """The SQL of each of these relations that is a view too large to store."""
    views = {name: sql for name, sql in connection.execute(_VIEWS).fetchall() if name in columns}
    sizes = {schema: set_sizes(connection, schema) for schema in read_contents(connection).databases}

    def is_too_large(view: str) -> bool:
        schema, _, table = view.partition(".")
        if schema == "sim":  # what is stored cell by cell is also exported so
            return table in FACTORS and not expand and cells_in_factors(connection, table) > _MOST_CELLS
        return schema == CELLS_SCHEMA or _is_too_large(view, list(columns[view]), sizes, expand)

    return {name: sql for name, sql in views.items() if is_too_large(name)}


def _export(relation: str, columns: dict[str, str], form: str) -> Export:
    return Export(f"{form}/{_file(relation, form)}", causes_of(relation), partial(_copy, relation, columns, form))


def _reads_behind(wanted: list[str], views: dict[str, str], relations: Collection[str]) -> dict[str, set[str]]:
    """What is read by each of `views` that is wanted, or that a wanted one reads."""
    reads: dict[str, set[str]] = {}
    pending = list(wanted)
    while pending:
        name = pending.pop()
        if name in views and name not in reads:
            reads[name] = dotted_names(views[name]).intersection(relations) - {name}
            pending += reads[name]
    return reads


def set_sizes(connection: Connection, schema: str) -> dict[str, int]:
    # As subqueries in one row they take ten times as long, since DuckDB weighs every order of joining them.
    counts = (f"select {literal(key)}, count(*) from {schema}.{table}" for key, table in SET_TABLES.items())
    sizes: dict[str, int] = dict(connection.execute(" union all ".join(counts)).fetchall())
    return sizes | dict.fromkeys(REGION_KEYS, sizes["region"])


def _is_too_large(view: str, columns: list[str], sizes: dict[str, dict[str, int]], expand: bool) -> bool:
    schema = view.partition(".")[0]
    of_keys = sizes["agg" if schema.startswith("agg") else "term"]
    cells = math.prod(of_keys.get(name.removesuffix("_id"), 1) for name in columns)
    if view == "mart.fact_input_output":
        return cells > _MOST_INPUT_OUTPUT_CELLS and not expand
    return cells > _MOST_WORKING_CELLS if schema in WORKING_SCHEMAS else cells > _MOST_CELLS and not expand


def _file(relation: str, form: str) -> str:
    return f"{relation.replace('.', '/')}.{form}"


def _copy(relation: str, columns: dict[str, str], form: str, connection: Connection, path: Path) -> None:
    copy_rows(qualified(relation), columns, form, connection, path)


def copy_rows(rows: str, columns: dict[str, str], form: str, connection: Connection, path: Path) -> None:
    listed = ", ".join(
        _inert(name) if form == "csv" and kind == "VARCHAR" else quote(name) for name, kind in columns.items()
    )
    options = _UNORDERED if form == "parquet" and rows in _LONG_RELATIONS else ""
    connection.execute(f"copy (select {listed} from {rows}) to {literal(str(path))} (format {form}{options})")
    if form == "csv":
        _mark_as_utf8(path)


def _inert(column: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    name = quote(column)
    runs = rf"regexp_matches({name}, '^\s*[=+@\t\r-]') and try_cast({name} as double) is null"
    return f"if({runs}, '''' || {name}, {name}) as {name}"


def _mark_as_utf8(path: Path) -> None:
    """Excel reads accents wrongly without a byte-order mark. Files too long for Excel are left alone."""
    if path.stat().st_size < 100_000_000 and not (content := path.read_bytes()).isascii():
        path.write_bytes(b"\xef\xbb\xbf" + content)


def _reader(relation: str, columns: dict[str, str], form: str) -> str:
    """A query for a file's rows as they were. Left to guess, DuckDB would read the labels 1.1 and 1.10 as one."""
    file = literal(_file(relation, form))
    if form != "csv":
        return f"from {file}"
    types = ", ".join(f"{literal(name)}: {literal(kind)}" for name, kind in columns.items())
    listed = ", ".join(
        rf"regexp_replace({quote(name)}, '^''(\s*[=+@\t\r-])', '\1') as {quote(name)}"
        if kind == "VARCHAR"
        else quote(name)
        for name, kind in columns.items()
    )
    return f"select {listed} from read_csv({file}, header = true, auto_detect = false, columns = {{{types}}})"


def _write_views(stored: dict[str, str], joined: list[str], names: set[str], _: Connection, path: Path) -> None:
    schemas = sorted({name.partition(".")[0] for name in names})
    lines = [
        "-- Run this in DuckDB from this folder to query the files as the warehouse.",
        "-- The last views, if any, are too large to store, and are joined from their factors.",
        *(f"create schema if not exists {quote(schema)};" for schema in schemas),
        *(f"create view {qualified(name)} as {query};" for name, query in stored.items()),
        *joined,
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
