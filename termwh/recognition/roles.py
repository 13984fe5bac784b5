"""From the lines that balance to the settings of [supply_use]: the prices, and a role for each line."""

from dataclasses import dataclass, field, replace

import numpy as np

from termwh.recognition.blocks import CellBlock
from termwh.recognition.candidates import Candidate
from termwh.recognition.lines import Line, other_lines
from termwh.recognition.subtotals import is_within
from termwh.schema.inputs import ADJUSTMENT_ROLES, USER_ROLES, VALUE_ADDED_ROLES
from termwh.vocabulary import SUMS, mentions

_ROLES = {"capital_formation": "investment", "subsidies": "taxes", "production_subsidies": "production_tax"}
_TAXES = ("taxes", "subsidies", "tariffs", "vat")


@dataclass(eq=False)
class Meaning:
    """A line that counts and has no role is left for the user to name."""

    candidate: Candidate
    prices: str = "purchasers"
    prices_reason: str = ""
    roles: dict[Line, str] = field(default_factory=dict)

    def add(self, line: Line, role: str, sign: int) -> None:
        """Give a role to a line that the balance does not count."""
        self.roles[replace(line, sign=sign)] = role

    def having(self, side: str, *roles: str) -> list[Line]:
        return [line for line, role in self.roles.items() if line.side == side and role in roles]

    @property
    def unknown(self) -> list[Line]:
        return [line for line, role in self.roles.items() if not role]

    @property
    def is_domestic(self) -> bool:
        return bool(self.having("row", "imports"))

    @property
    def is_incomplete(self) -> bool:
        rows = self.having("row", "imports")
        return bool(rows) and not any(line.at < 0 or self.paid_by(line, *USER_ROLES).any() for line in rows)

    @property
    def visitors_products(self) -> list[int]:
        """Products that serve only to move visitors' spending from households to exports."""
        zeros = np.zeros(len(self.candidate.inputs))
        bought, exported = (
            sum((line.values for line in self.having("column", role)), zeros) for role in ("households", "exports")
        )
        is_moved = (bought < 0) & (exported >= -0.5 * bought) & ~self.candidate.inputs.any(axis=1)
        return np.flatnonzero(is_moved).tolist()

    def paid_by(self, row: Line, *roles: str) -> np.ndarray:
        """A row's entries under the final users of these roles."""
        columns = [line.at for line in self.having("column", *roles) if line.block is row.block]
        return row.block.values[row.at, columns]

    @property
    def final_incomes(self) -> list[Line]:
        """Rows of value added that a final user pays too. An entry that no total includes is only a stray number."""
        use = self.candidate.use
        rows = [line for line in self.roles if line.side == "row" and line.block is use]
        incomes = [line for line in rows if self.roles[line] in VALUE_ADDED_ROLES]
        products = self.candidate.products[use]
        for column in (line.at for line in self.having("column", *USER_ROLES) if line.block is use):
            entries = use.values[:, column]
            paid = sum(entries[line.at] for line in incomes)
            total = entries[products[products >= 0]].sum() + sum(line.sign * entries[line.at] for line in rows)
            if paid and (np.abs(entries - total) < 0.01 * abs(paid)).any():
                return [line for line in incomes if entries[line.at]]
        return []

    def total(self, line: Line) -> float:
        beyond = self.paid_by(line, *USER_ROLES).sum() if line.side == "row" and line.at >= 0 else 0
        return float(line.values.sum() + beyond)

    @property
    def value_added(self) -> float:
        counted = self.candidate.counted("row")
        return sum(line.sign * line.values.sum() for line in counted if line.term not in ("imports", *_TAXES))


def meaning_of(candidate: Candidate) -> Meaning:
    meaning = Meaning(candidate)
    for line in candidate.counted("column"):
        meaning.roles[line] = role_of_column(line)
    _add_users_of_imports_alone(meaning)
    is_taxed = bool(meaning.having("column", "taxes", "tariffs"))
    for line in candidate.counted("row"):
        meaning.roles[line] = _role_of_row(meaning, line, is_taxed)
    _split_value_added(meaning)
    _add_rows_of_final_users(meaning, is_taxed)
    _settle_prices(meaning, is_taxed)
    if candidate.output:
        meaning.add(candidate.output, "output", 1)
    return meaning


def role_of_column(line: Line) -> str:
    if line.term == "visitors" and line.sign * line.values.sum() < 0:
        return "households"  # it takes their spending out of the households'
    return _ROLES.get(line.term, line.term) if line.is_known else ""


def _add_users_of_imports_alone(meaning: Meaning) -> None:
    """A column such as re-exports may be empty but for a row of imports or taxes, where no balance sees it."""
    candidate = meaning.candidate
    rows = [
        line.at
        for line in candidate.counted("row", "imports", *_TAXES, *ADJUSTMENT_ROLES)
        if line.block is candidate.use
    ]
    for line in candidate.lines:
        is_unseen = line.side == "column" and line.block is candidate.use and not (line.values.any() or line.is_part)
        if is_unseen and line.term in (*USER_ROLES, "") and candidate.use.values[rows, line.at].any():
            meaning.add(line, line.term, 1)


def _role_of_row(meaning: Meaning, line: Line, is_taxed: bool) -> str:
    if line.at < 0 or line.term not in (*_TAXES, "production_tax", "production_subsidies"):
        return line.term if line.is_known and line.term != "margins" else ""
    runs_on = meaning.paid_by(line, *USER_ROLES).any()
    if line.term in _TAXES:
        is_named = line.term in ("tariffs", "vat") or mentions(line.caption, "products") or "code" in line.reason
        if not (runs_on or is_named):
            return "production_tax"
    elif is_taxed or not runs_on:
        return "production_tax"
    return "vat" if is_taxed or meaning.having("column", "margins") else "taxes"


def _split_value_added(meaning: Meaning) -> None:
    """Wages and production taxes may be shown as parts of one row of value added, and the rest is then capital."""
    if not (totals := meaning.having("row", "value_added")):
        return
    beside = meaning.having("row", "labour", "capital", "land", "production_tax")
    shown = [line for line in meaning.candidate.lines if line.side == "row" and line.guess and not line.sign]
    shown = [line for line in shown if line.term in ("labour", "land", "production_tax", "production_subsidies")]
    # Hours or jobs may go by the name of labour too, but not by its size.
    whole = np.sum([line.values for line in totals], axis=0)
    shown = [line for line in shown if line.term != "labour" or 0.1 < line.values.sum() / whole.sum() < 0.95]
    parts = [
        line
        for line in shown
        if not any(own is not line and own.term == line.term and is_within(line.values, own.values) for own in shown)
    ]
    if beside and not any(line.term == "labour" for line in parts):
        meaning.roles |= dict.fromkeys(totals, "capital")
        return
    meaning.roles |= dict.fromkeys(beside, "value_added")
    for line in parts:
        meaning.add(line, _ROLES.get(line.term, line.term), line.guess)


def _add_rows_of_final_users(meaning: Meaning, is_taxed: bool) -> None:
    """No balance of an industry tells whether these count, so none may be left out unless it is known to repeat."""
    candidate = meaning.candidate
    rows = [line for line in candidate.lines if line.side == "row" and line.block is candidate.use]
    for block in _blocks_of_final_users(meaning):
        rows += other_lines(
            block, "row", candidate.products[block][candidate.products[block] >= 0].tolist(), np.zeros(0, int)
        )
    counted = {line.term: meaning.roles[line] for line in candidate.counted("row") if line.at >= 0}
    for line in rows:
        if (
            line.sign
            or line.is_sum
            or line.is_part
            or line.values.any()
            or not meaning.paid_by(line, *USER_ROLES).any()
        ):
            continue
        # Visitors' spending that comes out of no other user's is in exports already.
        is_exported = line.term == "visitors" and not meaning.paid_by(line, "households").any()
        if mentions(line.caption, "part") or (is_exported and not _has_imports(meaning, line)):
            continue
        if line.block is not candidate.use and counted.get(line.term) in ("taxes", "vat", "imports"):
            role = counted[line.term]
        elif line.term in _TAXES:
            if is_taxed and not (line.term == "vat" and _is_in_a_total(meaning, line)):
                continue
            role = "vat" if is_taxed or meaning.having("column", "margins") else "taxes"
        elif line.term in ADJUSTMENT_ROLES or (line.term == "imports" and meaning.is_domestic):
            role = line.term
        elif line.term in (*SUMS, "margins", *VALUE_ADDED_ROLES, "production_subsidies"):
            continue
        elif role := _adjustment_by_its_entries(meaning, line):
            line.reason = "where its entries stand"
        is_reversed = role == "visitors" and meaning.paid_by(line, "households").sum() > 0
        is_reversed &= meaning.paid_by(line, "exports").sum() <= 0
        is_reversed |= line.term == "subsidies" and meaning.total(line) > 0
        meaning.add(line, role, -1 if is_reversed else 1)


def _has_imports(meaning: Meaning, row: Line) -> bool:
    """Whether a row of this kind has an entry under imports, in whichever block holds them."""
    return any(
        column.block.values[at, column.at]
        for column in meaning.having("column", "imports")
        for at, term in enumerate(column.block.rows.terms("row"))
        if term == row.term
    )


def _blocks_of_final_users(meaning: Meaning) -> list[CellBlock]:
    blocks = dict.fromkeys(line.block for line in meaning.having("column", "households", "exports"))
    return [block for block in blocks if block is not meaning.candidate.use]


def _is_in_a_total(meaning: Meaning, row: Line) -> bool:
    """Whether a later row is the households' purchases and this row's entry together."""
    products = meaning.candidate.products[row.block]
    columns = [line.at for line in meaning.having("column", "households") if line.block is row.block]
    paid = row.block.values[:, columns].sum(axis=1)
    others = sum(paid[line.at] for line in meaning.having("row", *ADJUSTMENT_ROLES) if line.block is row.block)
    gaps = np.abs(paid[products[products >= 0]].sum() + paid[row.at] + np.array([[0], [others]]) - paid)
    return bool((gaps < 0.01 * abs(paid[row.at])).any())


def _adjustment_by_its_entries(meaning: Meaning, row: Line) -> str:
    households, exports = (meaning.paid_by(row, role).sum() for role in ("households", "exports"))
    if np.abs(meaning.paid_by(row, *USER_ROLES)).sum() > 1.001 * (abs(households) + abs(exports)):
        return ""
    if households < 0 and np.isclose(exports, -households, rtol=1e-3):
        return "visitors"
    return "cif_fob" if exports < 0 and not households else ""


def _settle_prices(meaning: Meaning, is_taxed: bool) -> None:
    """The columns that a product's balance needs show the prices. Those that it does not need still tell the rates."""
    candidate = meaning.candidate
    spare = [line for line in candidate.lines if line.guess and not line.sign]
    if meaning.having("column", "margins"):
        meaning.prices_reason = "use balances supply with its margins"
    elif is_taxed:
        meaning.prices, meaning.prices_reason = "producers", "use balances supply with its taxes, and no margins"
    else:
        meaning.prices, meaning.prices_reason = "basic", "use balances supply without any taxes or margins by product"
    if meaning.prices != "purchasers":
        for line in spare:
            if (
                line.side == "column"
                and line.term == "margins"
                and abs(line.values.sum()) < 1e-3 * np.abs(line.values).sum()
            ):
                meaning.add(line, "margins", 1)
    known, sought = ("column", "row") if is_taxed else ("row", "column")
    total = sum(line.sign * meaning.total(line) for line in meaning.having(known, "taxes", "tariffs"))
    others = [line for line in spare if line.side == sought and line.term in _TAXES and line.at >= 0]
    # A row that stops at the industries shows who collects the taxes, and not who pays them.
    others = [line for line in others if sought == "column" or meaning.paid_by(line, *USER_ROLES).any()]
    for lines in (others, *([line] for line in others)) if total and not meaning.having("row", "vat") else ():
        if lines and abs(sum(line.guess * meaning.total(line) for line in lines) / total - 1) < 0.005:
            for line in lines:
                meaning.add(line, "taxes", line.guess)
            break
