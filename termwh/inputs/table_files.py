"""Read CSV, Excel and Parquet files into pieces of the input tables."""

from dataclasses import replace

from termwh.errors import InputError, suggest
from termwh.inputs.reading import Piece, Reading
from termwh.project.settings import home_of
from termwh.schema.inputs import (
    BOUNDARIES,
    HEADINGS,
    LIST_TABLES,
    MAPPING_TABLES,
    SETS,
    SOURCES,
    SUPPLY_USE_TABLES,
    TABLES,
)
from termwh.tables import read_records, read_table


def read_table_files(reading: Reading) -> None:
    known = [*TABLES, *SUPPLY_USE_TABLES, *LIST_TABLES, *MAPPING_TABLES, BOUNDARIES]
    for name in reading.project.settings.tables:
        if name not in known:
            hint = home_of(name) or suggest(name, known)
            reading.fail(f'{reading.project.settings_file}: [tables] has no table "{name}"{hint}')
    _read_lists(reading)
    for spec in TABLES.values():
        with reading.collecting(spec.name):
            if file := reading.table_file(spec.name):
                aliases = {**HEADINGS, "sector": (*HEADINGS["sector"], "commodity", *HEADINGS["commodity"])}
                regions = reading.lists["region"].frame["region"].tolist() if "region" in reading.lists else []
                file = replace(file, key_labels={"region": regions, "source": SOURCES})
                table = read_table(file, spec.keys, optional=spec.optional, aliases=aliases)
                reading.notes += table.notes
                reading.pieces.append(Piece(spec.name, table.frame, file.path.name, where=table.where))


def _read_lists(reading: Reading) -> None:
    for spec in SETS.values():
        with reading.collecting(spec.table):
            if file := reading.table_file(spec.table):
                numbers = (*spec.numbers, "population") if spec.key == "region" else spec.numbers
                # A column that chooses the rows, such as kind = "commodity", serves that purpose alone.
                choosing = {heading.casefold() for heading in file.where} & {"kind"}
                extras = (*(text for text in spec.texts if text not in choosing), *numbers)
                aliases = {**HEADINGS, spec.key: (*HEADINGS[spec.key], "code", "label")}
                table = read_records(file, (spec.key, *extras), optional=extras, numeric=numbers, aliases=aliases)
                reading.notes += table.notes
                if table.frame.empty and spec.key == "region":
                    raise InputError(f"{file.path.name} lists no regions. Add a row for each region, or remove it.")
                frame = table.frame.assign(**{text: "" for text in spec.texts if text not in extras})
                reading.lists[spec.key] = Piece(spec.table, frame, file.path.name, where=table.where)
                if spec.key == "region":
                    counted = table.frame.dropna(subset="population").rename(columns={"population": "value"})
                    reading.pieces.append(Piece("population", counted, file.path.name, where=table.where))
