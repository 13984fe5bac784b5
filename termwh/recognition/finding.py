"""The blocks of a folder's files. Files that hold many years are read for one year at a time."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

import numpy as np

from termwh.errors import InputError
from termwh.recognition.blocks import CellBlock
from termwh.recognition.long_tables import find_lists
from termwh.recognition.matrices import MOST_LINES, find_matrices
from termwh.recognition.sheets import Sheet, names_of_sheets, read_sheets
from termwh.recognition.versions import Choice, Wanted, of_year, version_of, years_in

log = logging.getLogger(__name__)

MOST_FILES = 40
MOST_SHEETS = 40  # of one workbook
MOST_ROWS = 20_000  # of a sheet of matrices
MOST_BLOCKS = 24  # of one file
_MOST_YEARS = 3
_FEW_COLUMNS = 6
_FEW_BLOCKS = 8


@dataclass
class Findings:
    years: list[int] = field(default_factory=list)  # for which any sheet is named
    sheets: list[Sheet] = field(default_factory=list)
    blocks: list[CellBlock] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)  # of the lists that could not be read without one


def find_blocks(files: Sequence[Path], wanted: Wanted) -> Iterator[Findings]:
    """First for the year wanted, and then for the latest ones."""
    files = sorted(files, key=lambda path: not wanted.names_country(path.stem))
    if len(files) > MOST_FILES:
        year = wanted.year or max((year for path in files for year in years_in(path.stem)), default=0)
        files = of_year(files, lambda path: path.stem, year)[:MOST_FILES]
    sheets = {path: _sheets_in(path) for path in files}
    named = [{year for name in names for year in years_in(name)} for names in sheets.values()]
    years = sorted(set().union(*named), reverse=True)
    latest = sorted({max(own) for own in named if own}, reverse=True)
    tried = []
    read = cache(partial(_read, wanted=wanted))
    for year in [*[wanted.year] * (wanted.year in years), *latest[:_MOST_YEARS], *years[1:2]] or [0]:
        chosen = {path: tuple(_sheets_of_year(names, year)[:MOST_SHEETS]) for path, names in sheets.items()}
        if chosen not in tried:
            tried.append(chosen)
            parts = [read(path, names) for path, names in chosen.items() if names]
            yield Findings(
                years,
                [sheet for part in parts for sheet in part.sheets],
                [block for part in parts for block in part.blocks],
                [choice for part in parts for choice in part.choices],
            )


def _sheets_of_year(names: list[str], year: int) -> list[str]:
    """Sheets that are named for several years, none of them this one, give their latest."""
    years = {own for name in names for own in years_in(name)}
    return of_year(names, str, year if year in years else max(years, default=0))


def _sheets_in(path: Path) -> list[str]:
    try:
        return names_of_sheets(path)
    except InputError as error:
        log.warning("Passed over %s", error)
        return []


def _read(path: Path, names: tuple[str, ...], wanted: Wanted) -> Findings:
    try:
        sheets = read_sheets(path, list(names))
        blocks = [block for sheet in sheets for block in _blocks(sheet, wanted)]
    except Choice as choice:
        return Findings(choices=[choice])
    except InputError as error:
        log.warning("Passed over %s", error)
        return Findings()
    # Lists of codes and notes break into many small blocks, which are no part of a table.
    largest = set(sorted(blocks, key=lambda block: -block.values.size)[:MOST_BLOCKS])
    return Findings([], sheets, [block for block in blocks if block in largest and np.count_nonzero(block.values) > 1])


def _blocks(sheet: Sheet, wanted: Wanted) -> list[CellBlock]:
    lists = list(find_lists(sheet, wanted))
    is_narrow = (np.isfinite(sheet.values).sum(axis=0) > 1).sum() <= _FEW_COLUMNS
    if sheet.grid.cube or len(sheet.values) > MOST_ROWS or (is_narrow and (lists or len(sheet.values) > MOST_LINES)):
        return lists
    blocks = list(find_matrices(sheet))
    years = [version.years for version in map(version_of, blocks) if version.certainty]
    if len(years) > _FEW_BLOCKS:
        year = wanted.year if any(wanted.year in own for own in years) else max(map(max, years))
        blocks = [block for block in blocks if year in version_of(block).years]
    return lists + blocks
