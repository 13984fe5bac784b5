"""Choosing the rows that hold data, and reading their labels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from termwh.errors import some_of, suggest
from termwh.tables.grid import Grid, as_label, as_text, folded, looks_numeric, object_array, quoted, row_span
from termwh.tables.headings import Headings
from termwh.tables.options import TableFile

_NOTE_WORD = re.compile(
    r"(?:data )?(?:sources?|notes?|footnotes?|legend|last updated?|fontes?|fuentes?|notas?|quellen?|lähde|källa|bron)"
    r" ?[:.]|©|# ",
    re.IGNORECASE,
)
_NOTE_MARK = re.compile(r"[*†‡#¹²³]|\(\w\) |\[\w\] |\w[/)] ")
_UNSPLIT = re.compile(r"(?:[,;|\t] ?| {2})[-−]?[0-9.]+$")
_ZERO = re.compile(r"0(?:[.,]0*)?")
_MOST_FOOTNOTES = 60


@dataclass(frozen=True)
class LabelColumn:
    """A column of labels, as positions in a list of the distinct ones."""

    codes: np.ndarray
    names: np.ndarray

    @classmethod
    def of(cls, cells: np.ndarray) -> "LabelColumn":
        codes, distinct = pd.factorize(cells)
        return cls(codes, object_array(map(as_label, distinct)))

    @classmethod
    def constant(cls, label: str, count: int) -> "LabelColumn":
        return cls(np.zeros(count, dtype=np.intp), object_array([label]))

    def take(self, positions: np.ndarray) -> "LabelColumn":
        return LabelColumn(self.codes[positions], self.names)

    def among(self, labels: set[str]) -> np.ndarray:
        """Mark the entries whose label, in lower case, is one of these."""
        return np.array([name.casefold() in labels for name in self.names], dtype=bool)[self.codes]

    def identities(self) -> np.ndarray:
        """Number the entries so that labels which differ only in case are the same."""
        return pd.factorize(object_array(name.casefold() for name in self.names))[0][self.codes]

    def __getitem__(self, position: int) -> str:
        return self.names[self.codes[position]]


def data_rows(headings: Headings, file: TableFile) -> np.ndarray:
    """Return the rows below the headings, less footnotes, comments and repeats of the headings."""
    grid, rows, columns = headings.grid, headings.body, headings.columns
    if grid.places.kind in ("parquet", "cube") or not len(rows):
        return rows
    if len(footnotes := rows[_first_footnote(headings) :]):
        grid.note(f"passed over {row_span(grid.places, footnotes)}, as footnotes")
        rows = rows[: -len(footnotes)]

    alone = rows[grid.filled[rows].sum(axis=1) == 1]
    comments = [row for row in alone if as_text(grid.cells[row, columns[0]]).startswith("# ")]
    could_be_data = len(columns) < 2 or all(looks_numeric(label) for label in headings.labels.values() if label)
    repeats = rows[:0] if could_be_data else rows
    for column in columns:
        repeats = repeats[grid.cells[repeats, column] == headings.cell(column)]
    for passed, reason in ((comments, "comments"), (repeats, "repeats of the headings")):
        if len(passed):
            grid.note(f"passed over {some_of(map(grid.places.row, passed))}, as {reason}")
            rows = np.setdiff1d(rows, passed)

    if grid.delimiter is not None:
        _check_lines(headings, file, rows, np.intersect1d(alone, rows) if len(alone) else alone)
    return rows


def _check_lines(headings: Headings, file: TableFile, rows: np.ndarray, alone: np.ndarray) -> None:
    """Find lines of text that were split into too many cells, or not split at all."""
    grid = headings.grid
    if headings.row is not None and not file.range:
        last = np.flatnonzero(grid.filled[headings.row])[-1]
        cause = (
            f"the row has more cells than there are headings; put quotes round any cell that holds "
            f"{_delimiter_name(grid)}, add the missing heading, or set the option range"
        )
        beyond = grid.filled[rows, last + 1 :]
        # A column of zeros under a blank heading is no sign that cells have slipped.
        for column in range(last + 1, last + 1 if grid.row_lengths is None else grid.row_lengths[headings.row]):
            if beyond[:, column - last - 1].all() and all(map(_ZERO.fullmatch, grid.cells[rows, column])):
                beyond[:, column - last - 1] = False
        grid.fault_each(grid.address(rows[beyond.any(axis=1)], last + 1), lambda _: cause)
    if len(headings.columns) > 1:
        unsplit = np.array([row for row in alone if _UNSPLIT.search(grid.cells[row, 0])], dtype=np.int64)
        remedy = f"the line is not divided by {_delimiter_name(grid)} as the others are; correct it"
        grid.fault_each(grid.address(unsplit, 0), lambda _: remedy)


def check_complete(grid: Grid, rows: np.ndarray, last_column: int, is_matrix: bool) -> None:
    """A line of text that ends early may have lost a cell, which leaves the later ones under the wrong headings."""
    if grid.row_lengths is None:
        return
    short = rows[(grid.row_lengths[rows] <= last_column) & (grid.row_lengths[rows] > 1)]
    # A triangle of distances, and CSV from old versions of Excel, leave out blank cells on many lines.
    if is_matrix and len(short) > 1:
        grid.note(f"read the missing cells at the end of {some_of(map(grid.places.row, short))} as blank")
    else:
        cause = f"the row ends early; add the missing cell, with just {_delimiter_name(grid)} if it is blank"
        grid.fault_each(grid.address(short, 0), lambda _: cause)


def _delimiter_name(grid: Grid) -> str:
    return {"\t": "a tab", " ": "a space"}.get(grid.delimiter or "", f'"{grid.delimiter}"')


def _first_footnote(headings: Headings) -> int:
    """Return the position among the body's rows at which nothing but notes is left."""
    grid, rows = headings.grid, headings.body
    start, is_doubtful = len(rows), False
    for at in range(len(rows) - 1, max(len(rows) - _MOST_FOOTNOTES, 0), -1):
        first, *others = (cell for cell in grid.cells[rows[at]] if cell != "")
        text = as_label(first)
        marked, announced = _NOTE_MARK.match(text), _NOTE_WORD.match(text)
        # An unquoted sentence is cut at its commas, and then fills fewer cells than a row of data.
        is_whole = not others or (" " in text and len(others) + 1 < len(headings.columns))
        words = " ".join(map(as_text, (first, *others))).split()
        is_sentence = len(words) > 3 and len(headings.columns) > 1
        # A short line without numbers may be a note too, if a blank line and a sure note come before it.
        is_short = len(others) + 1 < len(headings.columns) and not any(map(looks_numeric, (first, *others)))
        if not announced and not (is_whole and (marked or is_sentence) and not any(map(looks_numeric, others))):
            if is_short:
                is_doubtful = True
                continue
            break
        if is_doubtful and not (announced and rows[at] > rows[at - 1] + 1):
            continue
        if announced or (marked and len(headings.columns) > 1) or rows[at] > rows[at - 1] + 1:
            start = at
    return start


def select_rows(
    headings: Headings, file: TableFile, rows: np.ndarray, columns: Mapping[str, int], filters: Mapping[str, int]
) -> tuple[np.ndarray, dict[str, LabelColumn]]:
    """Apply the options where and skip, and return the rows that are left with the labels of each name."""
    grid = headings.grid
    kept = np.ones(len(rows), dtype=bool)
    for name, column in filters.items():
        kept &= _wanted(grid, file, name, LabelColumn.of(_column(grid, file, rows, column)))
    labels = {}
    for name, column in columns.items():
        labels[name], wanted = select_labels(grid, file, name, _column(grid, file, rows, column))
        kept &= wanted
    if file.where and len(rows) and not kept.any():
        raise grid.error("no row meets all the conditions of the option where; loosen them")
    return rows[kept], {name: found.take(kept) for name, found in labels.items()}


def select_labels(grid: Grid, file: TableFile, name: str, cells: np.ndarray) -> tuple[LabelColumn, np.ndarray]:
    """Return the labels as the option pattern cuts them, and mark those that where and skip leave in."""
    whole = LabelColumn.of(cells)
    labels = cut_labels(file, name, whole)
    kept = _wanted(grid, file, name, labels, whole) if name in file.where else np.ones(len(cells), dtype=bool)
    if skip := folded(file.skip):
        kept &= ~(labels.among(skip) | whole.among(skip))
    return labels, kept


def cut_labels(file: TableFile, name: str, whole: LabelColumn) -> LabelColumn:
    """Apply the option pattern. Without one for this name, the very same column comes back."""
    if pattern := file.pattern.get(name) if isinstance(file.pattern, Mapping) else file.pattern:
        return LabelColumn(whole.codes, object_array(_cut(pattern, label) for label in whole.names))
    return whole


def _cut(pattern: str, label: str) -> str:
    match = re.search(pattern, label)
    return (match and (match[match.re.groups] or "").strip()) or label


def _wanted(grid: Grid, file: TableFile, name: str, *spellings: LabelColumn) -> np.ndarray:
    names = spellings[0].names
    known = {label.casefold() for labels in spellings for label in labels.names}
    for label in file.where[name]:
        if not folded([label]) <= known:
            raise grid.error(
                f'the option where asks for {name} = "{label}", which does not occur{suggest(label, names[:5000])}; '
                f"there are {some_of(map(quoted, names)) or 'no rows'}"
            )
    return np.any([labels.among(folded(file.where[name])) for labels in spellings], axis=0)


def _column(grid: Grid, file: TableFile, rows: np.ndarray, column: int) -> np.ndarray:
    """A label that a workbook merges over several rows belongs to each of them."""
    if grid.merged and len(rows):
        shown = np.arange(len(grid.cells))
        for own, first, last in grid.merged:
            if own == column and first >= rows[0]:
                shown[first : last + 1] = first
        rows = np.where(grid.filled[rows, column], rows, shown[rows])
    if file.fill_down:
        rows = rows[np.maximum.accumulate(np.arange(len(rows)) * grid.filled[rows, column])]
    return grid.cells[rows, column]
