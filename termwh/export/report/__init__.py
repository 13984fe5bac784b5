"""report.html: one page that tells whether a warehouse can be trusted, and charts what is in it."""

from html import escape
from pathlib import Path

from termwh.engine.database import Connection
from termwh.export.report.economy import balancing_data, gdp_data
from termwh.export.report.flows import flow_data
from termwh.export.report.page import asset, write_page
from termwh.export.report.runs import run_data
from termwh.export.report.simulations import simulation_data
from termwh.export.report.verdict import verdict_html
from termwh.warehouse.contents import read_contents, with_rows
from termwh.warehouse.stored_settings import stored_setting


def write_report(connection: Connection, path: Path) -> None:
    """Only reads the warehouse. A part whose tables it lacks, as that of a failed build does, is left out."""
    contents = read_contents(connection)
    title = stored_setting(connection, "project.name") or "TERM database"
    unit = stored_setting(connection, "project.unit")
    has_mart = "mart" in contents.stages
    has_simulations = "sim" in contents.stages
    has_runs = has_simulations and bool(with_rows(connection, ["sim.runs"]))  # an older warehouse has no such table
    data = {
        "unit": unit,
        "gdp": gdp_data(connection) if has_mart else None,
        "flows": flow_data(connection, contents) if has_mart else None,
        "balancing": balancing_data(connection) if contents.is_built else None,
        "simulations": simulation_data(connection, has_runs) if has_simulations else None,
        "runs": run_data(connection) if has_runs else None,
    }
    body = asset("report.html").format(title=escape(title), verdict=verdict_html(connection, unit))
    write_page(path, title, body, data, ["economy.js", "flows.js", "simulations.js", "paths.js", "runs.js"])
