"""SDMX-CSV, of version 1.0 or 2.0, from its cells as text to a long grid."""

import re

import numpy as np

from termwh.tables.grid import Grid, object_array
from termwh.tables.observations import Observations, check_dimensions, flagged_numbers, long_grid
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn

VALUE = "OBS_VALUE"

_START = re.compile(r'\s*"?(?:DATAFLOW|STRUCTURE(?:\[.{1,2}\])?)"?([,;\t|])[^\n]*?\bOBS_VALUE\b', re.IGNORECASE)
_ABOUT_THE_FILE = re.compile(r"DATAFLOW|STRUCTURE(?:_ID|_NAME|\[.*)?|ACTION|LAST UPDATE|SERIES_KEY|OBS_KEY")
_CODE_AND_LABEL = re.compile(r"([\w.@$*+-]+) ?: ?(.*)")
# The columns of flags, each with the code that says there is nothing to flag.
_FLAGS = {"OBS_FLAG": "", "OBS_STATUS": "A", "CONF_STATUS": "F", "OBS_CONF": "F"}


def sdmx_delimiter(text: str) -> str | None:
    """Return what separates the cells, if the text is SDMX-CSV."""
    match = _START.match(text)
    return match[1] if match else None


def sdmx_dimensions(text: Grid) -> dict[int, str]:
    """Return the id of each dimension by its column. Dimensions come before the value, and attributes after it."""
    ids = _ids(text)
    upper = [id_.upper() for id_ in ids]
    before = upper[: upper.index(VALUE)] if VALUE in upper else []
    columns = [at for at, id_ in enumerate(before) if not _ABOUT_THE_FILE.fullmatch(id_)]
    return {at: ids[at] for at in (columns[::2] if _has_label_columns(text, columns) else columns)}


def read_sdmx(text: Grid, file: TableFile) -> Grid:
    source, ids = text.places.source, sdmx_dimensions(text)
    check_dimensions(source, list(ids.values()))
    column_of = {id_.upper(): at for at, id_ in reversed(list(enumerate(_ids(text))))}
    rows = _data_rows(text, column_of)
    dimensions, names = {}, {}
    for at, id_ in ids.items():
        dimensions[id_], names[id_] = _split(LabelColumn.of(text.cells[rows, at]))
        if at + 1 not in ids and at + 1 < column_of[VALUE]:
            first = rows[np.unique(dimensions[id_].codes, return_index=True)[1]]
            pairs = zip(dimensions[id_].names, text.cells[first, at + 1], strict=True)
            names[id_] = {code: label for code, label in pairs if label}
    values, flags = flagged_numbers(text, file, text.address(rows, column_of[VALUE]))
    marks = flags.names[flags.codes]
    for heading in (heading for heading in _FLAGS if heading in column_of):
        found, _ = _split(LabelColumn.of(text.cells[rows, column_of[heading]]))
        marks += object_array("" if flag == _FLAGS[heading] else f" {flag}" for flag in found.names)[found.codes]
    titles = [column_of[heading] for heading in ("STRUCTURE_NAME", "STRUCTURE_ID", "DATAFLOW") if heading in column_of]
    title = next((cell for row in rows[:1] for cell in text.cells[row, titles] if cell), "")
    lines = np.asarray(text.places.lines)[rows]
    return long_grid(Observations(source, dimensions, values, LabelColumn.of(marks), lines), file, title, names)


def _ids(text: Grid) -> list[str]:
    """A heading may be an id with its label, as in "geo: Country"."""
    return [heading.partition(":")[0].strip() for heading in text.cells[text.filled.any(axis=1).argmax()]]


def _has_label_columns(text: Grid, columns: list[int]) -> bool:
    """The variant with labels says so by STRUCTURE_NAME, or shows it by headings that cannot be ids."""
    ids = _ids(text)
    has_words = any(" " in ids[at] for at in columns[1::2]) and not any(" " in ids[at] for at in columns[::2])
    return len(columns) % 2 == 0 and (has_words or "STRUCTURE_NAME" in map(str.upper, ids))


def _data_rows(text: Grid, column_of: dict[str, int]) -> np.ndarray:
    rows = np.flatnonzero(text.filled.any(axis=1))
    header = rows[0]
    rows = rows[text.cells[rows, column_of[VALUE]] != text.cells[header, column_of[VALUE]]]  # joined files repeat it
    if text.row_lengths is not None:
        lengths = text.row_lengths[rows]
        uneven = rows[(lengths <= column_of[VALUE]) | text.filled[rows, text.row_lengths[header] :].any(axis=1)]
        cause = "the line does not have a cell for each heading; correct it, or download the file again"
        text.fault_each(text.address(uneven, 0), lambda _: cause)
        text.raise_faults()
    if "ACTION" in column_of:
        rows = rows[text.cells[rows, column_of["ACTION"]] != "D"]  # a deleted observation
    return rows


def _split(cells: LabelColumn) -> tuple[LabelColumn, dict[str, str]]:
    """Part "code:label" cells, unless some are otherwise, since a label on its own may have a colon too."""
    matches = [_CODE_AND_LABEL.fullmatch(cell) for cell in cells.names]
    if not all(match or not cell for match, cell in zip(matches, cells.names, strict=True)):
        return cells, {}
    codes = object_array(match[1] if match else "" for match in matches)
    return LabelColumn(cells.codes, codes), {match[1]: match[2] for match in matches if match}
