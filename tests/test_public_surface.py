"""What users may build on. Lines of public_surface.txt are added, and never changed or removed."""

import dataclasses
import inspect
from pathlib import Path

import click

import termwh
from termwh.cge.names import PUBLIC
from termwh.cli import main
from termwh.commands.impact import Impact
from termwh.commands.simulate import Simulations
from termwh.engine.conditions import Condition, Failure
from termwh.project.settings import Settings
from termwh.schema.arrays import ARRAYS
from termwh.schema.inputs import HAR_FILES, LIST_TABLES, MAPPING_FILES, MAPPING_TABLES, SETS, SUPPLY_USE_TABLES, TABLES
from termwh.stages.summary import Summary
from termwh.warehouse.audits import AuditReport
from tests.support import query

PINNED = Path(__file__).with_name("public_surface.txt")
PUBLIC_SCHEMAS = ("term", "agg", "sim", "mart", "audit", "meta")


def commands(command, path):
    yield f"command {path}"
    arguments = [parameter for parameter in command.params if isinstance(parameter, click.Argument)]
    yield from (f"command {path} argument {n} {argument.name}" for n, argument in enumerate(arguments, start=1))
    for option in command.params:
        if isinstance(option, click.Option):
            for choice in getattr(option.type, "choices", [""]):
                yield from (f"command {path} {flag} {choice}".strip() for flag in option.opts)
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def python_names():
    for name in termwh.__all__:
        item = getattr(termwh, name)
        yield f"python {name}"
        if not (inspect.isclass(item) and issubclass(item, Exception)):
            for number, parameter in enumerate(inspect.signature(item).parameters.values(), start=1):
                place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else number
                yield f"python {name} parameter {place} {parameter.replace(annotation=parameter.empty)}"
    for result in (Summary, Simulations, Impact, AuditReport, Condition, Failure):
        yield from (f"python result {result.__name__}.{field.name}" for field in dataclasses.fields(result))


def input_names():
    for table in TABLES.values():
        yield from (f"input {table.name} {key} {word}" for key, words in table.words.items() for word in words)
    for listed in SETS.values():
        yield from (f"input list {listed.table} {column}" for column in (listed.key, *listed.texts, *listed.numbers))
    yield from (f"input list {name}" for name in LIST_TABLES)
    yield from (f"input mapping {name}" for name in MAPPING_TABLES)
    yield from (f"input file {name}" for name in (*HAR_FILES, *MAPPING_FILES))


def current_surface(warehouse):
    columns = f"""
        select 'column ' || schema_name || '.' || table_name || '.' || column_name || ' ' || data_type
        from duckdb_columns() where database_name = current_database() and schema_name in {PUBLIC_SCHEMAS}
    """
    return {
        *commands(main, "termwh"),
        *python_names(),
        *(f"setting {name} = {default!r}" for name, default in Settings().flat().items()),
        *(f"input {table.name}({', '.join(table.keys)})" for table in (TABLES | SUPPLY_USE_TABLES).values()),
        *input_names(),
        *(f"variable {variable.name}({variable.indices})" for variable in PUBLIC["term-classic"].values()),
        *(f"variable of 2021 {variable.name}({variable.indices})" for variable in PUBLIC["term-2021"].values()),
        *(f"header {array.header} {array.table}({', '.join(array.keys)})" for array in ARRAYS),
        *(line for (line,) in query(warehouse, columns)),
    }


def test_nothing_public_has_gone_or_changed(example):
    assert sorted(set(PINNED.read_text(encoding="utf-8").splitlines()) - current_surface(example)) == []


def test_everything_public_is_pinned(example):
    new = sorted(current_surface(example) - set(PINNED.read_text(encoding="utf-8").splitlines()))
    assert new == [], f"If these are meant to last, add them to {PINNED.name}:\n" + "\n".join(new)
