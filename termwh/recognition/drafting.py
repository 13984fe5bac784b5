"""Write a recognised table as lines of termwh.toml, each guess with its reason."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from termwh.errors import money
from termwh.recognition.blocks import CellBlock
from termwh.recognition.by_cell import tables_by_cell
from termwh.recognition.lines import Line
from termwh.recognition.naming import NamedSectors
from termwh.recognition.parts import LineLabels, RoleLabels, Spelling, options_for
from termwh.recognition.roles import Meaning
from termwh.schema.inputs import ROW_ROLES, SUPPLY_USE_TABLES, USER_ROLES, VALUATION_ROLES, VALUE_ADDED_ROLES

_ORDER = tuple(dict.fromkeys(("households", "government", *USER_ROLES, *ROW_ROLES, *VALUATION_ROLES)))
_LABOUR_SHARE = 0.5
_LONGEST_LINE = 110


class SettingsDraft:
    """The lines for the sections `tables` and `supply_use`. Files are named from `folder`."""

    def __init__(self, meaning: Meaning, commodities: NamedSectors, industries: NamedSectors, folder: Path) -> None:
        self.meaning, self.commodities, self.industries, self.folder = meaning, commodities, industries, folder
        self.role_labels = RoleLabels([*commodities.labels, *industries.labels])
        self.parts: dict[str, list[tuple[str, dict[str, Any]]]] = {name: [] for name in SUPPLY_USE_TABLES}
        self.files: set[Path] = set()
        self._add_national_table()
        self._add_tables_by_cell()

    def _add_national_table(self) -> None:
        meaning, candidate = self.meaning, self.meaning.candidate
        supply = candidate.make or (candidate.output.block if candidate.output else None)
        placed: dict[tuple[str, CellBlock], dict[Line, str]] = {("use", candidate.use): {}}
        if supply:
            placed = {("supply", supply): {}} | placed
        for line, role in meaning.roles.items():
            if line.at >= 0:
                placed.setdefault((self._table_of(line, role, supply), line.block), {})[line] = role
        for (name, block), lines in placed.items():
            has_industries = name == "value_added" or block is (candidate.make if name == "supply" else candidate.use)
            products = _labelled(candidate.products[block], self.commodities) if name != "value_added" else {}
            industries = _labelled(candidate.industries[block], self.industries) if has_industries else {}
            self._add(name, block, products, industries, lines, _REASONS[name, has_industries])

    def _table_of(self, line: Line, role: str, supply: CellBlock | None) -> str:
        use = self.meaning.candidate.use
        if line.side == "row":
            has_strays = self.meaning.paid_by(line, *USER_ROLES).any() and line not in self.meaning.final_incomes
            is_apart = line.block is not use or has_strays
            is_income = role in VALUE_ADDED_ROLES or line.block not in self.meaning.candidate.products
            return "value_added" if is_income and is_apart else "use"
        if role in USER_ROLES or (line.block is use and role != "output"):
            return "use"
        return "supply" if line.block is supply else "supply_valuation" if role else "use"

    def _add_tables_by_cell(self) -> None:
        tables = tables_by_cell(self.meaning)
        for table in tables:
            matrix = table.matrix
            products, industries = (
                _labelled(matrix.products, self.commodities),
                _labelled(matrix.industries, self.industries),
            )
            options = self._add(table.name, matrix.block, products, industries, matrix.users, table.reason)
            if table.margin:
                margin = next(label for label, (line, _) in self.role_labels.lines.items() if line is table.margin)
                options["constants"] = {"margin": margin}
            if table.scale != 1:
                options["scale"] = table.scale
            if table.name == "import_use" and len(self.parts["import_use"]) > 1:
                options["add_repeats"] = True

    def _add(
        self,
        name: str,
        block: CellBlock,
        products: LineLabels,
        industries: LineLabels,
        lines: Mapping[Line, str],
        reason: str,
    ) -> dict[str, Any]:
        labels, spellings = {"row": dict(products), "column": dict(industries)}, {}
        for side, own in labels.items():
            others = [line for line in lines if line.side == side]
            spellings[side] = Spelling.best(block, side, own, (line.at for line in others))
            for line in sorted(others, key=lambda other: other.at):
                own[line.at] = self.role_labels.label(line, lines[line], spellings[side], own.values())
        file = Path(os.path.relpath(block.sheet.path, self.folder)).as_posix()
        options = options_for(block, SUPPLY_USE_TABLES[name].keys, labels, spellings, file)
        self.parts[name].append((reason, options))
        self.files.add(block.sheet.path)
        return options

    def tables(self) -> list[str]:
        lines = []
        for name, parts in self.parts.items():
            for reason, options in parts:
                heading = f"[tables.{name}]" if len(parts) == 1 else f"[[tables.{name}]]"
                lines += ["", f"# {reason[0].upper()}{reason[1:]}.", heading]
                lines += [entry for key, value in options.items() for entry in entries(key, value)]
        return lines

    def supply_use(self) -> list[str]:
        meaning, candidate = self.meaning, self.meaning.candidate
        lines = [f'prices = "{meaning.prices}"  # {meaning.prices_reason}']
        if meaning.is_domestic and self.parts["import_use"]:
            lines.append("domestic = true  # products balance without their imports")
        if self.parts["import_use"]:
            lines.append("domestic_stocks = true  # TERM has no stocks of imports, and would drop them")
        if candidate.balances and not candidate.is_exact:
            lines.append(
                f"rebalance = true  # the gaps are small and cancel out: {candidate.relative_gap:.3%} of output"
            )
        if not meaning.having("row", "labour") and not meaning.unknown:
            lines.append(
                f"labour_share = {_LABOUR_SHARE}  # the table has no wages; put the share from the national accounts"
            )
        labelled = self.role_labels.lines
        lines += [f"# To list under its role: {toml_value(label)}" for label, _ in self.unknown_labels()]
        travel = [
            (self.commodities.labels[at], "households' negative purchase of it is exported")
            for at in meaning.visitors_products
        ]
        for role in _ORDER:
            entries = [(label, self._why(label, line)) for label, (line, own) in labelled.items() if own == role]
            lines += _listing(role, entries + travel * (role == "visitors"))
        reversed_ = [label for label, (line, role) in labelled.items() if line.sign < 0 and role]
        lines += _listing("subtract", [(label, "its sign is the opposite of this role's") for label in reversed_])
        names = dict(zip(self.commodities.labels, self.commodities.names, strict=True))
        if travel or meaning.having("row", "visitors", "purchases_abroad"):
            lines += _listing("visitors_buy", [(label, names[label]) for label in self.commodities.about("travel")])
        lines += _listing("retail", [(label, names.get(label, "by its name")) for label in self._retail()])
        return lines

    def _retail(self) -> list[str]:
        margins = {label: line for label, (line, role) in self.role_labels.lines.items() if role == "margins"}
        if self.meaning.prices != "purchasers":
            return []
        columns = NamedSectors(list(margins), [line.caption for line in margins.values()]).about(
            "retail", unless="wholesale"
        )
        suppliers = {
            self.commodities.labels[at]
            for line in margins.values()
            for at in np.flatnonzero(line.sign * line.values < 0)
        }
        return columns or [
            label for label in self.commodities.about("retail", unless="wholesale") if label in suppliers
        ]

    def _why(self, label: str, line: Line) -> str:
        role = self.role_labels.lines[label][1]
        total = line.values.sum() if role in VALUE_ADDED_ROLES else self.meaning.total(line)
        if role in ("margins", "visitors"):
            total = line.sign * max(
                np.maximum(line.values, 0).sum(),
                abs(self.meaning.paid_by(line, "households").sum()) if line.side == "row" else 0,
            )
        name = line.block.axis(line.side).name(line.at)
        caption = f"{name}: " if name and name not in label else ""
        return f"{caption}a {line.side} of {money(line.sign * total)}, known by {line.reason}"

    def unknown_labels(self) -> list[tuple[str, Line]]:
        return [(label, line) for label, (line, role) in self.role_labels.lines.items() if not role]


_REASONS = {
    ("supply", True): "what each industry makes: it has the use table's products and industries",
    ("supply", False): "the output of each product. There is no make matrix",
    ("use", True): "the purchases of industries. Totals, and other lines that the balance does not need, are left out",
    ("use", False): "final demand for the same products",
    ("value_added", True): "the rows of value added that complete the industries' costs",
    ("supply_valuation", False): "further columns by product that the balance needs",
}


def _labelled(places: np.ndarray, sectors: NamedSectors) -> LineLabels:
    return {at: label for at, label in zip(places.tolist(), sectors.labels, strict=True) if at >= 0}


def _listing(setting: str, entries: Iterable[tuple[str, str]]) -> list[str]:
    lines = [f"    {toml_value(label)},  # {' '.join(why.split())}".removesuffix("  # ") for label, why in entries]
    return [f"{setting} = [", *lines, "]"] if lines else []


def entries(key: str, value: object) -> list[str]:
    """A long table of options takes a line for each."""
    if isinstance(value, Mapping) and len(toml_value(value)) > _LONGEST_LINE - len(key):
        return [f"{key}.{_key(name)} = {toml_value(entry)}" for name, entry in value.items()]
    return [f"{key} = {toml_value(value)}"]


def _key(name: str) -> str:
    return name if re.fullmatch("[A-Za-z0-9_-]+", name) else toml_value(name)


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(name)} = {toml_value(entry)}" for name, entry in value.items()) + " }"
    if isinstance(value, str) and "\\" in value and "'" not in value and value.isprintable():
        return f"'{value}'"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
