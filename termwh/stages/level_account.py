"""The printed results in money and jobs, and their spread under --vary."""

from textwrap import fill

from termwh.engine.database import Connection, column, literal, scalar
from termwh.errors import money, some_of
from termwh.stages.printed_tables import MOST_INDUSTRIES, Figure, PrintedRows, amount_form, named, printed_table

_NATIONAL = ("real_gdp", "real_consumption", "real_investment", "real_government", "real_exports", "tax_revenue")
_WELFARE = "equivalent_variation"
_REGIONAL = ("real_gdp", "real_consumption", "real_investment", "tax_revenue", _WELFARE)
_MACROS = ("RealGDP", "RealHou", "RealInv", "ExpVol", "AggEmploy", "AveRealWage", "realwage_io", "CPI")
_MOST_ACCOUNTS = 4  # side by side
_WIDTH = 110
_SPREAD = ["Central", "Mean", "Std dev", "Lowest", "Highest", "Sign"]
_SIGNS = """A sign holds if it is the same at every point and the mean is at least 3 standard deviations from 0, and is
in doubt if it is only the same at every point. The points stop short of the ends of the ranges, and the spread is
that of these elasticities alone. mart.fact_simulation_spreads has more results."""


def level_facts(connection: Connection, name: str) -> dict[str, str]:
    """Lines for the heading: what each shock in money came to, and what was varied."""
    own = f"simulation = {literal(name)} order by position"
    shocks = connection.execute(f"select component, amount, base, percent, swap from sim.money_shocks where {own}")
    sums, swaps = [], []
    for component, amount, base, percent, swap in shocks.fetchall():
        sums.append(f"{money(amount)} is {percent:.6g}% of the {money(base)} in {component}")
        swaps += [swap] if swap else []
    ranges = connection.execute(f"select parameter, member, percent from sim.variations where {own}").fetchall()
    varied = [f"{key}{f'({member})' if member else ''} by {percent:g}%" for key, member, percent in ranges]
    points = scalar(connection, f"select count(*) from sim.points where simulation = {literal(name)}")
    lines = {
        "In money": sums and f"{some_of(sums)}, at the prices before the simulation",
        "Swaps made": some_of(swaps),
        "Varied": varied and f"{some_of(varied)}, evenly either side; solved at {points} points",
    }
    return {title: text for title, text in lines.items() if text}


def level_tables(connection: Connection, name: str) -> list[str]:
    own, accounts = f"simulation = {literal(name)}", _accounts(connection, name)
    query = (
        f"select measure, region, unit, base, change from mart.fact_simulation_levels where {own} and industry is null"
    )
    found = {(measure, region): rest for measure, region, *rest in connection.execute(query).fetchall()}
    measures = [measure for measure in (*_NATIONAL, _WELFARE, *accounts) if (measure, None) in found]
    nation = [(measure, found[measure, None][0] or "", *found[measure, None][1:]) for measure in measures]
    shown = [*_REGIONAL, *accounts[:_MOST_ACCOUNTS]]
    regions = [
        (region, *(found.get((measure, region), (0.0,))[-1] for measure in shown))
        for region in column(
            connection, f"select label from sim.labels where {own} and set_name = 'region' order by position"
        )
    ]
    types = f"""
        select household, equivalent_variation, percent_of_spending from mart.fact_simulation_welfare
        join sim.labels using (simulation)
        where {own} and set_name = 'household' and label = household and region is null order by position
    """
    return [
        printed_table(
            "Nation, in levels",
            ["Measure", "Unit", "Before", "Change"],
            [_as_amounts(row) for row in nation],
            unit="money at the prices before the simulation",
        ),
        printed_table(
            "Regions, in levels",
            ["Region", *shown],
            named(connection, name, regions, "region"),
            unit="change, in the same units",
            are_amounts=True,
        ),
        _remarks(connection, name, bool(accounts)),
        printed_table(
            "Equivalent variation, nationally",
            ["Household", "Amount", "% of spending"],
            connection.execute(types).fetchall(),
            unit="money a year",
            are_amounts=True,
        ),
    ]


def yearly_level_table(connection: Connection, name: str, unit: str) -> str:
    shown = [*_REGIONAL[:3], *_accounts(connection, name)[:_MOST_ACCOUNTS]]
    values = ", ".join(f"max(change) filter (measure = {literal(measure)})" for measure in shown)
    rows = connection.execute(f"""
        select year::varchar, {values} from mart.fact_simulation_yearly_levels
        where simulation = {literal(name)} and region is null and industry is null group by year order by year
    """).fetchall()
    return printed_table("Nation, in levels", ["Year", *shown], rows, len(rows), unit, are_amounts=True)


def spread_tables(connection: Connection, name: str) -> list[str]:
    if not column(connection, f"from sim.points where simulation = {literal(name)} limit 1"):
        return []
    query = f"""
        select kind, measure, region, industry, central, mean, standard_deviation, lowest, highest, sign
        from mart.fact_simulation_spreads
        where simulation = {literal(name)} and household is null and (region is null or industry is null)
        order by central desc, region, industry
    """
    found = connection.execute(query).fetchall()
    totals = {(kind, measure): rest for kind, measure, region, industry, *rest in found if region is industry is None}
    accounts = _accounts(connection, name)

    def of_nation(kind: str, measures: list[str]) -> PrintedRows:
        return [(measure, *totals[kind, measure]) for measure in measures if (kind, measure) in totals]

    def by(key: str, kind: str, measure: str) -> PrintedRows:
        at = 2 if key == "region" else 3
        rows = [(row[at], *row[4:]) for row in found if row[:2] == (kind, measure) and row[at] is not None]
        return named(connection, name, rows, key)

    levels = [_as_amounts(row) for row in of_nation("level", ["real_gdp", "tax_revenue", _WELFARE, *accounts])]
    industries = by("industry", "percent", "output")
    tables = [
        printed_table("Spread for the nation", ["Result", *_SPREAD], of_nation("percent", [*_MACROS])),
        printed_table("Spread for the nation, in levels", ["Measure", *_SPREAD], levels, unit="change"),
        printed_table("Spread of RealGDP", ["Region", *_SPREAD], by("region", "percent", "RealGDP")),
        *(
            printed_table(
                f"Spread of {account}",
                ["Region", *_SPREAD],
                by("region", "level", account),
                unit="change",
                are_amounts=True,
            )
            for account in accounts[:1]
        ),
        printed_table("Spread of output, nationally", ["Industry", *_SPREAD], industries, MOST_INDUSTRIES),
    ]
    conclusions = {
        "the nation's results": of_nation("percent", [*_MACROS]) + levels,
        "regions' real GDP": by("region", "percent", "RealGDP"),
        "regions' employment": by("region", "percent", "AggEmploy"),
        "industries' output": industries,
    }
    return [*tables, "\n".join(["Signs", *(_verdict(*pair) for pair in conclusions.items())]), _SIGNS]


def _verdict(title: str, rows: PrintedRows) -> str:
    moving = [row for row in rows if row[-1] != "nil"]
    text = f"  Of {title}, " + (
        f"the sign holds for {sum(row[-1] == 'holds' for row in moving)} of the {len(moving)} that move."
        if moving
        else "none moves."
    )
    for sign, words in (("changes", "changes"), ("in doubt", "is in doubt")):
        if labels := [row[0] for row in moving if row[-1] == sign]:
            text += f" It {words} for {some_of(labels)}."
    return "".join(char if char.isprintable() else " " for char in text)


def _accounts(connection: Connection, name: str) -> list[str]:
    """Those that count people at work come first."""
    query = f"""
        select measure from sim.cell_changes where simulation = {literal(name)} and point = 0 and position is not null
        group by measure order by bool_or(driver = 'labour_input') desc, min(position)
    """
    return column(connection, query)


def _as_amounts(row: tuple) -> tuple:
    """Where each row has a unit of its own."""
    return tuple(Figure(f"{cell:{amount_form([cell])}}") if isinstance(cell, float) else cell for cell in row)


def _remarks(connection: Connection, name: str, has_accounts: bool) -> str:
    """What a reader must know before quoting the levels."""
    own = f"simulation = {literal(name)}"
    of_employment = "variable in ('xlab_id', 'xlab_io') or (variable = 'NatMacro' and item = 'AggEmploy')"
    fixed = f"select bool_and(is_exogenous) from sim.results where {own} and ({of_employment}) group by variable"
    remarks = ["The nation is the sum of its regions, so it can differ a little from the national percentages above."]
    if any(column(connection, fixed)):
        remarks.append(
            "The closure fixes national employment, weighted by wages. Jobs move between regions and industries, and "
            "their number changes only with their mix, or with a shock to that total."
        )
    if column(connection, f"from sim.results where {own} and variable = 'delUnity' and value <> 0"):
        remarks.append(
            "A year passes, so these changes include that year's own growth. For the effect of the shocks alone, run "
            "them as a policy against a baseline, or take --closure short-run."
        )
    if not has_accounts and column(connection, "from term.account_units limit 1"):
        remarks.append("The project's accounts, such as jobs, are left out, since this is not its own current data.")
    elif not has_accounts and column(connection, f"from sim.money_shocks where {own} limit 1"):
        remarks.append("For jobs in persons, add the table accounts to the project, and build again.")
    return fill(" ".join(remarks), _WIDTH)
