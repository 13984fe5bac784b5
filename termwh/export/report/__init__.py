"""report.html: one page that tells whether a warehouse can be trusted, and charts what is in it."""

from html import escape
from pathlib import Path
from typing import Any

from termwh.engine.database import Connection
from termwh.export.report.economy import balancing_data, gdp_data
from termwh.export.report.flows import flow_data
from termwh.export.report.maps import map_data, map_for
from termwh.export.report.multipliers import multiplier_data
from termwh.export.report.page import asset, bytes_of, encoded, library_bytes, write_page
from termwh.export.report.runs import run_data
from termwh.export.report.simulations import simulation_data
from termwh.export.report.verdict import verdict_html
from termwh.warehouse.contents import read_contents, with_rows
from termwh.warehouse.stored_settings import stored_setting

MOST_BYTES = 9_800_000  # with the page's own scripts, under 10 MB
_LEAST_FOR_MULTIPLIERS, _MOST_FOR_MULTIPLIERS = 200_000, 1_700_000
_SCRIPTS = ("maps.js", "economy.js", "flows.js", "multipliers.js", "simulations.js", "paths.js", "runs.js")


def write_report(connection: Connection, path: Path) -> None:
    """Only reads the warehouse. A part whose tables it lacks, as that of a failed build does, is left out."""
    contents = read_contents(connection)
    title = stored_setting(connection, "project.name") or "TERM database"
    unit = stored_setting(connection, "project.unit")
    has_mart = "mart" in contents.stages
    has_simulations = "sim" in contents.stages
    has_runs = has_simulations and bool(with_rows(connection, ["sim.runs"]))  # an older warehouse has no such table
    maps = map_data(connection) if has_mart else None
    data: dict[str, Any] = {
        "unit": unit,
        "maps": maps,
        "gdp": gdp_data(connection) if has_mart else None,
        "flows": flow_data(connection, contents, maps) if has_mart else None,
        "balancing": balancing_data(connection) if contents.is_built else None,
        "simulations": simulation_data(connection, has_runs) if has_simulations else None,
        "runs": run_data(connection) if has_runs else None,
    }
    solved = [part["shown"] for part in (data["simulations"], data["runs"]) if part]
    for results in (results for shown in solved for results in shown):
        results["map"] = map_for(connection, maps, results["name"], results["regions"])
    data |= {name: encoded(data[name]) for name in ("gdp", "flows", "balancing")}
    body = asset("report.html").format(title=escape(title), verdict=verdict_html(connection, unit))
    room = _make_room(solved, MOST_BYTES - library_bytes() - len(body.encode()) - bytes_of(data))
    data["multipliers"] = multiplier_data(connection, min(room, _MOST_FOR_MULTIPLIERS)) if has_mart else None
    write_page(path, title, body, data, _SCRIPTS)


def _make_room(solved: list[list[Any]], room: int) -> int:
    """Drop the oldest simulations, and then runs, from a page that is too large. The page says how many it has."""
    for shown in solved:
        while room < _LEAST_FOR_MULTIPLIERS and len(shown) > 1:
            room += bytes_of(shown.pop())
    return room
