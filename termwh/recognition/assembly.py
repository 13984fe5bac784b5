"""Put blocks together as national tables, in each way that their labels allow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice, product

import numpy as np

from termwh.recognition.alignment import Pairs, align
from termwh.recognition.blocks import Axis, Block
from termwh.recognition.candidates import Candidate, Places
from termwh.recognition.lines import SUPPLY_TERMS, Line, other_lines
from termwh.recognition.sectors import sector_choices
from termwh.recognition.versions import version_of
from termwh.schema.inputs import ADJUSTMENT_ROLES
from termwh.vocabulary import mentions

_FINAL_USES = {"households", "government", "investment", "capital_formation", "exports"}
_INCOMES = {"labour", "capital", "value_added"}
_LEAST_SCALE = 1e-4  # of one block beside another; coefficients are far smaller than flows
_NEAR = 20
_MOST_COMPANIONS = 2
_MOST_OTHER_LINES = 400


class Assembler:
    """With `is_named`, only the tables whose final uses and incomes the vocabulary knows."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = [own for block in blocks for own in (block, block.transposed())]
        self.align = cache(align)

    def candidates(self, *, is_named: bool, unknown_within: float) -> Iterator[Candidate]:
        """Lines of no known meaning are tried in the readings whose gaps are within that part of output."""
        order = {block: at for at, block in enumerate(self.blocks)}
        for use in self.blocks:
            if min(use.values.shape) < 2 or (_has_final_users(use.rows) and not _has_final_users(use.columns)):
                continue
            others = [
                block
                for block in self.blocks
                if use.rows not in (block.rows, block.columns)
                and version_of(use).goes_with(version_of(block))
                and {use.sheet.decimal, block.sheet.decimal} != {".", ","}
                and _LEAST_SCALE < block.largest / use.largest < 1 / _LEAST_SCALE
            ]
            # The tables of one sheet, or next to each other in one file, are the likeliest to belong together.
            others.sort(key=lambda block: abs(order[block] - order[use]))
            if is_named and not self._may_be_use(use, others):
                continue
            makes = [block for block in others if self._has_shape(use, block)]
            makes = [block for block in makes if not (_has_final_users(block.rows) or _has_final_users(block.columns))]
            for make in (None, *makes):
                if best := self._best(self._readings(use, make, others, is_named), unknown_within):
                    yield best

    def _is_alike(self, one: Axis, other: Axis) -> bool:
        return len(self.align(one, other)) >= max(2, 0.5 * min(len(one), len(other)) - 6)

    def _has_shape(self, use: Block, block: Block) -> bool:
        return self._is_alike(use.rows, block.rows) and self._is_alike(use.columns, block.columns)

    def _may_be_use(self, use: Block, others: list[Block]) -> bool:
        beside = [use, *(block for block in others if self._is_alike(use.rows, block.rows))]
        below = [use, *(block for block in others if self._is_alike(use.columns, block.columns))]
        has_final_use = any(_FINAL_USES - {"households", "government"} & set(block.columns.terms("column")) for block in beside)
        return has_final_use and any(_INCOMES & set(block.rows.terms("row")) for block in below)

    @staticmethod
    def _best(candidates: Iterator[Candidate], unknown_within: float) -> Candidate | None:
        """The first that balances with every line known, or else the one that comes nearest."""
        tried = []
        for candidate in candidates:
            candidate.settle(with_unknown=False)
            if candidate.balances and candidate.is_exact:
                return candidate
            tried.append(candidate)
        for candidate in sorted(tried, key=lambda own: own.relative_gap)[:4]:
            if candidate.relative_gap < unknown_within:
                candidate.settle(with_unknown=True)
        return min(tried, key=lambda own: (not own.balances, round(own.relative_gap, 4)), default=None)

    def _readings(self, use: Block, make: Block | None, others: list[Block], is_named: bool) -> Iterator[Candidate]:
        for products, industries in self._sectors(use, make):
            final_uses = _terms(use, "column", industries[use]) & _FINAL_USES
            incomes = _terms(use, "row", products[use]) & _INCOMES
            if make and ("households" in _terms(make, "column", industries[make]) or "labour" in _terms(make, "row", products[make])):
                continue
            rest = [block for block in others if make is None or make.rows not in (block.rows, block.columns)]
            beside = self._companions(use, "row", products[use], industries[use], rest)
            below = self._companions(use, "column", industries[use], products[use], rest)
            finals = [block for block in beside if set(block.columns.terms("column")) & _FINAL_USES]
            valuations = [block for block in beside if block not in finals and set(block.columns.terms("column")) & set(SUPPLY_TERMS)]
            added = [block for block in below if set(block.rows.terms("row")) & _INCOMES]
            # An empty choice stands for the use table's own lines.
            final_choices = [[]] if final_uses or not is_named else [[block] for block in finals[:_MOST_COMPANIONS]]
            added_choices = [[]] if incomes or not is_named else [[block] for block in added[:_MOST_COMPANIONS]]
            for final, value_added in product(final_choices, added_choices):
                candidate = Candidate(
                    use,
                    make,
                    products | {block: beside[block] for block in (*final, *valuations[:4])},
                    industries | {block: below[block] for block in value_added},
                    [],
                    matrices=[block for block in rest if self._has_shape(use, block) and not _has_final_users(block.rows)],
                )
                yield from self._with_lines(candidate, final)

    def _sectors(self, use: Block, make: Block | None) -> Iterator[tuple[Places, Places]]:
        if make is None:
            pairs = self.align(use.rows, use.columns)
            ways = [pairs]
            if len(pairs) < 0.5 * min(use.values.shape) and use.value_column is None:
                ways.append([(at, at) for at in range(min(use.values.shape))])
            for choice in (own for way in ways for own in sector_choices(way, (use, "row"), (use, "column"))):
                rows, columns = np.array(choice).T
                yield {use: rows}, {use: columns}
            return
        by_row, by_column = (
            sector_choices(self.align(use.axis(side), make.axis(side)), (use, side), (make, side))
            for side in ("row", "column")
        )
        for row_pairs, column_pairs in islice(product(by_row, by_column), 12):
            columns, made_in = np.array(column_pairs).T
            rows, made = np.array(_products(row_pairs, use, make, columns, made_in)).T
            yield {use: rows, make: made}, {use: columns, make: made_in}

    def _companions(self, use: Block, side: str, own: np.ndarray, across: np.ndarray, blocks: list[Block]) -> Places:
        """The blocks that have the same sectors on this side, and few or none of them on the other."""
        other_side = "column" if side == "row" else "row"
        found = {}
        for block in blocks:
            if len(block.axis(other_side)) <= _MOST_OTHER_LINES:
                pairs = dict(self.align(use.axis(side), block.axis(side)))
                shared = dict(self.align(use.axis(other_side), block.axis(other_side))).keys() & set(across)
                places = np.array([pairs.get(at, -1) for at in own])
                if (places >= 0).sum() >= max(2, 0.3 * len(own)) and len(shared) < 0.9 * len(across):
                    found[block] = places
        return found

    def _with_lines(self, candidate: Candidate, finals: list[Block]) -> Iterator[Candidate]:
        use, products, industries = candidate.use, candidate.products, candidate.industries
        for side, sectors, across in (("column", industries, products), ("row", products, industries)):
            for block, places in across.items():
                own = [at for at in sectors.get(block, ()) if at >= 0]
                if len(block.axis(side)) - len(own) > _MOST_OTHER_LINES:
                    return
                if side == "column" or block is not candidate.make:
                    candidate.lines += other_lines(block, side, own, places, is_supply=block not in (use, *finals))
        candidate.lines += self._sums_of_matrices(candidate)
        yield candidate
        if candidate.make is None and self.align(use.rows, use.columns):
            outputs = [line for line in candidate.lines if line.side == "column" and line.term == "output"]
            for output in [line for line in outputs if line.values.sum() > 0][:2]:
                yield replace(candidate, output=output, lines=[replace(line) for line in candidate.lines])

    def _sums_of_matrices(self, candidate: Candidate) -> Iterator[Line]:
        """A table of domestic use may leave each industry's imports to a table of their own."""
        use = candidate.use
        has_imports = any(line.term == "imports" and line.values.any() for line in candidate.lines)
        has_row = any(line.term == "imports" and line.guess and line.side == "row" for line in candidate.lines)
        for block in candidate.matrices if not has_row else ():
            is_other = block.is_about("taxes") or block.is_about("margins")
            if block.is_about("imports") or not (has_imports or is_other):
                rows, columns = (dict(self.align(use.axis(side), block.axis(side))) for side in ("row", "column"))
                cells = block.cells(
                    np.array([rows.get(at, -1) for at in candidate.products[use]]),
                    np.array([columns.get(at, -1) for at in candidate.industries[use]]),
                )
                yield Line(block, "row", -1, "imports", cells.sum(axis=0), "the balance")


def _has_final_users(axis: Axis) -> bool:
    """Sectors may be named after households or exports, but hardly three of them side by side."""
    terms = axis.terms("column")
    near = [set(terms[max(at - _NEAR, 0) : at + _NEAR]) for at, term in enumerate(terms) if term == "exports"]
    return any("households" in own and own & {"investment", "capital_formation", "stocks"} for own in near)


def _terms(block: Block, side: str, sectors: np.ndarray) -> set[str]:
    own = set(sectors.tolist())
    return {term for at, term in enumerate(block.axis(side).terms(side)) if at not in own}


def _products(pairs: Pairs, use: Block, make: Block, industries: np.ndarray, makers: np.ndarray) -> Pairs:
    """Add what is made but has no row of use, such as trade margins. Drop what only moves spending between users."""
    is_made = make.values[:, makers].any(axis=1)
    is_input = use.values[:, industries].any(axis=1)
    last = max((at for at, pair in enumerate(pairs) if is_made[pair[1]] or is_input[pair[0]]), default=0)
    kept = [pair for at, pair in enumerate(pairs) if at <= last or not use.values[pair[0]].any()]
    paired, terms = {at for _, at in align(use.rows, make.rows)}, make.rows.terms("row")
    made = make.values[:, makers].sum(axis=1)
    last = max((at for _, at in kept), default=0)
    for at in np.flatnonzero(is_made).tolist():
        is_sum = mentions(make.rows.caption(at), "total") or made[at] > 0.5 * made[[own for _, own in kept]].sum()
        # Its margins must take away all that is made of it.
        is_margin = np.isclose(np.delete(make.values[at], makers), -made[at], rtol=0.2).any()
        if at not in paired and at <= last + 3 and not is_sum and terms[at] not in ADJUSTMENT_ROLES and is_margin:
            kept.append((-1, at))
    return kept or pairs
