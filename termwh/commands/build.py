"""`termwh build`: a project's inputs to a published warehouse."""

import logging
from dataclasses import replace
from pathlib import Path

from termwh.engine.draft import Draft, open_draft
from termwh.errors import InputError
from termwh.export import formats_to_keep_up, refresh_exports
from termwh.project.folder import find_project
from termwh.project.limits import apply_limits, limits_of
from termwh.stages.job import Job
from termwh.stages.opening import setting_up
from termwh.stages.planning import KEPT_MASTER, plan_build
from termwh.stages.summary import Summary, summarise
from termwh.warehouse.opening import open_warehouse

log = logging.getLogger(__name__)


def build(
    dir: str | Path = ".",
    out: str | Path | None = None,
    *,
    until: str | None = None,
    export: bool = True,
    force: bool = False,
    scheduler: str | None = None,
    multipliers: bool = False,
) -> Summary:
    """Build the project in `dir` into `out` (by default `dir`/target), redoing only what has changed."""
    if until not in (None, "master"):
        raise InputError(f'until is "{until}". Give "master", or leave it out to run all three stages.')
    project = find_project(dir, out)
    if scheduler:
        project = replace(project, settings=project.settings.on_cluster(scheduler))
    if multipliers:
        project = replace(project, settings=project.settings.with_multipliers())
    with open_draft(project.out) as draft:
        formats = formats_to_keep_up(draft.out) if export else ()
        job = plan_build(draft, project, formats, stops_at_master=until is not None, force=force)
        draft.outdate(KEPT_MASTER)
        if not job.steps:
            log.info("Nothing has changed since the last build.")
            return _restore_missing_files(draft, job)
        with setting_up(draft, job):
            from termwh.stages.pipeline import run_job  # slow to import, and not needed otherwise

        return run_job(draft, job, lambda sealed, files: summarise(sealed, draft.published, files, job.outdates))


def _restore_missing_files(draft: Draft, job: Job) -> Summary:
    with apply_limits(open_warehouse(draft.published), limits_of(job.settings.resources)) as connection:
        files = refresh_exports(connection, draft, (), (*job.formats, "report"))
        draft.publish()
        return summarise(connection, draft.published, files, ())
