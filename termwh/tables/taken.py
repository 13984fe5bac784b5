"""A matrix whose rows and columns the options give by address, so that nothing about it is left to be found."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from termwh.tables.addresses import column_index, column_letters, parse_lines
from termwh.tables.grid import Grid, object_array
from termwh.tables.layout import Layout
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn, cut_labels


def take_matrix(grid: Grid, file: TableFile, keys: Sequence[str]) -> tuple[Layout, dict[str, LabelColumn], np.ndarray]:
    """Return the layout, and the labels and address of each filled cell."""
    axes = [key for key in keys if key not in file.constants]
    if len(axes) != 2:
        raise grid.error(f"take_rows reads a matrix, but the keys are {', '.join(axes)}; set the others in constants")
    down, across = axes[::-1] if file.transpose else axes
    height, width = grid.cells.shape
    rows = _within(grid, "take_rows", parse_lines(file.take_rows or "", False), height)
    columns = _within(grid, "take_columns", parse_lines(file.take_columns or "", True), width)
    header, side = (file.header_row or 0) - 1, column_index(file.label_column or "") or 0
    if not 0 <= header < height or side >= width:
        raise grid.error("header_row or label_column lies outside the table; correct it")
    grid.places = replace(grid.places, with_column=True)
    row_labels = _labels(file, down, grid.cells[rows, side], [str(row + 1) for row in rows])
    column_labels = _labels(file, across, grid.cells[header, columns], list(map(column_letters, columns)))
    row_at, column_at = np.nonzero(grid.filled[np.ix_(rows, columns)])
    labels = {down: row_labels.take(row_at), across: column_labels.take(column_at)}
    return Layout({down: side}, list(columns), across), labels, grid.address(rows[row_at], columns[column_at])


def _within(grid: Grid, option: str, spans: list[range], size: int) -> np.ndarray:
    if not spans or max(span[-1] for span in spans) >= size:
        last = f"row {grid.cells.shape[0]} and column {column_letters(max(grid.cells.shape[1], 1) - 1)}"
        raise grid.error(f"{option} goes beyond the table, which ends at {last}; correct it")
    return np.unique(np.concatenate([np.array(span) for span in spans]))


def _labels(file: TableFile, key: str, cells: np.ndarray, places: list[str]) -> LabelColumn:
    found = cut_labels(file, key, LabelColumn.of(cells))
    return LabelColumn.of(object_array(file.rename.get(place, found[at]) for at, place in enumerate(places)))
