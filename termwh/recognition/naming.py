"""The labels and names of the sectors: codes where the table has them, and names beside them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from termwh.recognition.blocks import PREFIXED_CODE, Axis, key_of, split_code
from termwh.recognition.candidates import Candidate, SectorPlaces
from termwh.recognition.sheets import Sheet
from termwh.vocabulary import is_called, mentions, term_of_code

_LONGEST_LIST = 3000


@dataclass(frozen=True)
class NamedSectors:
    labels: list[str]
    names: list[str]

    def about(self, idea: str, *, unless: str = "") -> list[str]:
        """The labels of those whose name, or standard code, is of one kind."""
        return [
            label
            for label, name in zip(self.labels, self.names, strict=True)
            if (is_called(name or label, idea) or term_of_code(label, "product") == idea)
            and not (unless and is_called(name or label, unless))
        ]


def name_sectors(candidate: Candidate, sheets: Sequence[Sheet]) -> tuple[NamedSectors, NamedSectors]:
    """Without a make matrix, an industry has its product's label."""
    commodities = _labels(candidate.products, "row")
    industries = _labels(candidate.industries, "column") if candidate.make else commodities
    product_names, industry_names = _names(candidate.products, "row"), _names(candidate.industries, "column")
    if not candidate.make:
        both = list(zip(product_names, industry_names, strict=True))
        product_names, industry_names = [one or other for one, other in both], [other or one for one, other in both]
    lists = sorted(sheets, key=lambda sheet: not _is_of_products(sheet))
    return (
        NamedSectors(commodities, _completed(commodities, product_names, lists)),
        NamedSectors(industries, _completed(industries, industry_names, lists[::-1])),
    )


def _labels(places: SectorPlaces, side: str) -> list[str]:
    (block, own), *others = places.items()
    axis = block.axis(side)
    labels = _codes(axis, own) or [axis.name(at) or axis.caption(at) if at >= 0 else "" for at in own]
    for other, lines in others:
        labels = [
            label or other.axis(side).caption(at) * (at >= 0) for label, at in zip(labels, lines.tolist(), strict=True)
        ]
    seen: Counter[str] = Counter()
    unique = []
    for label in labels:
        seen[label.casefold()] += 1
        unique.append(label if seen[label.casefold()] == 1 else f"{label}_{seen[label.casefold()]}")
    return unique


def _codes(axis: Axis, lines: np.ndarray) -> list[str]:
    """A classification's codes are preferred to running numbers. A line without a code goes by its name."""
    ways = [[split_code(axis.texts[at][own])[0] if at >= 0 else "" for at in lines] for own in range(len(axis.fields))]
    if axis.is_coded:
        ways = [[axis.texts[at][0] if at >= 0 else "" for at in lines]]
    ways = [codes for codes in ways if len(set(codes) - {""}) >= 0.8 * (lines >= 0).sum()]
    if not ways:
        return []
    codes = min(ways, key=lambda own: own[:3] == ["1", "2", "3"][: len(own)])
    return [
        re.sub(PREFIXED_CODE, r"\1", code) or (axis.name(at) if at >= 0 else "")
        for code, at in zip(codes, lines, strict=True)
    ]


def _names(places: SectorPlaces, side: str) -> list[str]:
    ways = [[block.axis(side).name(at) if at >= 0 else "" for at in own] for block, own in places.items()]
    ways = [names for names in ways if len(set(names)) > 0.5 * len(names)] or [[""] * len(ways[0])]
    return [next(filter(None, names), "") for names in zip(*ways, strict=True)]


def _is_of_products(sheet: Sheet) -> bool:
    top = [str(cell) for cell in sheet.grid.cells[:6, :4].ravel()]
    return "pro" in sheet.name.casefold() or any(mentions(text, "products") for text in top)


def _completed(labels: list[str], names: list[str], sheets: Sequence[Sheet]) -> list[str]:
    """Names may stand in a sheet of their own, beside the codes."""
    names = [name * (name != label) for label, name in zip(labels, names, strict=True)]
    if any(names) or not any(split_code(label)[0] for label in labels):
        return names
    for sheet in sheets:
        height, width = sheet.grid.cells.shape
        for column in range(min(width - 1, 4) if height < _LONGEST_LIST else 0):
            rows = np.flatnonzero(sheet.is_text[:, column + 1])[::-1]
            listed = {key_of(sheet.text(row, column)): sheet.text(row, column + 1) for row in rows}
            found = [listed.get(key_of(label), "") for label in labels]
            if len({split_code(name)[1] for name in found}) > 0.9 * len(labels):
                return found
    return names
