"""The versions of the warehouse's format, and the way from each older one to today's.

An older warehouse is read as it is. It is migrated only in the private copy that a command writes.
"""

from pathlib import Path, PurePosixPath

import duckdb

from termwh.engine.database import Connection, column, insert, relations, scalar
from termwh.errors import InputError, NewerFormatError

FORMAT_VERSION = 6

# The names below are those of format 1, and so do not follow today's registers.
_STEPS_IN_FORMAT_1 = {
    **dict.fromkeys(("input", "supply_use", "indicator", "national", "regional", "trade", "term", "totals"), "master"),
    **dict.fromkeys(("mapping", "agg", "agg_totals", "sim", "district"), "aggregate"),
    "mart": "mart",
}
_MASTER_FEATURES_IN_FORMAT_1 = ("supply_use", "indicators", "factor_shares", "observed", "gravity", "factored")
_NUMBERED_VIEWS_IN_FORMAT_1 = ("term.trade", "term.trade_margins", "term.margin_supply")


def check_format(connection: Connection, file: Path) -> None:
    try:
        stamp = connection.execute("select version, format_version from meta.build").fetchone()
    except duckdb.CatalogException:
        stamp = None
    if stamp is None:
        raise InputError(f"{file}: this DuckDB file was not made by termwh (it has no table meta.build).")
    version, format_version = stamp
    if format_version > FORMAT_VERSION:
        raise NewerFormatError(
            f"{file}: made by termwh {version} in warehouse format {format_version}, and this termwh reads "
            f"formats up to {FORMAT_VERSION}. Upgrade termwh."
        )


def is_format_1(connection: Connection) -> bool:
    return scalar(connection, "select count(*) from meta.build where format_version = 1") > 0


def migrate(connection: Connection) -> None:
    """Bring a warehouse up to today's format. It already has any ledger that it lacked, still empty.

    Before format 5, simulations had no levels. termwh/simulation/levels.py works those out from their results.
    Before format 6, `sim` had tables where it has views of `sim_cells`. ledgers.py moves their rows.
    """
    if is_format_1(connection):
        connection.execute("alter table meta.build add column project_folder varchar")
        insert(connection, "meta.contents", contents_of_format_1(connection))
    if not has_editions(connection):
        connection.execute("alter table sim.simulations add column model varchar default 'term-classic'")
        connection.execute("alter table sim.simulations add column updated_file varchar")


def has_editions(connection: Connection) -> bool:
    """Before format 3, every simulation was of the classic edition, and had no column to say so."""
    return "model" in column(connection, "select column_name from (describe sim.simulations)")


def contents_of_format_1(connection: Connection) -> list[tuple[str, str, str]]:
    """The rows of meta.contents, which format 1 did not have, as its tables tell them."""
    present = relations(connection)
    schemas = {name.partition(".")[0] for name in present}
    own = column(connection, "select model from meta.models where sql is not null")
    variants = column(connection, "select file from meta.models where sql is null")
    features = {PurePosixPath(file).stem.partition(".")[2] for file in variants} & set(_MASTER_FEATURES_IN_FORMAT_1)
    if "trade.flows" in present:
        features.add("built")
        if set(own).isdisjoint(_NUMBERED_VIEWS_IN_FORMAT_1):
            features.add("numbered")
    if "numbered" not in features:
        features.discard("factored")

    rows = [("master", "feature", feature) for feature in sorted(features)]
    if "agg.trade" in present:
        rows.append(("aggregate", "feature", "aggregated"))
    rows += [(step, "stage", schema) for schema, step in _STEPS_IN_FORMAT_1.items() if schema in schemas]
    for name in own:
        schema = name.partition(".")[0]
        if name in present and schema not in ("audit", "sim"):
            rows.append((_STEPS_IN_FORMAT_1.get(schema, "mart"), "model", name))
    for message in column(connection, "select message from audit.notices"):
        if message.startswith("No trial simulation."):
            rows.append(("aggregate", "notice", message))
        elif message.endswith(" is the project's own model, in place of the built-in one."):
            rows.append(("mart", "notice", message))
    return rows
