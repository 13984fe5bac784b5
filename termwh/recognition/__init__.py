"""Recognise the national table among a folder's files, and draft the settings that read it.

The steps, in order: finding, which gives blocks; assembly, which joins them as candidates and balances each; roles;
choosing; and drafting.
"""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from termwh.errors import some_of
from termwh.recognition.choosing import describe_place, find_table, nearest_table
from termwh.recognition.drafting import SettingsDraft
from termwh.recognition.finding import Findings, find_blocks
from termwh.recognition.naming import NamedSectors, name_sectors
from termwh.recognition.questions import question_about
from termwh.recognition.roles import Meaning
from termwh.recognition.sheets import Sheet
from termwh.recognition.versions import Choice, Wanted, version_of, years_in
from termwh.vocabulary import says

log = logging.getLogger(__name__)

_TOP = 10


@dataclass(frozen=True)
class Recognition:
    account: str
    question: str  # empty if the settings are complete
    balances: bool
    sections: dict[str, list[str]]
    commodities: NamedSectors
    industries: NamedSectors
    files: set[Path]
    year: int  # 0 if nothing says.


def recognise(files: Sequence[Path], folder: Path, year: int = 0, country: str = "") -> Recognition | None:
    """Files are named in the settings from `folder`. Without a year, the latest that has a table is taken."""
    meaning, findings = _search(files, Wanted(year, country))
    if meaning is None:
        return None
    _check_year(meaning, year, findings.years)
    return _described(meaning, findings.sheets, folder)


def _search(files: Sequence[Path], wanted: Wanted) -> tuple[Meaning | None, Findings]:
    """A table that is known in full, or else one with questions, or else the nearest to a balance."""
    tried = []
    for findings in find_blocks(files, wanted):
        if meaning := find_table(findings.blocks, wanted, with_unknown=False):
            return meaning, findings
        tried.append(findings)
    nearest = [(nearest_table(findings.blocks), findings) for findings in tried]
    meaning, findings = next((own for own in nearest if own[0]), nearest[0])
    if found := find_table(findings.blocks, wanted, with_unknown=True):
        return found, findings
    if findings.choices:
        raise findings.choices[0]
    return meaning, findings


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


def _year_of(meaning: Meaning, sheets: list[Sheet]) -> int:
    """The top of any sheet of the file may tell it, and tells it better than the file's name."""
    version, path = version_of(meaning.candidate.use), meaning.candidate.use.sheet.path
    tops = (sheet.grid.cells[:_TOP, :_TOP][sheet.is_text[:_TOP, :_TOP]] for sheet in sheets if sheet.path == path)
    named = Counter(year for cells in tops for cell in cells if not says(cell, "edition") for year in years_in(cell))
    if version.certainty > 1 or not named:
        return min(version.years, default=0)
    return max(named, key=lambda year: (named[year], -year))


def _described(meaning: Meaning, sheets: list[Sheet], folder: Path) -> Recognition:
    candidate = meaning.candidate
    commodities, industries = name_sectors(candidate, sheets)
    draft = SettingsDraft(meaning, commodities, industries, folder)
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
    return Recognition(
        account,
        question_about(meaning, draft),
        candidate.balances,
        sections,
        commodities,
        industries,
        draft.files,
        _year_of(meaning, sheets),
    )
