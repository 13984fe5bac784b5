"""The sheets of simulation results, multipliers and footprints. Each is there if the warehouse has its table."""

from collections.abc import Iterator, Mapping

from termwh.engine.database import Connection, column, literal, quote
from termwh.export.workbook.sheets import Worksheet
from termwh.warehouse.contents import with_rows
from termwh.warehouse.formats import has_editions

_MACROS = {
    "RealGDP": "Real GDP", "RealHou": "Real consumption", "RealInv": "Real investment",
    "RealGov": "Real government demand", "ExpVol": "Export volume", "ImpVolUsed": "Import volume",
    "AggEmploy": "Employment", "AveRealWage": "Real wage", "AggCapStock": "Capital stock", "CPI": "Consumer prices",
}  # fmt: skip
_SIMULATION = "simulation || if(is_stale, ' (stale)', '') as \"Simulation\""
_PLACE = "coalesce(region, 'The nation') as \"Region\""
_MACRO = "if(variable = 'realwage_io', 'AveRealWage', variable)"
_IN_ORDER = "order by 1, region is not null, 2"


def result_sheets(connection: Connection, unit: str) -> Iterator[Worksheet]:
    def sheet(table: str, name: str, title: str, note: str, labels: int, query: str) -> Iterator[Worksheet]:
        if with_rows(connection, [table]):
            result = connection.execute(query)
            yield Worksheet(name, title, note, [own[0] for own in result.description], result.fetchall(), labels)

    model = "model" if has_editions(connection) else "'term-classic'"
    yield from sheet(
        "sim.simulations", "Simulations", "The simulations",
        "A stale one was solved on data that has since changed. Solve it again before you quote it.", 1,
        f"""
        select {_SIMULATION}, description as "Description", shocks as "Shocks", closure as "Closure",
            {model} as "Model", database as "Database", strftime(solved_at, '%Y-%m-%d %H:%M') as "Solved (UTC)"
        from sim.simulations order by simulation = 'trial', solved_at
        """,
    )  # fmt: skip
    yield from sheet(
        "mart.fact_simulation_levels", "Levels", "Simulation results in money, jobs and other units",
        "The level before the shock, and its change.", 3,
        f"""
        select {_SIMULATION}, measure as "Measure", {_PLACE}, coalesce(industry, 'All') as "Industry", unit as "Unit",
            base as "Before", change as "Change"
        from mart.fact_simulation_levels order by 1, industry is not null, measure, region is not null, 3, 4
        """,
    )  # fmt: skip
    yield from sheet(
        "mart.fact_simulation_welfare", "Welfare", "Equivalent variation",
        "The sum a year that would, at the old prices, leave households as well off as the simulation does.", 3,
        f"""
        select {_SIMULATION}, {_PLACE}, coalesce(household, 'All') as "Households", spending as "Spending",
            equivalent_variation as "Equivalent variation", percent_of_spending as "% of spending"
        from mart.fact_simulation_welfare {_IN_ORDER}, household is not null, 3
        """,
    )  # fmt: skip
    yield from sheet(
        "mart.fact_simulation_spreads", "Spreads", "Results as elasticities vary",
        "The central result has the database's own elasticities. The last column says whether its sign holds.", 3,
        f"""
        select {_SIMULATION}, {_PLACE}, measure as "Measure", coalesce(industry, household, 'All') as "Of",
            unit as "Unit", central as "Central", mean as "Mean", standard_deviation as "Standard deviation",
            sign as "Sign"
        from mart.fact_simulation_spreads order by 1, coalesce(industry, household) is not null, kind, 3,
            region is not null, 2, 4
        """,
    )  # fmt: skip
    yield from sheet(
        "mart.fact_simulation_macro", "Regions", "Simulation results by region", "Percentage changes.", 2,
        f"""
        select {_SIMULATION}, {_PLACE}, {_across("percent_change", _MACRO, _MACROS)}
        from mart.fact_simulation_macro group by 1, region {_IN_ORDER}
        """,
    )  # fmt: skip
    results = {"output": "Output", "employment": "Employment", "price": "Price"}
    yield from sheet(
        "mart.fact_simulation_industries", "Industries", "Simulation results by industry", "Percentage changes.", 3,
        f"""
        select {_SIMULATION}, {_PLACE}, industry as "Industry", {_across("percent_change", "variable", results)}
        from mart.fact_simulation_industries group by 1, region, industry {_IN_ORDER}, industry
        """,
    )  # fmt: skip
    yield from sheet(
        "sim.runs", "Years", "Runs over years",
        "For a baseline, the percentage growth since its start. For a policy, the percentage deviation from it.", 3,
        f"""
        select {_SIMULATION}, {_PLACE}, year as "Year", {_across("coalesce(deviation, cumulative)", _MACRO, _MACROS)}
        from sim.yearly_macro join sim.simulations using (simulation) group by 1, region, year {_IN_ORDER}, year
        """,
    )  # fmt: skip
    yield from sheet(
        "mart.fact_multipliers", "Multipliers", "Input-output multipliers",
        f"The effect of one more unit of output for final use ({unit}). Type I counts the chain of suppliers, and "
        "type II also what their workers spend.", 3,
        f"""
        select region as "Region", industry as "Industry", industries.name as "Name", {_multiplier_columns(connection)}
        from mart.fact_multipliers join term.regions using (region) join term.industries using (industry)
        group by 1, 2, 3, regions.position, industries.position order by regions.position, industries.position
        """,
    )  # fmt: skip
    users = {user: user.capitalize() for user in ("households", "investment", "government", "stocks", "exports")}
    yield from sheet(
        "mart.fact_footprints", "Footprints", "Footprints",
        "What each region's final users cause along the whole chain of supply in the country, households' own "
        "amounts included. Exports belong to no region.", 2,
        f"""
        select account as "Account", coalesce(region, 'Abroad') as "Region", unit as "Unit",
            {_across("value", "final_user", users)}, sum(value) as "Total"
        from mart.fact_footprints join term.account_units as units using (account) left join term.regions using (region)
        group by account, unit, region, units.position, regions.position order by units.position, regions.position
        """,
    )  # fmt: skip


def _across(value: str, key: str, headings: Mapping[str, str]) -> str:
    return ", ".join(f"sum({value}) filter ({key} = '{own}') as {quote(text)}" for own, text in headings.items())


def _multiplier_columns(connection: Connection) -> str:
    measures = {"output": "Output", "value_added": "Value added", "wages": "Wages"}
    if with_rows(connection, ["term.account_units"]):
        query = (
            "select (account, account || coalesce(' (' || unit || ')', '')) from term.account_units order by position"
        )
        measures |= dict(column(connection, query))
    return ", ".join(
        f"sum({value}) filter (measure = {literal(measure)} and type = {kind}) as {quote(f'{text}, {name}, {place}')}"
        for measure, text in measures.items()
        for kind, name in ((1, "type I"), (2, "type II"))
        for value, place in (("own_region", "own region"), ("all_regions", "all regions"))
    )
