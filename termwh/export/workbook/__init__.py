"""termwh.xlsx: a workbook for people to read, with results, multipliers and each region's input-output table."""

from collections.abc import Sequence
from pathlib import Path

from termwh.engine.database import Connection, column, scalar
from termwh.errors import InputError, some_of, suggest
from termwh.export.input_output import read_input_output
from termwh.export.workbook.regions import region_sheet
from termwh.export.workbook.results import result_sheets
from termwh.export.workbook.sheets import Worksheet, write_sheets
from termwh.inputs.labels import LabelSet
from termwh.progress import log, task
from termwh.warehouse.contents import with_rows
from termwh.warehouse.stored_settings import stored_setting

_MOST_CELLS = 1_000_000  # in all the tables of regions, unless the user chooses regions


@task("Writing the workbook")
def write_workbook(connection: Connection, path: Path, regions: Sequence[str] = ()) -> None:
    unit = stored_setting(connection, "project.unit") or "the unit of the national table"
    chosen, notes = _regions(connection, regions)
    if not with_rows(connection, ["mart.fact_multipliers"]):
        notes.append("The warehouse has no multipliers. For them, run `termwh build --multipliers` and export again.")
    for note in notes:
        log.warning("Note: %s", note)
    table = read_input_output(connection)
    names = dict(connection.execute("select industry, name from term.industries").fetchall())
    sheets: list[Worksheet] = list(result_sheets(connection, unit))
    sheets += [region_sheet(table, region, names, unit) for region in chosen]
    version, built_at = connection.execute("select version, built_at from meta.build").fetchall()[0]
    about = [f"The warehouse as termwh {version} left it at {built_at} UTC. Money is in {unit}.", *notes]
    write_sheets(path, stored_setting(connection, "project.name") or "TERM database", about, sheets)


def _regions(connection: Connection, wanted: Sequence[str]) -> tuple[list[str], list[str]]:
    """Those that get a table, with any note on the rest."""
    known = LabelSet("region", column(connection, "select region from term.regions order by position"), "")
    for region in (region for region in wanted if not known.match(region)):
        hint = suggest(region, known.labels) or f" (it has {some_of(known.labels)})"
        raise InputError(f'--region: the master database has no region "{region}"{hint}.')
    if wanted:
        return list(dict.fromkeys(filter(None, map(known.match, wanted)))), []
    most = max(1, _MOST_CELLS // (scalar(connection, "select count(*) from term.industries") + 10) ** 2)
    if len(known.labels) <= most:
        return known.labels, []
    query = f"select region from totals.gdp where side = 'income' group by all order by sum(value) desc, 1 limit {most}"
    note = f"Only the {most} largest of {len(known.labels)} regions have a table. Choose others with --region."
    return column(connection, query), [note]
