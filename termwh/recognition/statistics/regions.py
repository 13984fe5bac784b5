"""A first list of regions, for a project that has statistics but no regions.csv."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from termwh.errors import InputError
from termwh.inputs.areas import is_unplaced
from termwh.inputs.concordances import SectorList
from termwh.inputs.labels import LabelSet
from termwh.inputs.linking import as_table
from termwh.inputs.region_names import RegionNames
from termwh.inputs.sums import is_called_total, parts_of
from termwh.recognition.statistics import MOST_FILES, selections
from termwh.recognition.statistics.cells import Matcher
from termwh.recognition.statistics.options import working_options
from termwh.recognition.statistics.slices import Slice
from termwh.vocabulary import says

_MOST_PROPOSED = 120


def propose_regions(files: Sequence[Path], industries: SectorList, year: int, country: str) -> list[tuple[str, str]]:
    """The labels and names of the areas under a heading such as "State", for a project that lists no regions yet."""

    def match(labels: list[str], heading: str) -> set[str]:
        if not says(heading, "region"):
            return set()
        labels = labels[labels.index(heading) + 1 :] if heading in labels else labels
        at_home = [label for label in labels if country and label.isupper() and label.startswith(country.upper())]
        labels = at_home or labels
        return set(labels) if 1 < len(labels) <= _MOST_PROPOSED else set()

    for chosen in (own for path in files[:MOST_FILES] for own in selections(path, match, industries, year)):
        with suppress(InputError):
            return _areas_of(chosen, match)
    return []


def _areas_of(chosen: Slice, match: Matcher) -> list[tuple[str, str]]:
    region, known = chosen.region, match(chosen.region.distinct(chosen.kept), chosen.region.heading or "region")
    table = as_table(
        working_options(chosen, next(iter(chosen.sectors), None), {})[1].frame.astype({"region": object})
    ).T
    areas = [
        area for area in table.index if area in known and not is_called_total(area) and table.loc[area].abs().sum()
    ]
    if all(area.isupper() or area.isdecimal() for area in areas) and any(map(str.isdigit, "".join(areas))):
        areas = [
            area for area in areas if not any(own != area and own.startswith(area) and len(area) > 1 for own in areas)
        ]
    for area in sorted(areas, key=lambda own: -table.loc[own].sum())[:12]:
        areas = [own for own in areas if own != area] if parts_of(area, table, areas) else areas
    named = [
        own
        for own in chosen.cells.fields
        if own is not region
        and says(own.heading, "region")
        and len(set(zip(own.codes, region.codes, strict=True))) == len(own.distinct()) == len(region.distinct())
    ]
    pairs = [
        (area, named[0].labels[int(region.among([area]).argmax())] if named else region.names.get(area, area))
        for area in areas
    ]
    return [(min(pair, key=len), max(pair, key=len)) for pair in pairs if not any(map(is_unplaced, pair))]


def regions_named(pairs: Sequence[tuple[str, str]]) -> RegionNames:
    return RegionNames(LabelSet("region", [label for label, _ in pairs], "regions.csv"), pairs)
