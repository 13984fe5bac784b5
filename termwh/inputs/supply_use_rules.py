"""Roles and settings that contradict each other, and so would balance as some other economy or not at all."""

import pandas as pd

from termwh.errors import money
from termwh.inputs.reading import Reading
from termwh.inputs.supply_use_form import Tables
from termwh.schema.inputs import VALUE_ADDED_ROLES


def check_roles(reading: Reading, tables: Tables) -> None:
    rows = tables["value_added"]
    factors = rows[rows["role"].isin(VALUE_ADDED_ROLES)]
    for cell in factors[factors["demand"] != "intermediate"].head(1).to_dict("records"):
        reading.fail(
            f"{cell['read_from']}: {cell['user']} pays {cell['item']}, but only industries add value. Move it."
        )
    _check_taxes(reading, tables)
    _check_imports(reading, tables)
    paid, bought = _of(rows, "business_consumption"), tables["use"].query("demand == 'business_consumption'")
    if bool(len(paid)) != bool(len(bought)):
        reading.fail(
            f"{reading.project.settings_file}: business consumption is both a row of value added and a column of final "
            "demand. List both in business_consumption under [supply_use]."
        )


def _of(cells: pd.DataFrame, *roles: str) -> pd.DataFrame:
    return cells[cells["role"].isin(roles)]


def _check_taxes(reading: Reading, tables: Tables) -> None:
    by_user = _of(tables["value_added"], "taxes", "tariffs")
    by_product = _of(tables["supply_valuation"], "taxes", "vat")
    if reading.project.settings.supply_use.prices == "basic":
        if len(by_product) and not len(by_user) and not len(tables["tax_use"]):
            reading.fail(
                f"{reading.project.settings_file}: a use table at basic prices needs the taxes that each user pays. "
                "List its row of taxes on products in taxes under [supply_use], or give the table tax_use."
            )
        return
    if not len(by_user):
        return
    file, label, paid = by_user["read_from"].iloc[0], by_user["item"].iloc[0], by_user["value"].sum()
    levied = by_product["value"].sum()
    with_tariffs = levied + _of(tables["supply_valuation"], "tariffs")["value"].sum()
    if not len(by_product):
        reading.fail(
            f"{file}: the row {label} has taxes by user, but no column has them by product. If the purchases above it "
            'leave those taxes out, set prices = "basic" under [supply_use]. If they include them, list it in ignore.'
        )
    elif min(abs(paid - levied), abs(paid - with_tariffs)) > 0.01 * by_product["value"].abs().sum():
        reading.fail(
            f"{file}: the row {label} has taxes of {money(paid)}, but those by product are {money(levied)}. Under "
            "[supply_use], list it in vat if it is a further tax that the purchases leave out, or else in ignore. "
            'If the purchases leave out all taxes and margins, set prices = "basic".'
        )


def _check_imports(reading: Reading, tables: Tables) -> None:
    settings_file, is_domestic = reading.project.settings_file, reading.project.settings.supply_use.domestic
    by_user, by_product = _of(tables["value_added"], "imports"), _of(tables["supply_valuation"], "imports")
    if len(by_user) and len(by_product) and not (is_domestic and len(tables["import_use"])):
        reading.fail(
            f"{by_user['read_from'].iloc[0]}: imports are both the row {by_user['item'].iloc[0]} and the column "
            f"{by_product['item'].iloc[0]}. Under [supply_use], list the row in ignore if the purchases above it "
            "include imports, and the column if they do not."
        )
    elif is_domestic and not len(tables["import_use"]) and not len(by_user):
        reading.fail(
            f"{settings_file}: a table of domestic use needs the imports that each user buys. "
            "Give the table import_use, list a row in imports under [supply_use], or set domestic = false."
        )
