"""Put blocks together as national tables, in each way that their labels allow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

import numpy as np

from termwh.recognition.alignment import align, is_alike, places_in
from termwh.recognition.blocks import Axis, CellBlock
from termwh.recognition.candidates import Candidate, SectorPlaces
from termwh.recognition.cores import shared_cores, symmetric_cores
from termwh.recognition.lines import SUPPLY_TERMS, Line, other_lines
from termwh.recognition.versions import version_of

MOST_TRIES = 150
_INVESTMENT = {"investment", "capital_formation"}
_FINAL_USES = {"households", "government", "exports", *_INVESTMENT}
_INCOMES = {"labour", "capital", "value_added"}
_LEAST_SCALE = 1e-4  # of one block beside another; coefficients are far smaller than flows
_NEAR = 20
_MOST_COMPANIONS = 2
_MOST_VALUATIONS = 4
_MOST_OTHER_LINES = 400


def assemble(blocks: Sequence[CellBlock], *, is_named: bool, unknown_within: float) -> Iterator[Candidate]:
    """With `is_named`, only the tables whose final uses and incomes the vocabulary knows.

    Lines of no known meaning are tried in the readings whose gaps are within `unknown_within` of output.
    """
    both_ways = [own for block in blocks for own in (block, block.transposed())]
    for use, make, others in islice(_pairings(both_ways, is_named), MOST_TRIES):
        if best := _best(_readings(use, make, others, is_named), unknown_within):
            yield best


def _pairings(blocks: list[CellBlock], is_named: bool) -> Iterator[tuple[CellBlock, CellBlock | None, list[CellBlock]]]:
    """Each use table with each make matrix, or none, and the other blocks that could go with them. Large ones first."""
    order = {block: at for at, block in enumerate(blocks)}
    for use in sorted(blocks, key=lambda block: -block.values.size.bit_length()):
        is_turned = _has_final_users(use.rows) and not _has_final_users(use.columns)
        if min(use.values.shape) < (2 if is_named else 4) or is_turned:
            continue
        # The tables of one sheet, or next to each other in one file, are the likeliest to belong together.
        others = sorted((own for own in blocks if _may_go_with(own, use)), key=lambda own: abs(order[own] - order[use]))
        if is_named and not _may_be_use(use, others):
            continue
        yield use, None, others
        for make in others:
            if _has_shape(make, use) and not (_has_final_users(make.rows) or _has_final_users(make.columns)):
                yield use, make, [own for own in others if make.rows not in (own.rows, own.columns)]


def _may_go_with(block: CellBlock, use: CellBlock) -> bool:
    return (
        use.rows not in (block.rows, block.columns)
        and version_of(use).goes_with(version_of(block))
        and {use.sheet.decimal, block.sheet.decimal} != {".", ","}
        and _LEAST_SCALE < block.largest / use.largest < 1 / _LEAST_SCALE
    )


def _has_shape(block: CellBlock, use: CellBlock) -> bool:
    return is_alike(use.rows, block.rows) and is_alike(use.columns, block.columns)


def _has_final_users(axis: Axis) -> bool:
    """Sectors may be named after households or exports, but hardly three of them side by side."""
    terms = axis.terms("column")
    near = [set(terms[max(at - _NEAR, 0) : at + _NEAR]) for at, term in enumerate(terms) if term == "exports"]
    return any("households" in own and own & {"stocks", *_INVESTMENT} for own in near)


def _may_be_use(use: CellBlock, others: list[CellBlock]) -> bool:
    def has(side: str, across: str, terms: set[str]) -> bool:
        blocks = (own for own in (use, *others) if _terms(own, side) & terms)
        return any(own is use or is_alike(use.axis(across), own.axis(across)) for own in blocks)

    return has("column", "row", {"exports", *_INVESTMENT}) and has("row", "column", _INCOMES)


def _terms(block: CellBlock, side: str, sectors: Sequence[int] | np.ndarray = ()) -> set[str]:
    own = set(sectors)
    return {term for at, term in enumerate(block.axis(side).terms(side)) if at not in own}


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
    return min(tried, key=_shortfall, default=None)


def _shortfall(candidate: Candidate) -> tuple[bool, bool, float, int]:
    unknown = sum(bool(line.sign) and not line.is_known for line in candidate.lines)
    return not candidate.balances, not candidate.makes_sense(), round(candidate.relative_gap, 4), unknown


def _readings(use: CellBlock, make: CellBlock | None, others: list[CellBlock], is_named: bool) -> Iterator[Candidate]:
    """What the use table lacks of final demand and value added must be in other blocks."""
    matrices = [block for block in others if _has_shape(block, use) and not _has_final_users(block.rows)]
    for products, industries in shared_cores(use, make, others) if make else symmetric_cores(use):
        if make and (
            "households" in _terms(make, "column", industries[make]) or "labour" in _terms(make, "row", products[make])
        ):
            continue
        beside = _companions(others, "row", products, industries[use])
        below = _companions(others, "column", industries, products[use])
        finals = [block for block in beside if _terms(block, "column") & _FINAL_USES]
        valuations = [block for block in beside if block not in finals and _terms(block, "column") & set(SUPPLY_TERMS)]
        incomes = [block for block in below if _terms(block, "row") & _INCOMES]
        if _terms(use, "column", industries[use]) & _FINAL_USES or not is_named:
            finals = [use]
        if _terms(use, "row", products[use]) & _INCOMES or not is_named:
            incomes = [use]
        for final, income in product(finals[:_MOST_COMPANIONS], incomes[:_MOST_COMPANIONS]):
            by_row = {block: beside[block] for block in (final, *valuations[:_MOST_VALUATIONS]) if block is not use}
            by_column = {} if income is use else {income: below[income]}
            candidate = Candidate(use, make, products | by_row, industries | by_column, [], matrices=matrices)
            yield from _with_lines(candidate, final)


def _companions(blocks: list[CellBlock], side: str, sectors: SectorPlaces, across: np.ndarray) -> SectorPlaces:
    """The blocks that have the same sectors on this side, and few or none of them on the other."""
    other_side, use = "column" if side == "row" else "row", next(iter(sectors))
    found = {}
    for block in blocks:
        if len(block.axis(other_side)) <= _MOST_OTHER_LINES and align(use.axis(side), block.axis(side)):
            ways = np.array([places_in(block.axis(side), own.axis(side), lines) for own, lines in sectors.items()])
            places = np.where(ways[0] < 0, ways[-1], ways[0])
            shared = places_in(block.axis(other_side), use.axis(other_side), across) >= 0
            if (places >= 0).sum() >= max(2, 0.3 * len(places)) and shared.mean() < 0.9:
                found[block] = places
    return found


def _with_lines(candidate: Candidate, final: CellBlock) -> Iterator[Candidate]:
    """Without a make matrix, the table is first tried as symmetric, and then with each column of output."""
    use, products, industries = candidate.use, candidate.products, candidate.industries
    for side, sectors, across in (("column", industries, products), ("row", products, industries)):
        for block, places in across.items():
            own = [at for at in sectors.get(block, ()) if at >= 0]
            if len(block.axis(side)) - len(own) > _MOST_OTHER_LINES:
                return
            if side == "column" or block is not candidate.make:
                candidate.lines += other_lines(block, side, own, places, is_supply=block not in (use, final))
    if not candidate.lines:
        return
    candidate.lines += _sums_of_matrices(candidate)
    yield candidate
    if candidate.make is None and align(use.rows, use.columns):
        outputs = [line for line in candidate.lines if line.side == "column" and line.term == "output"]
        for output in [line for line in outputs if line.values.sum() > 0][:2]:
            yield replace(candidate, output=output, lines=[replace(line) for line in candidate.lines])


def _sums_of_matrices(candidate: Candidate) -> list[Line]:
    """A table of domestic use may leave each industry's imports to a table of their own."""
    use = candidate.use
    imports = [line for line in candidate.lines if line.term == "imports" and line.values.any()]
    if any(line.guess and line.side == "row" for line in imports):
        return []
    lines = []
    for block in candidate.matrices:
        if block.is_about("imports") or not (imports or block.is_about("taxes") or block.is_about("margins")):
            rows = places_in(block.rows, use.rows, candidate.products[use])
            columns = places_in(block.columns, use.columns, candidate.industries[use])
            lines.append(Line(block, "row", -1, "imports", block.cells(rows, columns).sum(axis=0), "the balance"))
    return lines
