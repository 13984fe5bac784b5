"""Deciding which columns hold labels and which hold values."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from termwh.errors import some_of, suggest
from termwh.tables.addresses import column_letters
from termwh.tables.grid import as_text, folded, heading_key, looks_numeric, quoted
from termwh.tables.headings import Headings, Spellings
from termwh.tables.options import TableFile

_NAME = re.compile(r"name|descri|title|label|\bnom|bezeichnung", re.IGNORECASE)
_DESCRIPTION = re.compile(rf"{_NAME.pattern}|\bnotes?\b|comment|remark|status|^units?$|^$", re.IGNORECASE)
_LONGEST_MARK = len("n.a.")
_SAMPLE_ROWS = 2000


@dataclass(frozen=True)
class Layout:
    label_columns: dict[str, int]
    value_columns: list[int]
    across: str | None = None  # the key whose labels are the headings of the value columns
    name_column: int | None = None  # in a matrix, the names beside the rows' codes


class LayoutFinder:
    """Gives each column of a table its part, or says which option would."""

    def __init__(
        self, headings: Headings, file: TableFile, rows: np.ndarray, spellings: Spellings, numeric: Collection[str]
    ) -> None:
        self.headings, self.file, self.rows, self.spellings = headings, file, rows, spellings
        self.claimed = headings.claim(file, spellings)
        labelled = set(spellings) - {*numeric, *file.constants}
        self.filters = {name: headings.chosen(name, "where") for name in file.where if name not in labelled}
        self.spare: list[int] = []

    def of_table(self, optional: Collection[str]) -> Layout:
        as_matrix = self.file.layout == "matrix" or self.file.transpose
        if as_matrix and "value" not in self.file.columns:
            self.claimed.pop("value", None)
        if "value" in self.claimed or self.file.layout == "long":
            return self._long(optional)
        self._release_values()
        side = self._side(optional)
        absent, required = self._absent(), self._absent(optional)
        needed = 1 if side is None else 2
        axes = required if len(required) == needed else absent
        if len(axes) == needed:
            return self._matrix(axes, side)
        if as_matrix and len(axes) < needed:
            raise self.headings.error("the options ask for a matrix, but no key is left for its headings; remove them")
        return self._long(optional)

    def of_records(self, optional: Collection[str], by_position: bool) -> dict[str, int]:
        free, required = self._free(), [name for name in self._unplaced() if name not in optional]
        if required and (not by_position or len(free) < len(required)):
            raise self.headings.error(*map(self._no_column, required))
        self.claimed.update(zip(required, free, strict=False))
        if required and self.file.header_row is None:
            for column in free[: len(required)]:
                heading = self.headings.labels[column]
                if looks_numeric(heading) or heading.casefold() in folded(self._content(column)):
                    raise self.headings.error(
                        f"{quoted(heading)} looks like data and not a heading; add a row of headings "
                        f"({', '.join(self.spellings)}), or set header_row = 0"
                    )
            taken = some_of(f"{quoted(self.headings.labels[self.claimed[name]])} for {name}" for name in required)
            self.headings.grid.note(f"took the headings {taken}; if the file has no headings, set header_row = 0")
        self._note_unused(self._free())
        return self.claimed

    def _unplaced(self) -> list[str]:
        return [name for name in self.spellings if name not in self.claimed and name not in self.file.constants]

    def _absent(self, optional: Collection[str] = ()) -> list[str]:
        return [key for key in self._unplaced() if key != "value" and key not in optional]

    def _free(self) -> list[int]:
        taken = {*self.claimed.values(), *self.filters.values(), *self.spare}
        return [column for column in self.headings.columns if column not in taken]

    def _guessed(self) -> list[str]:
        """Return the keys that were placed by their heading and not by an option, from left to right."""
        return sorted(set(self.claimed) - set(self.file.columns), key=self.claimed.__getitem__)

    def _content(self, column: int) -> np.ndarray:
        grid = self.headings.grid
        return grid.cells[self.rows[grid.filled[self.rows, column]][:_SAMPLE_ROWS], column]

    def _holds_numbers(self, column: int) -> bool:
        return len(cells := self._content(column)) > 0 and all(map(looks_numeric, cells))

    def _holds_words(self, column: int) -> bool:
        cells = self._content(column)
        if any(map(looks_numeric, cells)):
            return False
        marks = folded((*self.file.zero, *self.file.missing))
        return any(len(cell) > _LONGEST_MARK and cell.casefold() not in marks for cell in cells)

    def _release_values(self) -> None:
        """A sector called "Industry" heads a column of values, not the column of the key industry."""
        first = self.headings.columns[0]
        for key in self._guessed():
            column = self.claimed[key]
            if column > first and self._holds_numbers(column):
                among_values = any(self._holds_numbers(other) for other in self._free() if first < other < column)
                is_row_label = self.headings.labels[column].casefold() in folded(self._content(first))
                if among_values or is_row_label:
                    del self.claimed[key]

    def _side(self, optional: Collection[str]) -> int | None:
        """Return the column of a matrix's row labels, unless a heading has already given it a key."""
        side = self.headings.label_column(self.file)
        if side in self.claimed.values() and not self.file.transpose:
            return None
        if (side is not None or self.file.transpose) and len(self._absent()) < 2 and self._guessed():
            # The options outrank a corner cell that happens to spell a key.
            corner = self.claimed.pop(self._guessed()[-1])
            self.spare += [corner] * (side not in (None, corner))
            return corner if side is None else side
        free = self._free()
        if side is None and free and len(self._absent()) > 1:
            holds_labels = not self.headings.labels[free[0]] or self._holds_words(free[0])
            if holds_labels or self.file.transpose or len(self._absent(optional)) > 1:
                self._check_side(free[0])
                return free[0]
        return side

    def _check_side(self, column: int) -> None:
        """Row labels may be numbers, but amounts under an unknown heading suggest that the labels are missing."""
        if not self.headings.labels[column] or not self._holds_numbers(column):
            return
        if not all(as_text(cell).isdigit() for cell in self._content(column)):
            raise self.headings.error(
                f"the first column, {self._name(column)}, holds numbers; add a column of labels, or set "
                f'label_column = "{column_letters(column)}" if these are the labels'
            )
        self.headings.grid.note(f"took the numbers in the column {self._name(column)} as labels")

    def _long(self, optional: Collection[str]) -> Layout:
        side, required = self.headings.label_column(self.file), self._absent(optional)
        if side is None and len(required) == 1 and self.headings.row is not None:
            side = next((column for column in self._free()[:1] if not self.headings.labels[column]), None)
        if side is not None and side not in self.claimed.values() and required:
            self.claimed[required.pop(0)] = side
        free = [
            column for column in self._free() if self.headings.labels[column].casefold() not in folded(self.file.skip)
        ]
        if "value" not in self.claimed and len(free) == 1 and not required:
            self.claimed["value"] = free[0]
            self.headings.grid.note(f"took the values from the column {self._name(free.pop())}")
        if lacking := required + ["value"] * ("value" not in self.claimed):
            raise self.headings.error(*map(self._no_column, lacking))
        self._note_unused(free)
        value = self.claimed.pop("value")
        return Layout(self.claimed, [value])

    def _matrix(self, axes: list[str], side: int | None) -> Layout:
        if side is not None:
            corner = re.split(r"[\\/]", heading_key(self.headings.cell(side)))
            turned = len(corner) == 2 and corner[0] in self.spellings[axes[1]] and corner[1] in self.spellings[axes[0]]
            axes = axes[::-1] if self.file.transpose or turned else axes
            self.claimed[axes[0]] = side
        across, labels = axes[-1], self.headings.labels
        free = [column for column in self._free() if labels[column].casefold() not in folded(self.file.skip)]
        self._pass_second_heading(free)
        words = [column for column in free if self._holds_words(column)]
        columns = [column for column in free if column not in words]
        if self.headings.row is None or not columns:
            raise self.headings.error(self._no_column(across), self._no_column("value"))
        names = self._names_of_codes(words) if len(columns) > 2 else None
        if stray := [column for column in words if column != names and not _DESCRIPTION.search(labels[column])]:
            if len(stray) > 2:
                example = ", ".join(f'{key} = "..."' for key in (*axes, "value"))
                raise self.headings.error(
                    f"the columns {some_of(map(self._name, stray))} hold text, not values; if the table is long, set "
                    f"columns = {{ {example} }}, and otherwise leave them out with the option skip"
                )
            name = self._name(stray[0])
            raise self.headings.error(
                f"the column {name} holds text such as {quoted(self._content(stray[0])[0])}, not values; if it is the "
                f"{across} set columns = {{ {across} = {name} }}, and otherwise leave it out with skip = [{name}]"
            )
        self._note_unused(self.spare + words)
        names = next((column for column in words if _NAME.search(labels[column])), names)
        return Layout(self.claimed, columns, across, names if len(self.claimed) == 1 else None)

    def _pass_second_heading(self, columns: list[int]) -> None:
        """Codes often have their names below them. Only the user can say which of the two rows holds the labels."""
        grid = self.headings.grid
        for row in self.rows[:1]:
            cells = [cell for cell in grid.cells[row, columns] if cell != ""]
            words = {as_text(cell) for cell in cells if not looks_numeric(cell)} - {*self.file.zero, *self.file.missing}
            if len(words) <= max(len(cells) / 2, 2):
                return
            # Headings stand over numbers. Words over more words are the first row of a long table.
            over_text = [self._goes_on_in_text(column) for column in columns if grid.cells[row, column] in words]
            if sum(over_text) * 2 > len(over_text):
                return
            if not self.file.header_row:
                remedy = "choose the row of labels with the option header_row"
                if self.headings.row is not None:
                    remedy += f", as in header_row = {self.headings.row + 1} or header_row = {row + 1}"
            elif any(map(looks_numeric, cells)) or max(map(len, words)) <= _LONGEST_MARK:
                remedy = "leave it out with the option range, or name its marks in missing or zero"
            else:
                grid.note(f"passed over {grid.places.row(row)}, as more headings")
                self.rows = self.rows[1:]
                return
            raise grid.error(f"{grid.places.row(row)} looks like more headings; {remedy}")

    def _goes_on_in_text(self, column: int) -> bool:
        cells, marks = self._content(column)[1:], folded((*self.file.zero, *self.file.missing))
        texts = [cell for cell in cells if not looks_numeric(cell) and cell.casefold() not in marks]
        return sum(text[0].isalpha() for text in texts) * 2 > len(cells)

    def _names_of_codes(self, words: list[int]) -> int | None:
        """Return a column of text that follows the row labels and pairs off with them, as names do with codes."""
        if len(self.claimed) != 1:
            return None
        (side,) = self.claimed.values()
        if side + 1 not in words:
            return None
        codes, names = self._content(side), self._content(side + 1)
        return side + 1 if len(set(codes)) == len(codes) > 2 and len(set(names)) * 2 > len(names) else None

    def _name(self, column: int) -> str:
        return quoted(self.headings.labels[column] or column_letters(column))

    def _no_column(self, name: str) -> str:
        hint = suggest(name, (self.headings.labels[column] for column in self._free()))
        remedy = f'rename one, or set columns = {{ {name} = "..." }}'
        return f'there is no column "{name}"{hint}; {self.headings.listed()}; {remedy}'

    def _note_unused(self, columns: Sequence[int]) -> None:
        for column in columns:
            self._refuse_lost_key(column)
        if columns:
            names = (self._name(c) + suggest(self.headings.labels[c], self._absent()) for c in columns)
            self.headings.grid.doubt(f"did not use the column{'s' * (len(columns) > 1)} {some_of(names)}")

    def _refuse_lost_key(self, column: int) -> None:
        """Without its optional key, a row for one region would pass for the whole country."""
        found, name = folded(self._content(column)), self._name(column)
        if not found or any(found == folded(self._content(other)) for other in self.claimed.values()):
            return
        for key in self._absent():
            if len(known := found & folded(self.file.key_labels.get(key, ()))) * 2 >= len(found):
                example = next(cell for cell in self._content(column) if folded([cell]) <= known)
                raise self.headings.error(
                    f'the column {name} holds the {key} {quoted(example)}; head it "{key}", or delete it'
                )
