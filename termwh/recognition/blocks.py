"""A block is a rectangle of numbers with the labels of its rows and columns."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from termwh.recognition.sheets import Sheet
from termwh.vocabulary import mentions, plain, term_of_code, term_of_name

LEADING_CODE = r"^(\S+?)[.:)]?\s"  # also written into the settings, as the option pattern
PREFIXED_CODE = r"^[A-Z]{3}_(.+)"
_CODE_LIST = re.compile(r"[A-Z_]*\d[A-Z\d._-]*(?:(?:, | ?& ?| \+ )[A-Z_]*\d[A-Z\d._-]*)+")  # as "F41, F42 & F43"

Keys = dict[tuple[str, int], int]


def split_code(text: str) -> tuple[str, str]:
    """The code and the name in "01 Farming", in "01" or in "Farming"; either may be empty."""
    if _CODE_LIST.fullmatch(text):
        return text, ""
    first, _, rest = text.partition(" ")
    code = first.rstrip(".:)") if rest else first
    is_code = any(map(str.isdigit, code)) or (code.isupper() and (not rest or len(code) == 1 or "_" in code))
    is_code = is_code and code.isascii() and len(code) <= 16
    return (code, rest.lstrip("-–: ")) if is_code else ("", text)


def key_of(text: str) -> str:
    """The form in which the labels of two blocks are compared."""
    key = plain(re.sub(r"^[A-Z]{3}_(?=.)", "", text))
    return key.lstrip("0") or key


@dataclass(eq=False)
class Axis:
    """The rows or the columns of a block. Each has a text in each field, which is a heading row or a label column."""

    places: list[int]
    fields: list[int]
    texts: list[tuple[str, ...]]
    parents: list[str]  # the heading that spans each line, if any
    is_coded: bool = False  # by a standard, so that no sector has a code such as P6
    is_ordered: bool = True  # a long table has its labels in any order, and lacks those that have only zeros
    pairs: dict["Axis", list[tuple[int, int]]] = field(default_factory=dict)  # with other axes, once they are found
    _terms: dict[str, list[str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.places)

    def take(self, lines: list[int]) -> "Axis":
        places, texts = [self.places[at] for at in lines], [self.texts[at] for at in lines]
        return replace(
            self, places=places, texts=texts, parents=[self.parents[at] for at in lines], pairs={}, _terms={}
        )

    def terms(self, side: str) -> list[str]:
        """What the vocabulary makes of each line, as a `row` or as a `column`."""
        if side not in self._terms:
            self._terms[side] = [self._term(at, side) for at in range(len(self))]
        return self._terms[side]

    def _term(self, at: int, side: str) -> str:
        # The field nearest to the numbers is the most particular.
        texts, parent = [text for text in reversed(self.texts[at]) if text], self.parents[at]
        names = [term_of_name(text, side) for text in (*texts, " ".join(reversed(texts)))]
        codes = [term_of_code(code, side) for text in texts for code in (text, text.partition(" ")[0])]
        found = [*codes, *names] if self.is_coded else [*(name for name in names if name != "total"), *codes, *names]
        term = next(filter(None, found), "")
        above = term_of_name(parent, side)
        if term in ("households", "government") and not any(mentions(text, "consumption") for text in texts):
            return next((own for own in (*names, above) if own in ("investment", "stocks")), term)
        return term or (above if above not in ("total", "output", "value_added", "capital_formation") else "")

    def name(self, at: int) -> str:
        """The line's name without its code, from the field that has most names."""
        return next(filter(None, (split_code(self.texts[at][own])[1] for own in self._by_names)), "")

    def caption(self, at: int) -> str:
        """All that is written on a line, for the user to know it by."""
        return " ".join(dict.fromkeys(text for text in self.texts[at] if text))

    @cached_property
    def _by_names(self) -> list[int]:
        def count(own: int) -> int:
            return len({split_code(texts[own])[1] for texts in self.texts})

        return sorted(range(len(self.fields)), key=count, reverse=True)

    @cached_property
    def keys(self) -> list[Keys]:
        """The ways to tell the lines apart: by each field, and by the codes and the names within it."""
        ways = []
        for texts in zip(*self.texts, strict=True):
            for labels in dict.fromkeys([texts, *zip(*map(split_code, texts), strict=True)]):
                seen: Counter[str] = Counter()
                keys = {}
                for at, key in enumerate(map(key_of, labels)):
                    if key:
                        keys[key, seen[key]] = at
                        seen[key] += 1
                if len(keys) > 1 and len(seen) >= 0.6 * len(keys):
                    ways.append(keys)
        return ways


@dataclass(eq=False)
class CellBlock:
    sheet: Sheet
    rows: Axis
    columns: Axis
    values: np.ndarray  # zero where blank
    title: str
    facets: tuple[str, ...] = ()  # what tells it from the other blocks of one list, such as a year
    is_transposed: bool = False
    value_column: int | None = None  # of a long table, whose axes have its columns as their fields
    where: Mapping[str, str] = field(default_factory=dict)

    def transposed(self) -> "CellBlock":
        return replace(
            self, rows=self.columns, columns=self.rows, values=self.values.T, is_transposed=not self.is_transposed
        )

    @cached_property
    def largest(self) -> float:
        return float(np.abs(self.values).max())

    def axis(self, side: str) -> Axis:
        return self.rows if side == "row" else self.columns

    def lines(self, side: str) -> np.ndarray:
        return self.values if side == "row" else self.values.T

    def is_about(self, idea: str) -> bool:
        return any(mentions(text, idea) for text in (*self.facets, self.sheet.name, self.title, self.sheet.path.stem))

    def cells(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The values at these lines, where -1 stands for a line that the block lacks."""
        return self.values[np.ix_(rows, columns)] * np.outer(rows >= 0, columns >= 0)
