"""Which year, country and prices a block is for, as far as its file, sheet and title say."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from termwh.errors import InputError
from termwh.recognition.blocks import CellBlock
from termwh.vocabulary import plain

T = TypeVar("T")

_YEAR = re.compile(r"(?<!\d)(?:19[5-9]\d|20\d\d)(?!\d)")
_PRICES_OF_A_YEAR = re.compile(
    r"\b(?:a precios|a precos|aux prix|ai prezzi|preisen) (?:de |del |von )?\d{4}|\b\d{4} prices"
)


class Choice(InputError):
    """The files hold several countries or years, and the options choose none of them."""


@dataclass(frozen=True)
class Wanted:
    year: int = 0
    country: str = ""

    def names_country(self, text: str) -> bool:
        return bool(self.country) and plain(self.country) in re.split(r"[\d ]+", plain(text))


@dataclass(frozen=True)
class Version:
    years: frozenset[int]
    certainty: int  # 3 for a year in the data, 2 in the sheet's name, 1 in a title, and 0 in the file's name
    is_at_past_prices: bool

    def goes_with(self, other: "Version") -> bool:
        is_sure = min(self.certainty, other.certainty) > 0
        return self.is_at_past_prices == other.is_at_past_prices and (not is_sure or bool(self.years & other.years))


def years_in(text: str) -> frozenset[int]:
    return frozenset(map(int, _YEAR.findall(text)))


@lru_cache(maxsize=4096)
def _version(facets: str, sheet: str, title: str, file: str, is_about_past_prices: bool) -> Version:
    found = [(years_in(text), 3 - at) for at, text in enumerate((facets, sheet, title, file))]
    years, certainty = next((own for own in found if own[0]), (frozenset(), 0))
    return Version(years, certainty, is_about_past_prices or bool(_PRICES_OF_A_YEAR.search(plain(title))))


def version_of(block: CellBlock) -> Version:
    sheet = block.sheet
    return _version(" ".join(block.facets), sheet.name, block.title, sheet.path.stem, block.is_about("past_prices"))


def of_year(items: Sequence[T], name: Callable[[T], str], year: int) -> list[T]:
    """Leave out the files or sheets that are named for other years, if any is named for this one."""
    if not any(year in years_in(name(item)) for item in items):
        return list(items)
    return [item for item in items if year in (years_in(name(item)) or {year})]
