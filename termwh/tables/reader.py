"""Reading a table of values by key, or a list of records."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from types import MappingProxyType

import numpy as np
import pandas as pd

from termwh.errors import InputError, some_of, suggest
from termwh.tables.addresses import Places
from termwh.tables.formats import read_grid
from termwh.tables.grid import Grid, as_text, folded
from termwh.tables.heading_rows import fill_headings
from termwh.tables.headings import Headings, Spellings, expected_headings, find_headings, spellings_of
from termwh.tables.layout import Layout, LayoutFinder
from termwh.tables.merged_headings import choose_level
from termwh.tables.misplaced_headings import read_checking_header
from termwh.tables.numerals import read_numbers
from termwh.tables.options import TableFile
from termwh.tables.repeats import keep, merge_repeats
from termwh.tables.rows import LabelColumn, check_complete, data_rows, select_labels, select_rows
from termwh.tables.slicing import SUBTOTALS, CubeSlicer
from termwh.tables.stacked import read_stacked
from termwh.tables.taken import take_matrix
from termwh.tables.totals import TOTAL, find_totals

_NO_ALIASES: Mapping[str, Sequence[str]] = MappingProxyType({})


@dataclass(frozen=True)
class Table:
    """What was read. The frame's column `cell` says where each row came from."""

    frame: pd.DataFrame
    notes: list[str]
    places: Places
    is_cube: bool = False  # whether it was taken from the dimensions of a statistical download
    totals: pd.DataFrame = field(default_factory=pd.DataFrame)  # what was passed over as such, like the frame
    names: Mapping[str, str] = field(default_factory=dict)  # that stand beside the labels of a matrix's rows
    doubts: Sequence[str] = ()  # the notes on what may have been meant as data

    def where(self, cell: int) -> str:
        """Name a cell for the user, as in "use.xlsx, sheet 2017, cell C14" or "basic.csv, line 7"."""
        return self.places.where(cell)


def read_table(
    file: TableFile,
    keys: Sequence[str],
    *,
    optional: Collection[str] = (),
    aliases: Mapping[str, Sequence[str]] = _NO_ALIASES,
) -> Table:
    """Read a long table or a matrix into a column of text for each key, `value` and `cell`.

    Blank cells have no row. Keys in `optional` may be blank or absent. `aliases` gives other headings for a key
    or for `value`.
    """
    spellings = spellings_of([*keys, "value"], aliases)
    read = partial(_read_table, spellings=spellings, keys=keys, optional=optional)
    if file.take_rows:
        return read(_open(file, spellings, keys), replace(file, keep_totals=True))
    return read_checking_header(_open(file, spellings, keys), file, expected_headings(file, spellings), read)


def _read_table(
    grid: Grid, file: TableFile, spellings: Spellings, keys: Sequence[str], optional: Collection[str]
) -> Table:
    if grid.cube:
        slicer = CubeSlicer(grid, grid.cube, file, spellings, optional)
        rows, labels = slicer.select()
        cells, header = grid.address(rows, grid.places.width - 1), 0
        layout = Layout(slicer.columns(), [grid.places.width - 1])
        data_labels = (*file.data_labels, *SUBTOTALS)  # any that the slicer left in are wanted
    elif file.take_rows:
        layout, labels, cells = take_matrix(grid, file, keys)
        header, data_labels = (file.header_row or 1) - 1, ()
    elif file.header_rows:
        grid.places = replace(grid.places, with_column=True)
        layout, labels, cells = read_stacked(grid, file, list(keys), list(optional))
        header, data_labels = max(file.header_rows.values()) - 1, file.data_labels
    else:
        headings, file = choose_level(find_headings(grid, file, expected_headings(file, spellings)), file)
        headings = fill_headings(headings, file)
        layout, labels, cells = _laid_out(headings, file, spellings, optional)
        header, data_labels = headings.row or 0, file.data_labels
    values = read_numbers(grid, file, cells)
    labels, values, cells = keep(np.isfinite(values), labels, values, cells)
    is_total = np.zeros(len(values), dtype=bool)
    if not file.keep_totals and not grid.faults:
        is_total = find_totals(grid, file, labels, values, cells, data_labels)
    totals = pd.DataFrame(_columns(file, keys, *keep(is_total, labels, values, cells)))
    labels, values, cells = keep(~is_total, labels, values, cells)

    for key in [key for key in labels if key not in optional]:
        blank = labels[key].among({""})
        row, column = np.divmod(cells[blank], grid.places.width)
        at = grid.address(*((header, column) if key not in layout.label_columns else (row, layout.label_columns[key])))
        lacking = np.unique(at[values[blank] != 0])
        _blank_faults(grid, key, lacking)
        if len(idle := np.setdiff1d(at, lacking)):
            places = some_of(map(grid.places.cell, idle))
            grid.note(f"passed over zeros that have no {key}, which is blank in {places}")
            labels, values, cells = keep(~blank | (values != 0), labels, values, cells)
    labels, values, cells = merge_repeats(grid, file, labels, values, cells, optional)
    grid.raise_faults()
    table = _table(grid, _columns(file, keys, labels, values, cells))
    return replace(table, totals=totals, names=_names_beside(grid, layout, labels, cells))


def _names_beside(grid: Grid, layout: Layout, labels: dict[str, LabelColumn], cells: np.ndarray) -> dict[str, str]:
    if layout.name_column is None:
        return {}
    (key,) = layout.label_columns
    rows, first = np.unique(cells // grid.places.width, return_index=True)
    return {
        labels[key][at]: as_text(name) for at, name in zip(first, grid.cells[rows, layout.name_column], strict=True)
    }


def _columns(
    file: TableFile, keys: Sequence[str], labels: dict[str, LabelColumn], values: np.ndarray, cells: np.ndarray
) -> dict[str, object]:
    return {**_texts(file, keys, labels, len(cells)), "value": values, "cell": cells}


def _laid_out(
    headings: Headings, file: TableFile, spellings: Spellings, optional: Collection[str]
) -> tuple[Layout, dict[str, LabelColumn], np.ndarray]:
    """Return the layout, and the labels and address of each filled cell among the values."""
    grid = headings.grid
    finder = LayoutFinder(headings, file, data_rows(headings, file), spellings, ["value"])
    layout = finder.of_table(optional)
    _check_conditions(grid, file, [*layout.label_columns, *finder.filters, layout.across])
    rows, labels = select_rows(headings, file, finder.rows, layout.label_columns, finder.filters)
    columns = np.array(layout.value_columns)
    check_complete(grid, rows, columns[-1], layout.across is not None)
    if layout.across is not None:
        grid.places = replace(grid.places, with_column=True)
        across, kept = select_labels(grid, file, layout.across, grid.cells[headings.row, columns])
        columns, across = columns[kept], across.take(kept)

    tall = [
        (first, own) for own, first, _ in grid.merged if own in columns and first in rows and grid.filled[first, own]
    ]
    if tall:
        places = some_of(grid.places.cell(int(grid.address(*cell))) for cell in tall)
        grid.doubt(f"a value that is merged over several rows counts for the first alone, in {places}")
    row_at, column_at = np.nonzero(grid.filled[np.ix_(rows, columns)])
    labels = {key: found.take(row_at) for key, found in labels.items()}
    if layout.across is not None:
        labels[layout.across] = across.take(column_at)
    return layout, labels, grid.address(rows[row_at], columns[column_at])


def read_records(
    file: TableFile,
    columns: Sequence[str],
    *,
    optional: Collection[str] = (),
    numeric: Collection[str] = (),
    aliases: Mapping[str, Sequence[str]] = _NO_ALIASES,
    by_position: bool = False,
    may_be_blank: Collection[str] = (),
) -> Table:
    """Read a list in file order: text columns, float columns for those in `numeric`, and `cell`.

    Columns in `optional` may be blank or absent, and are then "" or NaN. With `by_position`, required columns
    whose headings are not recognised are the first unclaimed columns of the file, in order. Columns in `may_be_blank`
    must be there, but need not be filled.
    """
    if file.take_rows or file.header_rows:
        option = "take_rows" if file.take_rows else "header_rows"
        raise InputError(f"{file.path.name}: {option} is for a matrix, and this table is a list; use range instead")
    spellings = spellings_of(columns, aliases)
    grid = _open(file, spellings, [name for name in columns if name not in numeric])
    read = partial(
        _read_records,
        spellings=spellings,
        optional=optional,
        numeric=numeric,
        by_position=by_position,
        may_be_blank=may_be_blank,
    )
    return read_checking_header(grid, file, expected_headings(file, spellings), read)


def _read_records(
    grid: Grid,
    file: TableFile,
    spellings: Spellings,
    optional: Collection[str],
    numeric: Collection[str],
    by_position: bool,
    may_be_blank: Collection[str],
) -> Table:
    columns = list(spellings)
    texts = [name for name in columns if name not in numeric]
    headings = find_headings(grid, file, expected_headings(file, spellings))
    rows = data_rows(headings, file)
    finder = LayoutFinder(headings, file, rows, spellings, numeric)
    claimed = finder.of_records(optional, by_position)
    _check_conditions(grid, file, [*claimed, *finder.filters])
    text_columns = {name: claimed[name] for name in texts if name in claimed}
    rows, labels = select_rows(headings, file, rows, text_columns, finder.filters)
    kept = grid.filled[np.ix_(rows, np.array([*claimed.values()], dtype=np.intp))].any(axis=1)
    if len(rows) > 1 and not file.keep_totals:
        last = [found[-1] for found in labels.values() if found[-1]]
        if len(last) == 1 and TOTAL.fullmatch(last[0]) and last[0].casefold() not in folded(file.data_labels):
            grid.note(f"passed over {grid.places.row(rows[-1])}, as a total")
            kept[-1] = False
    rows, labels = rows[kept], {name: found.take(kept) for name, found in labels.items()}

    frame: dict[str, object] = _texts(file, texts, labels, len(rows))
    blanks = {name: found.among({""}) for name, found in labels.items()}
    present = [name for name in columns if name in numeric and name in claimed]
    cells = grid.address(rows[:, None], np.array([claimed[name] for name in present], dtype=np.int64))
    faults_before = len(grid.faults)
    numbers = read_numbers(grid, file, cells.ravel()).reshape(cells.shape)
    for name, values in zip(present, numbers.T, strict=True):
        frame[name] = values
        blanks[name] = np.isnan(values) if len(grid.faults) == faults_before else ~grid.filled[rows, claimed[name]]
    for name, blank in blanks.items():
        if name not in optional and name not in may_be_blank:
            _blank_faults(grid, name, grid.address(rows[blank], claimed[name]))
    grid.raise_faults()
    ordered = {name: frame.get(name, np.full(len(rows), np.nan)) for name in columns}
    return _table(grid, {**ordered, "cell": grid.address(rows, min(claimed.values(), default=0))})


def _open(file: TableFile, spellings: Spellings, labelled: Sequence[str]) -> Grid:
    patterns = file.pattern if isinstance(file.pattern, Mapping) else {}
    named = (
        ("columns", file.columns, list(spellings)),
        ("constants", file.constants, labelled),
        ("pattern", patterns, labelled),
    )
    faults = [
        f'{file.path.name}: the option {option} names "{name}"{suggest(name, known)}; it can name {some_of(known)}'
        for option, names, known in named
        for name in names
        if name not in known
    ]
    if faults:
        raise InputError(*faults)
    grid = read_grid(file, expected_headings(file, spellings))
    if grid.cube and (
        file.range or file.header_row is not None or file.header_rows or file.label_column or file.transpose
    ):
        raise grid.error(
            "JSON-stat has no rows or columns, so remove range, header_row, label_column and transpose; "
            "the options columns and where choose among its dimensions"
        )
    return grid


def _check_conditions(grid: Grid, file: TableFile, placed: Collection[str | None]) -> None:
    for name in file.where:
        if name not in placed:
            raise grid.error(f'the option where names "{name}", but the table has no such column; remove it')


def _blank_faults(grid: Grid, name: str, cells: np.ndarray) -> None:
    cause = f"the {name} is blank; fill it in, or leave it out with the option range"
    grid.fault_each(cells, lambda _: f"{cause} (fill_down = true repeats the label above)")


def _texts(file: TableFile, names: Sequence[str], labels: Mapping[str, LabelColumn], count: int) -> dict[str, object]:
    columns = {name: labels.get(name) or LabelColumn.constant(file.constants.get(name, ""), count) for name in names}
    return {name: pd.Index(found.names, dtype=str).array.take(found.codes) for name, found in columns.items()}


def _table(grid: Grid, columns: Mapping[str, object]) -> Table:
    return Table(pd.DataFrame(columns, copy=False), grid.notes, grid.places, grid.cube is not None, doubts=grid.doubts)
