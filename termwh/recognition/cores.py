"""The products and industries of a use table, as its own two sides or a make matrix show them."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

import numpy as np

from termwh.recognition.alignment import Pairs, align
from termwh.recognition.blocks import CellBlock
from termwh.recognition.candidates import SectorPlaces
from termwh.recognition.sectors import sector_choices
from termwh.schema.inputs import ADJUSTMENT_ROLES
from termwh.vocabulary import SUMS, mentions

_MOST_CHOICES = 12

Core = tuple[SectorPlaces, SectorPlaces]  # the products, and the industries


def symmetric_cores(use: CellBlock) -> Iterator[Core]:
    """Where rows and columns are labelled differently, they may still be in the same order."""
    ways = [align(use.rows, use.columns)]
    if len(ways[0]) < 0.5 * min(use.values.shape) and use.rows.is_ordered:
        ways.append([(at, at) for at in range(min(use.values.shape))])
    for pairs in ways:
        for choice in sector_choices(pairs, (use, "row"), (use, "column")):
            rows, columns = np.array(choice).T
            yield {use: rows}, {use: columns}


def shared_cores(use: CellBlock, make: CellBlock, others: Sequence[CellBlock]) -> Iterator[Core]:
    by_row, by_column = (
        sector_choices(align(use.axis(side), make.axis(side)), (use, side), (make, side)) for side in ("row", "column")
    )
    if not use.columns.is_ordered:
        by_column += [pairs + idle for pairs in by_column if (idle := _without_inputs(use, make))]
    for row_pairs, column_pairs in islice(product(by_row, by_column), _MOST_CHOICES):
        columns, makers = np.array(column_pairs).T
        pairs = _without_adjustments(row_pairs, use, make, columns, makers)
        pairs += _only_made(pairs, use, make, makers) + _only_imported(use, make, others)
        rows, made = np.array(pairs).T
        yield {use: rows, make: made}, {use: columns, make: makers}


def _without_adjustments(
    pairs: Pairs, use: CellBlock, make: CellBlock, columns: np.ndarray, makers: np.ndarray
) -> Pairs:
    """A last row that is neither made nor an input only moves spending between users."""
    real = [
        at for at, (row, made) in enumerate(pairs) if make.values[made, makers].any() or use.values[row, columns].any()
    ]
    last = max(real, default=len(pairs)) if use.rows.is_ordered else len(pairs)
    return [pair for at, pair in enumerate(pairs) if at <= last or not use.values[pair[0]].any()]


def _only_made(pairs: Pairs, use: CellBlock, make: CellBlock, makers: np.ndarray) -> Pairs:
    """Trade margins may be a product of the supply table, and have no row of use."""
    made = make.values[:, makers].sum(axis=1)
    own = [at for _, at in pairs]
    paired = {at for _, at in align(use.rows, make.rows)}

    def is_product(at: int) -> bool:
        term = make.rows.terms("row")[at]
        if term in ADJUSTMENT_ROLES or mentions(make.rows.caption(at), "total") or made[at] > 0.5 * made[own].sum():
            return False
        if not use.rows.is_ordered:
            return term not in SUMS
        return at <= max(own) + 3 and bool(np.isclose(np.delete(make.values[at], makers), -made[at], rtol=0.2).any())

    return [(-1, at) for at in np.flatnonzero(made).tolist() if at not in paired and is_product(at)]


def _only_imported(use: CellBlock, make: CellBlock, others: Sequence[CellBlock]) -> Pairs:
    """A long table of what is made lacks the products that nobody makes."""
    if make.rows.is_ordered:
        return []
    importing = [block for block in others if "imports" in block.columns.terms("column")]
    imported = {at for block in importing for at, _ in align(use.rows, block.rows)}
    unmade = imported - {at for at, _ in align(use.rows, make.rows)}
    return [(at, -1) for at in sorted(unmade) if use.rows.terms("row")[at] in ("", "imports")]


def _without_inputs(use: CellBlock, make: CellBlock) -> Pairs:
    """A long table of use lacks the industries that buy nothing."""
    paired = {at for _, at in align(use.columns, make.columns)}
    return [
        (-1, at)
        for at, term in enumerate(make.columns.terms("column"))
        if at not in paired and term in ("", "households")
    ]
