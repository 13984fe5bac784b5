"""Recognise regional statistics by their regions, and draft the settings that make them indicators.

The steps, in order: cells, dimensions with their choices, options, drafts, and settings.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from termwh.errors import InputError
from termwh.inputs.concordances import SectorList
from termwh.inputs.region_names import RegionNames
from termwh.recognition.sheets import Sheet, names_of_sheets, read_sheets
from termwh.recognition.statistics.cells import Matcher, cells_of, cells_without_regions, with_region
from termwh.recognition.statistics.dimensions import select
from termwh.recognition.statistics.drafts import IndicatorDraft, draft, merit_of
from termwh.recognition.statistics.slices import Slice
from termwh.recognition.versions import of_year, years_in
from termwh.vocabulary import says
from termwh.vocabulary.codes import ideas_of

log = logging.getLogger(__name__)

MOST_FILES = _MOST_SHEETS = 40
_MOST_LABELS = 20_000


def find_statistics(
    files: Sequence[Path], names: RegionNames, industries: SectorList, year: int
) -> list[IndicatorDraft]:
    """A draft for each file that has the regions, from its best sheet."""
    drafts = []
    for path in files[:MOST_FILES]:
        found = list(selections(path, _matcher(names), industries, year))
        faults: list[str] = []
        for chosen in sorted(found, key=lambda own: _rank(own, year), reverse=True)[:3]:
            try:
                drafts.append(draft(chosen, names, industries))
                break
            except InputError as error:
                faults += error.faults
        else:
            if faults:
                log.warning("%s has the regions, but needs settings of your own. %s", path.name, faults[0])
    return drafts


def _matcher(names: RegionNames) -> Matcher:
    regions = names.regions.labels

    def match(labels: list[str], heading: str) -> set[str]:
        words = [label for label in labels if len(label) < 80]
        found = names.all_of(words[:_MOST_LABELS], shortened=len(words) <= 3 * len(regions) + 60)
        # Any numbered list has some of the regions' numbers, so the names beside them must match too.
        named = [rest for label in found if (rest := label.lstrip("0123456789 .:-"))]
        is_numbered = len(names.all_of(named)) * 2 < len(found) if any(own[0].isdigit() for own in found) else False
        if is_numbered and sum(bool(ideas_of(rest)) for rest in named) > 0.2 * len(found):
            return set()
        least = len(regions) * (0.9 if is_numbered and not says(heading, "region") else 0.5)
        is_clear = not is_numbered or says(heading, "region") or len(found) >= 0.7 * len(labels)
        return set(found) if is_clear and len(set(found.values())) >= max(least, 2) else set()

    return match


def selections(path: Path, match: Matcher, industries: SectorList, year: int) -> Iterator[Slice]:
    sheets: list[Sheet] = []
    with suppress(InputError):
        sheets = read_sheets(path, of_year(names_of_sheets(path), str, year)[:_MOST_SHEETS])
    regional = match([sheet.name for sheet in sheets], "") if len(sheets) > 1 else set()
    first = next((sheet for sheet in sheets if sheet.name in regional), None)
    if first and (cells := cells_without_regions(first)):
        chosen = select(with_region(cells, first.name), lambda labels, _: {first.name} & set(labels), industries, year)
        if chosen:
            chosen.sheets = list(dict.fromkeys(sheet.name for sheet in sheets if sheet.name in regional))
            yield chosen
    for sheet in sheets:
        # Where 1.234 may be either of two numbers, it is taken for a whole one.
        twins = [own for own in sheets if own.grid is sheet.grid]
        if sheet is not min(twins, key=lambda own: np.count_nonzero(np.nan_to_num(own.values) % 1)):
            continue
        cells = cells_of(sheet, match)
        if cells is None or any(
            says(label, "coordinates") for own in cells.fields if own.kind == "row" for label in own.distinct()
        ):
            continue
        if chosen := select(cells, match, industries, year):
            yield chosen


def _rank(chosen: Slice, year: int) -> tuple[float, ...]:
    merit, own = merit_of(chosen), chosen.year or min(years_in(chosen.cells.sheet.name), default=0)
    count = len(chosen.sectors[0].distinct(chosen.kept)) if chosen.sectors else 0
    return merit > -2, count > 1, merit, -abs(own - (year or 9999)), count
