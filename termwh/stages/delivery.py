"""The two ends of every job: a private warehouse to work in, and the files and the account that come of it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from termwh.engine.database import Connection
from termwh.engine.draft import FAILED_FILE_NAME, Draft
from termwh.errors import AuditError
from termwh.export import refresh_exports
from termwh.project.limits import limits_of
from termwh.schema.stages import Step
from termwh.stages.job import Job
from termwh.warehouse.own_models import is_added
from termwh.warehouse.simulations import PREFIX
from termwh.warehouse.workspace import Workspace

Told = TypeVar("Told")
# What a command makes of the finished warehouse and the files that go with it, which spares opening it again.
Teller = Callable[[Connection, list[Path]], Told]


@contextmanager
def open_workspace(draft: Draft, job: Job) -> Iterator[Workspace]:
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


def deliver(workspace: Workspace, job: Job, tell: Teller[Told], written: Collection[str] = ()) -> Told:
    """Seal the warehouse and write its files, but for those that are `written` already."""
    workspace.seal()
    with workspace.saving():
        return tell(workspace.connection, _export(workspace, job, written))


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
