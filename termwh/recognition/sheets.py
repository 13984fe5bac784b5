"""The sheets of a folder's files, with each cell taken as a number, a mark such as "-", a text or a blank."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from termwh.tables import TableFile
from termwh.tables.formats import is_workbook, read_grid
from termwh.tables.grid import Grid, as_label
from termwh.tables.numerals import both_readings
from termwh.tables.workbook import look_through, sheet_names

MARK = re.compile(r"[-‐–—−－.:…·*]{1,4}|[xXc×/]|\[[xczw]\]|\([DSXxc]\)|(?i:n/a|n\.[ad]\.?)|NA|NaN")
FLAGGED = re.compile(r"(.{0,40}\d) ?(\*{1,3}|[per]|\([per]\)|\[[per]\])")  # provisional, estimated or revised


@dataclass(eq=False)
class Sheet:
    path: Path
    name: str  # empty unless the file is a workbook
    grid: Grid
    values: np.ndarray  # NaN where a cell is no number
    is_text: np.ndarray
    decimal: str  # empty unless numbers are written with separators

    def text(self, row: int, column: int) -> str:
        return as_label(self.grid.cells[row, column])

    @property
    def source(self) -> str:
        return self.grid.places.source


def names_of_sheets(path: Path) -> list[str]:
    return sheet_names(path) if is_workbook(path) else [""]


def read_sheets(path: Path, names: list[str]) -> list[Sheet]:
    grids = {"": read_grid(TableFile(path), ())} if names == [""] else look_through(path, names)
    return [sheet for name, grid in grids.items() if grid.filled.any() for sheet in _sheets_of(path, name, grid)]


def _without_flag(cell: object) -> object:
    flagged = FLAGGED.fullmatch(cell) if isinstance(cell, str) else None
    return flagged[1] if flagged else cell


def _sheets_of(path: Path, name: str, grid: Grid) -> Iterator[Sheet]:
    """Where 1,234 may be either of two numbers, there is a sheet for each, and the balance tells which is meant."""
    codes, distinct = pd.factorize(grid.cells.ravel())
    readings = np.array([both_readings(_without_flag(cell)) for cell in distinct], dtype=float).reshape(-1, 2)
    readings[~(np.abs(readings) < 1e100)] = np.nan
    is_word = np.array([isinstance(cell, str) and bool(cell) and not MARK.fullmatch(cell) for cell in distinct])
    counts = np.bincount(codes)
    by_point, by_comma = (counts[np.isfinite(reading)].sum() for reading in readings.T)
    differ = not np.array_equal(readings[:, 0], readings[:, 1], equal_nan=True)
    marks = (
        [","]
        if by_comma > by_point
        else [".", ","]
        if by_comma == by_point and differ and grid.delimiter != ","
        else ["."]
    )
    for mark in marks:
        numbers = readings[:, ".,".index(mark)]
        values, is_text = (kind[codes].reshape(grid.cells.shape) for kind in (numbers, is_word & np.isnan(numbers)))
        yield Sheet(path, name, grid, values, is_text, mark if differ else "")
