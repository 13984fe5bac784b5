"""Read regional indicators and their concordances. The models in sql/master/indicator turn them into shares."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import pandas as pd

from termwh.errors import InputError, some_of, suggest
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.reading import Reading, Stored
from termwh.schema.features import Feature
from termwh.schema.inputs import HEADINGS, INDUSTRY_SHARES
from termwh.tables import TableFile, read_records, read_table

OPTIONS = ("concordance", "region_concordance", "within", "blanks_are_zero")
_POPULATION = "population"
_HEADINGS = {
    "region": HEADINGS["region"],
    "sector": ("industry", "commodity", *HEADINGS["industry"], *HEADINGS["commodity"]),
}
_TABLES = {
    "indicators": ("indicator within blanks_are_zero read_from", "The regional indicators."),
    "indicator_values": ("indicator code area value", "The indicators' values, under their own labels."),
    "indicator_sectors": ("indicator code sector", "The sectors that each code of an indicator covers."),
    "indicator_regions": ("indicator area region", "The regions that each area of an indicator covers."),
    "share_sources": ("share by_industry indicator preference", "The indicators behind each kind of share, in order."),
}

Links = list[tuple[str, str]]


@dataclass
class Indicator:
    name: str
    file: str
    values: pd.DataFrame
    concordances: list[tuple[str, Links]]
    region_links: Links
    within: str = ""
    blanks_are_zero: bool = False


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
                wanted += [indicator.within] if indicator.within else []
    if unused := [name for name in settings.indicators if name not in found]:
        reading.notes.append(f"{where and where.name}: [shares] does not use the indicator {some_of(unused)}.")
    indicators = [indicator for indicator in found.values() if indicator]
    has_shares = any(piece.table == "industry_shares" and len(piece.frame) for piece in reading.pieces)
    if wanted and not ("region" in reading.sets or "region" in reading.lists or has_shares):
        for first in indicators[:1]:
            labels = [region for _, region in first.region_links] or first.values["region"].unique()
            reading.sets["region"] = LabelSet("region", LabelSet("region", labels, "").labels, first.file)
        if not indicators:
            reading.broken.add("regions")
    return indicators


def store_indicators(reading: Reading, indicators: list[Indicator]) -> None:
    """Link the indicators' own labels to the sectors and regions, once those are settled."""
    if Feature.INDICATORS not in reading.features:
        return
    rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in _TABLES}
    grouped = set()
    for indicator in indicators if not reading.broken & {"commodities", "industries", "regions"} else ():
        with reading.collecting("indicators"):
            rows["indicator_sectors"] += [(indicator.name, *link) for link in _sector_links(reading, indicator)]
        with reading.collecting("indicators"):
            links = _region_links(reading, indicator)
            rows["indicator_regions"] += [(indicator.name, *link) for link in links]
            if len(dict(links)) < len(links):
                grouped.add(indicator.name)
        rows["indicators"].append((indicator.name, indicator.within, indicator.blanks_are_zero, indicator.file))
    for indicator in indicators:
        if indicator.name in grouped and (not indicator.within or indicator.within in grouped):
            reading.fail(
                f"{_heading(reading, indicator.name)} has values for groups of regions. "
                'Set within = "NAME" to an indicator that is known for each region, such as population.',
                "indicators",
            )
    for share, names in asdict(reading.project.settings.shares).items():
        ranked = enumerate(dict.fromkeys(names), start=1)
        rows["share_sources"] += [(share, share in INDUSTRY_SHARES, name, rank) for rank, name in ranked]
    frames = {name: pd.DataFrame(rows[name], columns=columns.split()) for name, (columns, _) in _TABLES.items()}
    if indicators:
        values = pd.concat(indicator.values.assign(indicator=indicator.name) for indicator in indicators)
        values = values.rename(columns={"sector": "code", "region": "area"})
        frames["indicator_values"] = values[list(frames["indicator_values"])]
    reading.stored |= {name: Stored(frame, _TABLES[name][1]) for name, frame in frames.items()}
    if reading.broken & {"indicators", "commodities", "industries", "regions"}:
        reading.broken.update(["indicators", "industry_shares", "commodity_shares"])


def _heading(reading: Reading, name: str) -> str:
    return f"{reading.project.settings_file}: [indicators.{name}]"


def _read(reading: Reading, name: str) -> Indicator:
    defined, heading = reading.project.settings.indicators, _heading(reading, name)
    if name == _POPULATION and name not in defined:
        return _population(reading)
    if name not in defined:
        raise InputError(f"{heading} is not defined{suggest(name, [*defined, _POPULATION])}. Add it, with its file.")
    entry = dict(defined[name]) if isinstance(defined[name], Mapping) else {"file": defined[name]}
    concordance, regions, within, zeros = (entry.pop(option, None) for option in OPTIONS)
    for option in entry:
        if option != "columns" and (hint := suggest(option, OPTIONS)) and not hasattr(TableFile, option):
            raise InputError(f'{heading}: unknown option "{option}"{hint}')
    if not isinstance(within, str | None) or not isinstance(zeros, bool | None):
        raise InputError(f"{heading}: within must be an indicator's name in quotes, and blanks_are_zero true or false")
    file = reading.named_file(heading, entry)
    steps = concordance if isinstance(concordance, list) else [] if concordance is None else [concordance]
    concordances = [_read_links(reading, f"{heading} concordance", step, "sector") for step in steps]
    links = [] if regions is None else _read_links(reading, f"{heading} region_concordance", regions, "region")[1]
    listed = (label for pairs in (links, *(step for _, step in concordances)) for label, _ in pairs)
    file = replace(file, known_labels=(*file.known_labels, *listed))
    table = read_table(file, ("sector", "region"), optional=["sector"], aliases=_HEADINGS)
    reading.notes += table.notes
    blank = table.frame["sector"] == ""
    if blank.any() and not blank.all():
        place = table.where(int(table.frame["cell"][blank].iloc[0]))
        raise InputError(f"{place}: the sector is blank; fill it in, or set fill_down = true to repeat the one above")
    values = table.frame.astype({"sector": object, "region": object})
    for key in ("sector", "region"):
        spellings = LabelSet(key, values[key].unique(), "")
        values[key] = values[key].map({label: spellings.match(label) for label in values[key].unique()})
    return Indicator(name, file.path.name, values, concordances, links, within or "", bool(zeros))


def _population(reading: Reading) -> Indicator:
    pieces = [piece for piece in reading.pieces if piece.table == _POPULATION and len(piece.frame)]
    if not pieces:
        raise InputError(
            f"{reading.project.settings_file}: population serves as an indicator, but none is given. "
            "Add a column population to the table of regions."
        )
    return Indicator(_POPULATION, pieces[-1].file, pieces[-1].frame.assign(sector=""), [], [])


def _read_links(reading: Reading, setting: str, entry: object, target: str) -> tuple[str, Links]:
    file = reading.named_file(setting, entry)
    source = "code" if target == "sector" else "area"
    aliases = {target: _HEADINGS[target]}
    table = read_records(file, (source, target), aliases=aliases, by_position=True)
    reading.notes += table.notes
    return file.path.name, list(zip(table.frame[source], table.frame[target], strict=True))


def _targets(links: Links) -> dict[str, list[str]]:
    targets: dict[str, list[str]] = {}
    for source, target in links:
        targets.setdefault(fold(source), []).append(target)
    return targets


def _sector_links(reading: Reading, indicator: Indicator) -> Links:
    """Follow each code through the concordances. An indicator without sectors covers all of them."""
    sets = [reading.sets["commodity"], reading.sets["industry"]]
    codes = list(indicator.values["sector"].unique())
    if codes == [""]:
        return [("", sector) for sector in dict.fromkeys(label for known in sets for label in known.labels)]
    links, origin = [(code, code) for code in codes], indicator.file
    for origin, step in indicator.concordances:
        targets = _targets(step)
        unlisted = dict.fromkeys(label for _, label in links if fold(label) not in targets)
        links = list(dict.fromkeys((code, target) for code, label in links for target in targets.get(fold(label), ())))
        if not links:
            raise InputError(
                f"{origin} lists none of the sectors of the indicator {indicator.name} ({some_of(unlisted)}). "
                "Put them in its first column, or name its columns with columns = { code = ..., sector = ... }."
            )
        if unlisted:
            reading.notes.append(f"{indicator.name}: passed over {some_of(unlisted, 5)}, which {origin} does not list.")
    origins = " or ".join(dict.fromkeys(known.origin for known in sets))
    sectors = LabelSet("sector", [label for known in sets for label in known.labels], origins)
    if fault := sectors.mismatch(origin, list(dict.fromkeys(label for _, label in links))):
        raise InputError(fault if indicator.concordances else f"{fault} Or give {indicator.name} a concordance.")
    matches = ((code, known.match(label)) for code, label in links for known in sets)
    return list(dict.fromkeys((code, sector) for code, sector in matches if sector))


def _region_links(reading: Reading, indicator: Indicator) -> Links:
    """An area is a region, by its label or its name, or whatever the concordance makes it."""
    regions, listed = reading.sets["region"], reading.lists.get("region")
    by_name = _targets(list(zip(listed.frame["name"], listed.frame["region"], strict=True))) if listed else {}
    targets = _targets(indicator.region_links)

    def spelt(label: str) -> str:
        named = by_name.get(fold(label), ())
        return regions.match(label) or (regions.match(named[0]) if len(named) == 1 else None) or label

    areas = {
        area: list(dict.fromkeys(map(spelt, targets.get(fold(area), [area]))))
        for area in indicator.values["region"].unique()
    }
    links = [(area, region) for area, members in areas.items() for region in members]
    if fault := regions.mismatch(indicator.file, list(dict.fromkeys(region for _, region in links))):
        raise InputError(f"{fault} Leave a national total out with skip, or give a region_concordance.")
    # Several areas add up to a region only where the concordance says that they are parts of it.
    wholes = {region: area for area, region in links if len(areas[area]) > 1 or fold(area) not in targets}
    if twice := [
        f"{region} (in {area} and {wholes[region]})" for area, region in links if wholes.get(region, area) != area
    ]:
        raise InputError(f"{indicator.file}: {some_of(twice)} would count twice. Leave one out with skip.")
    return links
