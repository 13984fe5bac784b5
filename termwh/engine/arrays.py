"""Move between long-form relations and dense arrays, aligned by label."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from termwh.engine.arrow import label_column, list_column, number_column, numbers_in, text_column
from termwh.engine.database import Connection, listed, literal, quote

Dimensions = Mapping[str, Sequence[str]]  # each key column's labels, in the array's order of dimensions
CellChunk = tuple[Sequence[np.ndarray], np.ndarray]  # 0-based indices for each dimension, and values

_CELLS_PER_CHUNK = 2_000_000
_ROWS_PER_BATCH = 131_072  # each core of DuckDB takes whole batches
_CELLS_PER_SLAB = 32_000_000
_NUMBER_IN_SQL_FROM = 300_000  # cells; then it pays to keep the labels inside DuckDB


def fetch_array(connection: Connection, relation: str, labels: Dimensions) -> np.ndarray:
    """The `value` column of a relation, or of a query in brackets, as a dense array.

    Absent cells are 0, and rows with other labels are left out.
    """
    return _fill_by_label(connection, relation, labels, np.zeros(tuple(map(len, labels.values()))))


def fetch_numbered(connection: Connection, relation: str, sizes: Mapping[str, int]) -> np.ndarray:
    """The same, for a relation that has a column KEY_id, the label's position from 1, in place of each key."""
    return _fill_by_number(connection, relation, list(sizes), np.zeros(tuple(sizes.values())))


def fetch_slabs(connection: Connection, relation: str, labels: Dimensions, *, numbered: bool) -> Iterator[np.ndarray]:
    """A relation in single precision, in consecutive pieces along its last dimension. A numbered one is faster."""
    *leading, last = map(len, labels.values())
    key = list(labels)[-1]
    step = max(1, _CELLS_PER_SLAB // max(1, math.prod(leading)))
    for first in range(0, last, step):
        slab = np.zeros((*leading, min(step, last - first)), np.float32, order="F")
        if numbered:
            yield _fill_by_number(connection, relation, list(labels), slab, first)
        else:
            own = labels[key][first : first + step]
            rows = f"(from {relation} where {quote(key)} in ({', '.join(map(literal, own))}))"
            yield _fill_by_label(connection, rows if step < last else relation, {**labels, key: own}, slab)


def _fill_by_label(connection: Connection, relation: str, labels: Dimensions, array: np.ndarray) -> np.ndarray:
    if array.size >= _NUMBER_IN_SQL_FROM:
        positions = (
            f"enum_code(try_cast({quote(key)} as enum{listed(names)}))::integer + 1 as {key}_id"
            for key, names in labels.items()
        )
        numbered = f"(select {', '.join(positions)}, value from {relation})"
        return _fill_by_number(connection, numbered, list(labels), array)
    sets = [text_column(names) for names in labels.values()]
    flat = array.ravel(order="K")
    for batch in _batches(connection, f"select {', '.join(map(quote, labels))}, value from {relation}"):
        offsets = np.zeros(batch.num_rows, np.int64)
        for column, known, stride in zip(batch.columns, sets, array.strides, strict=False):
            at = numbers_in(pc.index_in(column, value_set=known.cast(column.type)), np.int32, -1)
            offsets += np.where(at < 0, -array.size - 1, at * np.int64(stride // array.itemsize))
        is_known = offsets >= 0
        flat[offsets[is_known]] = numbers_in(batch.columns[-1], float, np.nan)[is_known]
    return array


def _fill_by_number(
    connection: Connection, relation: str, keys: list[str], array: np.ndarray, first: int | None = None
) -> np.ndarray:
    """With `first`, the array is the slab that starts there."""
    strides = [stride // array.itemsize for stride in array.strides]
    offset = " + ".join(f"({key}_id - 1)::bigint * {stride}" for key, stride in zip(keys, strides, strict=True))
    query = f"select {offset} - {(first or 0) * strides[-1]}, value from {relation}"
    if first is not None:
        query += f" where {keys[-1]}_id between {first + 1} and {first + array.shape[-1]}"
    flat = array.ravel(order="K")
    for batch in _batches(connection, query):
        if batch.column(0).null_count:
            batch = batch.filter(batch.column(0).is_valid())
        flat[numbers_in(batch.column(0), np.int64, 0)] = numbers_in(batch.column(1), float, np.nan)
    return array


def _batches(connection: Connection, query: str) -> pa.RecordBatchReader:
    return pa.RecordBatchReader.from_stream(connection.sql(query))


def nonzero_cells(array: np.ndarray) -> Iterator[CellChunk]:
    """The non-zero cells of an array, a bounded number at a time."""
    flat = array.reshape(-1)
    for first in range(0, flat.size, _CELLS_PER_CHUNK):
        found = np.flatnonzero(flat[first : first + _CELLS_PER_CHUNK] != 0) + first
        yield np.unravel_index(found, array.shape), flat[found]


def every_cell(array: np.ndarray) -> CellChunk:
    return [index.ravel() for index in np.indices(array.shape)], array.ravel()


def append_numbered(
    connection: Connection,
    table: str,
    simulation: str,
    indices: Mapping[str, np.ndarray],
    labels: Dimensions,
    columns: Mapping[str, np.ndarray],
) -> None:
    """Append rows with `simulation`, KEY_id for each of `indices`, KEY for each of `labels`, and further columns.

    A column with two dimensions is one of lists.
    """
    arrays = {f"{key}_id": number_column(index.astype(np.int16) + 1) for key, index in indices.items()}
    arrays |= {key: label_column(indices[key], names) for key, names in labels.items()}
    for name, values in columns.items():
        numbers = number_column(values)
        arrays[name] = numbers if values.ndim == 1 else list_column(numbers, np.full(len(values), values.shape[1]))
    rows = pa.table(arrays)
    connection.register("new_cells", pa.Table.from_batches(rows.to_batches(_ROWS_PER_BATCH), rows.schema))
    connection.execute(f"insert into {table} by name select {literal(simulation)} as simulation, * from new_cells")
    connection.unregister("new_cells")


def append_cells(
    connection: Connection,
    table: str,
    labels: Dimensions,
    chunks: Iterable[CellChunk],
    constants: Mapping[str, str] = {},
) -> None:
    """Append cells to a table that has the key columns, the `constants` columns and `value`."""
    texts = {key: text_column(names) for key, names in labels.items()}
    for indices, values in chunks:
        columns = {key: label_column(index, texts[key]) for key, index in zip(labels, indices, strict=True)}
        columns |= {key: label_column(np.zeros(len(values), np.int32), [text]) for key, text in constants.items()}
        connection.register("new_cells", pa.table({**columns, "value": number_column(values.astype(np.float64))}))
        connection.execute(f"insert into {table} by name select * from new_cells")
        connection.unregister("new_cells")


def append_rows(connection: Connection, table: str, rows: Sequence[Sequence[str | float]]) -> None:
    """Append rows of texts and numbers that are too many to spell out quickly in a statement."""
    if rows:
        columns = [
            text_column(own) if isinstance(own[0], str) else number_column(np.array(own))
            for own in zip(*rows, strict=True)
        ]
        connection.register("new_rows", pa.table({f"c{at}": own for at, own in enumerate(columns)}))
        connection.execute(f"insert into {table} from new_rows")
        connection.unregister("new_rows")
