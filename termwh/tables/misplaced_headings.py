"""Telling that the option header_row names the wrong row, which would otherwise show as many puzzling faults."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from termwh.errors import InputError
from termwh.tables.grid import Grid, folded, looks_numeric
from termwh.tables.headings import find_headings
from termwh.tables.merged_headings import LevelsError
from termwh.tables.options import TableFile

_Read = TypeVar("_Read")


def read_checking_header(
    grid: Grid, file: TableFile, expected: set[str], read: Callable[[Grid, TableFile], _Read]
) -> _Read:
    """Read the grid. Codes may be numbers, so a row of numbers alone does not show that header_row is wrong."""
    if not file.header_row or file.header_row > len(grid.cells) or grid.places.kind == "parquet":
        return read(grid, file)
    try:
        found = find_headings(replace(grid, notes=[]), replace(file, header_row=None), expected)
    except InputError:
        return read(grid, file)
    named = file.header_row - 1
    if found.row is None or found.row == named:
        return read(grid, file)
    first, *others = grid.cells[named, found.columns]
    cells = [cell for cell in others if cell != ""]
    is_data = found.row < named and any(map(looks_numeric, cells))
    is_title = named < found.row and len(cells) * 2 <= len(others)
    if not (is_data or is_title):
        return read(grid, file)
    fault = grid.error(
        f"header_row = {named + 1}, but row {named + 1} {'holds numbers' if is_data else 'is above the table'}, "
        f"and the headings are in row {found.row + 1}; set header_row = {found.row + 1}"
    )
    # In a table of sectors by sector, a row of data begins with one of the headings.
    sectors = folded(found.labels[column] for column in found.columns[1:] if grid.filled[named, column]) - {""}
    if is_data and all(map(looks_numeric, cells)) and not looks_numeric(first) and folded([first]) <= sectors:
        raise fault
    untouched = replace(grid, cells=grid.cells.copy(), notes=[], faults=[])
    try:
        return read(grid, file)
    except LevelsError:
        raise
    except InputError as error:
        try:
            read(untouched, replace(file, header_row=found.row + 1))
        except InputError:
            raise error from None
        raise fault from None
