"""Fictional economies, each published as a statistical office might, in a layout drawn at random."""

import csv
from dataclasses import dataclass, field

import numpy as np
import openpyxl

from tests.recognition.languages import AWKWARD_SECTORS, LANGUAGES

REGIONS = "region,latitude,longitude,population\nN,10,0,50\nS,0,0,30\n"
FORMS = (
    "supply and use",
    "totals only",
    "basic use",
    "column",
    "negative column",
    "row of supply",
    "row",
    "block",
    "second table",
)
USERS = ("households", "npish", "government", "investment", "stocks", "exports")


@dataclass
class Table:
    """Its first rows and columns are sectors, where it has any. The others are headed by keys of a language."""

    name: str
    rows: list
    columns: list
    values: np.ndarray

    def row(self, key):
        return self.values[self.rows.index(key)]

    def column(self, key):
        return self.values[:, self.columns.index(key)]

    def add_row(self, key, values, at=None):
        at = len(self.rows) if at is None else at
        self.rows.insert(at, key)
        self.values = np.insert(self.values, at, np.pad(values, (0, len(self.columns) - len(values))), axis=0)

    def add_column(self, key, values, at=None):
        at = len(self.columns) if at is None else at
        self.columns.insert(at, key)
        self.values = np.insert(self.values, at, np.pad(values, (0, len(self.rows) - len(values))), axis=1)


@dataclass
class Office:
    seed: int
    form: str = ""
    language: str = ""
    totals: dict = field(default_factory=dict)
    size: tuple = ()
    has_unknown_words: bool = False

    def __post_init__(self):
        self.random = np.random.default_rng(self.seed)
        self.form = self.form or self.pick(FORMS)
        self.is_plain = bool(self.language)
        self.language = self.language or self.pick(list(LANGUAGES))

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def chance(self, probability=0.5):
        return self.random.random() < probability

    def amounts(self, shape, mean, filled=1.0):
        return np.rint(mean * self.random.lognormal(0, 0.7, shape)) * (self.random.random(shape) < filled)

    def publish(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "regions.csv").write_text(REGIONS, encoding="utf-8")
        tables = self.tables()
        if self.form != "block" and self.chance(0.4):
            self.add_subtotals(tables)
        self.write(folder, tables)
        return folder

    def tables(self):
        """Uses are drawn first, and output is what balances them."""
        is_sut, is_purchasers = self.form in FORMS[:3], self.form in FORMS[:2]
        count = int(self.random.integers(4, 25))
        makers = count - int(self.random.integers(3)) * (is_sut and self.form != "totals only")
        self.size = count, makers
        products, industries = [("product", at) for at in range(count)], [("industry", at) for at in range(makers)]
        users = [user for user in self.random.permutation(USERS).tolist() if user != "npish" or self.chance()]
        means = {
            "households": 9000,
            "npish": 300,
            "government": 2500,
            "investment": 3000,
            "stocks": 150,
            "exports": 4000,
        }
        final = np.column_stack(
            [self.amounts(count, means[user], 0.8) + 2000 * (user == "households") for user in users]
        )
        final[0] += 500
        final[:, users.index("stocks")] *= self.random.choice([-1, 1], count)
        inputs = self.amounts((count, makers), 3000 / count, 0.8) + 20
        flows = np.hstack([inputs, final])
        imported = np.rint(
            np.maximum(flows, 0) * self.random.uniform(0.02, 0.3, flows.shape) * (np.arange(count) < count - 1)[:, None]
        )
        imported[:, makers + users.index("stocks")] = 0
        sales, imports = flows.sum(axis=1), imported.sum(axis=1)

        beside = {"imports": imports}
        if is_purchasers or (self.form == "negative column" and self.chance()):
            beside["taxes"] = np.rint(sales * self.random.uniform(0.01, 0.08, count))
            if self.chance():
                beside["subsidies"] = -np.rint(sales * self.random.uniform(0, 0.02, count))
            if self.chance():
                beside["tariffs"] = np.rint(imports * self.random.uniform(0.02, 0.1, count))
        for margin in ("trade", "transport")[: self.pick([1, 2]) * is_purchasers]:
            carried = np.rint(sales * self.random.uniform(0.01, 0.04, count) * (np.arange(count) < count - 1))
            beside[margin] = carried - carried.sum() * (np.arange(count) == count - 1)
        output = sales - sum(beside.values())
        make = np.zeros((count, makers))
        second = np.rint(output * self.random.uniform(0, 0.1, count)) * is_sut
        np.add.at(make, (np.arange(count), np.arange(count) % makers), output - second)
        np.add.at(make, (np.arange(count), self.random.integers(makers, size=count)), second)

        is_domestic = self.form in FORMS[6:]
        use = Table("use", list(products), [*industries, *users], flows - imported * is_domestic)
        below = {}
        if self.form == "row" or (self.form == "second table" and self.chance()):
            below["imports"] = imported.sum(axis=0)
        if "taxes" not in beside and (is_sut or self.chance()):
            below["taxes"] = np.rint(np.maximum(flows.sum(axis=0), 0) * self.random.uniform(0.01, 0.08, flows.shape[1]))
        elif is_purchasers and self.chance(0.3):
            below["vat"] = np.rint(np.maximum(flows.sum(axis=0), 0) * self.random.uniform(0.01, 0.05, flows.shape[1]))
        paid = below.get("taxes", below.get("vat", np.zeros(flows.shape[1])))
        moved = {}
        if is_sut and self.chance():
            visitors, abroad, cif_fob = self.amounts(3, 100 * count) + 1
            moved = {
                "visitors": {"households": -visitors, "exports": visitors},
                "abroad": {"households": abroad},
                "cif_fob": {"exports": -np.ceil(cif_fob / 10)},
            }
        for key, entries in moved.items():
            below[key] = np.array([entries.get(column, 0) for column in use.columns])
        added = make.sum(axis=0) - inputs.sum(axis=0) - paid[:makers]

        spent = dict(zip(users, (flows.sum(axis=0) + paid + sum(below[key] for key in moved))[makers:], strict=True))
        self.totals = spent | {
            "households": spent["households"] + spent.pop("npish", 0),
            "imports": imports.sum() + sum(below[key].sum() for key in moved),
            "output": output.sum(),
            "gdp": added.sum()
            + paid.sum()
            + sum(beside.get(key, 0 * sales).sum() for key in ("taxes", "subsidies", "tariffs")),
        }
        self.totals.pop("npish", None)

        others = []
        if self.form == "block":
            for at in range(count):
                use.add_row(products[at], imported[at])
        elif self.form == "second table":
            others.append(Table("imports", list(products), list(use.columns), imported))
        self.add_rows(use, below, added, make.sum(axis=0))
        for table in (use, *others):
            self.add_totals_of_columns(table, makers)
        if "subsidies" in beside and self.chance():
            beside["subsidies"] = -beside["subsidies"]
        if self.form == "row of supply":
            if "output" not in use.rows:
                use.add_row("output", output)
            use.add_row("imports", imports)
            use.add_row("total_supply", sales)
            return [use]
        if not is_sut:
            for key, values in beside.items() if not is_domestic else ():
                use.add_column(key, -values if self.form == "negative column" and key != "subsidies" else values)
            if self.chance():
                use.add_column("output", output)
            return [use, *others]
        supply = Table("supply", list(products), list(industries), make)
        if self.form == "totals only":
            supply = Table("supply", list(products), ["output"], output[:, None])
        elif self.chance():
            supply.add_column("output", output)
        valuation = Table("valuation", list(products), [], np.zeros((count, 0))) if self.chance(0.25) else supply
        for key in self.random.permutation(list(beside)).tolist():
            valuation.add_column(key, beside[key])
        if self.chance():
            valuation.add_column("total_supply", sales)
        for key in ("abroad", "cif_fob") if moved else ():
            valuation.add_row(key, np.array([below[key].sum() * (column == "imports") for column in valuation.columns]))
        if self.chance():
            supply.add_row("total", supply.values.sum(axis=0))
        return [supply, *([valuation] if valuation is not supply else []), use]

    def add_subtotals(self, tables):
        """A group of sectors, summed before or after its parts."""
        first, last = sorted(self.random.choice(min(self.size), 2, replace=False).tolist())
        at, in_columns = self.pick([first, last + 1]), self.chance()
        for table in tables:
            table.add_row("subtotal", table.values[first : last + 1].sum(axis=0), at)
            if in_columns and isinstance(table.columns[0], tuple):
                table.add_column("subtotal", table.values[:, first : last + 1].sum(axis=1), at)

    def add_rows(self, use, below, added, output):
        if self.chance():
            use.add_row("total", use.values.sum(axis=0))
        for key, values in below.items():
            use.add_row(key, values)
        if below and self.chance():
            use.add_row("total_use", use.values[[key != "total" for key in use.rows]].sum(axis=0))
        if self.chance(0.15):
            use.add_row("value_added", added)
            self.totals["wages"] = None
        else:
            labour, tax, worn = (
                np.rint(added * self.random.uniform(*ends, len(added)))
                for ends in ((0.3, 0.6), (0.01, 0.04), (0.05, 0.2))
            )
            wages, surplus = np.rint(labour * self.random.uniform(0.7, 0.9, len(added))), added - labour - tax
            groups = [
                self.pick(
                    [
                        {"labour": labour},
                        {"labour": labour, "wages": wages},
                        {"labour": labour, "wages": wages, "contributions": labour - wages},
                    ]
                ),
                {"production_tax": tax},
                self.pick(
                    [
                        {"surplus": surplus},
                        {"depreciation": worn, "net_surplus": surplus - worn},
                        {"depreciation": worn, "net_surplus": surplus - worn, "surplus": surplus},
                    ]
                ),
            ]
            groups = [groups[at] for at in self.random.permutation(3)]
            groups.insert(self.pick([0, 3]), {"value_added": added} if self.chance(0.7) else {})
            for key, values in (entry for group in groups for entry in group.items()):
                use.add_row(key, values)
            self.totals["wages"] = labour.sum()
        if self.chance(0.7):
            use.add_row("output", output)
        if self.chance(0.3):
            use.add_row("jobs", self.amounts(len(added), 500))

    def add_totals_of_columns(self, table, makers):
        random, self.random = self.random, np.random.default_rng(self.seed)
        flows = table.values.copy()
        if self.chance(0.3):
            at, near = (
                table.columns.index("exports"),
                np.rint(0.6 * table.column("exports") + np.sign(table.column("exports")) * 7),
            )
            table.add_column("exports_near", near, at + (offset := self.pick([0, 1])))
            table.add_column("exports_far", table.column("exports") - near, at + offset + 1)
        if self.chance():
            table.add_column("total", flows[:, :makers].sum(axis=1), makers)
        if self.chance():
            table.add_column("final_use", flows[:, makers:].sum(axis=1))
        if self.chance():
            table.add_column("total_use", flows.sum(axis=1))
        self.random = random

    def write(self, folder, tables):
        words = dict(LANGUAGES[self.language])
        if not self.is_plain and self.chance(0.25):
            for key in self.random.choice(list(words), 4):
                words[key] = LANGUAGES["made up"][key]
        self.has_unknown_words = any(label.startswith("Zo") for label in words.values())
        words["subtotal"] = self.pick([f"{words['total']} I", "Zogroup"])
        names = [f"{words['sector']} {chr(65 + at)}{chr(97 + at)}" for at in range(self.size[0])]
        for name in (
            self.random.choice(AWKWARD_SECTORS, self.pick([0, 0, 2, 3]), replace=False) if len(names) > 6 else ()
        ):
            names[self.pick([0, -1, self.random.integers(len(names))])] = str(name)
        code = self.pick(["{}", "{:02}", "X{:03}", "{}1"]).format
        style = self.pick(["both", "both", "joined", "codes", "names"])
        is_numbered = style == "both" and self.chance(0.3)

        def labels(key, place):
            number, name = (
                (code(key[1] + 1), names[key[1]])
                if isinstance(key, tuple)
                else (str(900 + place) * is_numbered, words[key])
            )
            return {
                "both": [number, name],
                "joined": [f"{number} {name}".strip()],
                "codes": [number or name],
                "names": [name],
            }[style]

        nil, has_titles = self.pick([0, "", "-"]), self.chance()
        grids = {}
        for table in tables:
            rows, columns, values = table.rows, table.columns, table.values
            if self.chance(0.3 if table.name == "supply" else 0.05) and self.form != "block" and len(columns) > 3:
                rows, columns, values = columns, rows, values.T
            heads = [labels(key, at) for at, key in enumerate(columns)]
            grid = [[f"Table {len(grids) + 1}", ""], [], ["In millions"]] if has_titles else []
            grid += [[""] * len(heads[0]) + list(texts) for texts in zip(*heads, strict=True) if any(texts)]
            grid += [
                labels(key, at) + [value or nil for value in line.tolist()]
                for at, (key, line) in enumerate(zip(rows, values, strict=True))
            ]
            grids[words["imports"] if table.name == "imports" else f"t{len(grids)}"] = (
                grid + [[], ["Source: the office"]] * has_titles
            )
        if self.chance(0.3):
            grids = {"all": [line for name, grid in grids.items() for line in ([], [name], *grid)]}
        self.save(folder, grids)

    def save(self, folder, grids):
        if self.chance(0.15):
            book = openpyxl.Workbook()
            book.active.append(["Contents"])
            for name, grid in grids.items():
                sheet = book.create_sheet(name)
                for line in grid:
                    sheet.append([None if cell == "" else cell for cell in line])
            book.save(folder / "tables.xlsx")
            return
        delimiter, spell = self.pick([
            (",", "{:.0f}".format), (",", "{:,.0f}".format), ("\t", "{:.1f}".format),
            (";", lambda value: f"{value:,.1f}".replace(",", " ").replace(".", ",")),
        ])  # fmt: skip
        for name, grid in grids.items():
            with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                lines = ([spell(cell) if isinstance(cell, float) else cell for cell in line] for line in grid)
                csv.writer(file, delimiter=delimiter).writerows(lines)
