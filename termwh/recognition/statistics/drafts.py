"""The settings of one indicator, with its areas and codes linked as a build would link them."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from termwh.errors import InputError, some_of
from termwh.inputs.areas import sort_areas
from termwh.inputs.concordances import SectorList, link_directly
from termwh.inputs.linking import as_table
from termwh.inputs.region_names import RegionNames
from termwh.inputs.sums import is_called_total
from termwh.recognition.statistics.cells import Field
from termwh.recognition.statistics.options import Options, working_options
from termwh.recognition.statistics.slices import Slice, merit
from termwh.recognition.versions import years_in
from termwh.tables import Table
from termwh.vocabulary import mentions, plain, says
from termwh.vocabulary.codes import read_codes

_MOST_SKIPPED = 20


@dataclass
class IndicatorDraft:
    path: Path
    options: Options
    measure: str  # a kind of share, "jobs", "gdp" or "population"; empty if nothing says
    merit: float
    year: int
    count: int  # of sectors; 0 if it has none
    reasons: list[str]
    doubts: list[str]
    concordance: list[tuple[str, str, str]] = field(default_factory=list)  # code, sector and name
    areas: list[str] = field(default_factory=list)  # whose regions the user must give
    is_linked: bool = True  # false if the user must fill in the concordance
    covered: int = 0  # how many industries its codes reach, where that is known
    is_gross: bool = False  # whether it is of output, and not of value added


def description(chosen: Slice) -> list[str]:
    """What is said of the chosen cells: first in their own labels, and then in the title and the names of the file."""
    cells = chosen.cells
    own = [way.text(labels[0]) for way in cells.fields if len(labels := way.distinct(chosen.kept)) == 1]
    return [
        " ".join(own),
        *(cells.title[at : at + 250] for at in range(0, 1000, 200)),
        cells.sheet.name,
        cells.sheet.path.stem,
    ]


def merit_of(chosen: Slice) -> float:
    """A title may speak of rates that stand in other columns, so the cells' own labels come first."""
    own, *others = description(chosen)
    has_choice = any(merit(way.text(label)) < -2 for way in chosen.where for label in way.distinct())
    merits = [merit(text) for text in others]
    return merit(own) or (min(merits) if min(merits) < -2 and not has_choice else max(merits))


def draft(chosen: Slice, names: RegionNames, industries: SectorList) -> IndicatorDraft:
    sector = chosen.sectors[0] if chosen.sectors else None
    options, table = working_options(chosen, sector, {})
    texts = description(chosen)
    years = [years_in(text) for text in texts if years_in(text)]
    year = chosen.year or (min(years[0]) if years and len(years[0]) < 3 else 0)
    found = IndicatorDraft(
        chosen.cells.sheet.path, options, _measure(texts), merit_of(chosen), year, 0, chosen.reasons, chosen.doubts
    )
    is_added = any(says(text, "product") or mentions(text, "value_added") for text in texts)
    found.is_gross = found.measure == "gdp" and not is_added
    if extra := _other_areas(found, table, names):
        found.options, table = working_options(chosen, sector, extra)
    if sector and table.frame["sector"].nunique() > 1:
        found.count = table.frame["sector"].nunique()
        _link(found, chosen, table, industries, extra)
    return found


def _measure(texts: list[str]) -> str:
    for text in texts:
        if says(text, "product") or mentions(text, "value_added") or mentions(text, "output"):
            return "gdp"
        if says(text, "jobs"):
            return "jobs"
        if says(text, "investment") or mentions(text, "investment"):
            return "investment"
        spenders = [
            idea for idea in ("households", "government") if mentions(text, idea) and mentions(text, "consumption")
        ]
        if shares := spenders or [idea for idea in ("exports", "imports") if mentions(text, idea)]:
            return shares[0]
        if says(text, "population"):
            return "population"
    return ""


def _other_areas(found: IndicatorDraft, table: Table, names: RegionNames) -> Options:
    values = as_table(pd.concat([table.frame, table.totals]).astype({"sector": object, "region": object})).T
    areas = sort_areas(values, names, [], set(values.index) - set(table.frame["region"]))
    found.reasons += areas.notes
    covered = {region for own in areas.regions.values() for region in own}
    absent = [region for region in names.regions.labels if region not in covered]
    if absent and 0 < len(areas.unknown) <= _MOST_SKIPPED + len(absent):
        found.areas = areas.unknown  # they may be the same regions under other names
        return {}
    if absent:
        found.doubts.append(
            f"it has nothing for {some_of(absent)}; if it names them otherwise, add a region_concordance"
        )
    if not areas.unknown:
        return {}
    if len(areas.unknown) > _MOST_SKIPPED:
        found.doubts.append(f"{some_of(areas.unknown, 5)} are not among the regions, and are left out")
        return {"where": {"region": [*areas.regions, *areas.outside]}}
    found.reasons.append(f"skipped {some_of(areas.unknown)}, as not among the regions")
    return {"skip": areas.unknown}


def _link(found: IndicatorDraft, chosen: Slice, table: Table, industries: SectorList, extra: Options) -> None:
    """Take the column of codes or of names that links most sectors. Failing all, draft a concordance."""
    tried = []
    for way in chosen.sectors:
        with suppress(InputError):
            own = extra | {"skip": [*extra.get("skip", ()), *_shared_labels(chosen, way)]}
            options, read = (found.options, table) if way is chosen.sectors[0] else working_options(chosen, way, own)
            values = as_table(read.frame.astype({"sector": object, "region": object}))
            codes = link_directly(values, [industries], "", "")
            covered = {sector for sectors in codes.sectors.values() for sector in sectors}
            if not _is_by_chance(codes.sectors, industries):
                tried.append((len(covered), len(codes.sectors), options, codes.notes))
    if tried:
        found.covered, found.count, found.options, notes = max(tried, key=lambda own: own[:2])
        found.reasons += [*notes[:1], f"it covers {found.covered} of the {len(industries.known.labels)} industries"]
        return
    labels = list(table.frame.sort_values("cell")["sector"].unique())
    names = [_name_of(chosen, label) for label in labels]
    found.concordance = list(zip(labels, _known_sectors(labels, names, industries), names, strict=True))
    found.is_linked = all(sector or is_called_total(f"{code} {name}") for code, sector, name in found.concordance)
    if not found.is_linked:
        # Half a concordance would build, and the rest might never be filled in.
        is_most = sum(bool(sector) for _, sector, _ in found.concordance) >= 0.8 * len(labels)
        found.is_linked = is_most
        found.concordance = [(code, sector * is_most, name) for code, sector, name in found.concordance]


def _shared_labels(chosen: Slice, way: Field) -> list[str]:
    """A column of standard codes may have a mark such as "..." beside every line that has none."""
    pairs = pd.DataFrame({"way": way.labels.names[way.labels.codes], "line": chosen.sectors[0].codes})[chosen.kept]
    counts = pairs.drop_duplicates()["way"].value_counts()
    return list(counts.index[counts > 1])


def _is_by_chance(links: dict[str, list[str]], industries: SectorList) -> bool:
    """Two lists that are numbered from 1 share labels, and need not share sectors."""
    serial = [
        code
        for code, own in links.items()
        if re.fullmatch(r"\D{0,3}\d+|\w", code) and industries.ranges.members(code) == own
    ]
    return (
        industries.coding is None and len(serial) * 2 > len(links) and len(links) < 0.9 * len(industries.known.labels)
    )


def _name_of(chosen: Slice, label: str) -> str:
    first = chosen.sectors[0]
    at = int(np.argmax(first.among([label]) & chosen.kept))
    return max([first.names.get(label, ""), *(way.labels[at] for way in chosen.sectors[1:])], key=len)


def _known_sectors(labels: list[str], names: list[str], industries: SectorList) -> list[str]:
    """Names may show what codes mean, where neither does alone."""
    own, other = read_codes(labels, names), industries.coding
    spans = other.exclusive_spans() if own and other and own.system == other.system else {}
    found = []
    for label, name in zip(labels, names, strict=True):
        classes = own.spans[label].classes if own and label in own.spans else frozenset()
        met = [sector for sector, span in spans.items() if not classes.isdisjoint(span)]
        is_total = is_called_total(f"{label} {name}")
        found.append("" if is_total else "; ".join(met) or industries.by_name.get(plain(name or label), ""))
    return found
