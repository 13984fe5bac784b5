"""The master database as an input-output table of industries at basic prices, for the workbook and for pymrio."""

from dataclasses import dataclass

import numpy as np

from termwh.engine.arrays import fetch_array
from termwh.engine.database import Connection
from termwh.engine.udf import from_arrow
from termwh.kernels.leontief import SupplyChains
from termwh.udfs.leontief import unpack
from termwh.udfs.leontief_setup import BESIDE, runner_beside
from termwh.warehouse.contents import with_rows
from termwh.warehouse.labels import read_labels

VALUE_ADDED = ("wages", "capital", "land", "production_tax")
PRIMARY_INPUTS = ("imports", "commodity_taxes", *VALUE_ADDED)


@dataclass(frozen=True)
class InputOutputTable:
    """The users are the industries, and then households, investment, government and exports."""

    regions: list[str]
    industries: list[str]
    chains: SupplyChains
    primary: dict[str, np.ndarray]  # [region, user] for each of PRIMARY_INPUTS
    accounts: dict[str, np.ndarray]  # likewise, with households' own amounts
    units: dict[str, str]  # of the accounts


def read_input_output(connection: Connection) -> InputOutputTable:
    runner_beside(connection).build(["leontief.primary_inputs"])
    factors = from_arrow(connection.sql(f"from {BESIDE}.factors").to_arrow_table().column(0)[0])
    labels = read_labels(connection, "term")
    cells = {"region": labels["region"], "user": labels["user"]}
    primary = fetch_array(connection, f"{BESIDE}.primary_inputs", {"item": PRIMARY_INPUTS, **cells})
    units: dict[str, str] = {}
    accounts: dict[str, np.ndarray] = {}
    if with_rows(connection, ["term.account_units"]):
        query = "select account, coalesce(unit, account) from term.account_units order by position"
        units = dict(connection.execute(query).fetchall())
        rows = """(
            select account, region, coalesce(industry, users.user) as user, value
            from term.accounts, term.users where role = 'households'
        )"""
        accounts = dict(zip(units, fetch_array(connection, rows, {"account": list(units), **cells}), strict=True))
    by_item = dict(zip(PRIMARY_INPUTS, primary, strict=True))
    regions, industries = list(labels["region"]), list(labels["industry"])
    return InputOutputTable(regions, industries, unpack(factors).chains, by_item, accounts, units)
