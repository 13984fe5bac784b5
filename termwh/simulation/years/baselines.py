"""Solve baselines year by year, and store them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from termwh.cge import Experiment
from termwh.cge.database import Database
from termwh.cge.edition import OF_2021
from termwh.cge.sets import Sets
from termwh.cge.stability import doubts_about_swings
from termwh.cge.years.planning import YearPlan, plan_baseline, replaced_shocks, shocked_in
from termwh.cge.years.schedule import span_text
from termwh.cge.years.stepping import YearAnswer
from termwh.engine.database import Connection, column, literal
from termwh.inputs.forecasts import ForecastTable, read_forecasts
from termwh.progress import counting
from termwh.schema.stages import Step
from termwh.simulation.carried import notes_on
from termwh.simulation.data import Data
from termwh.simulation.years.recording import Recorder, Write, writing_results
from termwh.simulation.years.requests import RunRequest, doubts_about, yearly_variables
from termwh.simulation.years.stored import open_run
from termwh.simulation.years.tracks import Track, advancing
from termwh.warehouse.simulations import PREFIX
from termwh.warehouse.workspace import Workspace

_FAR_FROM_TREND = 0.01  # of employment
_EXPORT_DEMAND = ("natfqexp", "fqexp", "fqexp_d", "fqexp_cd")
_LIKE_A_FRACTION = 0.1  # of growth, in percent


def run_baselines(workspace: Workspace, data: Data, requests: Sequence[tuple[Experiment, RunRequest]]) -> None:
    """They have the same years."""
    years = requests[0][1].years
    with writing_results(workspace.connection, workspace.limits) as write, advancing(workspace.limits) as advance:
        runs = [_Baseline(workspace, data, head, request, write) for head, request in requests]
        for year in counting(years, ", ".join(head.name for head, _ in requests)):
            plans = [run.plan(year) for run in runs]
            answers = advance(year, {run.track: plan.setup for run, plan in zip(runs, plans, strict=True)})
            for run, plan in zip(runs, plans, strict=True):
                run.record(year, plan, answers[run.track])
    for run in runs:
        run.recorder.remarks.tell(warnings=_doubts_about_employment(run.track.database))
        run.recorder.finish(workspace.connection, run.opening, growth=run.growth, stated_growth=run.stated_growth)


class _Baseline:
    def __init__(self, workspace: Workspace, data: Data, head: Experiment, request: RunRequest, write: Write) -> None:
        """Every year is planned once beforehand, so that a slip in the last is not found after solving the others."""
        schedule, years = request.schedule(data), request.years
        self.stated_growth = self.growth = schedule.growth
        self.opening = opening = open_run(workspace.runner, data, self.stated_growth).made_steady()
        if self.growth is None and not schedule.has_files:
            self.growth = opening.trend
        sets = Sets(opening.model, OF_2021)
        table = read_forecasts(request.forecasts, years, sets) if request.forecasts else ForecastTable()
        written = {year: schedule.of(year).experiment for year in years}
        self._experiments = {
            year: replace(own, statements=(*own.statements, *table.shocks[year])) for year, own in written.items()
        }
        followed = f"the forecasts in {request.forecasts.name}" if request.forecasts else ""
        self._told = {
            year: "; ".join(filter(None, [own.shocks_text, followed if table.shocks[year] else ""]))
            for year, own in written.items()
        }
        self._shocked = shocked_in(self._experiments.values(), sets)
        self._replaced = {year: list(replaced_shocks(own, table.shocks[year], sets)) for year, own in written.items()}
        reported: dict[str, None] = {}
        idle = []  # the years in which the labour force has no trend
        for year, experiment in self._experiments.items():
            plan = plan_baseline(sets, experiment, self.growth, self._shocked)
            closure = plan.setup.bound(sets)[0]
            reported |= dict.fromkeys(yearly_variables(experiment, closure))
            if "emptrend" not in plan.setup.shocks and closure.fixed("delfwage"):
                idle.append(year)
        is_balanced = not self._shocked and opening.is_on_trend  # which sets nothing off
        is_steady = opening.has_default_sensitivity and opening.lowered is None and closure.standard_name() == "dynamic"
        swings = [] if is_balanced or is_steady else doubts_about_swings(closure)
        self.track = Track(f'Baseline "{head.name}"', sets.database, tuple(reported), data.tolerance, swings)
        self.recorder = Recorder(head, self.track.reported, write)
        notes = [*opening.notes, *table.notes, *notes_on(opening.data.headers, sets.database.index_levels)]
        warnings = [*opening.warnings, *table.warnings, *doubts_about(schedule, years), *swings]
        self.recorder.remarks.tell(notes, [*warnings, *self._doubts_about_growth(idle, bool(request.forecasts))])
        self.recorder.remarks.tell(warnings=_doubts_about_start(workspace.connection, data, years))

    def plan(self, year: int) -> YearPlan:
        return plan_baseline(self.track.sets, self._experiments[year], self.growth, self._shocked)

    def record(self, year: int, plan: YearPlan, answer: YearAnswer) -> None:
        solution = answer.solution
        misses = plan.forecasts.misses(self.track.sets, solution["MainMacro"].values)
        warnings = [*self._replaced[year], *plan.warnings, *solution.warnings, *misses]
        self.recorder.remarks.tell([*plan.notes, *solution.notes], warnings, year)
        self.recorder.add(year, self._told[year], plan.setup, answer)

    def _doubts_about_growth(self, idle: list[int], has_forecasts: bool) -> Iterator[str]:
        trend = self.opening.trend
        if self.growth is None and trend and idle:
            yield (
                f"Investment is set for growth of {trend:.3g}% a year, but a baseline with a command file has only "
                f"that file's shocks, so its labour force does not grow in {span_text(idle)}. For balanced growth "
                f"beneath them, add: growth = {trend:.3g};"
            )
        elif self.growth is None and trend and has_forecasts and self._shocked.keys().isdisjoint(_EXPORT_DEMAND):
            yield (
                "A baseline with a command file has only that file's shocks beside its forecasts, so foreign demand "
                f"does not grow. For balanced growth beneath them, add: growth = {trend:.3g};"
            )
        if self.growth and abs(self.growth) < _LIKE_A_FRACTION:
            yield f"Growth is {self.growth:g}% a year. It is in percent: write 2 for 2%."


def _doubts_about_start(connection: Connection, data: Data, years: range) -> Iterator[str]:
    """The update of a run, and a year that was exported from one, are of a known year."""
    known = column(connection, f"select last_year from sim.runs where '{PREFIX}' || simulation = {literal(data.name)}")
    file, whose = data.name, "Its"
    if data.name == "term":  # a file may have become the master of a warehouse of its own
        file = "".join(column(connection, f"select file from meta.inputs where step = '{Step.MASTER}' limit 1"))
    if exported := re.search(r"-([12][0-9]{3})\.upd$", file):
        known, whose = [int(exported[1])], "By its name, its"
    if known and known[0] + 1 != years[0]:
        yield f"{whose} data is that of {known[0]}, but is taken for {years[0] - 1}. Begin --years in {known[0] + 1}."


def _doubts_about_employment(data: Database) -> Iterator[str]:
    gap = float(np.average(data.employment_ratio, weights=data.labour.sum(axis=(0, 2)))) - 1
    if abs(gap) > _FAR_FROM_TREND:
        yield (
            f"Employment ends {abs(gap):.1%} {'above' if gap > 0 else 'below'} its trend. The wage rule has no trend "
            "of its own, so a lasting gap is what moves real wages. Forecast employment too, or shock delfwage_o by "
            f"{abs(gap * data.wage_response.mean()):.2g} {'more' if gap > 0 else 'less'} in every year."
        )
