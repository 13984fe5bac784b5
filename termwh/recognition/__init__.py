"""Recognise the national table among a folder's files, and draft the settings that read it.

The steps, in order: sheets; matrices and long_tables, which find blocks; assembly, which joins blocks as candidates and
balances each; choosing; roles; and drafting.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from termwh.errors import InputError, money, some_of
from termwh.recognition.blocks import Block
from termwh.recognition.choosing import choose_table, describe_place
from termwh.recognition.drafting import Draft
from termwh.recognition.long_tables import Choice, find_lists
from termwh.recognition.matrices import MOST_LINES, find_matrices
from termwh.recognition.naming import Sectors, name_sectors
from termwh.recognition.roles import Meaning
from termwh.recognition.sheets import Sheet, names_of_sheets, read_sheets
from termwh.recognition.versions import Wanted, of_year, version_of, years_in

log = logging.getLogger(__name__)

MOST_SHEETS = 60
MOST_BLOCKS = 60
_MOST_YEARS = 3


@dataclass(frozen=True)
class Recognition:
    account: str
    question: str  # empty if the settings are complete
    sections: dict[str, list[str]]
    commodities: Sectors
    industries: Sectors
    files: set[Path]


def recognise(files: Sequence[Path], folder: Path, year: int = 0, country: str = "") -> Recognition | None:
    """Files are named in the settings from `folder`. Without a year, the latest that has a table is taken."""
    wanted = Wanted(year, country)
    if any(wanted.names_country(path.stem) for path in files):
        files = sorted(files, key=lambda path: not wanted.names_country(path.stem))
    places = [(path, name) for path in files for name in _sheets_in(path)]
    years = sorted({own for path, name in places for own in years_in(name) or years_in(path.stem)}, reverse=True)
    tried = []
    for own in [year] if year else [*years[:_MOST_YEARS], 0]:
        chosen = of_year(places, lambda place: place[1], own)
        if len(chosen) > MOST_SHEETS:
            chosen = of_year(chosen, lambda place: place[0].stem, own)
        if chosen not in tried:
            tried.append(chosen)
            sheets = _read(chosen[:MOST_SHEETS])
            if meaning := choose_table(_largest(list(_blocks(sheets, wanted))), wanted):
                _check_year(meaning, year, years)
                return _described(meaning, sheets, folder)
    return None


def _sheets_in(path: Path) -> list[str]:
    try:
        return names_of_sheets(path)
    except InputError as error:
        log.warning("Passed over %s", error)
        return []


def _read(places: list[tuple[Path, str]]) -> list[Sheet]:
    sheets = []
    for path in dict.fromkeys(path for path, _ in places):
        try:
            sheets += read_sheets(path, [name for own, name in places if own == path])
        except InputError as error:
            log.warning("Passed over %s", error)
    return sheets


def _blocks(sheets: list[Sheet], wanted: Wanted) -> Iterator[Block]:
    for sheet in sheets:
        lists = list(find_lists(sheet, wanted))
        yield from lists
        if not sheet.grid.cube and not (lists and len(sheet.values) > MOST_LINES):
            blocks = list(find_matrices(sheet))
            dated = [block for block in blocks if version_of(block).certainty > 0]
            latest = max((max(version_of(block).years) for block in dated), default=0)
            if len(dated) > 8 and any((wanted.year or latest) in version_of(block).years for block in dated):
                blocks = [block for block in blocks if (wanted.year or latest) in version_of(block).years]
            yield from blocks


def _largest(blocks: list[Block]) -> list[Block]:
    """Lists of codes and notes break into many small blocks, which are no part of a table."""
    kept = set(sorted(blocks, key=lambda block: -block.values.size)[:MOST_BLOCKS])
    return [block for block in blocks if block in kept and np.count_nonzero(block.values) > 1]


def _check_year(meaning: Meaning, year: int, named: list[int]) -> None:
    version, place = version_of(meaning.candidate.use), describe_place(meaning)
    if not year or not version.years or year in version.years:
        return
    found = some_of(map(str, sorted(version.years | set(named if version.certainty == 2 else ()))), 40)
    if version.certainty > 1:
        raise Choice(f"{place}: there is no table for {year}. Which year do you want? Add --year with one of {found}.")
    # A title may give the year of a revision, and a file's name that of its release.
    if version.certainty and version.years.isdisjoint(range(year - 1, year + 4)):
        log.warning("%s speaks of %s, and not of %s. Check that it is the table that you want.", place, found, year)


def _described(meaning: Meaning, sheets: list[Sheet], folder: Path) -> Recognition:
    candidate = meaning.candidate
    commodities, industries = name_sectors(candidate, sheets)
    draft = Draft(meaning, commodities, industries, folder)
    form = "a symmetric input-output table" if candidate.is_symmetric else "supply and use tables"
    prices = {"purchasers": "purchasers'", "producers": "producers'"}.get(meaning.prices, meaning.prices)
    version = version_of(candidate.use)
    year = f" for {max(version.years)}" if version.certainty > 1 else ""
    account = (
        f"Recognised {form}{year} in {describe_place(meaning)}: {len(commodities.labels)} products and "
        f"{len(industries.labels)} industries, at {prices} prices."
    )
    if version.is_at_past_prices:
        account += " It seems to be at an earlier year's prices, and no table at current prices was found."
    sections = {"tables": draft.tables(), "supply_use": draft.supply_use()}
    return Recognition(account, _question(meaning, draft), sections, commodities, industries, draft.files)


def _question(meaning: Meaning, draft: Draft) -> str:
    candidate = meaning.candidate
    if not candidate.balances:
        gaps, labels = candidate.gaps, [*draft.commodities.labels, *draft.industries.labels]
        worst = int(np.abs(gaps).argmax())
        side = "supply and use of" if worst < len(draft.commodities.labels) else "costs and output of"
        return (
            f"Is a part of the table missing? No reading of it balances: at best, the {side} {labels[worst]} differ by "
            f"{money(abs(gaps[worst]))}, and all gaps come to {candidate.relative_gap:.1%} of output. Add any file that "
            "is missing, delete these settings and run init again; or correct them, and let the build say what is left."
        )
    if unknown := draft.unknown_labels():
        listed = some_of((f'the {line.side} "{label}" ({money(meaning.total(line))})' for label, line in unknown), 20)
        return (
            f"What {'is' if len(unknown) == 1 else 'are'} {listed}? The table needs "
            f"{'it' if len(unknown) == 1 else 'each'}, so list it under its role in [supply_use]."
        )
    if meaning.is_domestic and meaning.having("column", "imports"):
        return "Do the purchases in the table include imports? It balances only with both a row and a column of them."
    return ""
