"""The part of `termwh init` that finds regional statistics, for new settings or for those that exist."""

import json
import logging
import re
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from termwh.errors import InputError
from termwh.inputs.alignment import settle_sets
from termwh.inputs.concordances import SectorList
from termwh.inputs.har_files import read_har_files
from termwh.inputs.indicators import ALL_SECTORS, POPULATION, region_names, sectors_of
from termwh.inputs.labels import LabelSet
from termwh.inputs.reading import Reading
from termwh.inputs.supply_use import read_supply_use
from termwh.inputs.survey import is_other_input
from termwh.inputs.table_files import read_table_files
from termwh.project.folder import Project
from termwh.recognition.naming import NamedSectors
from termwh.recognition.statistics import find_statistics
from termwh.recognition.statistics.regions import propose_regions, regions_named
from termwh.recognition.statistics.settings import IndicatorSettings, settings_for
from termwh.tables import find_table, read_text, write_csv

log = logging.getLogger(__name__)

REGION_COLUMNS = ["region", "name", "latitude", "longitude", "population"]
YEAR_COMMENT = "Regional statistics are sought for the year"


def draft_statistics(
    project: Project, files: Sequence[Path], industries: NamedSectors | None, year: int, country: str
) -> tuple[IndicatorSettings, list[Path]]:
    """The drafts, and the files written for them. Without `industries`, the project's own table gives them."""
    files = [path for path in files if not is_other_input(path) and not _is_named(project, path)]
    if not files:
        return IndicatorSettings(), []
    reading = Reading(project)
    with suppress(InputError):
        if industries is None:
            read_har_files(reading)
        read_table_files(reading)
        if industries is None:
            read_supply_use(reading)
    settle_sets(reading)
    if industries:
        sectors = SectorList(LabelSet("industry", industries.labels, "industries.csv"), industries.names)
    else:
        sectors = sectors_of(reading, "industry")
    has_shares = any(piece.table == "industry_shares" and len(piece.frame) for piece in reading.pieces)
    if not sectors.known.labels or has_shares:
        return IndicatorSettings(), []
    names, written = region_names(reading), []
    if not (names.regions.labels or reading.is_given("regions")) and (
        pairs := propose_regions(files, sectors, year, country)
    ):
        names, written = regions_named(pairs), [project.inputs / "regions.csv"]
        write_csv(written[0], REGION_COLUMNS, [(*pair, None, None, None) for pair in pairs])
        log.warning(
            "regions.csv lists %d areas from your statistics. Check them, and add their coordinates.", len(pairs)
        )
    if not names.regions.labels:
        return IndicatorSettings(), []
    has_population = any(piece.table == POPULATION and len(piece.frame) for piece in reading.pieces)
    home = project.settings_file.parent if project.settings_file else project.folder
    drafts = find_statistics(files, names, sectors, year)
    found = settings_for(drafts, home, year, has_population, project.settings.indicators)
    found.is_complete &= not written
    for name, rows in found.concordances.items():
        if find_table(home, Path(name).stem) is None:
            written.append(home / name)
            write_csv(written[-1], rows[0], rows[1:])
    for warning in found.warnings:
        log.warning("%s", warning)
    return found, written


def _is_named(project: Project, path: Path) -> bool:
    settings = project.settings
    named = json.dumps([settings.tables, settings.indicators, settings.accounts], ensure_ascii=False, default=str)
    return re.search(rf'["/\\]{re.escape(path.name.casefold())}"', named.casefold()) is not None


def year_in_settings(project: Project) -> int:
    text = _text(project)
    return int(found[1]) if (found := re.search(rf"{YEAR_COMMENT} (\d{{4}})", text)) else 0


def _text(project: Project) -> str:
    return read_text(project.settings_file) if project.settings_file else ""


def amended_settings(project: Project, found: IndicatorSettings) -> str | None:
    """The project's settings with the new indicators after its own, and before the fall-backs that have no sectors."""
    shares = {}
    for share, names in found.shares.items():
        own = [name for name in getattr(project.settings.shares, share) if name not in (POPULATION, ALL_SECTORS)]
        shares[share] = [*own, *names]
    text = _text(project)
    section = re.search(r"(?ms)^[ \t]*\[shares\][^\n]*\n?(.*?)(?=^[ \t]*\[|\Z)", text)
    lines = "".join(f"{line}\n" for line in replace(found, shares=shares).share_lines())
    if section:
        kept = re.sub(rf"(?m)^[ \t]*(?:{'|'.join(shares)})\s*=\s*(?:\[[^\]]*\])?[^\n]*\n?", "", section[1])
        text = f"{text[: section.start()]}[shares]\n{lines}{kept}{text[section.end() :]}"
    else:
        text += f"\n[shares]\n{lines}"
    text += "".join(f"{line}\n" for line in found.lines)
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        log.warning("Add these settings to your own:\n[shares]\n%s%s", lines, "\n".join(found.lines))
        return None
    return text
