"""The observations of a statistical download, whatever its format, and the long grid that they make."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from termwh.errors import InputError, some_of, suggest
from termwh.tables.addresses import Places
from termwh.tables.grid import MOST_CELLS, Cube, Grid, as_label, heading_key, object_array, quoted
from termwh.tables.numerals import read_numbers
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn

MOST_DIMENSIONS = 32
PRODUCT_PREFIX = re.compile("^CPA_(?=.)", re.IGNORECASE)
TIME_IDS = ("time", "timeperiod", "year")  # as heading keys; any of them names the dimension of time

_FLAGGED = re.compile(r"(:|[-+.,0-9eE]*[0-9.](?= )) *([A-Za-z@|][A-Za-z@| ]*)?")
_ABSENT = (":", "NaN")
_CONFIDENTIAL = re.compile(r"\b[a-z]{0,2}c[a-z]{0,2}\b|confidential", re.IGNORECASE)


@dataclass
class Observations:
    """Each array has an entry for each observation. A missing one has the value NaN, and may still have a flag."""

    source: str
    dimensions: dict[str, LabelColumn]
    values: np.ndarray
    flags: LabelColumn
    lines: np.ndarray | None = None  # of a text file


def check_dimensions(source: str, ids: Sequence[str]) -> None:
    if not 0 < len(ids) <= MOST_DIMENSIONS:
        raise InputError(
            f"{source} has {len(ids):,} dimensions, and 1 to {MOST_DIMENSIONS} can be read; download one table"
        )
    if not all(ids) or len(set(map(heading_key, ids))) < len(ids):
        raise InputError(
            f"{source}: a dimension is unnamed or named twice among {some_of(map(quoted, ids))}; download it again"
        )


def find_dimension(name: str, ids: Iterable[str]) -> str | None:
    """Return the dimension that an option names. Each format has its own id for time, so all are accepted."""
    by_key, key = {heading_key(id_): id_ for id_ in ids}, heading_key(name)
    return next((by_key[spelling] for spelling in (key, *TIME_IDS * (key in TIME_IDS)) if spelling in by_key), None)


def bare_codes(codes: Iterable[str]) -> list[str]:
    """Return the form in which the option where compares codes."""
    return [PRODUCT_PREFIX.sub("", as_label(code)).casefold() for code in codes]


def meets(source: str, name: str, wanted: Sequence[str], *spellings: LabelColumn) -> np.ndarray:
    """Mark the entries that have one of the codes that the option where asks for, in any of their spellings."""
    forms = [bare_codes(found.names) for found in spellings]
    known, asked = {code for form in forms for code in form}, bare_codes(wanted)
    for label, code in zip(wanted, asked, strict=True):
        if code not in known:
            names = spellings[0].names
            raise InputError(
                f'{source}: the option where asks for {name} = "{label}", which does not occur'
                f"{suggest(label, names[:5000])}; there are {some_of(map(quoted, names))}"
            )
    return np.any([pd.Index(form).isin(asked) for form in forms], axis=0)[spellings[0].codes]


def flagged_numbers(text: Grid, file: TableFile, addresses: np.ndarray) -> tuple[np.ndarray, LabelColumn]:
    """Read cells of a text file such as "12.3 p" and ": c" into numbers and flags, leaving only the numbers in them."""
    at = np.divmod(addresses, text.places.width)
    codes, distinct = pd.factorize(text.cells[at])
    numbers, flags = object_array(distinct), np.full(len(distinct), "", dtype=object)
    for code, cell in enumerate(distinct):
        if match := _FLAGGED.fullmatch(cell):
            numbers[code], flags[code] = match[1], match[2] or ""
        if numbers[code] in _ABSENT and numbers[code] not in file.zero:
            numbers[code] = ""
    text.cells[at], text.filled[at] = numbers[codes], (numbers != "")[codes]
    # These formats never separate thousands, so 1.234 is beyond doubt.
    decimal = file.decimal or (None if any("," in number for number in numbers) else ".")
    values = read_numbers(text, replace(file, scale=1.0, decimal=decimal), addresses)
    text.raise_faults()
    return values, LabelColumn.of(flags).take(codes)


def long_grid(found: Observations, file: TableFile, title: str, names: dict[str, dict[str, str]]) -> Grid:
    """Give a row to each observation that has a value, and that the option where leaves in by its dimensions."""
    source, ids = found.source, list(found.dimensions)
    has_value = ~np.isnan(found.values)
    if not has_value.any():
        raise InputError(f"{source} has no observation with a value; download it again with another selection")
    # Choosing here lets one country and year be read from a download that is too large as a whole.
    chosen = np.ones(len(has_value), dtype=bool)
    for name, wanted in file.where.items():
        if (id_ := find_dimension(name, ids)) and name not in file.columns and _occur(wanted, found.dimensions[id_]):
            chosen &= meets(source, name, wanted, found.dimensions[id_])
    kept = np.flatnonzero(chosen & has_value)
    if not len(kept):
        raise InputError(f"{source}: no value meets all the conditions of the option where; loosen them")
    if len(kept) * (len(ids) + 1) > MOST_CELLS:
        raise InputError(
            f"{source} has {len(kept):,} values in {len(ids)} dimensions, and the limit is {MOST_CELLS:,} cells; "
            f"download less, or keep one country and year with the option where (the dimensions are {some_of(ids)})"
        )
    cells = np.empty((len(kept) + 1, len(ids) + 1), dtype=object, order="F")
    cells[0] = [*ids, "value"]
    for at, column in enumerate(found.dimensions.values()):
        cells[1:, at] = column.names[column.codes[kept]]
    cells[1:, -1] = found.values[kept]
    lines = None if found.lines is None else found.lines[kept]
    codes = {id_: list(dict.fromkeys(column.names)) for id_, column in found.dimensions.items()}
    places = Places(source, "cube", len(ids) + 1, name_row=_row_namer(cells, lines, codes))
    grid = Grid(cells, places, cube=Cube(title, names, codes))
    _note_flags(grid, found.flags.take(kept), found.flags.take(chosen & ~has_value))
    return grid


def _row_namer(cells: np.ndarray, lines: np.ndarray | None, codes: dict[str, list[str]]) -> Callable[[int], str]:
    varying = [at for at, known in enumerate(codes.values()) if len(known) > 1] or [0]

    def name(row: int) -> str:
        if not row:
            return "its dimensions"
        if lines is not None:
            return f"line {lines[row - 1]}"
        return "the value for " + ", ".join(f"{cells[0, at]} {quoted(cells[row, at])}" for at in varying)

    return name


def _note_flags(grid: Grid, of_values: LabelColumn, of_missing: LabelColumn) -> None:
    if count := int((~of_values.among({""})).sum()):
        flags = dict.fromkeys(flag for flag in of_values.names[np.unique(of_values.codes)] if flag)
        grid.note(f"dropped the flags of {count:,} of its values ({some_of(map(quoted, flags))})")
    secret = {flag.casefold() for flag in of_missing.names if _CONFIDENTIAL.search(flag)}
    if count := int(of_missing.among(secret).sum()):
        cells = "1 cell is confidential and was" if count == 1 else f"{count:,} cells are confidential and were"
        grid.note(f"{cells} read as blank, so the parts may fall short of their totals")


def _occur(wanted: Sequence[str], column: LabelColumn) -> bool:
    """A code that does not occur may yet be one that the option pattern cuts out, so it is no fault so far."""
    return set(bare_codes(wanted)) <= set(bare_codes(column.names))
