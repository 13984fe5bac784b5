"""Read regional indicators and their concordances. The models in sql/master/indicator turn them into shares."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from termwh.errors import InputError, some_of, suggest
from termwh.inputs.concordances import SectorList
from termwh.inputs.indicator_files import Indicator, heading_of, read_indicator
from termwh.inputs.labels import LabelSet
from termwh.inputs.linking import Linked, link_indicator
from termwh.inputs.reading import Reading, Stored
from termwh.inputs.region_names import RegionNames
from termwh.schema.features import Feature
from termwh.schema.inputs import INDUSTRY_SHARES

POPULATION, ALL_SECTORS = "population", "all_sectors"  # the indicators that need no definition
_TABLES = {
    "indicators": ("indicator within blanks_are_zero read_from", "The regional indicators."),
    "indicator_values": ("indicator code area value", "The indicators' values that are used, under their own labels."),
    "indicator_sectors": ("indicator code sector", "The sectors that each code of an indicator covers."),
    "indicator_regions": ("indicator area region", "The regions that each area of an indicator covers."),
    "indicator_gaps": ("indicator code area total remainder is_over_areas", "Cells that a published total hides."),
    "indicator_left_out": ("indicator code area value", "The indicators' values that lie in no region or sector."),
    "share_sources": ("share by_industry indicator preference", "The indicators behind each kind of share, in order."),
}


def read_indicators(reading: Reading) -> list[Indicator]:
    """The indicators that [shares] calls for. Without a list of regions, the first of them names the regions."""
    settings, where = reading.project.settings, reading.project.settings_file
    wanted = [name for names in asdict(settings.shares).values() for name in names]
    if wanted:
        reading.features.add(Feature.INDICATORS)
    found: dict[str, Indicator | None] = {}
    for name in wanted:
        if name not in found:
            found[name] = None
            with reading.collecting("indicators"):
                found[name] = indicator = _read(reading, name)
                wanted += [indicator.within] if indicator and indicator.within else []
    if unused := [name for name in settings.indicators if name not in found]:
        reading.notes.append(f"{where and where.name}: [shares] does not use the indicator {some_of(unused)}.")
    indicators = [indicator for indicator in found.values() if indicator]
    has_shares = any(piece.table == "industry_shares" and len(piece.frame) for piece in reading.pieces)
    if wanted and not ("region" in reading.sets or "region" in reading.lists or has_shares):
        for first in indicators[:1]:
            labels = [region for _, region in first.region_links if region] or first.values["region"].unique()
            reading.sets["region"] = LabelSet("region", LabelSet("region", labels, "").labels, first.file)
        if not indicators:
            reading.broken.add("regions")
    return indicators


def store_indicators(reading: Reading, indicators: list[Indicator]) -> None:
    """Link the indicators' own labels to the sectors and regions, once those are settled."""
    if Feature.INDICATORS not in reading.features:
        return
    rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in _TABLES}
    for share, names in asdict(reading.project.settings.shares).items():
        ranked = enumerate(dict.fromkeys(names), start=1)
        rows["share_sources"] += [(share, share in INDUSTRY_SHARES, name, rank) for rank, name in ranked]
    linked: dict[str, Linked] = {}

    def add(indicator: Indicator) -> None:
        users = {indicator.name, *(own.name for own in indicators if own.within == indicator.name)}
        sides = {by_industry for _, by_industry, name, _ in rows["share_sources"] if name in users}
        sets = [sectors_of(reading, "commodity", False in sides), sectors_of(reading, "industry", True in sides)]
        settings = reading.project.settings
        has_next = any(indicator.name in names[:-1] for names in asdict(settings.shares).values())
        prefers_next = has_next and settings.method.profile == "term"
        with reading.collecting("indicators"):
            linked[indicator.name] = own = link_indicator(
                indicator, region_names(reading), sets, prefers_next=prefers_next
            )
            reading.notes += own.notes
            reading.warnings += own.warnings
            rows["indicators"].append((indicator.name, indicator.within, indicator.blanks_are_zero, indicator.file))
            parts: list[list[Any]] = [own.values, own.sectors, own.regions, own.gaps, own.left_out]
            for table, found in zip(list(_TABLES)[1:], parts, strict=False):
                rows[table] += [(indicator.name, *row) for row in found]

    has_regions = bool(reading.sets["region"].labels)
    for indicator in (
        indicators if has_regions and not reading.broken & {"commodities", "industries", "regions"} else ()
    ):
        add(indicator)
    if total := _all_sectors(reading, indicators, linked):
        add(total)
    _check_groups(reading, indicators, linked)
    for name, (columns, description) in _TABLES.items():
        reading.stored[name] = Stored(pd.DataFrame(rows[name], columns=columns.split()), description)
    if indicators and not has_regions and "regions" not in reading.broken:
        reading.fail(f"{reading.sets['region'].origin} lists no regions. Add a row for each.", "regions")
    if reading.broken & {"indicators", "commodities", "industries", "regions"}:
        reading.broken.update(["indicators", "industry_shares", "commodity_shares"])


def sectors_of(reading: Reading, key: str, is_needed: bool = True) -> SectorList:
    known, names = reading.sets[key], dict(_names(reading, key))
    return SectorList(known, [names.get(label, "") for label in known.labels], is_needed)


def region_names(reading: Reading) -> RegionNames:
    return RegionNames(reading.sets["region"], _names(reading, "region"))


def _names(reading: Reading, key: str) -> list[tuple[str, str]]:
    listed, known = reading.lists.get(key), reading.sets[key]
    pairs = zip(listed.frame[key], listed.frame["name"], strict=True) if listed else ()
    return [(known.match(label) or label, name) for label, name in pairs]


def _check_groups(reading: Reading, indicators: list[Indicator], linked: dict[str, Linked]) -> None:
    grouped = {name for name, own in linked.items() if len(dict(own.regions)) < len(own.regions)}
    for indicator in indicators:
        if indicator.name in grouped and (not indicator.within or indicator.within in grouped):
            reading.fail(
                f"{heading_of(reading, indicator.name)} has values for groups of regions. "
                'Set within = "NAME" to an indicator that is known for each region, such as population.',
                "indicators",
            )


def _read(reading: Reading, name: str) -> Indicator | None:
    defined = reading.project.settings.indicators
    if name in defined:
        return read_indicator(reading, name, defined[name])
    if name == POPULATION:
        return _population(reading)
    if name == ALL_SECTORS and reading.project.settings.shares.output[:1] not in ((), (name,)):
        return None  # it is made once the first indicator of output is linked
    hint = suggest(name, [*defined, POPULATION])
    raise InputError(f"{heading_of(reading, name)} is not defined{hint}. Add it, with its file.")


def _population(reading: Reading) -> Indicator:
    pieces = [piece for piece in reading.pieces if piece.table == POPULATION and len(piece.frame)]
    if not pieces:
        raise InputError(
            f"{reading.project.settings_file}: population serves as an indicator, but none is given. Add a column "
            "population to the table of regions, or add regional statistics to the folder and run `termwh init` again."
        )
    return Indicator(POPULATION, pieces[-1].file, pieces[-1].frame.assign(sector=""))


def _all_sectors(reading: Reading, indicators: list[Indicator], linked: dict[str, Linked]) -> Indicator | None:
    """The first indicator of output, summed over the codes that it uses."""
    settings = reading.project.settings
    wanted = [
        *(name for names in asdict(settings.shares).values() for name in names),
        *(own.within for own in indicators),
    ]
    first = next((own for own in indicators if own.name in settings.shares.output[:1] and own.name in linked), None)
    if ALL_SECTORS not in wanted or ALL_SECTORS in settings.indicators or first is None:
        return None
    cells = pd.DataFrame(linked[first.name].values, columns=["sector", "region", "value"]).assign(sector="")
    return Indicator(ALL_SECTORS, first.file, cells, region_links=linked[first.name].regions, within=first.within)
