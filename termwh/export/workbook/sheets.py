"""Lay out tables as the sheets of a workbook. Text is written as text, whatever it looks like."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import xlsxwriter

from termwh.progress import in_parts, task

_MOST_ROWS = 1_048_000
_LONGEST_NAME, _WIDEST_LABEL = 31, 44
_FIRST_ROW = 3
_PACKING = 0.25  # of the time that writing the cells takes
_NUMBER_FORMATS = {1000: "#,##0", 100: "0.0", 10: "0.00", 0.01: "0.000", 1e-5: "0.000000", 1e-12: "0.00E+00"}
_NAVY, _PALE = "#17364f", "#e9eff4"


@dataclass(frozen=True)
class Worksheet:
    name: str
    title: str
    note: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    labels: int  # how many columns at the left stay in view
    totals: Collection[int] = ()  # rows in bold; a table without any is a list, and gets filters


def write_sheets(path: Path, title: str, about: Sequence[str], sheets: Sequence[Worksheet]) -> None:
    """After a first sheet that lists them."""
    cells = [min(len(sheet.rows), _MOST_ROWS) * len(sheet.columns) for sheet in sheets]
    with (
        in_parts({**dict(enumerate(cells)), "packing": _PACKING * sum(cells)}) as part,
        path.open("wb") as file,
        ExitStack() as packing,
        xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book,
    ):
        style = cache(lambda **properties: book.add_format(properties))
        contents = book.add_worksheet("Contents")
        contents.hide_gridlines(2)
        contents.set_column(0, 0, _LONGEST_NAME)
        contents.write_string(0, 0, title, style(bold=True, font_size=16, font_color=_NAVY))
        for row, line in enumerate(about, start=1):
            contents.write_string(row, 0, line)
        taken = {"contents", "history"}
        for number, sheet in enumerate(sheets):
            row, name = len(about) + 2 + number, _free_name(sheet.name, taken)
            contents.write_url(row, 0, "internal:'{}'!A1".format(name.replace("'", "''")), string=name)
            contents.write_string(row, 1, sheet.title)
            with part(number), task("") as advance:
                _write_sheet(book.add_worksheet(name), sheet, style, advance)
        packing.enter_context(part("packing"))  # which happens as the book closes


def _free_name(wanted: str, taken: set[str]) -> str:
    """Excel bars some characters, and does not tell names apart by case."""
    plain = re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff]", "_", wanted)
    suffixes = (f" ({number})" if number > 1 else "" for number in count(1))
    names = ((plain[: _LONGEST_NAME - len(suffix)].strip("' ") or "_") + suffix for suffix in suffixes)
    name = next(name for name in names if name.casefold() not in taken)
    taken.add(name.casefold())
    return name


def _write_sheet(page: Any, sheet: Worksheet, style: Any, advance: Callable[[float], None]) -> None:
    rows = sheet.rows[:_MOST_ROWS]
    cut = f" Only the first {len(rows):,} of {len(sheet.rows):,} rows fit here." if len(rows) < len(sheet.rows) else ""
    widths = [_width(heading, [row[at] for row in rows[:2000]]) for at, heading in enumerate(sheet.columns)]
    for at, width in enumerate(widths):
        page.set_column(at, at, width)
    page.write_string(0, 0, sheet.title, style(bold=True, font_size=14, font_color=_NAVY))
    page.write_string(1, 0, sheet.note + cut, style(font_color="#5a6876"))
    lines = max(math.ceil(1.25 * len(heading) / width) for heading, width in zip(sheet.columns, widths, strict=True))
    page.set_row(_FIRST_ROW, 15 * min(lines, 6) + 4)
    for at, heading in enumerate(sheet.columns):
        align = "left" if any(isinstance(row[at], str) for row in rows[:50]) else "right"
        colours = {"font_color": "white", "bg_color": _NAVY}
        page.write_string(
            _FIRST_ROW, at, heading, style(bold=True, text_wrap=True, valign="top", align=align, **colours)
        )
    for number, row in enumerate(rows):
        advance(number / len(rows))
        marked = {"bold": True, "bg_color": _PALE} if number in sheet.totals else {}
        for at, cell in enumerate(row):
            place = (_FIRST_ROW + 1 + number, at)
            if isinstance(cell, str):
                page.write_string(*place, cell, style(num_format="@", **marked))
            elif cell is not None and math.isfinite(cell):
                page.write_number(*place, cell, style(num_format=_number_format(cell), **marked))
            elif marked:
                page.write_blank(*place, None, style(**marked))
    page.freeze_panes(_FIRST_ROW + 1, sheet.labels)
    if not sheet.totals:
        page.autofilter(_FIRST_ROW, 0, _FIRST_ROW + len(rows), len(sheet.columns) - 1)


def _width(heading: str, cells: Sequence[Any]) -> int:
    texts = [cell if isinstance(cell, str) else f"{cell:,.0f}" for cell in cells if cell is not None]
    return min(_WIDEST_LABEL, 3 + max([10, *map(len, heading.split()), *map(len, texts)]))


def _number_format(value: float) -> str:
    """About four digits are shown, and all are kept."""
    if isinstance(value, int):
        return "0"
    return next((form for least, form in _NUMBER_FORMATS.items() if abs(value) >= least), "0")
