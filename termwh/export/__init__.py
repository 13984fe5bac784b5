"""The files that go with a warehouse, and which of them need writing."""

from collections.abc import Collection, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from termwh.engine.database import Connection, literal, relations
from termwh.engine.draft import Draft
from termwh.engine.parallel import run_graph
from termwh.errors import InputError
from termwh.export.effort import seconds_to_write
from termwh.export.har_key import KEY_FILE, key_exports
from termwh.export.plan import Export, TooLargeForFormat, causes_of
from termwh.export.tables import TABLE_FORMATS, table_exports
from termwh.progress import log, stage
from termwh.schema.stages import Step
from termwh.warehouse.contents import read_contents, with_rows
from termwh.warehouse.ledgers import HEADERS
from termwh.warehouse.models import standard_names
from termwh.warehouse.opening import open_warehouse
from termwh.warehouse.simulations import PREFIX, TRIAL, as_schema, stored_names

if TYPE_CHECKING:
    from termwh.cge import Database

FORMATS = ("har", "parquet", "csv")
WORKBOOK, PYMRIO = "termwh.xlsx", "pymrio"  # these are written only on request
DEFAULT_FORMATS = ("har", "parquet")

_YEARS = "har/years"
_HAR_FILES = {
    **dict.fromkeys(("premod.har", "orgsets.har", "distgone.har"), Step.MASTER),
    **dict.fromkeys(("aggmod.har", "aggsets.har", "termsum.har"), Step.AGGREGATE),
}


def refresh_exports(
    connection: Connection,
    draft: Draft,
    changed: Collection[str],
    formats: Collection[str],
    *,
    again: bool = False,
    expand: bool = False,
    skip_master: bool = False,
    renamed: Collection[str] = (),
    written: Collection[str] = (),
    held: Mapping[str, "Database"] = {},
) -> list[Path]:
    """Write into the draft the files of `formats` that are missing or that are outdated by what has `changed`.

    That names steps, single tables, and simulations as sim:NAME.
    Outdated files of any other format are removed on publishing, so that what lies beside a warehouse matches it.
    The HAR files of the databases in `renamed` have labels under outdated names, and are written again where they lie.
    Those in `written` are in the draft already. `held` has any databases that are still in memory, as agg or sim:NAME.
    Returns every file of `formats`, written now or not.
    """
    if changed:
        beside = _files_beside(connection, draft)
        draft.outdate(*(name for name, causes in beside.items() if not causes.isdisjoint(changed)))
        if (draft.out / WORKBOOK).exists():  # which may be open, or have notes in it
            log.info("Note: %s is now out of date. Write it again with `termwh export --format xlsx`.", WORKBOOK)
    plan = [export for form in formats for export in _exports(connection, form, expand, held)]
    if skip_master:
        plan = [export for export in plan if not (Step.MASTER in export.causes and export.name.endswith(".har"))]
    due = [
        export
        for export in plan
        if again or not export.causes.isdisjoint(changed) or not (draft.out / export.name).exists()
    ]
    if renamed:
        planned = {export.name for export in due}
        due += [
            export for export in _renamed_exports(connection, draft, renamed, changed) if export.name not in planned
        ]
    refused: dict[str, str] = {}
    if due:
        with stage("Export: write the files"):
            refused = _write(connection, draft, [export for export in due if export.name not in written])
    if refused and again:
        raise InputError(*refused.values())
    for reason in refused.values():
        log.warning("Not written: %s", reason)  # the warehouse itself is good, and may have taken long to build
    return [draft.out / export.name for export in plan if export.name not in refused]


def _renamed_exports(
    connection: Connection, draft: Draft, renamed: Collection[str], changed: Collection[str]
) -> list[Export]:
    """Those that lie beside the warehouse and are otherwise good, with their key."""
    steps = {"term": Step.MASTER, "agg": Step.AGGREGATE}
    names = {f"har/{name}" for name, step in _HAR_FILES.items() if step in map(steps.get, renamed)}
    names |= {update_file(database.removeprefix(PREFIX)) for database in renamed if database.startswith(PREFIX)}
    exports = _exports(connection, "har", expand=False)
    good = {
        export.name for export in exports if export.causes.isdisjoint(changed) and (draft.out / export.name).exists()
    }
    names &= good
    return [export for export in exports if export.name in names or (names and export.name == KEY_FILE)]


def _write(connection: Connection, draft: Draft, exports: list[Export]) -> dict[str, str]:
    """Write side by side, the slow ones first, and return why any file is too large for its format."""
    refused = {}
    # Updated databases go one by one, since they share a scratch schema.
    updates = [export for export in exports if export.name.endswith(".upd")]
    others = sorted((export for export in exports if export not in updates), key=lambda export: export.name.count("/"))

    def write(cursor: Connection, group: list[Export]) -> None:
        for export in group:
            try:
                export.write(cursor, draft.path(export.name))
            except TooLargeForFormat as error:
                refused[export.name] = str(error)

    groups, seconds = [updates, *([export] for export in others)], seconds_to_write(connection, exports)
    run_graph(
        connection,
        dict.fromkeys(range(len(groups)), ()),
        lambda cursor, at: write(cursor, groups[at]),
        lambda at: sum(seconds[export.name] for export in groups[at]),
    )
    return refused


def formats_beside(out: Path) -> tuple[str, ...]:
    """The formats of tables that an output folder has."""
    return tuple(form for form in TABLE_FORMATS if (out / form / "views.sql").exists())


def formats_to_keep_up(out: Path) -> tuple[str, ...]:
    """The default formats, and CSV where the folder has it. The master's files are the last to be outdated."""
    return (*DEFAULT_FORMATS, "csv") if (out / "csv" / "term" / "regions.csv").exists() else DEFAULT_FORMATS


def update_file(simulation: str) -> str:
    return f"har/{simulation}.upd"


def year_file(simulation: str, year: int) -> str:
    return f"{_YEARS}/{simulation}-{year}.upd"


def year_files_beside(out: Path, simulation: str) -> list[str]:
    """Those of a run's years that have been exported."""
    paths = [path for path in (out / _YEARS).glob("*-*.upd") if path.stem.rpartition("-")[2].isdecimal()]
    return [f"{_YEARS}/{path.name}" for path in paths if path.stem.rpartition("-")[0] == simulation]


def _exports(connection: Connection, form: str, expand: bool, held: Mapping[str, "Database"] = {}) -> list[Export]:
    """`form` is one of FORMATS, "report", or "upd" for the simulations' HAR files alone."""
    if form == "report":
        return [Export("report.html", {Step.MART}, _write_report)]
    if form in TABLE_FORMATS:
        return table_exports(connection, form, expand)
    files = database_exports(connection, held) if form == "har" else []
    for name in stored_names(connection):
        cause = Step.AGGREGATE if name == TRIAL else PREFIX + name
        files.append(Export(update_file(name), {cause}, partial(_write_update, name, held.get(PREFIX + name))))
    return [*files, *key_exports(connection, {Step.MASTER, Step.AGGREGATE}.union(*(file.causes for file in files)))]


def database_exports(connection: Connection, held: Mapping[str, "Database"]) -> list[Export]:
    """The HAR files of the master and the aggregate."""
    contents = read_contents(connection)
    names = [name for name, step in _HAR_FILES.items() if step is Step.MASTER or contents.has_aggregate]
    names = [name for name in names if name != "distgone.har" or contents.is_built]
    writers = {name: partial(_write_har, held.get("agg") if name == "aggmod.har" else None) for name in names}
    return [Export(f"har/{name}", {_HAR_FILES[name]}, write) for name, write in writers.items()]


def _write_report(connection: Connection, path: Path) -> None:
    from termwh.export.report import write_report

    write_report(connection, path)


def _write_update(simulation: str, held: "Database | None", connection: Connection, path: Path) -> None:
    from termwh.export.har import write_database

    # A file that is laid out as another was is always written from the tables.
    has_layout = with_rows(connection, [f"(from sim.{HEADERS} where simulation = {literal(simulation)})"])
    with as_schema(connection, PREFIX + simulation, with_flows=held is None or bool(has_layout)) as schema:
        write_database(connection, schema, path, held)


def _write_har(held: "Database | None", connection: Connection, path: Path) -> None:
    from termwh.export.har import write_named_file

    write_named_file(connection, path, held)


def _files_beside(connection: Connection, draft: Draft) -> dict[str, set[str]]:
    """The exports that may be in the output folder, with what would outdate each."""
    files: dict[str, set[str]] = {f"har/{name}": {step} for name, step in _HAR_FILES.items()}
    files[update_file(TRIAL)] = {Step.AGGREGATE}
    files[KEY_FILE] = {Step.AGGREGATE}
    for folder, tables in ((PYMRIO, "Z Y"), (f"{PYMRIO}/factor_inputs", "F F_Y"), (f"{PYMRIO}/accounts", "F F_Y")):
        names = [*(f"{table}.parquet" for table in (*tables.split(), "unit")), "file_parameters.json", "metadata.json"]
        files |= {f"{folder}/{name}": {Step.MASTER} for name in names if (draft.out / folder / name).exists()}
    for form in TABLE_FORMATS:
        files[f"{form}/views.sql"] = {Step.MART}
    paths = [path for form in TABLE_FORMATS for path in draft.out.glob(f"{form}/*/*.{form}")]
    named = {path: f"{path.parent.name}.{path.stem}" for path in paths}
    # A file that is named for no table, of this warehouse or of the last, is the user's own.
    known = relations(connection) | standard_names()
    if not known.issuperset(named.values()) and draft.published.exists():
        with open_warehouse(draft.published) as last:
            known |= relations(last)
    for path, table in named.items():
        if table in known:
            files[path.relative_to(draft.out).as_posix()] = causes_of(table)
    return files
