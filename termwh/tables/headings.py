"""Finding the row of headings, and the column that each wanted name refers to."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from termwh.errors import InputError, some_of, suggest
from termwh.tables.addresses import column_index, column_letters, parse_range
from termwh.tables.grid import Grid, as_label, heading_key, looks_numeric, quoted, row_span
from termwh.tables.options import TableFile

_SEARCHED_ROWS = 100
# A unit or footnote mark after a heading. A percentage is not passed over, since it changes the numbers.
_SUFFIX = re.compile(r"(?:\([^()%]{0,60}\)|\[[^\[\]%]{0,60}\]|[*:])$")

Spellings = dict[str, list[str]]


@dataclass
class Headings:
    """The table within a grid: its row of headings, and the rows and columns that hold anything."""

    grid: Grid
    row: int | None
    body: np.ndarray
    columns: list[int]

    def __post_init__(self) -> None:
        self.labels = {column: as_label(self.cell(column)) for column in self.columns}
        self._keys = {column: heading_key(label) for column, label in self.labels.items()}

    def cell(self, column: int) -> object:
        return "" if self.row is None else self.grid.cells[self.row, column]

    def find(self, spellings: Sequence[str], among: Sequence[int]) -> int | None:
        """Return the column headed by the first of the spellings that occurs."""
        for keys in (self._keys, {column: _SUFFIX.sub("", key) for column, key in self._keys.items()}):
            for spelling in spellings:
                found = [column for column in among if spelling and keys[column] == spelling]
                if len(found) > 1:
                    raise self.error(
                        f"columns {some_of(map(column_letters, found))} are all headed {quoted(spelling)}; "
                        "rename them, or choose one by its letter with the option columns"
                    )
                if found:
                    return found[0]
        return None

    def chosen(self, name: str, option: str) -> int:
        """Return the column that an option names by heading or, failing that, by letter."""
        column = self.find([heading_key(name)], self.columns)
        if column is None:
            column = column_index(name)
        if column is None or column >= self.grid.places.width:
            hint = suggest(name, self.labels.values())
            raise self.error(
                f'the option {option} names "{name}", but no column has that heading{hint}; {self.listed()}'
            )
        return column

    def label_column(self, file: TableFile) -> int | None:
        column = column_index(file.label_column or "")
        if column is not None and not self.grid.filled[:, column : column + 1].any():
            raise self.grid.error(f'label_column = "{file.label_column}" names an empty column; correct it')
        return column

    def claim(self, file: TableFile, spellings: Spellings) -> dict[str, int]:
        """Return the column of each wanted name that has one."""
        claimed = {name: self.chosen(heading, "columns") for name, heading in file.columns.items()}
        # A name's own heading comes before any other name's alias.
        for count in (1, None):
            for name, known in spellings.items():
                if name not in claimed and name not in file.constants:
                    column = self.find(known[:count], [c for c in self.columns if c not in claimed.values()])
                    if column is not None:
                        claimed[name] = column
        return claimed

    def listed(self) -> str:
        listed = some_of((quoted(label) for label in self.labels.values() if label), 12)
        return f"the headings are {listed}" if listed else "the columns have letters but no headings"

    def error(self, *causes: str) -> InputError:
        place = self.grid.places.source + ("" if self.row is None else f", {self.grid.places.row(self.row)}")
        return InputError(*(f"{place}: {cause}" for cause in causes))


def spellings_of(names: Sequence[str], aliases: Mapping[str, Sequence[str]]) -> Spellings:
    return {name: [heading_key(spelling) for spelling in (name, *aliases.get(name, ()))] for name in names}


def expected_headings(file: TableFile, spellings: Spellings) -> set[str]:
    own = (key for name, known in spellings.items() if name not in file.columns for key in known)
    return {*own, *map(heading_key, (*file.columns.values(), *file.where))} - {""}


def find_headings(grid: Grid, file: TableFile, expected: set[str]) -> Headings:
    height, width = grid.cells.shape
    row_range, column_range = (parse_range(file.range) if file.range else None) or (slice(None), slice(None))
    rows = np.arange(height)[row_range][grid.filled[row_range, column_range].any(axis=1)]
    if not len(rows):
        raise grid.error(f"the range {file.range} is empty; correct it" if file.range else "there is no table in it")
    columns = np.arange(width)[column_range]
    if file.header_row == 0:
        return Headings(grid, None, rows, columns[grid.filled[rows, column_range].any(axis=0)].tolist())
    if file.header_row is not None:
        header = file.header_row - 1
        if header >= height or not grid.filled[header, column_range].any():
            raise grid.error(f"header_row = {file.header_row} names an empty row; correct it")
    elif grid.places.kind in ("parquet", "cube"):
        header = 0
    else:
        header = rows[_header_position(grid.cells[rows[:_SEARCHED_ROWS], column_range], expected)]
        if len(titles := rows[rows < header]):
            grid.note(f"passed over {row_span(grid.places, titles)}, above the headings")
    body = rows[rows > header] if header <= rows[-1] else rows
    used = grid.filled[body, column_range].any(axis=0) | grid.filled[header, column_range]
    return Headings(grid, int(header), body, columns[used].tolist())


def _header_position(top: np.ndarray, expected: set[str]) -> int:
    """Choose the row that has most of the expected headings, or else the first that spans the table."""
    filled = top != ""
    counts = filled.sum(axis=1)
    first_column = filled[np.argmax(counts) :].any(axis=0).argmax()
    spans = filled[:, first_column + 1 :].sum(axis=1)
    # The widest row may be a title with commas in it, so the usual width counts and not the greatest.
    usual = min(spans.max(), max(np.sort(spans)[len(spans) * 3 // 4], 1))
    spanning = int(np.argmax(spans * 2 >= usual))

    def has_numbers(at: int) -> bool:
        return at < len(top) and any(map(looks_numeric, top[at, first_column + 1 :]))

    best, most, rows_of_numbers = spanning, 0, 0
    for at, row in enumerate(top):
        keys = set(map(heading_key, row[filled[at]]))
        found = len(expected & (keys | {_SUFFIX.sub("", key) for key in keys}))
        numeric = has_numbers(at)
        if at > spanning and found < 2:
            # One familiar word may be a label such as "Industry", so the row must also stand just above the numbers.
            heads_numbers = not numeric and rows_of_numbers < 2 and has_numbers(at + 1) and spans[at] >= spans[spanning]
            has_blank_corner = filled[spanning, first_column] and not filled[at, first_column]
            if heads_numbers and not most and (found or has_blank_corner):
                best, most = at, found
        elif found > most and not (counts[at] == 1 and at < spanning and (spans[at:] > 0).mean() > 0.5):
            best, most = at, found
        rows_of_numbers += numeric and at >= spanning
        if most and rows_of_numbers > 2:
            break
    return best
