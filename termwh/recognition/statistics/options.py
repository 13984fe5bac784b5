"""The options that read a selection, tried with the reader that a build uses."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from termwh.errors import InputError
from termwh.inputs.indicator_files import read_sheets_of_regions, read_values
from termwh.recognition.sheets import FLAGGED
from termwh.recognition.statistics.cells import Field
from termwh.recognition.statistics.slices import Slice
from termwh.tables import Table, TableFile
from termwh.tables.addresses import column_letters
from termwh.tables.grid import as_label, heading_key

Options = dict[str, Any]

_NIL = tuple("-‐–—−－")


def working_options(chosen: Slice, sector: Field | None, extra: Options) -> tuple[Options, Table]:
    """The plainest options that read the very cells of the selection."""
    sheet, errors = chosen.cells.sheet, []
    for own in _layouts(chosen, sector):
        options = {"sheet": sheet.name, **own, **_marks(chosen), "add_repeats": chosen.is_added}
        options["pattern"] = {"sector": chosen.pattern} if chosen.pattern else {}
        options |= extra | {"where": own["where"] | extra.get("where", {})}
        options = {name: value for name, value in options.items() if value}
        try:
            file = TableFile.from_settings("", {"file": sheet.path.name, **options}, sheet.path.parent)
            if chosen.sheets:
                del options["sheet"]
                return {"region_sheets": chosen.sheets, **options}, read_sheets_of_regions(file, chosen.sheets)
            table = read_values(file)
        except InputError as error:
            errors.append(error)
            continue
        wanted = sheet.grid.address(chosen.cells.rows[chosen.kept], chosen.cells.columns[chosen.kept])
        if sheet.grid.cube or np.isin(table.frame["cell"], wanted).all():
            return options, table
    raise errors[0] if errors else InputError(f"{sheet.source}: its layout is not understood")


def _layouts(chosen: Slice, sector: Field | None) -> Iterator[Options]:
    cells = chosen.cells
    keys = {"region": chosen.region, **({"sector": sector} if sector else {})}
    keys = {key: own for key, own in keys.items() if own.kind != "sheet"}
    down = {key: own for key, own in keys.items() if own.kind == "column"}
    filters = {own: labels[0] if len(labels) == 1 else labels for own, labels in chosen.where.items()}
    constants = {} if sector else {"sector": ""}
    if cells.sheet.grid.cube:
        columns = {key: own.heading for key, own in keys.items()}
        yield {"columns": columns, "where": {own.heading: labels for own, labels in filters.items()}}
        return
    rows, places = cells.rows[chosen.kept], np.unique(cells.columns[chosen.kept])
    span = f"{rows.min() + 1}:{rows.max() + 1}" if any(own.kind == "block" for own in filters) else ""
    columns = {key: _name(chosen, own.place) for key, own in down.items()}
    where = {"sector": filters.pop(sector)} if sector in filters else {}
    where |= {_name(chosen, own.place, True): labels for own, labels in filters.items() if own.kind == "column"}
    if len(places) == 1 and len(down) == len(keys):
        options: Options = {"header_row": cells.header + 1 if cells.header else None, "range": span}
        options |= {"columns": columns | {"value": _name(chosen, places[0])}, "where": where}
        yield options | {"fill_down": cells.fills_down}
        yield options | {"fill_down": cells.fills_down, "constants": constants}
    levels = {key: own.place + 1 for key, own in keys.items() if own.kind == "row"}
    for own in (own for own in filters if own.kind == "row"):
        name = "year" if str(chosen.year) in str(filters[own]) and chosen.year else f"row_{own.place + 1}"
        levels[name], where[name] = own.place + 1, filters[own]
    first, last = (column_letters(int(at)) for at in (cells.columns.min(), cells.columns.max()))
    start, _, end = (span or f"{cells.header + 2}:").partition(":")
    for stop in dict.fromkeys((end, str(cells.rows.max() + 1))):
        yield {
            "header_rows": levels or {"heading": cells.header + 1},
            "range": f"{first}{start}:{last}{stop}",
            "blocks": {key: list(filter(None, own.distinct())) for key, own in keys.items() if own.kind == "block"},
            "columns": columns,
            "where": where,
            "fill_down": cells.fills_down,
        }


def _name(chosen: Slice, column: int, is_filter: bool = False) -> str:
    """A column's heading, or its letter where that would not tell it from the others."""
    sheet, header = chosen.cells.sheet, chosen.cells.header
    heading = sheet.text(header, column)
    keys = [heading_key(cell) for cell in sheet.grid.cells[header]]
    is_clear = 2 < len(heading) < 60 and keys.count(heading_key(heading)) == 1
    return heading if is_clear and not (is_filter and heading in ("region", "sector")) else column_letters(column)


def _marks(chosen: Slice) -> Options:
    cells, kept = chosen.cells, chosen.kept
    if cells.sheet.grid.cube:
        return {}
    texts = cells.sheet.grid.cells[cells.rows[kept], cells.columns[kept]]
    is_number = np.isfinite(cells.values[kept])
    # Flags may have columns of their own among the values.
    between = np.setdiff1d(np.arange(cells.columns.min(), cells.columns.max()), cells.columns)
    flags = cells.sheet.grid.cells[np.ix_(np.unique(cells.rows[kept]), between)].ravel()
    marks = sorted(
        {as_label(text) for text in (*texts[~is_number], *(own for own in flags if len(str(own)) < 4))} - {""}
    )
    flagged = (FLAGGED.fullmatch(text) for text in set(texts[is_number]) if isinstance(text, str))
    return {
        "zero": [mark for mark in marks if mark in _NIL],
        "missing": [mark for mark in marks if mark not in _NIL and not any(map(str.isdigit, mark))],
        "flags": sorted({match[2] for match in flagged if match}),
        "decimal": cells.sheet.decimal,
    }
