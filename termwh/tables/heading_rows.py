"""Headings that are spread over several rows, as where industries have codes in one and final demand in another."""

import numpy as np

from termwh.errors import some_of
from termwh.tables.grid import as_label, folded, looks_numeric, row_span
from termwh.tables.headings import Headings
from termwh.tables.options import TableFile

_NEARBY_ROWS = 4
_SAMPLE_ROWS = 200


def fill_headings(headings: Headings, file: TableFile) -> Headings:
    """Give each column of numbers that lacks a heading the one that a nearby row of headings has for it."""
    grid, header, body = headings.grid, headings.row, headings.body
    if header is None or not len(body) or body[0] < header or grid.places.kind == "parquet":
        return headings
    side = headings.label_column(file)
    side = headings.columns[0] if side is None else side
    if all(label for column, label in headings.labels.items() if column != side):
        return headings
    sample = grid.cells[body[:_SAMPLE_ROWS]]
    columns = np.array(
        [c for c in headings.columns if c != side and any(map(looks_numeric, sample[:, c]))], dtype=np.intp
    )
    headed, marks = grid.filled[header, columns], folded((*file.zero, *file.missing))

    def complements(row: int) -> bool:
        return headed.any() and not grid.filled[row, columns[headed]].any()

    def holds_headings(row: int) -> bool:
        cells = grid.cells[row, columns[grid.filled[row, columns]]]
        if any(map(looks_numeric, cells)):  # codes may be numbers, but then the row has no label as data would
            return complements(row) and not grid.filled[row, side] and len(set(cells)) == len(cells)
        return folded(cells).isdisjoint(marks) and all(any(map(str.isalnum, cell)) for cell in cells)

    below = body[:_NEARBY_ROWS].tolist()
    below = below[: next((at for at, row in enumerate(below) if not holds_headings(row)), len(below))]
    above = range(header - 1, max(header - _NEARBY_ROWS, 0) - 1, -1) if file.header_row else ()
    # A row that is blank wherever the headings are not holds the rest of the codes. Other rows hold names.
    donors = [row for row in (*below, *above) if complements(row)] + (below if file.header_row else [])
    used = []
    for row in donors:
        gaps = columns[~grid.filled[header, columns] & grid.filled[row, columns]]
        if len(gaps):
            grid.cells[header, gaps], grid.filled[header, gaps] = grid.cells[row, gaps], True
            taken = some_of(map(as_label, grid.cells[row, gaps]))
            grid.note(f"took the headings {taken} from {grid.places.row(row)}, as {grid.places.row(header)} lacks them")
            used.append(row)
    if not used:
        return headings
    passed = [row for row in below if row <= max(used) or file.header_row]
    if names := [row for row in passed if row not in used]:
        grid.note(f"passed over {row_span(grid.places, names)}, as more headings")
    if not grid.filled[header, side] and grid.filled[passed, side].any():
        # The row labels are headed lower down, so a word such as "Use" before the codes is about the codes.
        named = folded((*file.columns.values(), *file.where))
        for column in range(side + 1, columns[0]):
            if as_label(grid.cells[header, column]).casefold() not in named:
                grid.cells[header, column], grid.filled[header, column] = "", False
    return Headings(grid, header, body[len(passed) :], headings.columns)
