"""Runs over years on arrays, without a warehouse."""

import tempfile
from pathlib import Path

import numpy as np

from termwh.cge.edition import OF_2021
from termwh.cge.experience import Experience
from termwh.cge.sets import Sets
from termwh.cge.years.planning import plan_baseline, plan_policy, policy_closure, shocked_in
from termwh.cge.years.schedule import RunOptions, Schedule
from termwh.cge.years.stepping import YearQuestion, solve_year
from termwh.simulation.years.requests import yearly_variables


def texts(text, count):
    """Those of the years 1 to `count`."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "run.cmf").write_text(text, encoding="utf-8")
        schedule = Schedule([file], RunOptions("run"))
        return [schedule.of(year) for year in range(1, count + 1)]


def _solved(data, experiment, plan, experience):
    closure = plan.setup.bound(Sets(data, OF_2021))[0]
    question = YearQuestion("run", data, plan.setup, tuple(yearly_variables(experiment, closure)), experience, 1e-8)
    return solve_year(question).solution


def baseline(data, text, count, growth=2.0):
    """Each year's plan and solution."""
    experiments, years, experience = [own.experiment for own in texts(text, count)], [], Experience()
    shocked = shocked_in(experiments, Sets(data, OF_2021))
    for experiment in experiments:
        plan = plan_baseline(Sets(data, OF_2021), experiment, growth, shocked)
        years.append((plan, _solved(data, experiment, plan, experience)))
        data = years[-1][1].updated
    return years


def policy(data, text, base):
    """Solved in every year, also before its first shock."""
    own, years, experience = texts(text, len(base)), [], Experience()
    shocked = shocked_in((each.experiment for each in own), Sets(data, OF_2021))
    for each, (of_base, solution) in zip(own, base, strict=True):
        closure = policy_closure(Sets(data, OF_2021), each, of_base.setup, shocked)
        results = {name: result.values for name, result in solution.results.items()}
        plan, _ = plan_policy(closure, each, of_base.setup, results)
        years.append((plan, _solved(data, each.experiment, plan, experience)))
        data = years[-1][1].updated
    return years


def level(years, name):
    return np.prod([1 + solution[name].values / 100 for _, solution in years], axis=0)


def deviation(ours, theirs, name):
    return 100 * (level(ours, name) / level(theirs, name) - 1)
