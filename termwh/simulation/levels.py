"""Keep what results in levels rest on: each simulation's amounts of money, and the accounts that it started with."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from termwh.cge import Database
from termwh.cge.database import Array
from termwh.cge.edition import Edition
from termwh.cge.equations.amounts import FOR_WELFARE_AND_TAXES, QUANTITIES, Amount, amounts_of
from termwh.cge.sets import Sets, dimension_names
from termwh.engine.arrays import fetch_array
from termwh.engine.arrow import label_column, number_column, text_column
from termwh.engine.database import Connection, column, listed, literal
from termwh.simulation.data import own_data
from termwh.warehouse.simulations import PREFIX
from termwh.warehouse.stored_settings import stored_setting
from termwh.warehouse.workspace import Workspace

# The simulations that are not stale, each after the one that it starts from.
_CURRENT = f"""
    with recursive current as (
        select simulation, database, model, 0 as depth from sim.simulations
        where not is_stale and not starts_with(database, '{PREFIX}')
        union all
        select heir.simulation, heir.database, heir.model, depth + 1
        from current join sim.simulations as heir on heir.database = '{PREFIX}' || current.simulation
        where not heir.is_stale
    )
    select simulation, database, model from current order by depth
"""
_INHERITED = """
    insert into sim.accounts
    select {heir}, measure, position, unit, driver, industry, region, base + change from sim.cell_changes
    where simulation = {parent} and point = 0 and position is not null
"""


def store_amounts(connection: Connection, name: str, data: Database, amounts: Iterable[Amount], point: int = 0) -> None:
    """Their unit follows in `update_levels`."""
    labels = {"household": data.households, "industry": data.industries, "region": data.regions}
    texts, parts = {key: text_column(members) for key, members in labels.items()}, []
    for measure, indices, base, change in amounts:
        cells = np.nonzero((base != 0) | (change != 0))
        places, absent = dict(zip(dimension_names(indices), cells, strict=True)), np.full(cells[0].size, -1)
        columns = {key: label_column(places.get(key, absent) if labels[key] else absent, texts[key]) for key in labels}
        columns["measure"] = label_column(np.zeros_like(absent), [measure])
        parts.append(pa.table(columns | {"base": number_column(base[cells]), "change": number_column(change[cells])}))
    if not parts:
        return
    connection.register("amount_rows", pa.concat_tables(parts).combine_chunks())
    own = f"{literal(name)} as simulation, {point} as point"
    connection.execute(f"insert into sim.amounts by name select {own}, * from amount_rows")
    connection.unregister("amount_rows")


def update_levels(workspace: Workspace, *, has_new_inputs: bool) -> None:
    """Give the current simulations today's accounts and unit of money. A stale one keeps those of its own data."""
    connection = workspace.connection
    workspace.runner.build(["sim.cell_changes"])
    with_amounts = column(connection, "select distinct simulation from sim.amounts")
    with_accounts = column(connection, "select distinct simulation from sim.accounts")
    has_accounts = bool(with_accounts or column(connection, "from term.account_units limit 1"))
    on_own_data: list[str] = []
    for name, database, edition in connection.execute(_CURRENT).fetchall():
        is_heir = database.startswith(PREFIX)
        if not is_heir and database not in workspace.contents.databases:
            continue
        if name not in with_amounts:
            _work_out_amounts(workspace, name, database, Edition(edition))
        if is_heir and database.removeprefix(PREFIX) not in on_own_data:
            continue
        on_own_data.append(name)
        if has_accounts and (has_new_inputs or is_heir or name not in with_accounts):
            _take_accounts(workspace, name, database)
    unit = literal(stored_setting(connection, "project.unit") or None)
    outdated = f"simulation in {listed(on_own_data)} and unit is distinct from {unit}"
    connection.execute(f"update sim.amounts set unit = {unit} where {outdated}")


def _take_accounts(workspace: Workspace, name: str, database: str) -> None:
    """An heir starts with the accounts as the simulation before it left them."""
    connection = workspace.connection
    connection.execute(f"delete from sim.accounts where simulation = {literal(name)}")
    if database.startswith(PREFIX):
        connection.execute(_INHERITED.format(heir=literal(name), parent=literal(database.removeprefix(PREFIX))))
        return
    runner = workspace.runner.renamed({f"term.{table}": f"{database}.{table}" for table in ("accounts", "labour")})
    connection.execute(f"set variable simulation = {literal(name)}")
    runner.ask(runner.library["sim.accounts"], "insert into sim.accounts by name ")


def _work_out_amounts(workspace: Workspace, name: str, database: str, edition: Edition) -> None:
    """From the stored results of a run over years, or of a simulation that an earlier release solved."""
    connection, own = workspace.connection, f"simulation = {literal(name)}"
    data = own_data(workspace, database, must_fit=False).model
    if last_year := column(connection, f"select last_year from sim.runs where {own}"):
        rows = f"select *, cumulative as value from sim.yearly_results where {own} and year = {last_year[0]}"
        wanted, updated = QUANTITIES, None
    else:
        rows = f"from sim.results where {own}"
        wanted, updated = QUANTITIES + FOR_WELFARE_AND_TAXES, own_data(workspace, PREFIX + name, must_fit=False).model
    stored = column(connection, f"select distinct variable from ({rows}) where variable in {listed(wanted)}")
    results = {variable: _fetch(connection, rows, variable, Sets(data, edition)) for variable in stored}
    store_amounts(connection, name, data, amounts_of(data, results, updated))


def _fetch(connection: Connection, rows: str, variable: str, sets: Sets) -> Array:
    indices = sets.variables[variable].indices
    labels = {key: sets.labels[index] for key, index in zip(dimension_names(indices), indices, strict=True)}
    return fetch_array(connection, f"(from ({rows}) where variable = {literal(variable)})", labels)
