"""One region's input-output table, as a sheet."""

from collections.abc import Mapping

import numpy as np

from termwh.export.input_output import VALUE_ADDED, InputOutputTable
from termwh.export.workbook.sheets import Worksheet
from termwh.warehouse.captions import caption

_FINAL_USERS = ("Households", "Investment", "Government")
_FURTHER_SALES = ("Changes in stocks", "Sales to other regions", "Exports abroad")
_ITEMS = {
    "imports": "Imports from abroad",
    "commodity_taxes": "Taxes less subsidies on products",
    "wages": "Wages",
    "capital": "Capital rentals",
    "land": "Land rentals",
    "production_tax": "Taxes less subsidies on production",
}


def region_sheet(table: InputOutputTable, region: str, names: Mapping[str, str | None], unit: str) -> Worksheet:
    """Exports are those that the region makes, whatever their port. Goods that only pass through are left out."""
    at, chains, count = table.regions.index(region), table.chains, len(table.industries)
    sales = chains.sales_of(at)
    at_home = sales[:, at, :-1]
    elsewhere = np.delete(sales, at, axis=1)[:, :, :-1].sum(axis=(1, 2))
    own = np.column_stack([at_home, chains.stocks[at], elsewhere, sales[:, :, -1].sum(axis=1)])
    bought = np.delete(chains.origins[:, :, at], at, axis=1).sum(axis=1) @ chains.purchases[at, :, :-1]
    primary = {item: values[at, :-1] for item, values in table.primary.items()}
    value_added = np.sum([primary[item] for item in VALUE_ADDED], axis=0)
    paid = at_home.sum(axis=0) + bought + primary["imports"] + primary["commodity_taxes"]

    def row(label: str, name: str | None, values: np.ndarray) -> list[object]:
        blanks = [None] * (own.shape[1] - len(values))
        return [label, name, *(value or None for value in values.tolist()), *blanks, float(values.sum())]

    rows = [row(label, names[label], values) for label, values in zip(table.industries, own, strict=True)]
    rows += [
        row("", f"Bought from {region}", own.sum(axis=0)),
        row("", "Bought from other regions", bought),
        *(row("", _ITEMS[item], primary[item]) for item in ("imports", "commodity_taxes")),
        row("", "All purchases, at purchasers' prices", paid),
        *(row("", _ITEMS[item], primary[item][:count]) for item in VALUE_ADDED),
        row("", "Value added", value_added[:count]),
        row("", "Output", (paid + value_added)[:count]),
    ]
    totals = (count, count + 4, len(rows) - 2, len(rows) - 1)
    rows += [row(name, table.units[name], values[at, :-1]) for name, values in table.accounts.items()]
    users = [caption(label, names[label]) for label in table.industries]
    return Worksheet(
        f"Table {region}",
        f"The input-output table of {region}",
        f"Rows sell and columns buy, at basic prices, in {unit}. Each industry's row adds up to its output.",
        ["Industry", "Name", *users, *_FINAL_USERS, *_FURTHER_SALES, "Total"],
        rows,
        labels=2,
        totals=totals,
    )
