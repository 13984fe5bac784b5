"""Which of the lines that two axes share are sectors. Where that is in doubt, each possibility is offered."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from termwh.recognition.alignment import Pairs
from termwh.recognition.blocks import CellBlock
from termwh.recognition.subtotals import find_subtotals, is_within
from termwh.schema.inputs import ADJUSTMENT_ROLES
from termwh.vocabulary import mentions, term_of_code

_NEVER_SECTORS = (*ADJUSTMENT_ROLES, "business_consumption", "discrepancy")
_NEVER_FIRST = {"total", "imports", "cif_fob", "tariffs", "taxes", "subsidies", "margins"}
_MOST_CHOICES = 8
_NEIGHBOURS = 6

Side = tuple[CellBlock, str]


def sector_choices(pairs: Pairs, one: Side, other: Side) -> list[Pairs]:
    """The longest list first. Names cannot settle where it ends, as "Crop production" reads like a row of output."""
    axes = [block.axis(side) for block, side in (one, other)]
    if axes[0].is_coded:
        pairs = [
            pair
            for pair in pairs
            if not any(term_of_code(axes[0].texts[pair[0]][0], side) for side in ("row", "column"))
        ]
    if len(pairs) < 2:
        return []
    terms = [{axes[0].terms(one[1])[left], axes[1].terms(other[1])[right]} - {""} for left, right in pairs]
    captions = [f"{axes[0].caption(left)} | {axes[1].caption(right)}" for left, right in pairs]
    lefts, rights = map(list, zip(*pairs, strict=True))
    lines = np.hstack([one[0].lines(one[1])[lefts], other[0].lines(other[1])[rights]])
    named = [at for at, caption in enumerate(captions) if mentions(caption, "total")]
    sums = find_subtotals(lines, named, least_parts=1 if axes[0].is_coded else 2)
    kept = [at for at in range(len(pairs)) if at not in sums]
    parts = _parts(lines, kept, captions, axes[0].is_coded)

    if not axes[0].is_ordered:
        kept = [at for at in kept if not (terms[at] & set(_NEVER_SECTORS) or at in named)]
        return [
            [pairs[at] for at in kept if at not in left_out]
            for left_out in ((), parts)[: 1 + bool(parts)]
            if len(kept) > 1
        ]

    plain_end = max((at + 1 for at in kept if not terms[at]), default=0)
    last = next((at for at in kept if at >= plain_end and terms[at] & set(_NEVER_SECTORS)), len(pairs))
    ends = [at + 1 for at in kept if plain_end - 1 <= at < last]
    # What follows the sum of all before it may be numbered like a sector, and be none.
    closed = [
        at
        for at, own in sums.items()
        if at > max(own) and len(own) >= 0.9 * lines[[k for k in kept if k < at]].any(axis=1).sum()
    ]
    if any(end >= plain_end for end in closed):
        ends = [end for end in ends if end <= min(at for at in closed if at >= plain_end)]
    kept = [at for at in kept if at < plain_end or not terms[at] & set(_NEVER_SECTORS)]
    alike = [end for end in ends if axes[0].name(lefts[end - 1]) == axes[1].name(rights[end - 1]) != ""]
    ordered = sorted({*alike[-1:], *ends[:2], *ends[-2:], *closed}, reverse=True)
    # Both tables may begin with the same columns of supply.
    start = next((at for at in kept if not terms[at] or not terms[at] <= _NEVER_FIRST), 0)
    choices = {
        tuple(at for at in kept if first <= at < end and at not in left_out): 0
        for end, left_out, first in product(ordered, ((), parts), (start, 0))
    }
    return [[pairs[at] for at in choice] for choice in choices if len(choice) > 1][:_MOST_CHOICES]


def _parts(lines: np.ndarray, kept: list[int], captions: list[str], is_coded: bool) -> set[int]:
    """Lines such as "of which: imputed rents". A download may hold a parent with only some of its children."""

    def neighbours(at: int) -> Iterator[int]:
        return (other for other in kept[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS] if other != kept[at])

    return {
        line
        for at, line in enumerate(kept)
        if (is_coded or mentions(captions[line], "part") or _extends(captions[line], captions[kept[at - 1]]))
        and any(is_within(lines[line], lines[other]) for other in neighbours(at))
    }


def _extends(caption: str, earlier: str) -> bool:
    code, parent = caption.partition(" ")[0], earlier.partition(" ")[0]
    return code != parent and code.startswith(parent)
