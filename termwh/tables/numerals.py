"""Cells to numbers. All the cells of a table share one decimal mark."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from termwh.tables.grid import Grid, as_label, as_text, object_array, quoted
from termwh.tables.options import TableFile

_SAME_SIGNS = str.maketrans("−–—‐‑‒－’％．，０１２３４５６７８９", "-------'%.,0123456789")
_CURRENCY = r"(?:R\$|US\$|[$€£¥₹])"
_SHAPE = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_CURRENCY} ?)?(?P<inner>-?)(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)"
    rf"(?:[eEdD](?P<power>[-+]?[0-9]{{1,4}}))?(?: ?(?P<percent>%)| ?{_CURRENCY})?(?P<trailing>-?)"
)
_LONGEST = 400
_LARGEST = 1e100  # leaves room for sums and products


def _grammar(point: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?P<mark>[{group}' ])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
    lakhs = rf"[1-9][0-9]?(?:[{group}][0-9]{{2}})+[{group}][0-9]{{3}}" if group == "," else "(?!)"
    return re.compile(rf"(?:[0-9]+|{thousands}|{lakhs})(?:[{point}][0-9]*)?|[{point}][0-9]+")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_NOT_PLAIN = re.compile(r"[^-+.,0-9eE\n]")
_SHOWS_DECIMAL_MARK = re.compile(r"^(?![-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$).*[.,]", re.MULTILINE)
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0_]+[!?]?|#+")


@dataclass(frozen=True, slots=True)
class _Numeral:
    """What a piece of text is worth under each decimal mark; None where it is not a number."""

    by_point: float | None
    by_comma: float | None
    bracketed: bool = False
    percent: bool = False


def read_numbers(grid: Grid, file: TableFile, addresses: np.ndarray) -> np.ndarray:
    """Return the numbers in the cells: NaN where blank, marked as missing, or recorded as a fault."""
    rows, columns = np.divmod(addresses, grid.places.width)
    values = np.full(len(addresses), np.nan)
    filled = np.flatnonzero(grid.filled[rows, columns])
    cells = grid.cells[rows[filled], columns[filled]]
    plain = _plain_numbers(cells, grid, file)
    values[filled] = _written_numbers(cells, addresses[filled], grid, file) if plain is None else plain
    with np.errstate(over="ignore"):
        values *= file.scale
    absurd = np.abs(values) > _LARGEST
    grid.fault_each(addresses[absurd], lambda _: "the number is infinite or too large; correct it")
    values[absurd] = np.nan
    return values


def both_readings(cell: object) -> tuple[float, float]:
    """What a cell is worth with a decimal point, and with a decimal comma; NaN where it is no number."""
    if not isinstance(cell, str):
        return (float(cell), float(cell)) if isinstance(cell, int | float) else (math.nan, math.nan)
    numeral = _numeral(as_label(cell)) or _Numeral(None, None)
    by_point, by_comma = (math.nan if value is None else value for value in (numeral.by_point, numeral.by_comma))
    return by_point, by_comma


def _point_is_usual(grid: Grid) -> bool:
    """Programs that write decimal commas do not also separate cells by commas, or write Parquet."""
    return grid.delimiter == "," or grid.places.kind == "parquet"


def _plain_numbers(cells: np.ndarray, grid: Grid, file: TableFile) -> np.ndarray | None:
    """Convert at once if every cell is a stored number, or is digits with a decimal mark that is beyond doubt."""
    if any(_numeral(mark) for mark in (*file.zero, *file.missing)):
        return None
    text = "\n".join(cells if grid.places.kind == "text" else [cell for cell in cells if type(cell) is str])
    marks = [mark for mark in ".," if mark in text]
    if _NOT_PLAIN.search(text) or len(marks) > 1:
        return None
    if marks and marks[0] != file.decimal:
        is_usual = marks == ["."] and _point_is_usual(grid)
        if file.decimal or not (is_usual or _SHOWS_DECIMAL_MARK.search(text)):
            return None
    if marks == [","]:
        cells = object_array(cell.replace(",", ".") if type(cell) is str else cell for cell in cells)
    try:
        return cells.astype(np.float64)
    except ValueError:
        return None


def _written_numbers(cells: np.ndarray, addresses: np.ndarray, grid: Grid, file: TableFile) -> np.ndarray:
    codes, distinct = pd.factorize(cells)
    first = addresses[np.unique(codes, return_index=True)[1]]
    counts = np.bincount(codes)
    marks = {as_label(mark).casefold(): 0.0 for mark in file.zero}
    marks |= {as_label(mark).casefold(): math.nan for mark in file.missing}
    values = np.full(len(distinct), np.nan)
    numerals: dict[int, _Numeral] = {}
    for code, cell in enumerate(distinct):
        text = as_label(cell)
        if text.casefold() in marks:
            values[code] = marks[text.casefold()]
            grid.note(
                f"{quoted(text)} was read as {'zero' if values[code] == 0 else 'missing'} in {_cells(counts[code])}"
            )
        elif not isinstance(cell, str):
            values[code] = cell
        elif numeral := _numeral(text) or _numeral(_without_flags(text, file.flags)):
            numerals[code] = numeral
        elif text:
            others = f" ({_cells(counts[code])} in all)" if counts[code] > 1 else ""
            grid.fault(first[code], f"{quoted(text)} is not a number{others}; {_remedy(text)}")

    decimal = file.decimal or _decimal_mark(numerals, distinct, first, grid)
    if decimal is None:
        return values[codes]
    for code, numeral in numerals.items():
        value = numeral.by_point if decimal == "." else numeral.by_comma
        if value is None:
            grid.fault(
                first[code], f'{quoted(distinct[code])} is not a number with decimal = "{decimal}"; correct one of them'
            )
        else:
            values[code] = value
    _check_brackets(
        [code for code, numeral in numerals.items() if numeral.bracketed], values, distinct, first, grid, file
    )
    percents = [code for code, numeral in numerals.items() if numeral.percent]
    if file.in_percent:
        values[percents] *= 100
    elif percents:
        grid.note(
            f"percentages were read as fractions, such as {quoted(distinct[percents[0]])} as {values[percents[0]]:g}"
        )
    return values[codes]


def _numeral(text: str) -> _Numeral | None:
    if not text.isascii():
        text = text.translate(_SAME_SIGNS)
    bracketed = text.startswith("(") and text.endswith(")")
    shape = _SHAPE.fullmatch(text[1:-1].strip() if bracketed else text) if len(text) < _LONGEST else None
    if not shape:
        return None
    signs = shape["sign"] + shape["inner"] + shape["trailing"] + "-" * bracketed
    power = int(shape["power"] or 0) - 2 * bool(shape["percent"])
    digits = shape["digits"].replace(" ", "").replace("'", "")
    by_point, by_comma = (
        float(f"{signs}{digits.replace(group, '').replace(point, '.')}e{power}")
        if len(signs) < 2 and _GRAMMARS[point].fullmatch(shape["digits"]) and not (shape["power"] and group in digits)
        else None
        for point, group in (".,", ",.")
    )
    return (
        None
        if by_point is None and by_comma is None
        else _Numeral(by_point, by_comma, bracketed, bool(shape["percent"]))
    )


def _without_flags(text: str, flags: tuple[str, ...]) -> str:
    for flag in sorted(flags, key=len, reverse=True):
        text = text.removesuffix(flag).removeprefix(flag).strip()
    return text


def _decimal_mark(numerals: dict[int, _Numeral], cells: np.ndarray, first: np.ndarray, grid: Grid) -> str | None:
    """Find the mark from the numbers that can be read in only one way; record a fault if they do not settle it."""
    point = next((code for code, numeral in numerals.items() if numeral.by_comma is None), None)
    comma = next((code for code, numeral in numerals.items() if numeral.by_point is None), None)
    if point is not None and comma is not None:
        grid.fault(
            first[comma],
            f"{quoted(cells[comma])} needs a decimal comma, but {quoted(cells[point])} in "
            f"{grid.places.cell(first[point])} needs a decimal point; write all numbers in one way",
        )
        return None
    if point is not None or comma is not None:
        return "." if comma is None else ","
    for code, numeral in numerals.items():
        if numeral.by_point != numeral.by_comma and ("," in cells[code] or not _point_is_usual(grid)):
            grid.fault(
                first[code],
                f'{quoted(cells[code])} is ambiguous; set decimal = "." to read it as {as_text(numeral.by_point)}, '
                f'or decimal = "," to read it as {as_text(numeral.by_comma)}',
            )
            return None
    return "."


def _check_brackets(
    bracketed: list[int], values: np.ndarray, cells: np.ndarray, first: np.ndarray, grid: Grid, file: TableFile
) -> None:
    """Brackets mean a negative amount in accounts, but a footnote or a doubtful figure in statistics."""
    if not bracketed or file.negative_brackets:
        return
    example = quoted(cells[bracketed[0]])
    if (np.delete(values, bracketed) < 0).any() or all(len(cells[code]) <= len("(10)") for code in bracketed):
        grid.fault(
            first[bracketed[0]],
            f"{example} may be a negative number, a doubtful figure or a footnote; "
            f"set negative_brackets = true, or missing = [{example}], or remove the brackets",
        )
    else:
        grid.note(f"numbers in brackets, such as {example}, were read as negative")


def _remedy(text: str) -> str:
    mark = f"[{quoted(text)}]"
    if _SPREADSHEET_ERROR.fullmatch(text):
        return f"mend the formula and save the workbook from a spreadsheet program, or set missing = {mark}"
    flagged = re.fullmatch(r"[-−]?[0-9][0-9.,]*? ?(\(\w\)|\[\w\]|[^-0-9., ]{1,3})", text[:_LONGEST])
    if flagged:
        return f"if {quoted(flagged[1])} only flags the figure, set flags = [{quoted(flagged[1])}]"
    if len(text) > 8 or text[0].isdigit():
        return "correct it, or leave it out with the option range or skip"
    return f"if it marks a suppressed or unknown value set missing = {mark}, and if it means nil set zero = {mark}"


def _cells(count: int) -> str:
    return "1 cell" if count == 1 else f"{count:,} cells"
