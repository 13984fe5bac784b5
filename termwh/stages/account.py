"""The printed results of simulations."""

from collections.abc import Sequence
from pathlib import Path

from termwh.engine.database import FILE_NAME, Connection, column, literal
from termwh.export import update_file
from termwh.schema.stages import Step
from termwh.simulation.years.stored import run_names
from termwh.stages.level_account import level_facts, level_tables, spread_tables
from termwh.stages.printed_tables import MOST_INDUSTRIES, PrintedRows, heading_lines, named, printed_table
from termwh.stages.yearly_account import yearly_parts
from termwh.warehouse.contents import read_contents

_REGIONAL = ("RealGDP", "RealHou", "RealInv", "AggEmploy", "AveRealWage", "realwage_io", "CPI")
_DATABASES = {"agg": "the aggregate", "term": "the master database"}


def account(connection: Connection, names: Sequence[str], out: Path) -> str:
    runs, parts = run_names(connection), []
    for name in names:
        parts += yearly_parts(connection, name, _facts(connection, name)) if name in runs else _parts(connection, name)
    files = [str(out / FILE_NAME), *(str(out / update_file(name)) for name in names), str(out / "report.html")]
    return "\n\n".join([*parts, f"Files        {', '.join(files)}"])


def _parts(connection: Connection, name: str) -> list[str]:
    own = f"simulation = {literal(name)}"

    def place(key: str, label: str) -> str:
        return f"(select position from sim.labels where {own} and set_name = '{key}' and label = {label})"

    def side_by_side(table: str, key: str, variables: Sequence[str], condition: str, order: str) -> PrintedRows:
        values = ", ".join(f"max(value) filter (variable = '{variable}')" for variable in variables)
        rows = f"select {key}, {values} from sim.{table} where {own} and {condition} group by all"
        return connection.execute(f"from ({rows}) order by {order}").fetchall()

    of_edition = column(connection, f"select variable from sim.macro where {own} and region is null")
    regional = [macro for macro in _REGIONAL if macro in of_edition]
    regions = side_by_side("macro", "region", regional, "region is not null", place("region", "region"))
    industries = ("natxtot", "natemploy", "natptot")
    sectors = side_by_side("results", "industry", industries, f"has_flow and variable in {industries}", "2 desc")
    cells = f"""
        select industry, region, value from sim.results where {own} and variable = 'xtot' and has_flow
        order by abs(round(value, 8)) desc, industry, region limit {MOST_INDUSTRIES}
    """
    households = ("real_consumption", "cost_of_living", "income")
    districts = ("gdp", "employment", "output")
    tables = [
        _national(connection, own),
        printed_table("Regions", ["Region", *regional], named(connection, name, regions, "region")),
        printed_table(
            "Industries, nationally",
            ["Industry", "Output", "Employment", "Price"],
            named(connection, name, sectors, "industry"),
            MOST_INDUSTRIES,
        ),
        printed_table(
            "Largest changes in output",
            ["Industry", "Region", "Output"],
            named(connection, name, connection.execute(cells).fetchall(), "industry", "region"),
        ),
        printed_table(
            "Households, nationally",
            ["Household", "Real consumption", "Cost of living", "Income"],
            side_by_side("households", "household", households, "region is null", place("household", "household")),
        ),
        printed_table(
            "Districts",
            ["District", "Region", "GDP", "Employment", "Output"],
            side_by_side("districts", "district, region", districts, "industry is null", "region, 3 desc, district"),
        ),
        *level_tables(connection, name),
        *spread_tables(connection, name),
    ]
    return [heading_lines(_facts(connection, name)), *filter(None, tables)]


def _facts(connection: Connection, name: str) -> dict[str, str]:
    facts = "description, database, shocks, model, closure, method, steps, estimated_error"
    found = connection.execute(f"select {facts} from sim.simulations where simulation = {literal(name)}").fetchall()
    description, database, shocks, model, closure, method, steps, error = found[0]
    gap = column(
        connection, f"select max(worst_relative_gap) from audit.summary where database = {literal('sim:' + name)}"
    )
    accuracy = "its error is not estimated" if error is None else f"estimated error {error:.1e} percentage points"
    return {
        "Simulation": f"{name}: {description}" if description else name,
        "Data": _data_of(connection, database),
        "Shocks": shocks or "none",
        **level_facts(connection, name),
        "Model": model,
        "Closure": closure,
        "Method": f"{method} ({steps} step{'s' * (steps != 1)}); {accuracy}",
        "Balance": f"the updated data passes; the worst gap is {gap[0]:.1e} of its total",
    }


def _data_of(connection: Connection, database: str) -> str:
    """A master that no build made is known by its file."""
    text = _DATABASES.get(database, database)
    if database in _DATABASES and not read_contents(connection).is_built:
        for file in column(connection, f"select file from meta.inputs where step = '{Step.MASTER}'"):
            text += f", from {file}"
    return text


def _national(connection: Connection, own: str) -> str:
    """The nation's results, beside their subtotals."""
    values: dict[str, dict[str, float]] = {}
    rows = f"""
        select 'Change', item, value, 0, rowid from sim.results where {own} and variable = 'NatMacro'
        union all
        select 'of which ' || subtotal, item, value, 1, rowid from sim.subtotals where {own} and variable = 'NatMacro'
        order by 4, 5
    """
    for title, item, value, *_ in connection.execute(rows).fetchall():
        values.setdefault(title, {})[item] = value
    table = [(item, *(part[item] for part in values.values())) for item in values["Change"]]
    return printed_table("Nation", ["Result", *values], table)
