"""The data of the charts of runs over years: which runs are on the page, and which of their paths."""

from typing import Any

from termwh.engine.database import Connection, column, literal, scalar
from termwh.export.report.paths import PathGrid, packed_paths
from termwh.warehouse.captions import simulation_captions

MOST_RUNS = 8
# A number takes 5.3 bytes of the page, so a run adds at most 0.64 MB, and all of them 2.1 MB.
MOST_NUMBERS_IN_A_RUN = 120_000
MOST_NUMBERS = 400_000

_FACTS = ("name", "baseline", "firstYear", "lastYear", "growth", "description", "shocks", "closure", "isStale")
# Where only some of a table's results fit, the first ones stay.
_RESULTS = {
    "macro": (
        *("RealGDP", "RealHou", "AggEmploy", "RealInv", "realwage_io", "CPI"),
        *("AggCapStock", "ExpVol", "ImpVolUsed", "RealGov", "GDPPI", "Population"),
    ),
    "industries": ("output", "employment", "investment", "capital", "price"),
    "households": ("real_consumption", "cost_of_living", "income"),
    "districts": ("gdp", "employment", "output"),
}
# The path that a policy was compared with. Its baseline may have changed or gone since, so that is never read.
_BASELINE = "(100 + cumulative) / (1 + deviation / 100) - 100"


def run_data(connection: Connection) -> dict[str, Any]:
    """The latest runs of a warehouse that has some."""
    query = f"""
        select simulation, baseline, first_year, last_year, growth, description, shocks, closure, is_stale
        from sim.runs join sim.simulations using (simulation) order by solved_at desc, simulation limit {MOST_RUNS}
    """
    listed = [dict(zip(_FACTS, row, strict=True)) for row in connection.execute(query).fetchall()]
    room = min(MOST_NUMBERS_IN_A_RUN, MOST_NUMBERS // len(listed))
    shown = [facts | _results(connection, facts, room) for facts in listed]
    return {"count": scalar(connection, "select count(*) from sim.runs"), "shown": shown}


def _results(connection: Connection, facts: dict[str, Any], room: int) -> dict[str, Any]:
    """`paths` is by table, scope and result, and holds None for a result that is left out."""
    name, years = facts["name"], range(facts["firstYear"], facts["lastYear"] + 1)
    of_it = f"simulation = {literal(name)}"
    regions, industries = (simulation_captions(connection, name, key) for key in ("region", "industry"))
    households = column(
        connection, f"select label from sim.labels where {of_it} and set_name = 'household' order by position"
    )
    districts = connection.execute(
        f"select distinct district, region from sim.yearly_districts where {of_it} and year = {years[0]} order by all"
    ).fetchall()

    measures = ["deviation" if facts["baseline"] else "cumulative"]
    of_macros = [*measures, _BASELINE] if facts["baseline"] else measures
    grids = {}
    for table, members, wanted in (
        ("macro", {}, of_macros),
        ("industries", {"industry": list(industries)}, measures),
        ("households", {"household": households}, measures),
    ):
        grids[table, "nation"] = PathGrid(table, f"{of_it} and region is null", wanted, members, years)
        grids[table, "regions"] = PathGrid(table, of_it, wanted, {"region": list(regions)} | members, years)
    of_districts = {"(district, region)": districts}
    grids["districts", "regions"] = PathGrid(
        "districts", f"{of_it} and industry is null", measures, of_districts, years
    )

    return {
        "regions": list(regions),
        "regionCaptions": list(regions.values()),
        "industryCaptions": list(industries.values()),
        "householdTypes": households,
        "districts": districts,
        "paths": _paths_that_fit(connection, grids, room),
    }


def _paths_that_fit(connection: Connection, grids: dict[tuple[str, str], PathGrid], room: int) -> dict[str, Any]:
    """The smallest grids go first, so that the finest detail is what a large run loses."""
    paths: dict[str, Any] = {}
    for (table, scope), grid in sorted(grids.items(), key=lambda item: item[1].size):
        if grid.size:
            kept = _RESULTS[table][: room // grid.size]
            room -= len(kept) * grid.size
            paths.setdefault(table, {})[scope] = dict.fromkeys(_RESULTS[table]) | packed_paths(connection, grid, kept)
    return paths
