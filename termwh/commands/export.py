"""`termwh export` and `termwh report`: write a warehouse's files again, beside it."""

from collections.abc import Sequence
from pathlib import Path

from termwh.engine.draft import FAILED_FILE_NAME, open_draft
from termwh.engine.runner import Runner
from termwh.errors import AuditError, InputError
from termwh.export import FORMATS, PYMRIO, WORKBOOK, formats_to_keep_up, refresh_exports, year_file
from termwh.progress import task
from termwh.project.limits import limits_of
from termwh.warehouse.audits import AuditReport, check_schema
from termwh.warehouse.contents import read_contents
from termwh.warehouse.models import library_for, stored_models
from termwh.warehouse.opening import connect, locate, own_folder
from termwh.warehouse.stored_settings import current_resources


def export(db: str | Path | None, form: str | None = None, *, expand: bool = False) -> list[Path]:
    """Write and return all files of one format, or without one the HAR and Parquet files that are missing."""
    if form is not None and form not in FORMATS:
        raise InputError(f'The format is "{form}". Use one of: {", ".join(FORMATS)}.')
    file = locate(db, may_be_waiting=True)
    with open_draft(own_folder(file)) as draft:
        with connect(file) as connection:
            formats = formats_to_keep_up(draft.out) if form is None else (form,)
            refresh_exports(connection, draft, (), formats, again=form is not None or expand, expand=expand)
        return draft.publish()


def export_workbook(db: str | Path | None, regions: Sequence[str] = ()) -> Path:
    from termwh.export.workbook import write_workbook

    file = locate(db, may_be_waiting=True)
    with open_draft(own_folder(file)) as draft:
        with connect(file) as connection:
            write_workbook(connection, draft.path(WORKBOOK), regions)
        draft.publish()
        return draft.out / WORKBOOK


def export_pymrio(db: str | Path | None) -> Path:
    from termwh.export.pymrio import write_pymrio

    file = locate(db, may_be_waiting=True)
    with open_draft(own_folder(file)) as draft:
        with connect(file) as connection:
            write_pymrio(connection, draft.path, limits_of(current_resources(connection, file)))
        draft.publish()
        return draft.out / PYMRIO


@task("Writing the years")
def export_years(db: str | Path | None, simulation: str, years: str) -> list[Path]:
    """Write the databases of some years of a run as HAR files. Its years are solved again up to the last of them."""
    from termwh.cge.years.schedule import read_years
    from termwh.export.har import write_database
    from termwh.simulation.years.databases import databases_of
    from termwh.simulation.years.stored import find_run, require_within

    file, span = locate(db, may_be_waiting=True), read_years(years, "--year")
    with open_draft(own_folder(file)) as draft:
        with connect(file) as connection:
            run = find_run(connection, simulation, file)
            require_within(run, span, "--year")
            runner = Runner(connection, library_for(read_contents(connection).features, stored_models(connection)))
            for year, schema in databases_of(runner, run, span, limits_of(current_resources(connection, file))):
                report = AuditReport(tuple(check_schema(connection, schema, f"{run.name} {year}", run.tolerance)))
                if not report.passed:
                    raise AuditError(report.failures_text())
                write_database(connection, schema, draft.path(year_file(run.name, year)))
        return draft.publish()


@task("Writing the report")
def rewrite_report(db: str | Path | None) -> Path:
    """The report of a failed build does not replace that of the last good one."""
    from termwh.export.report import write_report

    file = locate(db, may_be_waiting=True)
    name = "failed.html" if file.name.startswith(Path(FAILED_FILE_NAME).stem) else "report.html"
    with open_draft(file.parent) as draft:
        with connect(file) as connection:
            write_report(connection, draft.path(name))
        return draft.publish()[0]
