"""Roughly how many seconds each file takes to write, by which the bar weighs them."""

import math
from collections.abc import Sequence

from termwh.engine.database import Connection
from termwh.export.plan import Export
from termwh.export.tables import set_sizes
from termwh.progress import shows_bars
from termwh.schema.size import term_cells
from termwh.warehouse.contents import read_contents

_SECONDS_FOR_A_FILE = 0.01
_SECONDS_FOR_A_VALUE = {"har": 2e-8, "parquet": 3e-8, "csv": 8e-8}
_RELATIONS = """
    select schema_name, table_name, list(column_name), any_value(estimated_size)
    from duckdb_columns() as columns
    left join duckdb_tables() using (database_name, schema_name, table_name)
    where database_name = current_database() and not columns.internal group by all
"""


def seconds_to_write(connection: Connection, exports: Sequence[Export]) -> dict[str, float]:
    values = _values_in_files(connection) if shows_bars() else {}
    seconds = {}
    for export in exports:
        form, _, name = export.name.partition("/")
        count = values.get(name.rpartition(".")[0], 0)
        seconds[export.name] = _SECONDS_FOR_A_FILE + count * _SECONDS_FOR_A_VALUE.get(form, 0)
    return seconds


def _values_in_files(connection: Connection) -> dict[str, int]:
    """Counting a view's rows would take as long as writing them, so it is taken to have every cell of its sets."""
    sizes = {schema: set_sizes(connection, schema) for schema in read_contents(connection).databases}
    master = sizes["term"]
    values = {"premod": term_cells(max(master["commodity"], master["margin"]), master["region"], master["margin"])}
    for schema, table, columns, rows in connection.execute(_RELATIONS).fetchall():
        if rows is None:
            of_keys = sizes.get("agg", master) if schema.startswith(("agg", "sim")) else master
            rows = math.prod(of_keys.get(key, 1) for key in {name.removesuffix("_id") for name in columns})
        values[f"{schema}/{table}"] = rows * len(columns)
    return values
