"""The part of a regional statistic that is taken, and what the labels of a field are like."""

from dataclasses import dataclass, field

import numpy as np

from termwh.inputs.concordances import SectorList
from termwh.recognition.statistics.cells import Field, LabelledCells
from termwh.tables.totals import group_numbers
from termwh.vocabulary import mentions, plain, says
from termwh.vocabulary.codes import ideas_of, read_codes

_FINAL = ("consumption", "investment", "stocks", "exports", "imports", "labour", "surplus", "taxes")


@dataclass
class Slice:
    cells: LabelledCells
    region: Field
    kept: np.ndarray
    sectors: list[Field] = field(default_factory=list)  # one dimension, by code and by name
    where: dict[Field, list[str]] = field(default_factory=dict)
    is_added: bool = False
    pattern: str = ""  # cuts the sector out of a label that also has the year
    sheets: list[str] = field(default_factory=list)  # where each region has one, like this one
    year: int = 0
    reasons: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def choose(self, own: Field, labels: list[str]) -> None:
        self.where[own] = labels
        self.kept = self.kept & own.among(labels)
        self.is_added |= len(labels) > 1


def merit(text: str) -> float:
    """How well a measure serves for shares of output. It is below -2 if it cannot be added up."""
    is_product = says(text, "product") or mentions(text, "value_added") or mentions(text, "output")
    kind = (
        3
        if is_product
        else 2
        if says(text, "jobs")
        else 1
        if mentions(text, "labour")
        else 0.5 * says(text, "population")
    )
    return (
        kind
        + 0.4 * says(text, "current")
        + 0.2 * says(text, "work")
        - 0.5 * says(text, "volume")
        - 7 * says(text, "rate")
    )


def count_of(fields: list[Field], kept: np.ndarray) -> int:
    return int(group_numbers([own.codes[kept] for own in fields], int(kept.sum())).max(initial=-1)) + 1


def spellings_in(cells: LabelledCells, own: Field, kept: np.ndarray) -> list[Field]:
    """A dimension, and the fields that name nearly each of its labels in another way."""
    count = len(own.distinct(kept))
    return [own] + [
        other
        for other in cells.fields
        if other is not own
        and len(other.distinct(kept)) > max(0.7 * count, 1)
        and count_of([own, other], kept) == count
    ]


def like_sectors(spellings: list[Field], sectors: SectorList) -> tuple[int, int]:
    """2 if there is evidence, 1 if nothing speaks against it, and then the number of labels."""
    count, against = len(spellings[0].distinct()), False
    for own in spellings:
        labels = own.distinct()
        texts = [own.text(label) for label in labels]
        known = [
            label
            for label in labels
            if (not label.isdecimal() and sectors.known.match(label)) or plain(label) in sectors.by_name
        ]
        named = sum(bool(ideas_of(text)) for text in texts)
        if len(known) * 2 >= count or read_codes(labels) or named >= max(2, 0.3 * count) or says(own.heading, "sector"):
            return 2, count
        against |= sum(merit(text) != 0 or says(text, "part") or is_final(text) for text in texts) >= 0.3 * count
    is_unit = any(word in plain(own.heading) for own in spellings for word in ("unit", "currenc", "age", "sex", "size"))
    return int(count > 2 and not against and not is_unit), count


def is_final(text: str) -> bool:
    return any(mentions(text, idea) for idea in _FINAL) and not ideas_of(text) - {"government"}
