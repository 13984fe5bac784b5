"""`termwh init`: settings for the tables in a folder and templates for what it lacks, or a ready economy."""

import json
import logging
import re
import shutil
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING

from termwh.errors import InputError
from termwh.progress import task
from termwh.project.folder import Project, find_entry, find_project
from termwh.project.settings import SECTIONS, SETTINGS_FILE, MethodSection, SharesSection
from termwh.resources import SEEDS_FOLDER

if TYPE_CHECKING:
    from termwh.recognition import Recognition

log = logging.getLogger(__name__)

PROPOSED_FILE = "termwh.proposed.toml"

_TABLES_HELP = """
# Tables are found by name, as in make.csv or regions.xlsx. Name any other file, and how to read it, here.
[tables]
# distances = { file = "roads.xlsx", sheet = "Km", header_row = 5, zero = ["-"] }
"""
_INDICATORS_HELP = """
# An indicator is a table by region, and perhaps by sector, in any unit. It is used once [shares] names it.
# [indicators.jobs]
# file = "jobs.csv"
# columns = { region = "State", sector = "Code", value = "Persons" }
# concordance = "jobs_sectors.csv"   # two columns: the indicator's code, and a sector of the national table
"""
_BY_POPULATION = (
    'output = ["population"]  # no indicator by sector is named yet; put yours first, as in ["jobs", "population"]'
)
_EMPIRICAL = {"method": ['profile = "empirical"  # the rules that come closest to true tables; "term" has TERM\'s own']}


@dataclass
class Start:
    written: list[Path] = field(default_factory=list)
    account: str = ""  # of the national table that was recognised
    question: str = ""
    is_ready: bool = False  # whether a build can follow at once


@task("Starting the project")
def start_project(
    folder: Path,
    *,
    example: bool = False,
    synthetic: str | None = None,
    seed: int = 0,
    year: str = "",
    country: str = "",
) -> Start:
    """Write what is missing in `folder`."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Give a folder for the project.")
    if year and not re.fullmatch(r"\d{4}(?:[-/–]\d{2,4})?", year):
        raise InputError(f'--year is "{year}". Write a year such as 2019, or 2016-17.')
    if synthetic:
        from termwh.synthetic import parse_size, write_synthetic

        size = parse_size(synthetic)
        folder.mkdir(parents=True, exist_ok=True)
        start = Start(write_synthetic(folder, *size, seed), is_ready=True)
    elif example:
        start = Start(_copy_example(folder), is_ready=True)
    else:
        folder.mkdir(parents=True, exist_ok=True)
        return _start_from_files(find_project(folder), int(year[:4] or 0), country)
    if find_project(folder).settings_file is None:
        # A generated economy is a yardstick of speed, and stays as it has always been.
        start.written.append(_write(folder / SETTINGS_FILE, settings_template({} if synthetic else _EMPIRICAL)))
    return start


def _start_from_files(project: Project, year: int, country: str) -> Start:
    from termwh.commands.init_statistics import amended_settings, draft_statistics, year_in_settings
    from termwh.inputs.survey import draft_indicators, table_files
    from termwh.inputs.templates import has_population, is_gempack_project, is_national_table_settled, write_templates
    from termwh.recognition import recognise
    from termwh.tables import find_table

    files = table_files(project)
    is_sought = bool(files) and not is_national_table_settled(project)
    home = project.settings_file.parent if project.settings_file else project.folder
    found = recognise(files, home, year, country) if is_sought else None
    if found:
        return _write_recognised(project, found, [path for path in files if path not in found.files], year, country)
    if is_sought:
        log.warning(
            "No national table was recognised in %s. It takes a use table with final demand and value added, and a "
            "supply table too unless rows and columns have the same sectors.",
            ", ".join(path.name for path in files[:8]),
        )
    profile = {} if is_gempack_project(project) else _EMPIRICAL
    if profile and project.settings_file is None:
        project = replace(project, settings=replace(project.settings, method=MethodSection(profile="empirical")))
    statistics, written = draft_statistics(project, files, None, year or year_in_settings(project), country)
    if statistics.shares:
        start = Start(written, "\n".join(statistics.accounts))
        if project.settings_file is None:
            drafts = profile | {"shares": statistics.share_lines(), "indicators": statistics.lines}
            start.written.append(_write(project.folder / SETTINGS_FILE, settings_template(drafts)))
            start.is_ready = statistics.is_complete and "output" in statistics.shares
        elif text := amended_settings(project, statistics):
            start.written += _propose(project.settings_file, text, "does not use these statistics")
        # Until a concordance is filled in, or the proposal is taken, the inputs may not be readable.
        with suppress(InputError):
            start.written += write_templates(find_project(project.folder))
        return start
    if project.settings_file and (year or country) and not is_sought:
        log.warning("%s names the table already. For another year or country, start a new folder.", SETTINGS_FILE)
    sections = profile | {"indicators": draft_indicators(files)}
    is_by_population = project.settings_file is None and find_table(project.inputs, "use") and not is_sought
    if is_by_population and not find_table(project.inputs, "industry_shares") and has_population(project):
        sections["shares"] = [_BY_POPULATION]
        project = replace(project, settings=replace(project.settings, shares=SharesSection(output=("population",))))
    start = Start([*written, *write_templates(project)], is_ready="shares" in sections)
    if project.settings_file is None:
        start.written.append(_write(project.folder / SETTINGS_FILE, settings_template(sections)))
    return start


def _write_recognised(project: Project, found: "Recognition", others: list[Path], year: int, country: str) -> Start:
    from termwh.commands.init_statistics import REGION_COLUMNS, YEAR_COMMENT, draft_statistics
    from termwh.inputs.survey import draft_indicators
    from termwh.tables import find_table, write_csv

    year = year or found.year
    statistics, written = draft_statistics(project, others, found.industries, year, country)
    account = "\n".join([found.account, *statistics.accounts])
    start = Start(written, account, found.question, statistics.is_complete and not found.question)
    has_shares = find_table(project.inputs, "industry_shares") is not None
    shares = [_BY_POPULATION] * (not has_shares and "output" not in statistics.shares) + statistics.share_lines()
    unused = draft_indicators([path for path in others if path not in statistics.files])
    sections = found.sections | _EMPIRICAL | {"indicators": [*statistics.lines, *unused], "shares": shares}
    preface = [found.account, *([f"QUESTION: {found.question}"] if found.question else [])]
    preface += [f"{YEAR_COMMENT} {year}."] if year else []
    text = "".join(f"# {line}\n" for part in preface for line in textwrap.wrap(part, 116)) + settings_template(sections)
    if project.settings_file is None:
        start.written.append(_write(project.folder / SETTINGS_FILE, text))
    else:
        start.is_ready = False
        start.written += _propose(project.settings_file, text, "names no national table")
    lists = _sector_lists(project, found) if found.balances else {}
    if not has_shares and find_table(project.inputs, "regions") is None:
        log.warning("Fill in regions.csv, with a row for each region. With regional statistics, then run init again.")
        lists["regions"], start.is_ready = (REGION_COLUMNS, []), False
    for table, (columns, rows) in lists.items():
        if find_table(project.inputs, table) is None:
            start.written.append(project.inputs / f"{table}.csv")
            write_csv(start.written[-1], columns, rows)
    return start


def _sector_lists(project: Project, found: "Recognition") -> dict[str, tuple[Sequence[str], Sequence[Sequence[str]]]]:
    from termwh.inputs.templates import KIND_COLUMNS, has_kinds, kind_rows
    from termwh.tables import find_table

    commodities, industries = (
        dict(zip(sectors.labels, sectors.names, strict=True)) for sectors in (found.commodities, found.industries)
    )
    table = "commodity_kinds" if find_table(project.inputs, "commodities") else "commodities"
    lists: dict[str, tuple[Sequence[str], Sequence[Sequence[str]]]] = {}
    if table == "commodities" or not has_kinds(project):
        lists[table] = (KIND_COLUMNS, kind_rows(commodities, table))
    if any(industries.values()):
        lists["industries"] = (["industry", "name"], list(industries.items()))
    return lists


def _propose(settings_file: Path, text: str, lack: str) -> list[Path]:
    """Write other settings beside those that exist, and beside any earlier proposal that differs."""
    names = chain([PROPOSED_FILE], (PROPOSED_FILE.replace(".toml", f"-{number}.toml") for number in count(2)))
    paths = map(settings_file.with_name, names)
    proposed = next(own for own in paths if not own.exists() or own.read_text("utf-8", "replace") == text)
    log.warning("%s is kept, and %s. Rename %s to take its place.", SETTINGS_FILE, lack, proposed.name)
    return [] if proposed.exists() else [_write(proposed, text)]


def _write(path: Path, text: str) -> Path:
    path.write_text(text, encoding="utf-8")
    return path


def settings_template(drafts: Mapping[str, Sequence[str]]) -> str:
    """Every setting with its meaning, commented out at its default, and lines drafted for this project by section."""
    lines = ["# Settings of termwh. Those behind a # are shown at their defaults; remove the # to change one."]
    for name, section in SECTIONS.items():
        drafted = drafts.get(name, ())
        lines += ["", f"[{name}]", *drafted]
        for entry in fields(section):
            if any(line.startswith(f"{entry.name} = ") for line in drafted):
                continue
            choices = f" One of: {', '.join(entry.metadata['choices'])}." if entry.metadata["choices"] else ""
            lines.append(
                f"# {f'{entry.name} = {json.dumps(entry.default)}':<36} # {entry.metadata['meaning']}{choices}"
            )
    lines += [
        _TABLES_HELP.rstrip(),
        *drafts.get("tables", ()),
        _INDICATORS_HELP.rstrip(),
        *drafts.get("indicators", ()),
    ]
    return "\n".join(lines) + "\n"


def _copy_example(folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for source in sorted(path for path in SEEDS_FOLDER.iterdir() if path.is_file()):
        if existing := find_entry(folder, source.name):
            if existing.read_bytes() != source.read_bytes():
                log.warning("Kept your %s, which differs from the example's.", existing.name)
        else:
            written.append(Path(shutil.copyfile(source, folder / source.name)))
    return written
