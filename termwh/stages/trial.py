"""The end of a build: the trial simulation and the homogeneity test."""

from dataclasses import replace

import numpy as np

from termwh.cge import Experiment, read_experiment, solve
from termwh.cge.database import EXP
from termwh.cge.variables import VARIABLES, Kind
from termwh.engine.conditions import Condition, Failure
from termwh.errors import InputError, SolveError
from termwh.progress import stage
from termwh.project.settings import TrialSection
from termwh.schema.features import Feature
from termwh.schema.stages import Step
from termwh.simulation.data import Data, TooLarge, own_data, solves_that_fit
from termwh.simulation.solving import run_experiments
from termwh.udfs.executor import open_executor
from termwh.warehouse.audits import record_verdicts
from termwh.warehouse.simulations import TRIAL
from termwh.warehouse.workspace import Workspace

_DEVALUATION = 10.0
_AFTER_DEVALUATION = {Kind.PRICE: _DEVALUATION, Kind.VALUE: _DEVALUATION, Kind.QUANTITY: 0.0}
_HOMOGENEITY_TOLERANCE = 1e-6


def trial_experiment(trial: TrialSection) -> Experiment:
    try:
        return read_experiment(
            text="verbal description = Trial simulation;",
            closure=trial.closure,
            shocks=[trial.shock],
            method=trial.method or None,
            steps=trial.steps or None,
            name=TRIAL,
        )
    except InputError as error:
        raise _in_settings(error) from None


def run_trial(workspace: Workspace, trial: TrialSection) -> None:
    with stage("TERM, ChkMod: trial simulation and homogeneity test"):
        try:
            data = own_data(workspace, "agg")
        except TooLarge as error:
            workspace.add_features(Step.AGGREGATE, [Feature.TOO_LARGE_FOR_TRIAL])
            _pass_over(workspace, str(error))
            return
        # Without exports nothing ties prices to the exchange rate, so that neither test has a solution.
        if trial.shock == TrialSection.shock and not data.model.flow("use").final[EXP].any():
            _pass_over(workspace, "It lowers export prices, and this economy has no exports.")
            return
        try:
            _solve_both(workspace, data, trial)
            workspace.held["agg"] = data.model
        except InputError as error:
            raise _in_settings(error) from None
        except SolveError as error:
            raise SolveError(
                f"{error}\nNothing was replaced. The database itself balances: to build it regardless, "
                "set run = false under [trial] in termwh.toml."
            ) from None


def _pass_over(workspace: Workspace, reason: str) -> None:
    workspace.notify(Step.AGGREGATE, "note", [f"No trial simulation. {reason}"])


def _solve_both(workspace: Workspace, data: Data, trial: TrialSection) -> None:
    """Side by side, where memory and cores allow."""
    limits = workspace.limits
    with open_executor(1) as executor:
        test = executor.submit(homogeneity, data, trial.closure)
        if min(limits.cores, solves_that_fit(data, limits)) < 2:
            test.result()
        run_experiments(workspace, data, [trial_experiment(trial)])
        record_verdicts(workspace.connection, [test.result()])


def homogeneity(data: Data, closure: str) -> Condition:
    """A change of the numeraire moves every price and value alike, and no quantity."""
    experiment = read_experiment(closure=closure, shocks=[f"phi = {_DEVALUATION}"], method="johansen")
    # One linear solve is cheap, so it can be precise enough to show the model's error rather than the solver's.
    experiment = replace(experiment, method=replace(experiment.method, residual=1e-12))
    failures, worst = [], 0.0
    solution = solve(data.model, experiment)
    for name, result in solution.results.items():
        expected = _AFTER_DEVALUATION.get(VARIABLES[solution.edition][name].kind)
        if expected is not None and result.has_flow.any():
            values = result.values[result.has_flow]
            found = float(values[np.abs(values - expected).argmax()])
            gap = abs(found - expected) / _DEVALUATION
            worst = max(worst, gap)
            if not gap <= _HOMOGENEITY_TOLERANCE:
                failures.append(Failure(name, found, expected, found - expected, gap))
    text = f"A rise of {_DEVALUATION:g}% in the exchange rate moves every price by as much, and no quantity."
    verdict = (worst, _HOMOGENEITY_TOLERANCE, len(failures), not failures, tuple(failures))
    return Condition(data.name, "homogeneity", text, *verdict)


def _in_settings(error: InputError) -> InputError:
    """The model names the options of `termwh simulate`, which here are settings."""
    faults = []
    for fault in error.faults:
        for option in ("shock", "method", "steps"):
            fault = fault.replace(f"--{option}", f"[trial] {option}")
        faults.append(fault if fault.startswith("[trial]") else f"The trial simulation cannot run: {fault}")
    return InputError(*faults)
