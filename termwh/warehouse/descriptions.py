"""Store the descriptions of tables and columns as DuckDB comments."""

import tomllib
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from termwh.engine.database import Connection, literal, qualified, quote
from termwh.engine.library import Library
from termwh.engine.model import rename
from termwh.engine.parallel import run_each
from termwh.project.settings import MASTER_SECTIONS
from termwh.resources import SQL_FOLDER
from termwh.schema.arrays import ARRAYS
from termwh.schema.features import Feature
from termwh.schema.inputs import SETS, TABLES
from termwh.schema.stages import AS_AGGREGATE
from termwh.warehouse.models import built_in_models

_UNDESCRIBED_RELATIONS = """
    select 'table', schema_name || '.' || table_name from duckdb_tables()
    where database_name = current_database() and comment is null
    union all
    select 'view', schema_name || '.' || view_name from duckdb_views()
    where database_name = current_database() and comment is null and not internal
"""
_UNDESCRIBED_COLUMNS = """
    select schema_name || '.' || table_name, column_name from duckdb_columns()
    where database_name = current_database() and comment is null and not internal
"""


@dataclass(frozen=True)
class Description:
    text: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)


@cache
def glossary(schema: str) -> dict[str, str]:
    """What a column of each name means, wherever its model does not say otherwise. A schema may add its own."""
    files = [SQL_FOLDER / "columns.toml", *(path for path in _schema_glossaries() if path.parent.name == schema)]
    return {name: text for path in files for name, text in _meanings(path).items()}


def describe(connection: Connection, library: Library) -> None:
    """Comment on every relation and column that has no comment yet."""
    run_each(connection, missing_comments(connection, library), lambda cursor, script: cursor.execute(script))


def missing_comments(
    connection: Connection, library: Library, is_wanted: Callable[[str], bool] = lambda _: True
) -> list[str]:
    """For each schema, a transaction that comments on those of its relations that are wanted. The longest is first."""
    descriptions = defaultdict(Description, _descriptions(library))
    by_schema = defaultdict(list)
    for kind, name in connection.execute(_UNDESCRIBED_RELATIONS).fetchall():
        if is_wanted(name) and (text := descriptions[name].text):
            by_schema[name.partition(".")[0]].append(f"comment on {kind} {qualified(name)} is {literal(text)}")
    for name, column in connection.execute(_UNDESCRIBED_COLUMNS).fetchall():
        schema = name.partition(".")[0]
        if is_wanted(name) and (text := descriptions[name].columns.get(column) or glossary(schema).get(column, "")):
            by_schema[schema].append(f"comment on column {qualified(name)}.{quote(column)} is {literal(text)}")
    return [";".join(["begin", *own, "commit"]) for own in sorted(by_schema.values(), key=len, reverse=True)]


@cache
def _meanings(path: Path) -> dict[str, str]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def _schema_glossaries() -> list[Path]:
    return sorted(SQL_FOLDER.glob("*/*/columns.toml"))


def _descriptions(library: Library) -> dict[str, Description]:
    """Those of the models, over those that the registers give."""
    sections = {name: f"The section [{name}] of termwh.toml." for name in MASTER_SECTIONS}
    described = {"input.settings": Description("The settings that the SQL models read.", sections)}
    for array in ARRAYS:
        described[f"term.{array.table}"] = Description(f"{array.long_name}.", {"value": array.unit})
    for table in TABLES.values():
        described[f"input.{table.name}"] = Description(table.description, {"value": table.value})
    for model in built_in_models():
        if model.feature == Feature.ACCOUNTS:  # whose tables are also there, empty, without any accounts
            described[model.name] = Description(model.description, model.columns)
    for members in SETS.values():
        position = {"position": "Place of the aggregate in its set, from 1."}
        described[f"input.{members.table}"] = Description(members.description)
        described[f"mapping.{members.table}"] = Description(f"The aggregate of each {members.key}.", position)
    for name, model in library.items():
        described[name] = Description(model.description, model.columns)
        if model.schema == "totals":
            described[rename(name, AS_AGGREGATE)] = described[name]
    return described
