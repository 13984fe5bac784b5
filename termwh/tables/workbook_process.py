"""The script that reads sheets for workbook.py: a JSON request as its argument, a JSON answer as its output.

It imports nothing of termwh, which a new process may not be able to find.
"""

import io
import json
import posixpath
import re
import sys
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from functools import reduce
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_ABOUT = re.compile(r"read[ _-]?me|notes?|about|contents|cover|metadata", re.IGNORECASE)
_MAY_HAVE_ERRORS = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # those that are built in
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')

_Errors = Iterator[tuple[int, int, str]]


def read(
    path: str, sheet: str | list[str] | None, in_percent: bool, most_cells: int, most_bytes: int
) -> dict[str, Any]:
    """A list of sheets asks for a quick look at each, and an empty list for their names.

    With `in_percent`, a cell that shows 2.5% gives 2.5, and not the 0.025 that it holds.
    """
    data = Path(path).read_bytes()
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive and sum(part.file_size for part in archive.infolist()) > most_bytes:
        return {"failure": f"it unpacks to more than the limit of {most_bytes:,} bytes"}
    if archive and "xl/workbook.xml" not in archive.namelist():
        return {"failure": "it is an archive, or a format other than xlsx and xls"}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if isinstance(sheet, list):
        return _look_through(book, sheet, most_cells)
    chosen, choices = _candidates(book, sheet)
    if len(chosen) != 1:
        return {"choices": choices}
    name = chosen[0]
    content = book.get_sheet_by_name(name)
    # The library gives a cell such as #N/A as a blank, which would lose a value without a word.
    errors = list(_xlsx_errors(archive, name) if archive else _xls_errors(data, name))
    corners = [content.end or (-1, -1), *(error[:2] for error in errors)]
    height, width = max(corner[0] for corner in corners) + 1, max(corner[1] for corner in corners) + 1
    if height * width > most_cells:
        return {"sheet": name, "shape": (height, width)}
    rows: list[list[object]] = [[""] * width for _ in range(height)]
    for at, cells in enumerate(content.to_python(skip_empty_area=False) if content.end else []):
        rows[at][: len(cells)] = map(_plain, cells)
    for row, column, error in errors:
        rows[row][column] = error
    if in_percent:
        for row, column in _xlsx_percentages(archive, name) if archive else _xls_percentages(data, name):
            if row < height and column < width and isinstance(number := rows[row][column], int | float):
                rows[row][column] = float(f"{100 * number:.15g}")
    merged = [(left, top, bottom) for (top, left), (bottom, _) in content.merged_cell_ranges or () if bottom > top]
    return {"sheet": name, "shape": (height, width), "rows": rows, "merged": merged}


def _look_through(book: CalamineWorkbook, names: list[str], most_cells: int) -> dict[str, Any]:
    sheets = {}
    for name in names:
        content = book.get_sheet_by_name(name)
        if content.end:
            most_cells -= (content.end[0] + 1) * (content.end[1] + 1)
            if most_cells < 0:
                return {"failure": "its sheets together have too many cells"}
            sheets[name] = [list(map(_plain, cells)) for cells in content.to_python(skip_empty_area=False)]
    shown = [entry for entry in book.sheets_metadata if entry.visible == SheetVisibleEnum.Visible]
    return {"choices": [entry.name for entry in shown if entry.typ == SheetTypeEnum.WorkSheet], "sheets": sheets}


def _candidates(book: CalamineWorkbook, sheet: str | None) -> tuple[list[str], list[str]]:
    """Return the sheets that may be meant, and those to offer if that is not exactly one."""
    sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        names = [entry.name for entry in sheets if entry.visible == SheetVisibleEnum.Visible]
        names = [name for name in names if len(names) == 1 or book.get_sheet_by_name(name).end]
        return [name for name in names if not _ABOUT.fullmatch(name.strip())] or names, names
    names = [entry.name for entry in sheets]
    return [sheet] if sheet in names else [name for name in names if name.strip().casefold() == sheet.casefold()], names


def _plain(cell: object) -> object:
    """Dates and truth values become text, so that they are never taken for amounts."""
    if type(cell) in (int, float) and cell == cell:
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).strip()


def _open_xls(data: bytes, *, with_formats: bool = False) -> Any:
    import xlrd

    lenient = {"on_demand": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    return xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=with_formats, **lenient)


def _xls_errors(data: bytes, name: str) -> _Errors:
    import xlrd

    sheet = _open_xls(data).sheet_by_name(name)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield row, column, xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR")


def _xlsx_errors(archive: zipfile.ZipFile, name: str) -> _Errors:
    """Find the cells that hold an error, or a formula that no spreadsheet program has yet calculated."""
    xml = archive.read(_sheet_part(archive, name))
    for row, column, cell in _xlsx_cells(xml) if _MAY_HAVE_ERRORS.search(xml) else ():
        parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
        if cell.get("t") == "e":
            yield row, column, parts.get("v") or "#ERROR"
        elif "f" in parts and not parts.get("v") and cell.get("t") not in ("str", "inlineStr"):
            yield row, column, "#UNCALCULATED"


def _shows_percent(number_format: str) -> bool:
    return "%" in _LITERAL.sub("", number_format)


def _xls_percentages(data: bytes, name: str) -> Iterator[tuple[int, int]]:
    book = _open_xls(data, with_formats=True)
    sheet = book.sheet_by_name(name)
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if _shows_percent(book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""):
                yield row, column


def _xlsx_percentages(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[int, int]]:
    if "xl/styles.xml" not in archive.namelist():
        return
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    numbers = (style.get("numFmtId", "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    formats = {str(at): own.get(number, _PERCENT_FORMATS.get(number, "")) for at, number in enumerate(numbers)}
    for row, column, cell in _xlsx_cells(archive.read(_sheet_part(archive, name))):
        if _shows_percent(formats.get(cell.get("s", "0"), "")):
            yield row, column


def _xlsx_cells(xml: bytes) -> Iterator[tuple[int, int, ElementTree.Element]]:
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        namespace, _, tag = element.tag.rpartition("}")
        if tag != "row" or not namespace.endswith("main"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789").upper()
            column = (
                reduce(lambda total, letter: total * 26 + ord(letter) - 64, letters, 0) - 1 if letters else column + 1
            )
            yield row, column, cell
        element.clear()


def _sheet_part(archive: zipfile.ZipFile, name: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
    identity = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == identity)
    part = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").casefold()
    return next(entry for entry in archive.namelist() if entry.casefold() == part)


if __name__ == "__main__":
    try:
        answer = read(**json.loads(sys.argv[1]))
    except BaseException as error:  # a panic in the library is not an Exception
        answer = {"failure": " ".join(str(error).split())[:200] or "it is damaged"}
    print(json.dumps(answer))
