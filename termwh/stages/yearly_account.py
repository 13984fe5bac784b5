"""The printed results of a run over years: growth for a baseline, and deviations for a policy."""

from collections.abc import Sequence

from termwh.engine.database import Connection, listed, literal
from termwh.stages.level_account import yearly_level_table
from termwh.stages.printed_tables import MOST_INDUSTRIES, PrintedRows, heading_lines, named, printed_table

_MACROS = ("RealGDP", "RealHou", "RealInv", "ExpVol", "AggEmploy", "realwage_io", "AggCapStock", "CPI")


def yearly_parts(connection: Connection, name: str, facts: dict[str, str]) -> list[str]:
    """`facts` are the heading's lines for any simulation."""
    own = f"simulation = {literal(name)}"
    query = f"select baseline, first_year, last_year, growth from sim.runs where {own}"
    baseline, first, last, growth = connection.execute(query).fetchall()[0]
    gap = connection.execute(f"select max(worst_relative_gap) from sim.years where {own}").fetchall()[0][0]
    lines = {"Policy" if baseline else "Baseline": facts.pop("Simulation")}
    lines["Years"] = f"{first} to {last}" + (f", against the baseline {baseline}" if baseline else "")
    if not baseline:
        trend = f"{growth or 0:.4g}% a year in the labour force, households, land and export demand"
        lines["Growth"] = "only that of its own shocks" if growth is None else f"{trend}, unless shocked or forecast"
    lines |= facts | {"Balance": f"every year's data passes; the worst gap is {gap:.1e} of its total"}

    yearly, at_end = ("deviation", "deviation") if baseline else ("change", "cumulative")
    above = f"% above {baseline}"
    unit = f"{above} in {last}" if baseline else f"% change from {first - 1} to {last}"

    def rows(table: str, keys: str, variables: Sequence[str], where: str, order: str) -> PrintedRows:
        measure, years = (yearly, "true") if keys.startswith("year") else (at_end, f"year = {last}")
        values = ", ".join(f"max({measure}) filter (variable = '{variable}')" for variable in variables)
        chosen = f"{own} and {years} and variable in {listed(variables)} and {where}"
        query = f"from (select {keys}, {values} from sim.yearly_{table} where {chosen} group by all) order by {order}"
        return connection.execute(query).fetchall()

    def place(key: str) -> str:
        return f"(select position from sim.labels where {own} and set_name = '{key}' and label = {key})"

    nation = [(str(year), *values) for year, *values in rows("macro", "year", _MACROS, "region is null", "year")]
    regions = rows("macro", "region", _MACROS, "region is not null", place("region"))
    sectors = rows("industries", "industry", ("output", "employment", "price", "capital"), "region is null", "2 desc")
    cells = rows("industries", "industry, region", ("output",), "region is not null", "3 desc, 1, 2")
    of_households = ("real_consumption", "cost_of_living", "income")
    households = rows("households", "household", of_households, "region is null", place("household"))
    districts = rows(
        "districts", "district, region", ("gdp", "employment", "output"), "industry is null", "2, 3 desc, 1"
    )
    tables = [
        printed_table("Nation", ["Year", *_MACROS], nation, len(nation), above if baseline else "% change a year"),
        printed_table("Regions", ["Region", *_MACROS], named(connection, name, regions, "region"), unit=unit),
        printed_table(
            "Industries, nationally",
            ["Industry", "Output", "Employment", "Price", "Capital"],
            named(connection, name, sectors, "industry"),
            MOST_INDUSTRIES,
            unit,
        ),
        printed_table(
            "Industries in regions",
            ["Industry", "Region", "Output"],
            named(connection, name, cells if baseline else [], "industry", "region"),
            MOST_INDUSTRIES,
            unit,
        ),
        printed_table(
            "Households, nationally",
            ["Household", "Real consumption", "Cost of living", "Income"],
            households,
            unit=unit,
        ),
        printed_table("Districts", ["District", "Region", "GDP", "Employment", "Output"], districts, unit=unit),
        yearly_level_table(connection, name, f"above {baseline}; money at the prices of {first - 1}")
        if baseline
        else "",
    ]
    return [heading_lines(lines), *filter(None, tables)]
