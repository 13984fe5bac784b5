"""Turn a list with one value to a row, such as a statistical download, into blocks."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from termwh.errors import some_of
from termwh.recognition.alignment import is_alike
from termwh.recognition.blocks import Axis, CellBlock, key_of
from termwh.recognition.matrices import MOST_LINES
from termwh.recognition.sheets import Sheet
from termwh.recognition.versions import Choice, Wanted, years_in
from termwh.tables.grid import as_label, heading_key
from termwh.tables.slicing import preferred_unit
from termwh.vocabulary import term_of_code

_MOST_COLUMNS = 40
_MOST_BLOCKS = 24
_VALUE_HEADINGS = ("value", "values", "obsvalue")
_COUNTRY = re.compile("geo|refarea|country|cou|location")
_UNIT = re.compile("unit|unitmeasure")


def find_lists(sheet: Sheet, wanted: Wanted) -> Iterator[CellBlock]:
    header = int(sheet.grid.filled[:20].sum(axis=1).argmax())
    headings = [as_label(cell) for cell in sheet.grid.cells[header]]
    value = _value_column(sheet, header, headings) if len(headings) <= _MOST_COLUMNS else None
    if value is None:
        return
    rows = header + 1 + np.flatnonzero(np.isfinite(sheet.values[header + 1 :, value]))
    frame = pd.DataFrame({at: _labels(sheet.grid.cells[rows, at]) for at, name in enumerate(headings) if name})
    frame[value] = sheet.values[rows, value]
    choices = [at for at in frame.columns if at != value and _is_choice(headings[at], frame[at])]
    is_named = heading_key(headings[value]) in _VALUE_HEADINGS
    most = max(0.7 * len(frame), 50 * is_named)
    # A column with a label of its own for nearly every row numbers the rows, or holds other values.
    keys = [at for at in frame.columns if at != value and at not in choices and frame[at].nunique() <= most]
    groups = _twins(frame, keys) if len(keys) > 2 else [[at] for at in keys]
    if len(keys) + len(choices) + 1 < frame.shape[1] and not is_named:
        return
    if len(groups) < 2 or not all(1 < frame[own[0]].nunique() <= MOST_LINES for own in groups[:2]):
        return
    down, across = sorted(groups[:2])
    facets = [at for at in choices if frame[at].nunique() > 1]
    for further, *_ in groups[2:]:
        if frame.duplicated([down[0], across[0], *facets]).any() and frame[further].nunique() > 1:
            facets.append(further)
    if frame.duplicated([down[0], across[0], *facets]).any():
        return
    if facets and not _has_roles(sheet, frame, (down, across), headings):
        return  # statistics by year and place, which ask for no choice here
    for at in choices:
        frame = _chosen(sheet, frame, at, headings[at], wanted)
    parts = [part for _, part in frame.groupby(facets, sort=False)] if facets else [frame]
    for part in parts[:_MOST_BLOCKS]:
        axes = [_axis(sheet, part, own, headings) for own in (down, across)]
        values = np.zeros([len(axis) for axis in axes])
        places = [pd.Index([texts[0] for texts in axis.texts]) for axis in axes]
        values[places[0].get_indexer(part[down[0]]), places[1].get_indexer(part[across[0]])] = part[value]
        first = part.iloc[0]
        codes = {at: first[at] for at in (*choices, *facets)}
        names = [_names(sheet, headings[at]).get(code, "imports" * (code == "IMP")) for at, code in codes.items()]
        title = sheet.grid.cube.title if sheet.grid.cube else ""
        where = {headings[at]: first[at] for at in facets}
        yield CellBlock(sheet, axes[0], axes[1], values, title, (*codes.values(), *names), False, value, where)


def _labels(cells: np.ndarray) -> np.ndarray:
    codes, distinct = pd.factorize(cells)
    return np.array([as_label(cell) for cell in distinct], dtype=object)[codes]


def _value_column(sheet: Sheet, header: int, headings: list[str]) -> int | None:
    body = sheet.values[header + 1 :]
    numeric = [
        at for at, name in enumerate(headings) if name and np.isfinite(body[:, at]).sum() > max(len(body) / 2, 1)
    ]
    named = [at for at in numeric if heading_key(headings[at]) in _VALUE_HEADINGS]
    return max(named or numeric, key=lambda at: len(np.unique(body[:, at])), default=None)


def _is_choice(heading: str, labels: pd.Series) -> bool:
    """Whether a column holds years, countries or units, of which a table has one."""
    key = heading_key(heading)
    is_year = all(len(label) < 10 and years_in(label) for label in labels.unique())
    return bool(_COUNTRY.fullmatch(key) or _UNIT.fullmatch(key) or is_year)


def _twins(frame: pd.DataFrame, columns: list[int]) -> list[list[int]]:
    """Codes go with their names. The columns with most labels come first."""
    groups: dict[bytes, list[int]] = {}
    for at in columns:
        groups.setdefault(pd.factorize(frame[at])[0].tobytes(), []).append(at)
    by_length = [sorted(own, key=lambda at: frame[at][:200].str.len().sum()) for own in groups.values()]
    return sorted(by_length, key=lambda own: -frame[own[0]].nunique())


def _has_roles(sheet: Sheet, frame: pd.DataFrame, axes: Iterable[list[int]], headings: list[str]) -> bool:
    sides = [_axis(sheet, frame, fields, headings) for fields in axes]
    terms = {term for axis in sides for term in (*axis.terms("column"), *axis.terms("row"))}
    return bool(terms & {"exports", "imports", "labour", "margins"}) or is_alike(*sides)


def _chosen(sheet: Sheet, frame: pd.DataFrame, at: int, heading: str, wanted: Wanted) -> pd.DataFrame:
    labels, key = list(frame[at].unique()), heading_key(heading)
    if len(labels) < 2:
        return frame
    if _UNIT.fullmatch(key):
        return frame[frame[at] == unit] if (unit := preferred_unit(labels)) else frame
    if _COUNTRY.fullmatch(key):
        kept = [label for label in labels if label.casefold() == wanted.country.casefold()]
        question = f"which country is yours? Add --country with one of {some_of(labels, 60)}"
    else:
        year = wanted.year or max(min(years_in(label)) for label in labels)
        kept = [label for label in labels if min(years_in(label)) == year]
        question = f"there is no {year}. Which year do you want? Add --year with one of {some_of(sorted(labels), 60)}"
    if not kept:
        raise Choice(f"{sheet.source}: {question}.")
    return frame[frame[at].isin(kept)]


def _names(sheet: Sheet, heading: str) -> dict[str, str]:
    return sheet.grid.cube.names.get(heading, {}) if sheet.grid.cube else {}


def _place_of(code: str) -> tuple[bool, str]:
    """Sectors come first, each parent beside its children, however the download mixes them."""
    is_other = any(term_of_code(code, side) for side in ("row", "column"))
    return is_other, re.sub(r"\d+", lambda digits: digits[0].zfill(2), key_of(code))


def _axis(sheet: Sheet, part: pd.DataFrame, fields: list[int], headings: list[str]) -> Axis:
    texts = list(part[fields].drop_duplicates().itertuples(index=False, name=None))
    if cube := sheet.grid.cube:
        names = _names(sheet, headings[fields[0]])
        texts.sort(key=lambda own: _place_of(own[0]))
        texts, fields = [(own[0], names.get(own[0], "")) for own in texts], [fields[0]] * 2
    return Axis(list(range(len(texts))), fields, texts, [""] * len(texts), is_coded=cube is not None, is_ordered=False)
