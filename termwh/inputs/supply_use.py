"""Read supply and use tables, and label their rows and columns. sql/master/supply_use converts them."""

from collections.abc import Collection

import pandas as pd

from termwh.errors import some_of, suggest
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.reading import Reading, Stored
from termwh.inputs.roles import Roles
from termwh.inputs.supply_use_files import read_cells
from termwh.inputs.supply_use_form import Tables, sort_cells
from termwh.inputs.supply_use_rules import check_roles
from termwh.schema.features import Feature
from termwh.schema.inputs import (
    HEADINGS,
    NATIONAL_TABLES,
    ROW_ROLES,
    SETS,
    SUPPLY_USE_TABLES,
    USER_ROLES,
    VALUATION_ROLES,
)
from termwh.tables import read_records

_OCCUPATION = "Labour"


def read_supply_use(reading: Reading) -> None:
    """Settle the sectors and margins, and store the tables with the role of each row and column."""
    if not any(reading.is_given(name) for name in SUPPLY_USE_TABLES):
        return
    reading.features.add(Feature.SUPPLY_USE)
    faults_before = len(reading.faults)
    roles = Roles(reading.project.settings.supply_use)
    tables = {name: read_cells(reading, name, roles) for name in SUPPLY_USE_TABLES}
    _check_files(reading, roles)
    # A fault that several files share, such as a missing folder, is listed only once.
    is_read = len(reading.faults) == faults_before and reading.broken.isdisjoint(SUPPLY_USE_TABLES)
    if is_read:
        _classify(reading, _restore_zeros(reading, _set_aside(reading, tables, roles)), roles)
    if not is_read or len(reading.faults) > faults_before:
        unsettled = [SETS[key].table for key in ("commodity", "industry", "margin", "occupation")]
        reading.broken.update(NATIONAL_TABLES, SUPPLY_USE_TABLES, unsettled)


def _check_files(reading: Reading, roles: Roles) -> None:
    project = reading.project
    if not reading.is_given("use"):
        reading.fail(f"{project.inputs.absolute()}: no use table. Save it as use.csv, or name its file under [tables].")
    if others := dict.fromkeys(piece.file for piece in reading.pieces if piece.table in NATIONAL_TABLES):
        reading.fail(f"{some_of(others)}: there are supply and use tables too. Give the national table in one form.")
    for role, label in roles.listed:
        if (other := roles.named[fold(label)]) != role:
            reading.fail(f'{project.settings_file}: [supply_use] has "{label}" in both {role} and {other}. Keep one.')


def _set_aside(reading: Reading, tables: Tables, roles: Roles) -> Tables:
    """Ignored rows and columns are kept apart, as one of them may be why the table does not balance."""
    kept, ignored = {}, []
    for name, frame in tables.items():
        keys = [key for key in frame if key not in ("value", "read_from")]
        marks = {key: roles.column(frame[key], ["ignore"]) != "" for key in keys}
        kept[name] = frame[~pd.DataFrame(marks).any(axis=1)]
        for side, other in (("row", "column"), ("column", "row")) if not name.endswith("_use") else ():
            ignored.append(frame[marks[side]].rename(columns={side: "label", other: "sector"}))
    cells = pd.concat(ignored)[["label", "sector", "value"]]
    reading.stored["ignored"] = Stored(cells, "The cells of the rows and columns in ignore.")
    return kept


def _restore_zeros(reading: Reading, tables: Tables) -> Tables:
    """Spreadsheets turn the code 0101 into 101. It is restored where only one code can be meant."""
    restored = dict(tables)
    for side, key in (("row", "commodity"), ("column", "industry")):
        known = list(reading.lists[key].frame[key] if key in reading.lists else tables["supply"][side].unique())
        known = known or [*tables["use"]["row"].unique(), *tables["use"]["column"].unique()]
        padded: dict[str, set[str]] = {}
        for label in known:
            if label.isdigit() and label.startswith("0"):
                padded.setdefault(label.lstrip("0"), set()).add(label)
        for name, frame in restored.items():
            present = set(frame[side])
            lost = {short: min(full) for short, full in padded.items() if len(full) == 1 and short in present}
            if lost := {short: full for short, full in lost.items() if full not in present}:
                short = min(lost)
                file = frame["read_from"].iloc[0]
                reading.notes.append(f"{file}: restored leading zeros, as in {lost[short]} for {short}")
                restored[name] = frame.assign(**{side: frame[side].replace(lost)})
    return restored


def _classify(reading: Reading, tables: Tables, roles: Roles) -> None:
    faults_before = len(reading.faults)
    tables = sort_cells(reading, tables, roles)
    commodities, industries = reading.sets["commodity"], reading.sets["industry"]
    if not industries.labels and len(tables["use"]):
        reading.fail(
            f"{tables['use']['read_from'].iloc[0]}: no column has the label of a product, and there is no make matrix. "
            "Save the supply table as supply.csv or name it under [tables], or give each industry its product's label."
        )
    for role, label in roles.listed:
        sectors = industries if role in USER_ROLES else commodities
        if role not in (*VALUATION_ROLES, "ignore") and sectors.match(label) and not _is_travel(reading, role, label):
            reading.fail(
                f'{reading.project.settings_file}: [supply_use] {role} has "{label}", which is also a sector of '
                f"{sectors.origin}. Give the two different labels."
            )
    if len(reading.faults) > faults_before:
        return
    labelled = {name: _label(reading, name, frame, roles) for name, frame in tables.items()}
    _settle_margins(reading, labelled["supply_valuation"], labelled["margin_use"])
    if len(reading.faults) == faults_before:
        check_roles(reading, labelled)
    with reading.collecting():
        reading.stored["margin_products"] = Stored(_margin_products(reading), "The products that a margin good serves.")
    reading.stored["listed_products"] = Stored(
        _listed_products(reading, labelled["supply_valuation"]), "The products that [supply_use] lists."
    )
    reading.sets["occupation"] = LabelSet("occupation", [_OCCUPATION], "the supply and use tables")
    for name, frame in labelled.items():
        reading.stored[name] = Stored(frame, SUPPLY_USE_TABLES[name].description)


def _is_travel(reading: Reading, role: str, label: str) -> bool:
    """Some tables move visitors' spending by way of a product."""
    return role == "visitors" and reading.sets["commodity"].match(label) is not None


def _label(reading: Reading, name: str, frame: pd.DataFrame, roles: Roles) -> pd.DataFrame:
    """The table under its own keys, in the sets' spelling, with the role of each label that is not a sector."""
    keys = SUPPLY_USE_TABLES[name].keys
    columns: dict[str, pd.Series] = {}
    for key, side in zip(keys, ("row", "column"), strict=False):
        if name == "value_added" and key == "industry":
            key = "user"  # its rows of taxes and imports run on under final demand
        members = None if key == "item" else reading.sets["industry" if key == "user" else key]
        allowed: tuple[str, ...] = {
            "user": (*USER_ROLES, "imports") if name == "value_added" else USER_ROLES,
            "item": ROW_ROLES if name == "value_added" else VALUATION_ROLES,
        }.get(key, ())
        role = roles.column(frame[side], allowed, members)
        spellings = {label: members and members.match(label) for label in frame[side].unique()}
        spelt = frame[side].map(spellings)
        offered = {("use", "row"): ROW_ROLES, ("use", "column"): (*USER_ROLES, *VALUATION_ROLES)}.get((name, side))
        unknown = frame[spelt.isna() & (role == "")]
        if (name, side) == ("value_added", "column"):
            unknown = unknown[
                ~unknown[side].isin([label for label in set(unknown[side]) if _is_reported(reading, label)])
            ]
        # A label that the table has too is another line, and no other spelling of this one.
        listed = [label for own, label in roles.listed if own in (offered or allowed) and label not in spellings]
        _fail_unknown(reading, unknown, side, members, offered or allowed, listed)
        columns[key] = spelt.where(spelt.notna(), frame[side])
        if allowed:
            columns["role" if key == "item" else "demand"] = role.replace("", "intermediate")
    return pd.DataFrame(columns | {key: frame[key] for key in (*keys[2:], "value", "read_from")})


def _is_reported(reading: Reading, label: str) -> bool:
    return any("unknown column" in fault and f'"{label}"' in fault for fault in reading.faults)


def _fail_unknown(
    reading: Reading,
    cells: pd.DataFrame,
    side: str,
    members: LabelSet | None,
    offered: Collection[str],
    unused: list[str],
) -> None:
    for file, own in cells.groupby("read_from"):
        known = [*(members.labels if members else ()), *unused]
        listed = some_of((f'"{label}"{suggest(label, known)}' for label in own[side].unique()[:50]), most=25)
        absent = f"; no such {members.key} is in {members.origin}" if members else ""
        reading.fail(
            f"{file}: unknown {side} {listed}{absent}. "
            f"Correct each, or list it under [supply_use] in termwh.toml, in {', '.join([*offered, 'ignore'])}."
        )


def _settle_margins(reading: Reading, valuation: pd.DataFrame, by_cell: pd.DataFrame) -> None:
    """A margin's suppliers are negative in its column. Without such columns, margin_use names them itself."""
    commodities = reading.sets["commodity"]
    columns = valuation[valuation["role"] == "margins"]
    origin = " or ".join(columns["read_from"].unique())
    known = LabelSet("margin", columns["item"].unique(), origin) if len(columns) else commodities
    if len(by_cell) and (fault := known.mismatch(by_cell["read_from"].iloc[0], list(by_cell["margin"].unique()))):
        reading.fail(fault)
    by_cell["margin"] = by_cell["margin"].map({label: known.match(label) for label in by_cell["margin"].unique()})
    suppliers = set(columns["commodity"][columns["value"] < 0] if len(columns) else by_cell["margin"])
    margins = [label for label in commodities.labels if label in suppliers]
    reading.sets["margin"] = LabelSet("margin", margins, f"the margins of {origin or 'margin_use'}")


def _margin_products(reading: Reading) -> pd.DataFrame:
    keys = ["margin", "commodity"]
    if not (file := reading.table_file("margin_products")):
        return pd.DataFrame(columns=keys)
    table = read_records(file, keys, aliases=HEADINGS, by_position=True)
    reading.notes += table.notes
    for key in keys:
        if fault := reading.sets[key].mismatch(file.path.name, list(table.frame[key].unique())):
            reading.fail(fault)
    return pd.DataFrame({key: table.frame[key].map(reading.sets[key].match) for key in keys})


def _listed_products(reading: Reading, valuation: pd.DataFrame) -> pd.DataFrame:
    commodities, settings = reading.sets["commodity"], reading.project.settings.supply_use
    margins = valuation["item"][valuation["role"] == "margins"].unique()
    lists = {"retail": LabelSet("commodity", [*commodities.labels, *margins], commodities.origin)}
    rows = [("visitors", commodities.match(label)) for label in settings.visitors if commodities.match(label)]
    for name, known in (lists | {"visitors_buy": commodities}).items():
        for label in getattr(settings, name):
            rows.append((name, known.match(label)))
            if not known.match(label):
                reading.fail(
                    f'{reading.project.settings_file}: [supply_use] {name} has "{label}"'
                    f"{suggest(label, known.labels)}, which is no commodity of {known.origin}. Correct it."
                )
    return pd.DataFrame(rows, columns=["list", "label"])
