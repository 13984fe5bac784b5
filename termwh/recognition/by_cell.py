"""Find the tables of imports, taxes and margins by cell, by whether they add up to what the national table says."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from termwh.recognition.alignment import places_in
from termwh.recognition.blocks import CellBlock
from termwh.recognition.lines import Line, other_lines
from termwh.recognition.roles import Meaning, role_of_column
from termwh.schema.inputs import USER_ROLES

_GAP = 0.02
_MOST_MATRICES = 12


@dataclass(eq=False)
class Matrix:
    """A block with the use table's products and users."""

    block: CellBlock
    products: np.ndarray
    industries: np.ndarray
    users: dict[Line, str]

    @property
    def by_product(self) -> np.ndarray:
        return self.block.cells(self.products, self.industries).sum(axis=1) + sum(
            line.sign * line.values for line in self.users
        )


@dataclass(frozen=True)
class CellTable:
    name: str
    matrix: Matrix
    reason: str
    scale: int = 1
    margin: Line | None = None


def tables_by_cell(meaning: Meaning) -> list[CellTable]:
    candidate = meaning.candidate
    given = [line.block for line in meaning.having("row", "imports") if line.at < 0]
    matrices = [
        _matrix(meaning, block, is_needed=bool(given)) for block in given or candidate.matrices[:_MOST_MATRICES]
    ]
    if given:
        return [CellTable("import_use", matrix, "the industries' costs need it") for matrix in matrices]
    tables = _imports(meaning, matrices)
    if taxes := meaning.having("column", "taxes"):
        reason = "its rows add up to the taxes by product"
        tables += [CellTable("tax_use", own, reason) for own in matrices if _agree(own.by_product, _sum(taxes))][:1]
    for line in meaning.having("column", "margins"):
        carried, reason = _sum([line]) > 0, f'its rows add up to "{line.caption}"'
        for own in [own for own in matrices if _agree(own.by_product * carried, _sum([line]) * carried)][:1]:
            carriers = Matrix(own.block, np.where(carried, own.products, -1), own.industries, own.users)
            tables.append(CellTable("margin_use", carriers, reason, margin=line))
    return tables


def _imports(meaning: Meaning, matrices: list[Matrix]) -> list[CellTable]:
    if meaning.is_domestic:
        by_industry, reason = _sum(meaning.having("row", "imports")), "its columns add up to the row of imports"
        fits = [
            own for own in matrices if _agree(own.block.cells(own.products, own.industries).sum(axis=0), by_industry)
        ]
        return [CellTable("import_use", own, reason) for own in fits[:1]]
    if not (lines := meaning.having("column", "imports")):
        return []
    totals = [_sum(lines), _sum(meaning.having("column", "imports", "cif_fob", "tariffs"))]
    totals.append(_sum(meaning.having("column", "imports", "cif_fob")))
    for own in matrices:
        if any(_agree(own.by_product, total) for total in totals):
            return [CellTable("import_use", own, "its rows add up to the imports by product")]
    for whole, domestic in permutations([*matrices, _matrix(meaning, meaning.candidate.use)], 2):
        if any(_agree(whole.by_product - domestic.by_product, total) for total in totals):
            reason = "total use less domestic use adds up to the imports by product"
            return [CellTable("import_use", whole, reason), CellTable("import_use", domestic, reason, -1)]
    return []


def _sum(lines: list[Line]) -> np.ndarray:
    return np.sum([line.sign * line.values for line in lines], axis=0)


def _agree(found: np.ndarray, wanted: np.ndarray) -> bool:
    return bool(np.abs(found - wanted).sum() < _GAP * np.abs(wanted).sum())


def _matrix(meaning: Meaning, block: CellBlock, *, is_needed: bool = False) -> Matrix:
    """A final user counts as in the use table. Where no total can check the block, an unknown one is asked about."""
    use = meaning.candidate.use
    products = places_in(block.rows, use.rows, meaning.candidate.products[use])
    industries = places_in(block.columns, use.columns, meaning.candidate.industries[use])
    columns = [line for line in meaning.candidate.lines if line.side == "column" and line.block is use]
    users = {}
    for line in other_lines(block, "column", industries[industries >= 0].tolist(), products):
        twins = [own for own in columns if own.caption == line.caption and own.values.any()]
        if len(twins) == 1:
            line.sign, role = twins[0].sign, meaning.roles.get(twins[0], "")
        else:
            is_unknown = not line.term and not line.is_part and bool(line.values.any())
            line.sign, role = line.guess or int(is_unknown and is_needed), role_of_column(line)
        if line.sign and role in (*USER_ROLES, ""):
            users[line] = role
    return Matrix(block, products, industries, users)
