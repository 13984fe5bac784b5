"""Spreadsheet addresses, and the place of a cell in a user's file."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

_RANGE = re.compile(r"([A-Z]{0,3})([1-9][0-9]{0,8})?:([A-Z]{0,3})([1-9][0-9]{0,8})?")
_LINES = [re.compile(rf"({end})(?::({end})(?:/([1-9][0-9]?))?)?") for end in ("[1-9][0-9]{0,8}", "[A-Z]{1,3}")]


def column_letters(column: int) -> str:
    """Turn 0 into A, and 26 into AA."""
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def column_index(letters: str) -> int | None:
    """Turn A into 0. Anything but one to three capitals gives None."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        return None
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def parse_range(text: str) -> tuple[slice, slice] | None:
    """Return the rows and columns of "B5:H20", "B5:H", "B:H" or "5:20"; None if it is not a range."""
    match = _RANGE.fullmatch(re.sub(r"[$\s]", "", text).upper())
    if not match or not (match[1] or match[2]) or not (match[3] or match[4]):
        return None
    last_column = column_index(match[3])
    rows = slice(int(match[2] or 1) - 1, int(match[4]) if match[4] else None)
    columns = slice(column_index(match[1]) or 0, None if last_column is None else last_column + 1)
    return (
        None if any(span.stop is not None and span.stop <= span.start for span in (rows, columns)) else (rows, columns)
    )


def parse_lines(text: str, of_columns: bool) -> list[range]:
    """Return the rows of "5:20, 23", or the columns of "C:H, K:Z/3", counted from 0; none if it is neither."""
    spans = []
    for part in re.sub(r"[$\s]", "", text).upper().split(","):
        if not (match := _LINES[of_columns].fullmatch(part)):
            return []
        ends = (match[1], match[2] or match[1])
        first, last = ((column_index(end) or 0) if of_columns else int(end) - 1 for end in ends)
        spans.append(range(first, last + 1, int(match[3] or 1)))
    return spans if all(spans) else []


def lines_text(lines: Sequence[int], of_columns: bool) -> str:
    """The inverse of parse_lines, for ascending lines."""
    name = column_letters if of_columns else lambda row: str(row + 1)
    parts, start = [], 0
    while start < len(lines):
        step = lines[min(start + 1, len(lines) - 1)] - lines[start]
        end = start
        while end + 1 < len(lines) and lines[end + 1] - lines[end] == step:
            end += 1
        end = end if step == 1 or end - start > 3 else start
        span = f"{name(lines[start])}:{name(lines[end])}" + f"/{step}" * (step > 1)
        parts.append(span if end > start else name(lines[start]))
        start = end + 1
    return ", ".join(parts)


@dataclass(frozen=True)
class Places:
    """Names the cells of one table, which are numbered row by row from 0."""

    source: str
    kind: str  # "text", "sheet", "parquet" or "cube"
    width: int
    lines: Sequence[int] = ()  # of a text file: the line on which each row starts
    with_column: bool = False
    name_row: Callable[[int], str] | None = None  # of a cube, whose rows are not those of its file

    def row(self, row: int) -> str:
        if self.name_row:
            return self.name_row(row)
        if self.kind == "text":
            return f"line {self.lines[row]}"
        if self.kind == "parquet":
            return f"row {row}" if row else "column names"
        return f"row {row + 1}"

    def cell(self, cell: int) -> str:
        row, column = divmod(int(cell), self.width)
        if self.kind == "sheet":
            return f"cell {column_letters(column)}{row + 1}"
        return self.row(row) + (f", column {column_letters(column)}" if self.with_column else "")

    def where(self, cell: int) -> str:
        return f"{self.source}, {self.cell(cell)}"
