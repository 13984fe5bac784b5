"""CSV templates for the inputs that a project lacks, with its own labels and the defaults that a build would use."""

import logging
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from termwh.engine.database import Connection, open_session, scalar
from termwh.engine.runner import Runner
from termwh.errors import InputError
from termwh.inputs.boundaries import gives_coordinates
from termwh.inputs.kinds import commodity_names
from termwh.inputs.load import NoNationalTableError, load_inputs
from termwh.inputs.mappings import find_mapping_files
from termwh.inputs.reading import Reading
from termwh.inputs.table_files import read_table_files
from termwh.project.folder import Project, find_entry
from termwh.project.limits import apply_limits, limits_of
from termwh.schema.features import Feature
from termwh.schema.inputs import KINDS, SUPPLY_USE_TABLES
from termwh.tables import find_table, write_csv
from termwh.udfs.functions import register_kernels
from termwh.vocabulary.kinds import propose_kinds
from termwh.warehouse.models import library_for

log = logging.getLogger(__name__)

Template = tuple[str, Sequence[str], Sequence[Sequence[object]]]


KIND_COLUMNS = ("commodity", "name", "kind")
# A value in a template would overrule the kind, also after the user has corrected that.
_SET_BY_KIND = {
    "commodity": ("local", "distance_factor_dom", "distance_factor_imp", "regional_armington"),
    "industry": (),
    "margin": ("distance_related", "local_tendency", "substitution"),
}


def write_templates(project: Project) -> list[Path]:
    with apply_limits(open_session(), limits_of(project.settings.resources)) as connection:
        reading = _read(connection, project)
        if reading is None:
            return []
        runner = Runner(connection, library_for(reading.features))
        register_kernels(connection, runner.udf_errors, reading.sets["region"].labels, None)
        runner.build(f"national.{kind}_parameters" for kind in ("commodity", "industry", "margin"))
        parameters = _parameter_templates(connection, follow_kinds=not is_gempack_project(project))
        templates = [
            *_kind_templates(reading),
            *parameters,
            *_regional_templates(reading),
            *_mapping_templates(reading),
        ]
    written = []
    for stem, columns, rows in templates:
        if rows and stem not in project.settings.tables and find_table(project.inputs, stem) is None:
            written.append(project.inputs / f"{stem}.csv")
            write_csv(written[-1], columns, rows)
    return written


def is_gempack_project(project: Project) -> bool:
    return bool(project.settings.data.national_har or find_entry(project.inputs, "national.har"))


def is_national_table_settled(project: Project) -> bool:
    """Whether the settings describe a national table, or it balances by the names of its files and lines alone."""
    reading = Reading(project)
    if is_gempack_project(project) or reading.is_given("basic"):
        return True
    if any(name in project.settings.tables for name in SUPPLY_USE_TABLES):
        return True
    if project.settings_file and reading.is_given("use"):
        return True
    if not reading.is_given("use"):
        return False
    with apply_limits(open_session(), limits_of(project.settings.resources)) as connection:
        reading = load_inputs(connection, project)
        if "use" in reading.broken:
            return False
        runner = Runner(connection, library_for(reading.features))
        register_kernels(connection, runner.udf_errors, [], None)
        runner.build(["supply_use.diagnosis"])
        query = (
            "select exists (from input.value_added where role = 'labour') and not exists (from supply_use.diagnosis)"
        )
        return scalar(connection, query)


def has_kinds(project: Project) -> bool:
    reading = Reading(project)
    read_table_files(reading)
    return "commodity" in reading.lists and bool(reading.lists["commodity"].frame["kind"].isin(KINDS).any())


def has_population(project: Project) -> bool:
    reading = Reading(project)
    read_table_files(reading)
    return any(piece.table == "population" and len(piece.frame) for piece in reading.pieces)


def _read(connection: Connection, project: Project) -> Reading | None:
    """The inputs; None where the national table is still to be added, or to be described in the settings."""
    try:
        reading = load_inputs(connection, project)
    except NoNationalTableError:
        log.warning("No national table here yet. Add one, or name it in termwh.toml, and run `termwh init` again.")
        return None
    # Without shares or a list, nothing names the regions yet; the template of shares is where the user does.
    unlisted = {"regions"} if reading.table_file("regions") is None else set()
    if not reading.broken - {"industry_shares", *unlisted}:
        return reading
    if Feature.SUPPLY_USE in reading.features and project.settings_file is None:
        log.warning("Describe the supply and use tables in termwh.toml, and run `termwh init` again for templates.")
        return None
    raise InputError(*reading.faults)


def _kind_templates(reading: Reading) -> Iterator[Template]:
    """Kinds change a build, so a project that keeps TERM's rules gets them only as a proposal."""
    if reading.kinds or is_gempack_project(reading.project):
        return
    table = "commodity_kinds" if "commodity" in reading.lists else "commodities"
    if reading.project.settings.method.profile != "empirical":
        table = "commodity_kinds.proposed"
    if find_table(reading.project.inputs, table) is None:
        yield table, KIND_COLUMNS, kind_rows(commodity_names(reading), table)


def kind_rows(names: Mapping[str, str], table: str) -> list[list[str]]:
    """The rows of a table that proposes kinds, announced since the user has to check them."""
    kinds = propose_kinds(names)
    counts = Counter(kinds.values())
    found = ", ".join(f"{counts[kind]} {kind or 'left blank'}" for kind in (*KINDS, "") if counts[kind])
    use = " To use them, rename it commodity_kinds.csv." * table.endswith(".proposed")
    log.warning("Check the kinds of commodity that %s.csv proposes: %s.%s", table, found, use)
    return [[label, names[label], kind] for label, kind in kinds.items()]


def _parameter_templates(connection: Connection, *, follow_kinds: bool) -> Iterator[Template]:
    """Only the parameters that no file gives, so that a template never overrides the user's own."""
    for key, listing in (("commodity", "commodities"), ("industry", "industries"), ("margin", "margin_goods")):
        query = f"""
            select {key}, parameter, value from national.{key}_parameters join input.{listing} using ({key})
            where is_default order by position, parameter
        """
        defaults: dict[str, dict[str, float | None]] = {}
        for label, parameter, value in connection.execute(query).fetchall():
            defaults.setdefault(label, {})[parameter] = (
                None if follow_kinds and parameter in _SET_BY_KIND[key] else value
            )
        names = sorted({name for row in defaults.values() for name in row})
        yield f"{key}_parameters", [key, *names], [[label, *map(row.get, names)] for label, row in defaults.items()]


def _regional_templates(reading: Reading) -> Iterator[Template]:
    regions, margins = reading.sets["region"].labels, reading.sets["margin"].labels
    if "industry_shares" in reading.broken:
        log.warning("Fill in industry_shares.csv: a column for each region, and each row summing to 1.")
        columns = regions or ["Region1", "Region2"]
        rows = [["output", industry, *[None] * len(columns)] for industry in reading.sets["industry"].labels]
        yield "industry_shares", ["share", "industry", *columns], rows
    has_distances = reading.has("distances") or gives_coordinates(reading)
    if not has_distances and "region" not in reading.lists and regions:
        log.warning(
            "Give each region's coordinates in regions.csv, or fill in distances.csv, or distances are invented."
        )
        yield "distances", ["origin", *regions], [[region, *[None] * len(regions)] for region in regions]
    if not (has_distances and reading.has("population")):
        rows = [[region, region, None, None, None] for region in regions]
        yield "regions", ["region", "name", "latitude", "longitude", "population"], rows
    if margins and not reading.has("margin_weights"):
        yield "margin_weights", ["region", *margins], [[region, *[1] * len(margins)] for region in regions]


def _mapping_templates(reading: Reading) -> Iterator[Template]:
    given = find_mapping_files(reading)
    for key in ("commodity", "industry", "region"):
        if key not in given:
            yield f"{key}_mapping", [key, "aggregate"], [[label, label] for label in reading.sets[key].labels]
