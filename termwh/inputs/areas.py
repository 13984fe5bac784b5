"""The areas of an indicator: which are regions, which only repeat them, and which lie outside them."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from termwh.errors import InputError, some_of
from termwh.inputs.labels import fold
from termwh.inputs.ranges import Ranges
from termwh.inputs.region_names import RegionNames
from termwh.inputs.sums import Total, is_called_total, is_sum, parts_of
from termwh.vocabulary import mentions, says

Links = list[tuple[str, str]]

_CODE = re.compile(r"[A-Z]{2}[A-Z\d_-]{0,9}|\d{2,12}")
_EXTRA_REGIO = re.compile(r"[A-Z]{2}Z{1,3}")  # in NUTS
_MOST_TESTED, _FEW = 300, 4


@dataclass
class Areas:
    regions: dict[str, list[str]] = field(default_factory=dict)  # of each area that is used
    totals: list[Total] = field(default_factory=list)
    outside: list[str] = field(default_factory=list)  # their values are in no region
    unknown: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def is_unplaced(area: str) -> bool:
    return (says(area, "unplaced") and not says(area, "distinct")) or bool(_EXTRA_REGIO.fullmatch(area))


def sort_areas(table: pd.DataFrame, names: RegionNames, links: Links, passed: Collection[str] = ()) -> Areas:
    """`table` has a row for each area. The reader has left out those in `passed`, so they cannot be regions."""
    areas, given = Areas(), [area for area in table.index if area not in passed]
    listed = _listed(given, names, links)
    areas.regions = {
        area: listed.get(area) or [own] for area in given if (own := names.exact(area) or "") or area in listed
    }
    others = [area for area in given if area not in areas.regions]
    if loose := names.loose(others, _covered(areas)):
        areas.regions |= {area: [region] for area, region in loose.items()}
        areas.notes.append("took " + some_of((f'"{area}" for {region}' for area, region in loose.items()), 40))
    _add_up_parts(areas, [area for area in others if area not in loose], names.regions.labels)
    _sort_the_rest(areas, table, names.regions.labels, passed)
    return areas


def _covered(areas: Areas) -> set[str]:
    return {region for own in areas.regions.values() for region in own}


def _listed(given: list[str], names: RegionNames, links: Links) -> dict[str, list[str]]:
    """What the region concordance makes of each area that it lists."""
    by_fold, sources = {fold(area): area for area in given}, {fold(source) for source, _ in links}
    of_areas, of_regions = Ranges(given), Ranges(names.regions.labels)
    listed: dict[str, list[str]] = {}
    for source, target in links:
        if fold(source) in by_fold:
            members = [by_fold[fold(source)]]
        else:
            members = [area for area in of_areas.members(source) if fold(area) not in sources]
        for area in members:
            regions = [region] if (region := names.exact(target)) else of_regions.members(target) or [target]
            listed[area] = list(dict.fromkeys([*listed.get(area, ()), *regions]))
    return listed


def _are_nested_codes(regions: list[str]) -> bool:
    """Codes of one length, as in NUTS or FIPS, begin with the code of the level above."""
    return (
        len(set(map(len, regions))) == 1
        and all(map(_CODE.fullmatch, regions))
        and (len(regions[0]) > 2 or regions[0].isdecimal())
    )


def _add_up_parts(areas: Areas, others: list[str], regions: list[str]) -> None:
    covered = _covered(areas)
    absent = [region for region in regions if region not in covered] if _are_nested_codes(regions) else []
    added = []
    for region in absent:
        parts = [area for area in others if area.startswith(region) and _CODE.fullmatch(area)]
        widest = [area for area in parts if not any(_is_within(area, other) for other in parts)]
        areas.regions |= {area: [region] for area in widest}
        added += [f"{some_of(widest, 3)} for {region}"] if widest else []
    areas.notes += [f"added up {some_of(added, 4)}"] if added else []


def _is_within(code: str, other: str) -> bool:
    """1101 lies within 11, and within 1100."""
    is_padded = other.isdecimal() and other.endswith("00") and len(other) == len(code) > 3
    stem = other.rstrip("0") if is_padded else other
    return code != other and code.startswith(stem)


def _foreign(areas: Areas, table: pd.DataFrame, regions: list[str], is_whole: bool) -> list[str]:
    """Codes that do not begin as all the regions' do. A few such may be the nation, or old codes of absent regions."""
    countries = {region[:2] for region in regions}
    if not _are_nested_codes(regions) or len(countries) > 1 or not regions[0][:2].isalpha():
        return []
    others = [area for area in table.index if area not in areas.regions and not says(area, "unplaced")]
    foreign = [area for area in others if _CODE.fullmatch(area) and area[:2] not in countries]
    if len(foreign) > _FEW:
        return foreign
    at_home = [area for area in table.index if area in areas.regions or is_unplaced(area)]
    return [area for area in foreign if is_whole and not parts_of(area, table, at_home)]


def _sort_the_rest(areas: Areas, table: pd.DataFrame, regions: list[str], passed: Collection[str]) -> None:
    used, covered, is_nested = list(areas.regions), _covered(areas), _are_nested_codes(regions)
    # A region that the file lacks gets an area of its own, to take what a total leaves.
    absent = [region for region in regions if region not in covered and region not in table.index]
    foreign = _foreign(areas, table, regions, not absent)
    at_home = list(table.index.difference([*used, *foreign], sort=False))
    unplaced = [area for area in at_home if is_unplaced(area)]
    areas.outside = [area for area in unplaced if not any(_is_within(area, own) and area.isupper() for own in unplaced)]
    peers = [area for area in at_home if area in passed and area not in unplaced and len(area) == len(regions[0])]
    repeats = []
    for area in (area for area in at_home if area not in unplaced):
        is_code = is_nested and (_CODE.fullmatch(area) or area.isdecimal())
        members = [own for own in (*used, *absent, *areas.outside, *peers) if _is_within(own, area)] if is_code else []
        if (
            members
            and table.loc[area].sum() >= 0.9 * table.reindex(members).loc[:, table.loc[area].notna()].sum().sum()
        ):
            areas.totals.append(Total(area, tuple(members)))
        elif members and not area.isdecimal():
            areas.totals.append(Total(area, ()))
        elif (is_code and area[: len(regions[0])] in covered) or (mentions(area, "part") and not absent):
            repeats.append(area)
        else:
            areas.unknown.append(area)
    _find_totals(areas, table, absent)
    if len(areas.unknown) > 1 and _is_another_level(table, areas.unknown, used):
        repeats, areas.unknown = repeats + areas.unknown, []
    areas.outside += [area for area in areas.unknown if area in passed]
    areas.unknown = [area for area in areas.unknown if area not in passed]
    totals = [total.label for total in areas.totals]
    for labels, kind in (
        (totals, "totals of regions"),
        (repeats, "parts of regions"),
        (foreign, "codes of other countries, or of a whole country"),
        (areas.outside, "lying in no region"),
    ):
        if labels := [label for label in labels if label not in passed]:
            areas.notes.append(f"passed over {some_of(labels, 5)}, as {kind}")


def _find_totals(areas: Areas, table: pd.DataFrame, absent: list[str]) -> None:
    used, sizes = list(areas.regions), table.abs().sum(axis=1)
    # From the smallest up, so that what is left unknown can be among the parts of the nation.
    for area in sorted(areas.unknown, key=sizes.__getitem__)[-_MOST_TESTED:]:
        strays = [own for own in areas.unknown if sizes[own] < sizes[area] and not is_called_total(own)]
        everything = [*used, *areas.outside, *strays]
        parts = parts_of(area, table, used) or parts_of(area, table, [*used, *areas.outside])
        if not parts and len(used) > 1 and _is_the_nation(table, area, everything, bool(absent)):
            parts = (*everything, *absent)
        if not parts and is_called_total(area):
            is_greatest = sizes[area] == sizes.max()
            parts = (*everything, *absent) if is_greatest and not strays else ()
        elif not parts:
            continue
        areas.unknown.remove(area)
        areas.totals.append(Total(area, parts))


def _is_the_nation(table: pd.DataFrame, area: str, parts: list[str], lacks_some: bool) -> bool:
    """It may have some that no region has. If every sector has a suppressed cell, it need only exceed them."""
    whole, values = table.loc[area].to_numpy(), table.loc[parts].to_numpy()
    if is_sum(whole, values, 0.02):
        return True
    excess = (whole - np.nansum(values, axis=0))[~np.isnan(whole)]
    slack = 0.02 * np.abs(whole[~np.isnan(whole)])
    if (excess >= -slack).all() and (np.abs(excess) < slack).mean() > 0.5:
        return True
    has_gaps = np.isnan(values).any(axis=0)[~np.isnan(whole)].all()
    return bool(has_gaps and not lacks_some and not (whole < np.nansum(values, axis=0)).any())


def _is_another_level(table: pd.DataFrame, others: list[str], used: list[str]) -> bool:
    return bool(used) and is_sum(table.loc[used].sum(min_count=1).to_numpy(), table.loc[others].to_numpy(), 0.01)


def check_areas(areas: Areas, table: pd.DataFrame, names: RegionNames, links: Links, file: str) -> dict[str, str]:
    """Refuse what is unknown or counts twice. Return the areas that are other names of one, with that one."""
    labels = list(dict.fromkeys([*(region for own in areas.regions.values() for region in own), *areas.unknown]))
    if not labels:
        raise InputError(
            f"{file} has none of the regions of {names.regions.origin}, but {some_of(table.index)}. Name its column "
            "of regions with columns = { region = ... }, or give a region_concordance."
        )
    if fault := names.regions.mismatch(file, labels):
        raise InputError(f"{fault} Leave other areas out with skip or where, or give a region_concordance.")
    # Several areas add up to a region only where the concordance says that they are parts of it.
    sources = {fold(source) for source, _ in links}
    added = [(area, region) for area, own in areas.regions.items() for region in own if not is_unplaced(area)]
    wholes = {
        region: area
        for area, region in added
        if len(areas.regions[area]) > 1 or (fold(area) not in sources and names.exact(area))
    }
    renamed, twice = {}, []
    for area, region in added:
        if (whole := wholes.get(region, area)) == area:
            continue
        is_apart = not (table.loc[area].notna() & table.loc[whole].notna()).any()
        if is_apart and areas.regions[area] == areas.regions[whole]:
            renamed[area] = whole
        else:
            twice.append(f"{region} (in {area} and {whole})")
    if twice:
        raise InputError(
            f"{file}: {some_of(twice)} would count twice. Leave one out with skip; or, if each is a part of the "
            "region, list both for it in the region_concordance."
        )
    return renamed
