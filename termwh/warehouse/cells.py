"""The schema `sim_cells`, which keeps the large arrays of each update.

A row holds a list of values, one for each region of the array's last index. That is written twenty times as fast as a
labelled row for each cell. Views in `sim` give those rows back.
"""

from termwh.engine.database import Connection, listed, literal, quote, scalar
from termwh.resources import SQL_FOLDER
from termwh.schema.arrays import ARRAYS, TermArray
from termwh.schema.sets import REGION_KEYS

CELLS_SCHEMA = "sim_cells"
FACTORS = {
    "trade_margins": ("carried", "margin_rates", "route_weights"),
    "margin_supply": ("route_factors", "producer_weights"),
}
NUMBERED_ARRAYS = tuple(own for own in ARRAYS if own.table in ("make", "use", "tax", "trade", "investment", *FACTORS))


def table_of_cells(array: TermArray) -> str:
    return f"listed_{array.table}" if array.table in FACTORS else array.table


CELL_TABLES = (*map(table_of_cells, NUMBERED_ARRAYS), *(table for own in FACTORS.values() for table in own))
MARK = f"{CELLS_SCHEMA}.use"  # a warehouse without this table is older than the schema


def set_of(key: str) -> str:
    return "region" if key in REGION_KEYS else key


def creation_of_cells(schema: str = CELLS_SCHEMA) -> str:
    """The statements that make the schema, or another like it."""
    statements = [f"create schema {schema};"]
    for array in NUMBERED_ARRAYS:
        table, keys = f"{schema}.{table_of_cells(array)}", ", ".join(f"{key}_id smallint" for key in array.keys[:-1])
        keys += "".join(f", {quote(key)} varchar" for key in array.keys[:-1])
        where = ", where it is not kept as factors" * (array.table in FACTORS)
        text = f"Updated {array.coefficient}, with its regions side by side{where}."
        statements.append(f"create table {table} (simulation varchar, {keys}, by_region double[]);")
        statements.append(f"comment on table {table} is {literal(text)};")
    factors = (SQL_FOLDER / "simulation" / "factor_ledgers.sql").read_text(encoding="utf-8")
    return "\n".join([*statements, factors.replace(f"{CELLS_SCHEMA}.", f"{schema}.")])


def numbered(array: TermArray, schema: str) -> str:
    """The listed cells of all simulations, with a column KEY_id for each key, for a FROM clause."""
    ids = ", ".join(f"{key}_id" for key in array.keys[:-1])
    # For a smallint of unknown range, DuckDB would set aside a sum for every possible value.
    cells = f"generate_subscripts(by_region, 1)::integer as {array.keys[-1]}_id, unnest(by_region) as value"
    return f"(from (select simulation, {ids}, {cells} from {schema}.{table_of_cells(array)}) where value <> 0)"


def labelled(array: TermArray, sim: str = "sim") -> str:
    """The query for an array in all simulations, with its labels."""
    *leading, last = map(quote, array.keys)
    regions = f"select simulation, list(label order by position) as regions from {sim}.labels where set_name = 'region'"
    query = f"""
        from (
            select simulation, {", ".join(leading)}, unnest(regions) as {last}, unnest(by_region) as value
            from {sim}_cells.{table_of_cells(array)} join ({regions} group by simulation) using (simulation)
        )
        where value <> 0
    """
    return f"{query} union all from {sim}_cells.factored_{array.table}" if array.table in FACTORS else query


def number_cells(connection: Connection, older: str, simulations: list[str] | None = None) -> None:
    """Take the rows from `older`, the schema `sim` of a warehouse that kept them with their labels."""
    wanted = "" if simulations is None else f"where cells.simulation in {listed(simulations)}"
    for array in NUMBERED_ARRAYS:
        joins = (
            f"join (from {older}.labels where set_name = '{set_of(key)}') as {key}_set "
            f"on {key}_set.simulation = cells.simulation and {key}_set.label = cells.{quote(key)}"
            for key in array.keys
        )
        positions = ", ".join(f"{key}_set.position as {key}_id" for key in array.keys)
        leading = ", ".join(["simulation", *(f"{key}_id" for key in array.keys[:-1]), *map(quote, array.keys[:-1])])
        connection.execute(f"""
            insert into {CELLS_SCHEMA}.{table_of_cells(array)}
            with given as materialized (
                select cells.*, {positions}
                from {older}.{array.table} as cells {" ".join(joins)} {wanted}
            ),
            regions as (
                select simulation, position as {array.keys[-1]}_id from {older}.labels where set_name = 'region'
            )
            select {leading}, list(coalesce(value, 0) order by {array.keys[-1]}_id)
            from (select distinct {leading} from given)
            join regions using (simulation)
            left join given using ({leading}, {array.keys[-1]}_id)
            group by all
            order by all
        """)


def cells_in_factors(connection: Connection, table: str) -> float:
    """Of TRADMAR or SUPPMAR, zeros included, over all the simulations that keep it as factors."""
    keys = [set_of(key) for array in NUMBERED_ARRAYS if array.table == table for key in array.keys]
    cells = " * ".join(f"count_if(set_name = '{key}')::double" for key in keys)
    factored = f"select simulation from {CELLS_SCHEMA}.{FACTORS[table][-1]}"
    each = f"select {cells} as cells from sim.labels where simulation in ({factored}) group by simulation"
    return scalar(connection, f"select coalesce(sum(cells), 0) from ({each})")
