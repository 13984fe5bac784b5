"""Bring the schema `sim` up to date: keep the user's simulations, solve new ones, and see which still hold."""

import logging
from dataclasses import replace
from functools import partial
from itertools import groupby

from termwh.cge import Experiment
from termwh.cge.variation import Variation
from termwh.engine.database import listed
from termwh.engine.draft import Draft
from termwh.errors import some_of
from termwh.export import update_file, year_files_beside
from termwh.progress import stage
from termwh.schema.stages import Step
from termwh.simulation.calibration import Calibration, calibrate, needs_calibration
from termwh.simulation.data import Data, solves_that_fit
from termwh.simulation.districts import break_down
from termwh.simulation.solving import run_experiments
from termwh.simulation.sources import DataSource
from termwh.simulation.staleness import mark_stale
from termwh.simulation.starts import starting_data
from termwh.simulation.years.requests import RunRequest
from termwh.simulation.years.stored import find_run
from termwh.stages.delivery import Teller, Told, deliver, open_workspace
from termwh.stages.job import Job
from termwh.stages.mart import RESULT_VIEWS, build_mart, drop_readers_of_ledgers
from termwh.stages.trial import run_trial
from termwh.warehouse.simulations import TRIAL, carry_over, make_way_for, stored_names
from termwh.warehouse.workspace import Workspace

log = logging.getLogger(__name__)


def add_simulations(draft: Draft, job: Job, tell: Teller[Told]) -> Told:
    """Do a job that has no step, and publish it. This spares loading all that reads input files."""
    with open_workspace(draft, job) as workspace:
        update_simulations(workspace, job)
        build_mart(workspace, is_whole=False, is_build=False)
        account = deliver(workspace, job, tell)
    draft.publish()
    return account


def update_simulations(workspace: Workspace, job: Job) -> None:
    connection = workspace.connection
    has_new_databases = Step.AGGREGATE in job.steps
    drop_readers_of_ledgers(workspace)
    _keep_the_users_simulations(workspace, job)

    if has_new_databases:
        make_way_for(connection, [TRIAL])
        if workspace.contents.has_aggregate and job.settings.trial.run:
            run_trial(workspace, job.settings.trial)
    _solve(workspace, job)
    workspace.fit_to_years()
    workspace.runner.build(RESULT_VIEWS)

    mark_stale(workspace, has_new_databases)
    new = [request.experiment.name for request in job.simulations]
    break_down(workspace, stored_names(connection) if has_new_databases else new)
    workspace.record_progress(Step.AGGREGATE)


def _keep_the_users_simulations(workspace: Workspace, job: Job) -> None:
    """Those of the published warehouse, where the job did not start from a copy of it."""
    published = workspace.draft.published
    if job.start_from and published.exists() and published.samefile(job.start_from):
        return
    if job.project:
        make_way_for(workspace.connection, stored_names(workspace.connection))  # a kept master has older copies
    if published.exists():
        carry_over(workspace.connection, published)


def _solve(workspace: Workspace, job: Job) -> None:
    """Neighbours that start from the same data are solved side by side."""
    own_file = job.start_from or job.har_master
    notes: list[str] = []
    for source, group in groupby(job.simulations, key=lambda request: request.source):
        requests = list(group)
        names = [request.experiment.name for request in requests]
        is_own = source.is_fresh or (own_file is not None and source.file.exists() and source.file.samefile(own_file))
        with stage(f"TERM, ChkMod: solve {', '.join(names)}"):
            if runs := [(request.experiment, request.run) for request in requests if request.run]:
                _solve_runs(workspace, source, runs, is_own)
                continue
            data = starting_data(workspace, source, names, is_own)
            _make_way(workspace, names)
            notes += _solve_once(workspace, data, [request.experiment for request in requests], requests[0].variations)
    for note in dict.fromkeys(notes):
        log.info("Note: %s", note)


def _solve_once(
    workspace: Workspace, data: Data, experiments: list[Experiment], variations: tuple[Variation, ...]
) -> list[str]:
    labels = {label for members in data.labels.values() for label in members}
    # The workers of a cluster have working folders of their own.
    experiments = [replace(own, folder=own.folder.absolute()).for_labels(labels) for own in experiments]
    for guess in filter(None, (experiment.guess for experiment in experiments)):
        log.warning("%s.", guess)
    notes: list[str] = []
    for is_a_year, group in groupby(experiments, key=lambda own: needs_calibration(own, data.model)):
        alike, calibration = list(group), calibrate(workspace.runner, data) if is_a_year else Calibration(data)
        for warning in calibration.warnings:
            log.warning("Warning: %s", warning)
        notes += [*calibration.notes, *run_experiments(workspace, calibration.data, alike, variations)]
        for experiment in alike:
            calibration.store(workspace.connection, experiment.name)
    return notes


def _solve_runs(
    workspace: Workspace, source: DataSource, runs: list[tuple[Experiment, RunRequest]], is_own: bool
) -> None:
    """As many at a time as memory holds. A policy may need its baseline and a rerun beside it."""
    from termwh.simulation.years.baselines import run_baselines  # loads pandas, for the forecasts
    from termwh.simulation.years.policies import run_policies

    workspace.held.clear()
    names, limits = [head.name for head, _ in runs], workspace.limits
    if name := runs[0][1].baseline:
        baseline = find_run(workspace.connection, name, source.file)
        opening = baseline.opening(workspace.runner, limits)
        data, solve = opening.data, partial(run_policies, workspace, baseline, opening)
    else:
        data = starting_data(workspace, source, names, is_own)
        solve = partial(run_baselines, workspace, data)
    _make_way(workspace, names)
    at_once = max(1, solves_that_fit(data, limits) // 3)
    for first in range(0, len(runs), at_once):
        solve(runs[first : first + at_once])


def _make_way(workspace: Workspace, names: list[str]) -> None:
    """The files of a replaced simulation go with it, and what started from one of its years is stale."""
    draft, connection = workspace.draft, workspace.connection
    for name in make_way_for(connection, names):
        years = year_files_beside(draft.out, name)
        draft.outdate(update_file(name), *years)
        if years:
            paths = listed((draft.out / file).resolve().as_posix() for file in years)
            connection.execute(f"update sim.simulations set is_stale = true where database in {paths}")
            log.warning(
                "Warning: replacing %s removes %s, and makes stale any simulation that started there. For the new "
                "years, use `termwh export --simulation NAME --year YEAR`.",
                *(name, some_of(years, 3)),
            )
