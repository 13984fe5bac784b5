"""A sheet of regional statistics as a list of cells, each with a label in every field."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from termwh.recognition.sheets import Sheet
from termwh.recognition.versions import years_in
from termwh.tables.rows import LabelColumn
from termwh.tables.stacked import carried
from termwh.vocabulary import says

Matcher = Callable[[list[str], str], set[str]]  # which of these labels, under this heading, are regions

_SEARCHED = 40
_MOST_LEVELS = 4


@dataclass(eq=False)
class Field:
    """A column of labels, a row of headings, or the captions that divide the rows into blocks."""

    kind: str  # "column", "row", "block" or "sheet"
    place: int
    heading: str
    labels: LabelColumn
    names: dict[str, str] = field(default_factory=dict)  # of a download's codes

    @cached_property
    def codes(self) -> np.ndarray:
        return pd.factorize(self.labels.names)[0][self.labels.codes]

    def distinct(self, kept: np.ndarray | slice = slice(None)) -> list[str]:
        return list(dict.fromkeys(self.labels.names[pd.unique(self.labels.codes[kept])]))

    def among(self, labels: list[str] | set[str]) -> np.ndarray:
        return self.labels.among({label.casefold() for label in labels})

    def text(self, label: str) -> str:
        return f"{label} {self.names.get(label, '')}".strip()


@dataclass
class LabelledCells:
    sheet: Sheet
    fields: list[Field]
    rows: np.ndarray
    columns: np.ndarray
    title: str
    header: int = 0  # the last row of headings
    fills_down: bool = False

    @cached_property
    def values(self) -> np.ndarray:
        return self.sheet.values[self.rows, self.columns]


def cells_of(sheet: Sheet, match: Matcher) -> LabelledCells | None:
    """None unless a column or a row holds the regions, beside numbers."""
    grid = sheet.grid
    if cube := grid.cube:
        fields = [
            Field("column", at, id_, LabelColumn.of(grid.cells[1:, at]), cube.names.get(id_, {}))
            for at, id_ in enumerate(cube.codes)
        ]
        rows = np.arange(1, len(grid.cells))
        return LabelledCells(sheet, fields, rows, np.full(len(rows), len(fields)), cube.title)
    found = max(_region_lines(sheet, match), key=lambda own: own[0], default=None)
    if found is None:
        return None
    _, is_row, line, places = found
    is_number = np.isfinite(sheet.values)
    if is_row:
        below = np.flatnonzero(is_number[:, places].any(axis=1))
        anchors = np.array(
            [row for row in below[below > line] if not _is_heading(sheet, row, places, False)], dtype=int
        )
    else:
        anchors = places[np.delete(is_number[places], line, axis=1).any(axis=1)]
        if not len(anchors):  # each region has a row to itself, above its sectors
            anchors = places[0] + np.flatnonzero(is_number[places[0] :].any(axis=1))
    if not len(anchors):
        return None
    counts = is_number[anchors].sum(axis=0)
    numeric = np.flatnonzero((counts > 0) & (counts >= 0.5 * sheet.is_text[anchors].sum(axis=0)))
    numeric = numeric[numeric >= places[0]] if is_row else numeric[numeric != line]
    above = (
        row
        for row in range(anchors[0] - 1, -1, -1)
        if (is_row and row == line) or _is_heading(sheet, row, numeric, True)
    )
    header = next(above, None)
    return None if header is None else _laid_out(sheet, header, numeric, anchors, None if is_row else line)


def _region_lines(sheet: Sheet, match: Matcher) -> Iterator[tuple[tuple[float, ...], bool, int, np.ndarray]]:
    for is_row, cells, values in ((False, sheet.grid.cells.T, sheet.values.T), (True, sheet.grid.cells, sheet.values)):
        for line in range(min(len(cells), _SEARCHED)):
            if (np.nan_to_num(values[line]) % 1).any():
                continue
            labels = LabelColumn.of(cells[line])
            distinct = [label for label in dict.fromkeys(labels.names) if label]
            heading = next((label for label in distinct[:8] if len(label) < 40 and says(label, "region")), "")
            if matched := match(distinct, "" if is_row else heading):
                is_named = any(map(str.isalpha, "".join(matched)))
                places = np.flatnonzero(labels.among({label.casefold() for label in matched}))
                yield (is_named, len(matched), not is_row, len(matched) / len(distinct)), is_row, line, places


def _is_heading(sheet: Sheet, row: int, columns: np.ndarray, by_codes: bool) -> bool:
    """Over numbers stand words, years, or codes that rise from left to right."""
    filled = columns[sheet.grid.filled[row, columns]]
    values = sheet.values[row, filled]
    numbers = values[np.isfinite(values)]
    if sheet.is_text[row, filled].sum() > len(numbers) or (
        len(filled) and not len(numbers) and not np.isfinite(sheet.values[:row, columns]).any()
    ):
        return True
    if not len(numbers) or (numbers % 1).any():
        return False
    are_years = len(numbers) + sheet.is_text[row, filled].sum() == len(filled) and all(
        years_in(sheet.text(row, at)) and len(sheet.text(row, at)) < 8 for at in filled[np.isfinite(values)]
    )
    # In a long table, a year stands over the same year, and the value beside it may only look like one.
    are_years &= row + 1 == len(sheet.values) or not (sheet.values[row + 1, filled] == values).any()
    is_first = not np.isfinite(sheet.values[:row, columns]).any()
    return are_years or (
        by_codes and is_first and bool((np.diff(numbers) > 0).all()) and not _has_words_above(sheet, row, columns)
    )


def _has_words_above(sheet: Sheet, row: int, columns: np.ndarray) -> bool:
    return bool((sheet.is_text[:row, columns].mean(axis=1) > 0.5).any())


def _laid_out(
    sheet: Sheet, header: int, numeric: np.ndarray, anchors: np.ndarray, side: int | None
) -> LabelledCells | None:
    grid = sheet.grid
    body = np.arange(header + 1, len(grid.cells))
    top = header
    while top and header - top + 1 < _MOST_LEVELS and grid.filled[top - 1, numeric].any():
        top -= 1
    headings = [
        next((text for row in range(header, top - 1, -1) if (text := sheet.text(row, at))), "")
        for at in range(grid.places.width)
    ]
    stated = [at for at in numeric if says(headings[at], "value") and len(headings[at].split()) < 3]
    if len(stated) != 1 or sheet.is_text[anchors, stated[0]].any():
        stated = [at for at in numeric if side is None or not _holds_labels(sheet, at, headings[at], anchors, side)]
    columns = np.array(stated or numeric[-1:], dtype=int)
    if not len(columns):
        return None
    rows = body[(grid.filled[np.ix_(body, columns)] & ~sheet.is_text[np.ix_(body, columns)]).any(axis=1)]
    if not len(rows):
        return None
    captions = _captions(sheet, body[body <= rows[-1]], rows, anchors, side)
    rows = rows[captions[rows] == ""]
    if not len(rows):
        return None
    row_at, column_at = np.nonzero(grid.filled[np.ix_(rows, columns)])
    sides = [
        at for at in range(grid.places.width) if at not in columns and grid.filled[body[body <= rows[-1]], at].any()
    ]
    sparse = [
        at
        for at in sides
        if at < columns[0] and grid.filled[rows, at].mean() < 0.7 and grid.filled[header + 1 : rows[0] + 1, at].any()
    ]
    fields = []
    for at in sides:
        cells = carried(grid.cells[body, at])[rows - body[0]] if at in sparse else grid.cells[rows, at]
        fields.append(Field("column", at, headings[at], LabelColumn.of(cells).take(row_at)))
    for row in range(header, top - 1, -1):
        fields.append(Field("row", row, "", LabelColumn.of(carried(grid.cells[row, columns])).take(column_at)))
    if not sparse and (captions != "").sum() > 1:
        fields.append(Field("block", 0, "", LabelColumn.of(carried(captions)[rows]).take(row_at)))
    title = " ".join(str(cell) for cell in grid.cells[:top][-12:].ravel() if cell != "")
    return LabelledCells(sheet, fields, rows[row_at], columns[column_at], title, header, bool(sparse))


def _captions(sheet: Sheet, body: np.ndarray, rows: np.ndarray, anchors: np.ndarray, side: int | None) -> np.ndarray:
    """The text of each row that heads a block: it stands alone, or is a region with its total above its sectors."""
    grid = sheet.grid
    texts = np.full(len(grid.cells), "", dtype=object)
    alone = np.setdiff1d(body[grid.filled[body].sum(axis=1) == 1], rows)
    texts[alone] = grid.cells[alone, grid.filled[alone].argmax(axis=1)]
    if side is not None:
        labels = pd.Series(grid.cells[rows, side], rows)
        counts = labels.map(labels.value_counts())
        if (counts.reindex(anchors) == 1).all() and ((counts >= len(anchors)) & (labels != "")).mean() > 0.6:
            once = rows[(counts == 1).to_numpy()]
            texts[once] = grid.cells[once, side]
    return texts


def with_region(cells: LabelledCells, region: str) -> LabelledCells:
    own = Field("sheet", 0, "", LabelColumn.constant(region, len(cells.rows)))
    return replace(cells, fields=[own, *cells.fields])


def cells_without_regions(sheet: Sheet) -> LabelledCells | None:
    """For a sheet that is all about one region. Its fullest rows of numbers are data."""
    counts = np.isfinite(sheet.values).sum(axis=1)
    rows = np.flatnonzero((counts > 0) & (counts >= counts.max() / 2))
    numeric = np.flatnonzero(np.isfinite(sheet.values[rows]).sum(axis=0) > len(rows) / 2)
    anchors = rows[[not _is_heading(sheet, row, numeric, False) for row in rows.tolist()]]
    if not len(anchors) or not len(numeric) or not sheet.is_text[anchors].any():
        return None
    header = next((row for row in range(anchors[0] - 1, -1, -1) if _is_heading(sheet, row, numeric, True)), None)
    side = int(sheet.is_text[anchors].sum(axis=0).argmax())
    return None if header is None else _laid_out(sheet, header, numeric[numeric > side], anchors, None)


def _holds_labels(sheet: Sheet, column: int, heading: str, rows: np.ndarray, side: int) -> bool:
    """Codes and years are numbers too. They are headed as such, stand among the labels, or recur for every region."""
    if years_in(heading):
        return False
    values = sheet.values[rows, column]
    if (np.nan_to_num(values) % 1).any():
        return says(heading, "code") or says(heading, "sector")
    is_last = not np.isfinite(sheet.values[rows, column + 1 :]).any()
    areas, count = len(set(sheet.grid.cells[rows, side])), len(set(sheet.grid.cells[rows, column]))
    recurs = len(rows) >= 2 * areas and count * areas <= len(rows) and np.nanmax(np.abs(values)) > 0
    is_named = len(heading.split()) < 4 and (says(heading, "code") or says(heading, "region"))
    recurs |= says(heading, "sector") and len(rows) >= 2 * areas and count * 3 <= len(rows)
    if is_last:
        return is_named and recurs
    after = sheet.grid.cells[rows, column + 1][sheet.is_text[rows, column + 1]]
    before_words = len(after) > 0.9 * len(rows) and (len(set(after)) == count > 3 or max(map(len, after)) > 3)
    return bool(column < side or is_named or recurs or before_words)
