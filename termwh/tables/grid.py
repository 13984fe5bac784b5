"""The cells of a file before they have a meaning, and what there is to tell the user about them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from unicodedata import normalize

import numpy as np

from termwh.errors import InputError
from termwh.tables.addresses import Places
from termwh.tables.writer import unguarded

MOST_CELLS = 20_000_000
MOST_COLUMNS = 16_384
MOST_FAULTS = 20

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")
_NUMBER_LIKE = re.compile(r"[-+−–(]?[$€£]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?\s?[%)]?")


@dataclass(frozen=True)
class Cube:
    """What a statistical download says of itself. Its grid is long: a column for each dimension, and then `value`."""

    title: str
    names: dict[str, dict[str, str]]  # by dimension, the label of each code that has one
    codes: dict[str, list[str]] = field(
        default_factory=dict
    )  # by dimension, in the file's order, with or without values


@dataclass
class Grid:
    """Each cell is trimmed text, "" if blank, or a number where the file stores numbers as such."""

    cells: np.ndarray
    places: Places
    notes: list[str] = field(default_factory=list)
    delimiter: str | None = None
    row_lengths: np.ndarray | None = None
    faults: list[str] = field(default_factory=list)
    unlisted_faults: int = 0
    cube: Cube | None = None
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # the column, first and last row of a tall cell
    doubts: list[str] = field(default_factory=list)  # the notes on what may have been meant as data

    def __post_init__(self) -> None:
        self.filled = self.cells != ""

    def address(self, rows: np.ndarray | int, columns: np.ndarray | int) -> np.ndarray:
        return np.asarray(rows, dtype=np.int64) * self.places.width + columns

    def note(self, remark: str) -> None:
        self.notes.append(f"{self.places.source}: {remark}")

    def doubt(self, remark: str) -> None:
        self.note(remark)
        self.doubts.append(self.notes[-1])

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.places.source}: {cause}")

    def fault(self, cell: int | np.ndarray, cause: str) -> None:
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(f"{self.places.where(int(cell))}: {cause}")
        else:
            self.unlisted_faults += 1

    def fault_each(self, cells: np.ndarray, cause: Callable[[int], str]) -> None:
        """Record a fault for each cell; `cause` gets the position in `cells`."""
        for at, cell in enumerate(cells[:MOST_FAULTS]):
            self.fault(cell, cause(at))
        self.unlisted_faults += max(len(cells) - MOST_FAULTS, 0)

    def raise_faults(self) -> None:
        if self.unlisted_faults:
            self.faults.append(f"{self.places.source}: {self.unlisted_faults:,} more faults are not listed")
        if self.faults:
            raise InputError(*self.faults)


def check_size(source: str, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        raise InputError(
            f"{source} spans {rows:,} rows and {columns:,} columns, and the limit is {MOST_CELLS:,} cells in "
            f"{MOST_COLUMNS:,} columns; delete the rows and columns that are not needed"
        )


def object_array(cells: Iterable[object], count: int = -1) -> np.ndarray:
    return np.fromiter(cells, dtype=object, count=count)


def as_text(cell: object) -> str:
    """Write a stored number as a spreadsheet shows it: 191, not 191.0."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    return str(cell)


def as_label(cell: object) -> str:
    """Return a cell as a label on one line, without differences that nobody can see."""
    text = as_text(cell)
    if not text.isascii():
        text = normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(unguarded(text).split())


def folded(cells: Iterable[object]) -> set[str]:
    """Return the form in which labels are compared."""
    return {as_label(cell).casefold() for cell in cells}


def heading_key(cell: object) -> str:
    """Return the form in which headings are compared."""
    return as_label(cell).casefold().replace(" ", "").replace("_", "")


def looks_numeric(cell: object) -> bool:
    return not isinstance(cell, str) or bool(_NUMBER_LIKE.fullmatch(cell))


def quoted(cell: object) -> str:
    """Show a cell in a message."""
    text = " ".join(as_text(cell).split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def row_span(places: Places, rows: Sequence[int] | np.ndarray) -> str:
    return places.row(rows[0]) + (f" to {places.row(rows[-1])}" if len(rows) > 1 else "")
