"""The rows and columns of a block that are not sectors, each with a first guess at whether and how it counts."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from termwh.recognition.blocks import CellBlock
from termwh.recognition.subtotals import find_subtotals, is_within
from termwh.vocabulary import SUMS, mentions, term_of_name

SUBSIDIES = ("subsidies", "production_subsidies")
SUPPLY_TERMS = ("imports", "cif_fob", "tariffs", "taxes", "subsidies", "margins", "output")
_NEVER_OF_OTHERS = ("households", "government", "investment", "stocks", "exports", "imports", "labour", "capital")
_EITHER_SIGN = (*SUBSIDIES, "imports", "cif_fob", "tariffs", "taxes", "margins", "visitors", "discrepancy", "")


@dataclass(eq=False)
class Line:
    block: CellBlock
    side: str
    at: int  # -1 for the sums of a whole block, such as a table of imports
    term: str
    values: np.ndarray  # by product for a column, and by industry for a row
    reason: str = ""
    guess: int = 0  # 1 if it counts, -1 if it counts with its sign reversed, and 0 if it does not
    sign: int = 0  # the same, as the balance has it
    is_sum: bool = False
    is_part: bool = False  # of a sum that stands for it

    @property
    def caption(self) -> str:
        return self.block.axis(self.side).caption(self.at) if self.at >= 0 else self.block.sheet.source

    @property
    def direction(self) -> int:
        """Whether it adds to use, or to supply."""
        return -1 if self.side == "column" and self.term in SUPPLY_TERMS else 1

    @property
    def is_known(self) -> bool:
        return self.term not in ("", "total", "memo", "output")

    @property
    def signs(self) -> tuple[int, ...]:
        return (0, 1, -1) if self.at >= 0 and (self.term in _EITHER_SIGN or not self.is_known) else (0, 1)


def other_lines(
    block: CellBlock, side: str, sectors: Collection[int], across: np.ndarray, *, is_supply: bool = False
) -> list[Line]:
    """`sectors` are the lines of this side to pass over, and `across` the sectors of the other side."""
    axis, whole, terms = block.axis(side), block.lines(side), block.axis(side).terms(side)
    places = sorted(set(range(len(axis))) - set(sectors))
    lines = {at: Line(block, side, at, terms[at], whole[at, across] * (across >= 0)) for at in places}
    for line in lines.values():
        line.reason = "its name" if term_of_name(line.caption, side) == line.term else "its code or heading"
        if is_supply and line.term == "purchases_abroad":
            line.term = "imports"
        elif not line.term and side == "column" and _nets_out(line.values):
            line.term, line.reason = "margins", "summing to zero"
    covered = _mark_sums(lines, whole, sectors)
    for line in lines.values():
        line.is_part = line.at in covered
        if line.is_known and not line.is_part and line.values.any():
            line.guess = _likely_sign(line)
    counted = [line for line in lines.values() if line.guess]
    for line in sorted(counted, key=lambda own: (np.abs(own.values).sum(), -own.at)):
        rivals = [own for own in counted if own.guess and own is not line]
        if line.term in ("value_added", "capital_formation"):
            is_repeat = any(own.term == ("capital" if side == "row" else "investment") for own in rivals)
        else:
            is_repeat = mentions(line.caption, "part") and any(is_within(line.values, own.values) for own in rivals)
        line.guess *= not is_repeat
    return list(lines.values())


def _nets_out(values: np.ndarray) -> bool:
    is_mostly_positive = (values > 0).sum() >= (values < 0).sum() > 0
    return bool(is_mostly_positive and abs(values.sum()) < 1e-3 * np.abs(values).sum())


def _likely_sign(line: Line) -> int:
    total = line.values.sum()
    if line.term in SUBSIDIES:
        return -1 if total > 0 else 1
    return -1 if total < 0 and line.term in ("imports", "tariffs") else 1


def _mark_sums(lines: dict[int, Line], whole: np.ndarray, sectors: Collection[int]) -> set[int]:
    """A sum stands for its parts if they are all of its own kind, and otherwise they stand for it."""
    # The sectors can only be summed all together, so one line will do for them.
    first = min(sectors, default=-1)
    order = sorted([*lines, first] if sectors else lines)
    matrix = np.array([whole[list(sectors)].sum(axis=0) if at == first else whole[at] for at in order])
    named = [at for at, own in enumerate(order) if own in lines and _is_named_a_sum(lines[own])]
    found = find_subtotals(
        matrix.reshape(len(order), whole.shape[1]), named, least_parts=1, never=order.index(first) if sectors else -1
    )
    sums = {order[at]: {order[part] for part in parts} for at, parts in found.items()}
    covered: set[int] = set()
    for at, places in sums.items():
        line, parts = lines[at], [lines[place] for place in places if place in lines]
        is_alike = first not in places and all(part.term in (line.term, "", *SUMS) for part in parts)
        is_detailed = line.term in ("margins", "value_added", "capital_formation") and len(parts) > 1
        kinds = {part.term for part in parts}
        if not line.term and len(places) == 1 and first not in places:
            continue  # a copy, and either of the two may be the one that counts
        if line.term in _NEVER_OF_OTHERS and first not in places and kinds.isdisjoint((line.term, "", *SUMS)):
            continue  # an accident, as investment is no sum of consumption
        if line.is_known and is_alike and not is_detailed:
            covered |= {other for other in (*places, *sums) if other != at and sums.get(other, {other}) <= places} - (
                {other for other in sums if sums[other] == places and other > at}
            )
            continue
        for part in parts if line.term in ("taxes", "margins") and first not in places else ():
            if not part.term:
                part.term, part.reason = line.term, f'being part of "{line.caption}"'
        line.term, line.is_sum = "output" if line.term == "output" else "total", True
    return covered


def _is_named_a_sum(line: Line) -> bool:
    return line.term in SUMS or mentions(line.caption, "total")
