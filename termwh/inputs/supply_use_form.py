"""Tell the sectors of a national table from its other rows and columns, whichever form it has."""

from collections.abc import Iterable

import pandas as pd

from termwh.errors import some_of
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.reading import Reading
from termwh.inputs.roles import Roles
from termwh.schema.inputs import ADJUSTMENT_ROLES, ROW_ROLES, VALUATION_ROLES

Tables = dict[str, pd.DataFrame]
# These words name a column of valuation even where the use table has a column of the same name.
_NEVER_INDUSTRIES = ("imports", "tariffs", "taxes", "margins")


def sort_cells(reading: Reading, tables: Tables, roles: Roles) -> Tables:
    """Settle the commodities and industries, and move each cell to the table that holds its kind."""
    users = {fold(label) for name in ("use", "value_added") for label in set(tables[name]["column"])}
    make, valuation = _split_supply(reading, tables["supply"], users, roles)
    makers = LabelSet("industry", _listed(reading, "industry") or make["column"].unique(), "")
    if not reading.is_given("supply"):
        makers = _own_products(tables["use"], makers, roles)
    use, beside = _split(tables["use"], roles.column(tables["use"]["column"], VALUATION_ROLES, makers) != "")
    beside = _as_supply(reading, beside, roles)
    valuation = pd.concat([_as_supply(reading, tables["supply_valuation"], roles), valuation, beside])

    others = _rows_with_roles(make, valuation, roles)
    by_cell = tables["import_use"]["row"]
    seen = [make["row"], valuation["row"], by_cell[roles.column(by_cell, ROW_ROLES) == ""]]
    if not reading.is_given("supply"):
        # A row that heads no column is a product only if it is imported.
        imported = valuation["row"][valuation["value"] != 0]
        seen = [use["row"][use["row"].map(makers.match).notna()], imported, seen[-1]]
    origin = " or ".join((tables["supply"] if len(tables["supply"]) else use)["read_from"].unique())
    products = [label for label in pd.concat(seen).unique() if fold(label) not in others]
    commodities = _settle(reading, "commodity", products, origin)
    own = [label for label in use["column"].unique() if commodities.match(label)]
    _settle(reading, "industry", make["column"].unique() if len(make) else own, origin)

    use, rows = _split(use, roles.column(use["row"], ROW_ROLES, commodities) != "")
    valuation, entries = _split(valuation, roles.column(valuation["row"], ROW_ROLES, commodities) != "")
    make = make[roles.column(make["row"], ROW_ROLES, commodities) == ""]
    rows = pd.concat([tables["value_added"], rows, _adjustments_of_imports(entries, roles)])
    rows = rows[roles.column(rows["row"], ["output"]) == ""]
    if not reading.is_given("supply"):
        valuation, output = _split(valuation, roles.column(valuation["column"], ["output"]) != "")
        make = output.assign(column=output["row"])
    # Zeros carry nothing, so that an empty row or column needs no role.
    sorted_cells = {"supply": make, "use": use, "supply_valuation": valuation, "value_added": rows}
    return tables | {name: frame[frame["value"] != 0] for name, frame in sorted_cells.items()}


def _split(frame: pd.DataFrame, chosen: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
    return frame[~chosen], frame[chosen]


def _listed(reading: Reading, key: str) -> list[str]:
    return list(reading.lists[key].frame[key]) if key in reading.lists else []


def _split_supply(
    reading: Reading, supply: pd.DataFrame, users: set[str], roles: Roles
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The make matrix, and the columns beside it. One column that heads nothing in the use table is all output."""

    def is_valuation(label: str) -> bool:
        role = roles.of(label, VALUATION_ROLES)
        return bool(role) and (roles.is_listed(label) or role in _NEVER_INDUSTRIES or fold(label) not in users)

    labels = [label for label in supply["column"].unique() if not is_valuation(label)]
    make, valuation = _split(supply, ~supply["column"].isin(labels))
    filled = set(make["column"][make["value"] != 0])
    idle = [label for label in labels if label in filled and fold(label) not in users]
    has_output = (roles.column(valuation["column"], ["output"]) != "").any()
    if len(labels) == 1 and idle and not has_output:
        reading.notes.append(f'{make["read_from"].iloc[0]}: took the column "{idle[0]}" as the output of each product')
        return make[:0], pd.concat([_as_supply(reading, valuation, roles), make.assign(column="output")])
    if idle and len(idle) < len(filled):
        listed = some_of((f'"{label}"' for label in idle), most=25)
        reading.fail(
            f"{make['read_from'].iloc[0]}: labels without a role: {listed}; they head no column of the use table. "
            f"Correct each, or list it under [supply_use] in termwh.toml, in {', '.join(VALUATION_ROLES)}, ignore."
        )
    if len(make):
        valuation = valuation[roles.column(valuation["column"], ["output"]) == ""]
    return make, _as_supply(reading, valuation, roles)


def _as_supply(reading: Reading, cells: pd.DataFrame, roles: Roles) -> pd.DataFrame:
    """Many tables deduct imports, and the duties on them, from final demand."""
    role = roles.column(cells["column"], VALUATION_ROLES)
    if cells["value"][role == "imports"].sum() >= 0:
        return cells
    is_deducted = role.isin(["imports", "cif_fob"])
    if cells["value"][role == "tariffs"].sum() < 0:
        is_deducted |= role == "tariffs"
    labels = some_of(f'"{label}"' for label in cells["column"][is_deducted].unique())
    reading.notes.append(f"{cells['read_from'].iloc[0]}: imports are negative, so the sign of {labels} was reversed")
    return cells.assign(value=cells["value"].mask(is_deducted, -cells["value"]))


def _own_products(use: pd.DataFrame, listed: LabelSet, roles: Roles) -> LabelSet:
    """The sectors of a symmetric table: the labels that head both a row and a column."""
    if listed.labels:
        return listed
    rows = LabelSet("commodity", use["row"].unique(), "")
    labels = [label for label in use["column"].unique() if rows.match(label)]
    is_sector = [label for label in labels if not roles.of(label, (*ROW_ROLES, *VALUATION_ROLES))]
    return LabelSet("industry", is_sector, "")


def _rows_with_roles(make: pd.DataFrame, valuation: pd.DataFrame, roles: Roles) -> set[str]:
    """A row that is made stays a product whatever its label, and so does one such as "Land" that is imported."""
    made, supplied = (set(cells["row"][cells["value"] != 0]) for cells in (make, valuation))
    return {
        fold(label)
        for label in {*make["row"], *valuation["row"]} - made
        if (role := roles.of(label, ROW_ROLES))
        and (roles.is_listed(label) or role in (*ADJUSTMENT_ROLES, "output") or label not in supplied)
    }


def _settle(reading: Reading, key: str, seen: Iterable[str], origin: str) -> LabelSet:
    if listed := reading.lists.get(key):
        labels = LabelSet(key, listed.frame[key], listed.file)
    else:
        origin = origin or "the supply table"
        labels = LabelSet(key, LabelSet(key, seen, origin).labels, origin)
    reading.sets[key] = labels
    return labels


def _adjustments_of_imports(entries: pd.DataFrame, roles: Roles) -> pd.DataFrame:
    """What rows such as c.i.f./f.o.b. add to imports, which is checked against what they add to use."""
    is_adjustment = roles.column(entries["row"], ADJUSTMENT_ROLES) != ""
    chosen = entries[is_adjustment & (roles.column(entries["column"], ["imports", "cif_fob"]) != "")]
    summed = chosen.groupby("row", as_index=False).agg({"value": "sum", "read_from": "first"})
    return summed.assign(column="imports")
