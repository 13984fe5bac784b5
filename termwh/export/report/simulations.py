"""The data of the charts of simulation results."""

from typing import Any

from termwh.engine.database import Connection, column, literal, scalar
from termwh.warehouse.captions import simulation_captions
from termwh.warehouse.formats import has_editions

MOST_SIMULATIONS = 20

_FACTS = ("name", "description", "shocks", "model", "closure", "method", "error", "isStale")


def simulation_data(connection: Connection, has_runs: bool) -> dict[str, object] | None:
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
            select industry, region, value from sim.results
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
            select if(variable = 'realwage_io', 'AveRealWage', variable), region, value from sim.macro where {of_it}
        """),
        "nationalOutput": [output.get((industry, None)) for industry in industries],
        "output": [[output.get((industry, region)) for region in regions] for industry in industries],
        "households": rows(f"select variable, household, region, value from sim.households where {of_it}"),
        "districts": rows(f"""
            select variable, district, region, value from sim.districts where {of_it} and industry is null order by all
        """),
    }
