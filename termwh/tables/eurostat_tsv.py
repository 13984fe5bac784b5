"""Eurostat's TSV, whose first cell holds a line's codes and whose columns are years, to a long grid."""

import re

import numpy as np

from termwh.tables.grid import Grid, as_label, check_size, object_array
from termwh.tables.observations import Observations, check_dimensions, flagged_numbers, long_grid
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn

# Without a comma this would be the corner of an ordinary matrix, such as region\commodity.
_START = re.compile(r'\s*"?\w++(?:,\w++)++\\\w++"? *\t')


def is_eurostat_tsv(text: str) -> bool:
    return bool(_START.match(text))


def tsv_dimensions(text: Grid) -> list[str]:
    """Return the ids of the dimensions. The last is that of the columns."""
    return re.split(r"[,\\]", text.cells[text.filled.any(axis=1).argmax(), 0])


def read_eurostat_tsv(text: Grid, file: TableFile) -> Grid:
    source, ids = text.places.source, tsv_dimensions(text)
    check_dimensions(source, ids)
    rows = np.flatnonzero(text.filled.any(axis=1))
    header, columns = rows[0], np.flatnonzero(text.filled[rows[0]])[1:]
    rows = rows[text.cells[rows, 0] != text.cells[header, 0]]
    _check_lines(text, header, rows, len(ids) - 1)

    # A blank cell says nothing, and in a download of many years most cells are ":".
    block = text.cells[np.ix_(rows, columns)]
    row_at, column_at = np.nonzero((block != "") & ((block != ":") | (":" in file.zero)))
    codes = object_array(",".join(text.cells[rows, 0]).split(",") if len(rows) else []).reshape(-1, len(ids) - 1)
    dimensions = {id_: _compact(LabelColumn.of(codes[:, at])).take(row_at) for at, id_ in enumerate(ids[:-1])}
    dimensions[ids[-1]] = LabelColumn(column_at, object_array(map(as_label, text.cells[header, columns])))
    values, flags = flagged_numbers(text, file, text.address(rows[row_at], columns[column_at]))
    lines = np.asarray(text.places.lines)[rows][row_at]
    return long_grid(Observations(source, dimensions, values, flags, lines), file, "", {})


def _compact(column: LabelColumn) -> LabelColumn:
    return LabelColumn(column.codes.astype(np.min_scalar_type(len(column.names))), column.names)


def _check_lines(text: Grid, header: int, rows: np.ndarray, count: int) -> None:
    remedy = "correct it, or download the file again"
    miscounted = np.array([cell.count(",") + 1 != count for cell in text.cells[rows, 0]], dtype=bool)
    text.fault_each(
        text.address(rows[miscounted], 0), lambda _: f"the line does not begin with {count} codes; {remedy}"
    )
    uneven = text.filled[np.ix_(rows, ~text.filled[header])].any(axis=1)
    if text.row_lengths is not None:
        uneven |= text.row_lengths[rows] <= np.flatnonzero(text.filled[header])[-1]
    cause = f"the line does not have a cell for each heading; {remedy}"
    text.fault_each(text.address(rows[uneven & ~miscounted], 0), lambda _: cause)
    text.raise_faults()
    check_size(text.places.source, len(rows), count)
