"""The option header_rows: each row of headings is a dimension, as each column of labels is."""

import numpy as np

from termwh.errors import some_of, suggest
from termwh.tables.addresses import column_index, parse_range
from termwh.tables.grid import Grid, folded, heading_key, looks_numeric, object_array, quoted
from termwh.tables.headings import Headings
from termwh.tables.layout import Layout
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn, select_labels, select_rows


def carried(cells: np.ndarray) -> np.ndarray:
    """A merged cell has its text only in its first place."""
    return cells[np.maximum.accumulate(np.arange(len(cells)) * (cells != ""))]


def read_stacked(
    grid: Grid, file: TableFile, keys: list[str], optional: list[str]
) -> tuple[Layout, dict[str, LabelColumn], np.ndarray]:
    """Return the layout, and the labels and address of each filled cell among the values."""
    levels = {name: row - 1 for name, row in file.header_rows.items()}
    height, width = grid.cells.shape
    if empty := [row + 1 for row in levels.values() if row >= height or not grid.filled[row].any()]:
        raise grid.error(f"header_rows names row {empty[0]}, which is empty; correct it")
    placed = {*levels, *file.blocks, *file.columns, *file.constants}
    if lacking := [key for key in keys if key not in placed and (key not in optional or key in file.where)]:
        raise grid.error(f'nothing holds the {lacking[0]}; name it in header_rows, or in columns as {lacking[0]} = "A"')
    sides = {key: _column(grid, name, levels) for key, name in file.columns.items()}
    filters = {name: _column(grid, name, levels) for name in file.where if name not in placed}
    labelled = [*sides.values(), *filters.values()]
    first_column = max(labelled, default=-1) + 1
    row_range, column_range = parse_range(file.range or "") or (slice(None), slice(first_column, None))
    rows = np.arange(height)[row_range]
    rows = rows[(rows > max(levels.values())) & grid.filled[rows].any(axis=1)]
    columns = [at for at in range(width)[column_range] if at not in labelled]
    while columns and not _holds_values(grid, rows, columns[0], levels):
        del columns[0]
    if not columns:
        raise grid.error("there are no numbers under header_rows; correct it, or the option range")

    places = np.array(columns)
    wanted, across = grid.filled[np.ix_(rows, places)].any(axis=0), {}
    for name, row in levels.items():
        across[name], kept = select_labels(grid, file, name, carried(grid.cells[row, places]))
        wanted &= kept
    if not wanted.any():
        raise grid.error("no column meets all the conditions of the option where; loosen them")
    captions, rows = _captions(grid, file, rows, columns[0])
    rows, down = select_rows(Headings(grid, None, rows, columns), file, rows, sides, filters)
    in_blocks = np.ones(len(rows), dtype=bool)
    for name, cells in captions.items():
        down[name], kept = select_labels(grid, file, name, cells[rows])
        in_blocks &= kept
    row_at, column_at = np.nonzero(grid.filled[np.ix_(rows, places)] & wanted & in_blocks[:, None])
    labels = {key: found.take(row_at) for key, found in down.items() if key in keys}
    labels |= {key: found.take(column_at) for key, found in across.items() if key in keys}
    return Layout(sides, columns), labels, grid.address(rows[row_at], places[column_at])


def _captions(grid: Grid, file: TableFile, rows: np.ndarray, width: int) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """For each entry of the option blocks, the caption over each row; and the rows that are no captions."""
    captions, left = {}, rows
    for name, labels in file.blocks.items():
        cells = np.full(len(grid.cells), "", dtype=object)
        for column in range(width):
            found = rows[LabelColumn.of(grid.cells[rows, column]).among(folded(labels))]
            cells[found] = grid.cells[found, column]
        if absent := [label for label in labels if folded([label]).isdisjoint(folded(cells))]:
            raise grid.error(f"the option blocks names {some_of(map(quoted, absent))}, but no row does; correct it")
        captions[name], left = carried(cells), left[cells[left] == ""]
    return captions, left


def _holds_values(grid: Grid, rows: np.ndarray, column: int, levels: dict[str, int]) -> bool:
    """A column of names may stand between the codes and the values."""
    cells = grid.cells[rows[grid.filled[rows, column]], column]
    is_headed = grid.filled[list(levels.values()), column].any()
    return bool(is_headed) and any(looks_numeric(cell) or len(cell) < 4 for cell in cells)


def _column(grid: Grid, name: str, levels: dict[str, int]) -> int:
    """A letter comes before a heading here, since sectors are often headed A, B and C."""
    letter = column_index(name) if len(name) < 3 else None
    if letter is not None and letter < grid.places.width:
        return letter
    headings = grid.cells[min(levels.values()) : max(levels.values()) + 2]
    found = np.flatnonzero(object_array(map(heading_key, headings.ravel())) == heading_key(name))
    if not len(found):
        known = [cell for cell in headings[:, :8].ravel() if isinstance(cell, str) and cell]
        raise grid.error(
            f'no column is headed "{name}"{suggest(name, [*known, *levels])}; give its letter, or a name from '
            f"header_rows ({some_of(map(quoted, levels))})"
        )
    return int(found[0]) % grid.places.width
