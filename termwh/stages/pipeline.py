"""The one pipeline behind every command that makes a database, from the inputs to publishing.

Each command describes its work as a Job. The arithmetic is in the SQL models that the steps name.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import duckdb

from termwh.engine.draft import Draft
from termwh.errors import AuditError, TermwhError
from termwh.inputs.districts import DISTRICT_INPUTS
from termwh.schema.stages import Step
from termwh.stages.aggregate import build_aggregate
from termwh.stages.delivery import Teller, Told, deliver, open_workspace
from termwh.stages.finishing import Finisher
from termwh.stages.job import Job
from termwh.stages.mart import build_mart
from termwh.stages.master import audit_master, build_master
from termwh.stages.multipliers import build_multipliers
from termwh.stages.planning import KEPT_MASTER
from termwh.stages.reading import read_inputs
from termwh.stages.simulations import update_simulations
from termwh.warehouse.provenance import record_step
from termwh.warehouse.stored_settings import record_settings
from termwh.warehouse.workspace import Workspace

log = logging.getLogger(__name__)


def run_job(draft: Draft, job: Job, tell: Teller[Told]) -> Told:
    """Do a job in a private warehouse, and publish it."""
    project = job.project
    with open_workspace(draft, job) as workspace:
        connection = workspace.connection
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

            account = deliver(workspace, job, tell, finisher.written)
    draft.publish()
    return account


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
