"""The one pipeline behind `build`, `aggregate` and `simulate`, from the inputs to publishing.

Each command describes its work as a Job. The arithmetic is in the SQL models that the steps name.
"""

import logging
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

import duckdb

from termwh.engine.database import Connection
from termwh.engine.draft import FAILED_FILE_NAME, Draft
from termwh.errors import AuditError, TermwhError
from termwh.export import refresh_exports
from termwh.inputs.districts import DISTRICT_INPUTS
from termwh.project.limits import limits_of
from termwh.schema.stages import Step
from termwh.stages.aggregate import build_aggregate
from termwh.stages.finishing import Finisher
from termwh.stages.job import Job
from termwh.stages.mart import build_mart
from termwh.stages.master import audit_master, build_master
from termwh.stages.multipliers import build_multipliers
from termwh.stages.planning import KEPT_MASTER
from termwh.stages.reading import read_inputs
from termwh.stages.simulations import update_simulations
from termwh.warehouse.own_models import is_added
from termwh.warehouse.provenance import record_step
from termwh.warehouse.simulations import PREFIX
from termwh.warehouse.stored_settings import record_settings
from termwh.warehouse.workspace import Workspace

log = logging.getLogger(__name__)

_Account = TypeVar("_Account")


def run_job(draft: Draft, job: Job, tell: Callable[[Connection, list[Path]], _Account]) -> _Account:
    """Do a job in a private warehouse, and publish it.

    Returns what `tell` makes of the finished warehouse and the files that go with it, which spares opening it again.
    """
    project = job.project
    with _open_workspace(draft, job) as workspace:
        connection = workspace.connection
        if job.steps:
            workspace.clear(job.steps, keep=() if project else DISTRICT_INPUTS)
        if project:
            record_settings(connection, project.settings)

        # Every input is read first, so that a slip in one is not found after the long part of the build.
        given = read_inputs(workspace, job)

        if Step.MASTER in job.steps:
            if project:
                build_master(workspace, project.settings.balancing)
            audit_master(workspace)
            record_step(connection, Step.MASTER, given.master_files, project)

        with _keeping_a_new_master(workspace, job):
            finisher = Finisher(workspace, job)
            with workspace.side_work:
                finisher.start_on_step(Step.MASTER)
                if given.mappings:
                    build_aggregate(workspace, given.mappings, given.districts)
                    finisher.start_on_step(Step.AGGREGATE)
                if Step.AGGREGATE in job.steps or job.simulations:
                    update_simulations(workspace, job)
                    finisher.start_on_simulations()
                if given.mappings:
                    record_step(connection, Step.AGGREGATE, given.aggregate_files, project)

                if Step.MART in job.steps:
                    build_multipliers(workspace)
                build_mart(workspace, is_whole=Step.MART in job.steps, is_build=project is not None)
                if Step.MART in job.steps:
                    record_step(connection, Step.MART, (), project)

            workspace.seal()
            with workspace.saving():
                files = _export(workspace, job, finisher.written)
                account = tell(connection, files)
    draft.publish()
    return account


def _export(workspace: Workspace, job: Job, written: Collection[str]) -> list[Path]:
    write = partial(
        refresh_exports,
        *(workspace.connection, workspace.draft, _changed(workspace, job), (*job.formats, "report")),
        skip_master=not job.exports_master_har,
        renamed=workspace.renamed,
        written=written,
        held=workspace.held,
    )
    return write() if job.steps else workspace.export(write)


def _changed(workspace: Workspace, job: Job) -> set[str]:
    """The steps, simulations and single tables whose exports are out of date."""
    added = {model.name for model in workspace.own_models if is_added(model)}
    tables = (workspace.runner.made & added) | workspace.dropped
    return {*job.outdates, *(PREFIX + request.experiment.name for request in job.simulations), *tables}


@contextmanager
def _open_workspace(draft: Draft, job: Job) -> Iterator[Workspace]:
    """If an audit fails, the work is kept for inspection."""
    own_models = job.project.models if job.project else None
    workspace = Workspace(draft, job.start_from, limits_of(job.settings.resources), own_models, job.project_folder)
    draft.outdate(FAILED_FILE_NAME)
    try:
        with workspace.open_until_done:
            yield workspace
    except AuditError as error:
        workspace.record_own_tables(Step.MART)
        workspace.seal()
        kept = draft.keep_failed()
        raise AuditError(
            f'{error}\nNothing was replaced. To look into it: termwh sql --db "{kept}" "from audit.failures"'
        ) from None


@contextmanager
def _keeping_a_new_master(workspace: Workspace, job: Job) -> Iterator[None]:
    """The master can take minutes. If a later step fails, the next build goes on from it."""
    try:
        yield
    except AuditError:
        raise  # failed.duckdb serves as well
    except (TermwhError, MemoryError, duckdb.OutOfMemoryException):
        if job.project and Step.MASTER in job.steps:
            with suppress(OSError, duckdb.Error):
                workspace.record_own_tables(Step.MART)
                workspace.draft.keep_as(KEPT_MASTER)
                log.info("The new master database is kept for the next build.")
        raise
