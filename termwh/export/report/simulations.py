"""The data of the charts of simulation results."""

from typing import Any

from termwh.engine.database import Connection, column, literal, scalar
from termwh.warehouse.captions import simulation_captions
from termwh.warehouse.contents import with_rows
from termwh.warehouse.formats import has_editions

MOST_SIMULATIONS = 20
_NOISE = 1e-8  # percent; the solver's rounding would otherwise fill a chart in which nothing moves

_FIRST_LEVELS = ("real_gdp", "real_consumption", "real_investment", "tax_revenue", "equivalent_variation")
_FACTS = ("name", "description", "shocks", "model", "closure", "method", "error", "isStale")


def simulation_data(connection: Connection, has_runs: bool) -> dict[str, Any] | None:
    """The latest simulations, the user's own before the trial. Runs over years have their own section."""
    static = "sim.simulations anti join sim.runs using (simulation)" if has_runs else "sim.simulations"
    model = "model" if has_editions(connection) else "'term-classic'"
    query = f"""
        select simulation, description, shocks, {model}, closure, method, estimated_error, is_stale from {static}
        order by simulation = 'trial', solved_at desc, simulation limit {MOST_SIMULATIONS}
    """
    listed = [dict(zip(_FACTS, row, strict=True)) for row in connection.execute(query).fetchall()]
    if not listed:
        return None
    shown = [facts | _results(connection, facts["name"]) for facts in listed]
    return {"count": scalar(connection, f"select count(*) from {static}"), "shown": shown}


def _results(connection: Connection, simulation: str) -> dict[str, Any]:
    """Rows of results. A region of None is the nation."""
    of_it = f"simulation = {literal(simulation)}"

    def rows(query: str) -> list[tuple[Any, ...]]:
        return connection.execute(query).fetchall()

    regions, industries = (simulation_captions(connection, simulation, key) for key in ("region", "industry"))
    output = {
        (industry, region): value
        for industry, region, value in rows(f"""
            select industry, region, if(abs(value) < {_NOISE}, 0, value) from sim.results
            where {of_it} and variable in ('xtot', 'natxtot') and has_flow is not false
        """)
    }
    return {
        "regions": list(regions),
        "regionCaptions": list(regions.values()),
        "industryCaptions": list(industries.values()),
        "householdTypes": column(
            connection, f"select label from sim.labels where {of_it} and set_name = 'household' order by position"
        ),
        "macro": rows(f"""
            select if(variable = 'realwage_io', 'AveRealWage', variable), region, if(abs(value) < {_NOISE}, 0, value)
            from sim.macro where {of_it}
        """),
        "levels": _levels(connection, of_it, list(regions)),
        "nationalOutput": [output.get((industry, None)) for industry in industries],
        "output": [[output.get((industry, region)) for region in regions] for industry in industries],
        "households": rows(f"select variable, household, region, value from sim.households where {of_it}"),
        "districts": rows(f"""
            select variable, district, region, value from sim.districts where {of_it} and industry is null order by all
        """),
    }


def _levels(connection: Connection, of_it: str, regions: list[str]) -> list[dict[str, Any]]:
    """Changes in money and in the accounts' units, for all industries together. An older warehouse has none."""
    if not with_rows(connection, ["mart.fact_simulation_levels"]):
        return []
    query = f"""
        select measure, unit, region, if(abs(change) < {_NOISE / 100} * abs(base), 0, change)
        from mart.fact_simulation_levels where {of_it} and industry is null
    """
    changes: dict[tuple[str, str], dict[str | None, float]] = {}
    for measure, unit, region, change in connection.execute(f"{query} order by measure").fetchall():
        changes.setdefault((measure, unit), {})[region] = change
    places = {measure: place for place, measure in enumerate(_FIRST_LEVELS)}
    return [
        {"measure": measure, "unit": unit, "national": own.get(None), "changes": [own.get(label) for label in regions]}
        for (measure, unit), own in sorted(changes.items(), key=lambda item: places.get(item[0][0], len(places)))
    ]
