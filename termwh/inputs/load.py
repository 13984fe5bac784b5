"""Read all of a project's inputs into the `input` schema."""

from dataclasses import asdict
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from termwh.engine.database import Connection, literal, quote, scalar
from termwh.engine.parallel import run_each
from termwh.errors import InputError
from termwh.inputs.accounts import read_accounts
from termwh.inputs.alignment import list_frame, settle_sets, table_frame
from termwh.inputs.boundaries import read_boundaries
from termwh.inputs.har_files import read_further_headers, read_har_files
from termwh.inputs.indicators import read_indicators, store_indicators
from termwh.inputs.kinds import settle_kinds
from termwh.inputs.observed import read_observed_sectors
from termwh.inputs.reading import Reading
from termwh.inputs.supply_use import read_supply_use
from termwh.inputs.table_files import read_table_files
from termwh.project.folder import Project
from termwh.project.settings import MASTER_SECTIONS, Settings
from termwh.schema.features import Feature
from termwh.schema.inputs import FACTOR_SHARES, NATIONAL_TABLES, SETS, TABLES

_TYPES = {"value": "double", "preference": "integer", "by_industry": "boolean", "blanks_are_zero": "boolean"}
_TYPES |= {"remainder": "double", "is_over_areas": "boolean"}
_TYPES |= {"is_named_retail": "boolean", "figure": "integer", "position": "integer"}
_TYPES |= dict.fromkeys(("latitude", "longitude", "area_km2"), "double")


class NoNationalTableError(InputError):
    """A project that has no national table, and no other fault so far."""


class _Table(NamedTuple):
    name: str
    types: dict[str, str]
    frame: pd.DataFrame | None
    description: str = ""  # for a table that no register describes
    value: str = ""


def load_inputs(connection: Connection, project: Project) -> Reading:
    """Fill the `input` schema with all that can be read. The result lists the faults; none is raised yet."""
    reading = Reading(project)
    har_files = read_har_files(reading)
    read_table_files(reading)
    read_supply_use(reading)
    indicators = read_indicators(reading)
    _require_essentials(reading)
    settle_sets(reading)
    read_further_headers(reading, har_files)
    settle_kinds(reading)
    store_indicators(reading, indicators)
    read_observed_sectors(reading)
    read_accounts(reading)
    read_boundaries(reading)
    tables = _input_tables(reading)
    connection.execute("create schema input")
    run_each(connection, tables, _store)
    given_shares = {share for share, names in asdict(project.settings.shares).items() if names}
    for table in tables:
        if table.name.removeprefix("listed_") == "industry_shares" and table.frame is not None:
            given_shares.update(table.frame["share"].unique())
    if given_shares.intersection(FACTOR_SHARES):
        reading.features.add(Feature.FACTOR_SHARES)
    if "value_added" in given_shares:
        reading.features.add(Feature.VALUE_ADDED)
    if project.settings.method.profile == "empirical":
        reading.features.add(Feature.EMPIRICAL)
    _store_settings(connection, project.settings)
    if scalar(connection, "select count(*) from input.observed_trade"):
        reading.features.add(Feature.OBSERVED)
    if reading.has("industry_capital") or Feature.DYNAMICS in reading.features:
        reading.features.add(Feature.CAPITAL)
    if project.settings.trade.method == "gravity":
        reading.features.add(Feature.GRAVITY)
    return reading


def _input_tables(reading: Reading) -> list[_Table]:
    tables = []
    for key, listed in SETS.items():
        types = {key: "varchar", "position": "integer"} | dict.fromkeys(listed.texts, "varchar")
        types |= dict.fromkeys(listed.numbers, "double") | {"read_from": "varchar"}
        tables.append(_Table(listed.table, types, list_frame(reading, key)))
    for table in TABLES.values():
        types = dict.fromkeys(table.keys, "varchar") | {"value": "double", "read_from": "varchar"}
        frame = table_frame(reading, table)
        if table.name.endswith("_shares") and Feature.INDICATORS in reading.features:
            # A model of the table's own name adds the indicators' shares to these.
            tables.append(_Table(f"listed_{table.name}", types, frame, table.description, table.value))
        elif not (table.name in NATIONAL_TABLES and Feature.SUPPLY_USE in reading.features):
            tables.append(_Table(table.name, types, frame))
    for name, stored in reading.stored.items():
        types = {column: _TYPES.get(column, "varchar") for column in stored.frame.columns}
        is_not_money = name.startswith(("indicator_", "account_")) and "value" in types
        tables.append(_Table(name, types, stored.frame, stored.description, "In any unit." if is_not_money else ""))
    return tables


def store_frame(connection: Connection, table: str, types: dict[str, str], frame: pd.DataFrame | None) -> None:
    columns = ", ".join(f"{quote(name)} {kind}" for name, kind in types.items())
    connection.execute(f"create or replace table {table} ({columns})")
    if frame is not None and len(frame):
        connection.register("new_rows", pa.table({name: pa.array(frame[name], from_pandas=True) for name in types}))
        connection.execute(f"insert into {table} select * from new_rows")
        connection.unregister("new_rows")


def _store(connection: Connection, table: _Table) -> None:
    name = f"input.{table.name}"
    store_frame(connection, name, table.types, table.frame)
    if table.description:
        connection.execute(f"comment on table {name} is {literal(table.description)}")
    if table.value:
        connection.execute(f"comment on column {name}.value is {literal(table.value)}")


def _require_essentials(reading: Reading) -> None:
    folder = reading.project.inputs.absolute()
    if not ((reading.has("basic") and reading.has("make")) or Feature.SUPPLY_USE in reading.features):
        raise (InputError if reading.faults else NoNationalTableError)(
            *reading.faults,
            f"{folder}: no national table here. Give national.har, supply.csv and use.csv, or basic.csv and make.csv, "
            "or name your files in termwh.toml. `termwh init FOLDER --example` shows a whole project.",
        )
    shares = reading.project.settings.shares
    if not (reading.has("industry_shares") or shares.output or shares.value_added):
        reading.fail(
            f"{folder}: no regional shares of output. Give header R001 in national.har, industry_shares.csv, "
            "or an indicator for output under [shares] in termwh.toml; `termwh init` writes a template.",
            "industry_shares",
        )


def _store_settings(connection: Connection, settings: Settings) -> None:
    """One row, with a struct for each section, so that SQL reads `settings.method.share_floor`."""
    sections = []
    for name in MASTER_SECTIONS:
        values = asdict(getattr(settings, name)).items()
        entries = ", ".join(f"'{key}': {literal(value)}" for key, value in values if not isinstance(value, tuple))
        sections.append(f"{{{entries}}} as {name}")
    connection.execute(f"create table input.settings as select {', '.join(sections)}")
