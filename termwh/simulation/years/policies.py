"""Solve policies year by year against one baseline, and store them with their deviations.

No year's flows are stored, so the baseline is solved again up to each policy's first shock, where the policy branches
off. Another closure or method takes another path through each year, which alone moves results a little. The baseline is
then also solved under the policy's, as in RunDynam's rerun, and the policy is compared with that.
"""

from collections.abc import Iterator, Mapping, Sequence

from termwh.cge import Experiment
from termwh.cge.closure import Closure
from termwh.cge.database import Array
from termwh.cge.edition import OF_2021
from termwh.cge.sets import Sets
from termwh.cge.stability import doubts_about_swings
from termwh.cge.years.planning import YearPlan, plan_policy, policy_closure, results_needed, shocked_in, shocks_of
from termwh.cge.years.schedule import Schedule, span_text
from termwh.cge.years.setup import Setup, closure_with
from termwh.cge.years.stepping import YearAnswer
from termwh.engine.database import Connection
from termwh.errors import InputError
from termwh.progress import counting
from termwh.simulation.calibration import Calibration
from termwh.simulation.years.recording import Recorder, Write, writing_results
from termwh.simulation.years.requests import RunRequest, doubts_about, yearly_variables
from termwh.simulation.years.stored import StoredRun
from termwh.simulation.years.tracks import Track, advancing
from termwh.warehouse.workspace import Workspace


def run_policies(
    workspace: Workspace, baseline: StoredRun, opening: Calibration, requests: Sequence[tuple[Experiment, RunRequest]]
) -> None:
    connection, years, sets = workspace.connection, requests[0][1].years, Sets(opening.model, OF_2021)
    stored = baseline.variables(connection)
    with writing_results(connection, workspace.limits) as write, advancing(workspace.limits) as advance:
        policies = [_Policy(connection, baseline, opening, head, request, write) for head, request in requests]
        wanted = dict.fromkeys(name for policy in policies for name in policy.needs)
        # The first year is always solved again, which shows that the baseline still holds.
        last_again = max(years[0], *(policy.first_year - 1 for policy in policies))
        last_again = last_again if set(stored).issuperset(wanted) else years[-1]
        base = Track(f'Baseline "{baseline.name}"', sets.database, tuple(wanted), baseline.tolerance)
        branching = min(policy.first_year for policy in policies)
        solves = [(year <= last_again) + (year >= branching) for year in years]  # one after the other
        for year in counting(years, ", ".join(head.name for head, _ in requests), solves):
            for policy in policies:
                if year == policy.first_year:
                    policy.branch_from(base)
            setup = baseline.setup(connection, year, sets)
            if year <= last_again:
                again = advance(year, {base: setup})[base]
                results = _changes(again)
                baseline.require_repeated(connection, year, sets, results["NatMacro"])
            else:
                results = baseline.changes(connection, year, sets)
            started = {policy: policy.plan(year, setup, results) for policy in policies if year >= policy.first_year}
            answers = advance(year, {track: own for _, setups in started.values() for track, own in setups.items()})
            for policy in policies:
                if policy in started:
                    policy.record(year, started[policy][0], answers, results)
                else:
                    policy.recorder.add(year, "", setup, again, results)
    for policy in policies:
        policy.recorder.finish(connection, opening, stated_growth=baseline.stated_growth, baseline=baseline)


class _Policy:
    def __init__(
        self,
        connection: Connection,
        baseline: StoredRun,
        opening: Calibration,
        head: Experiment,
        request: RunRequest,
        write: Write,
    ) -> None:
        schedule, years, sets = request.schedule(opening.data), request.years, Sets(opening.model, OF_2021)
        if schedule.growth is not None:
            raise InputError(f"{head.name}: a policy grows as its baseline does. Leave growth out.")
        self._texts = {year: schedule.of(year) for year in years}
        self._shocked = shocked_in((text.experiment for text in self._texts.values()), sets)
        self.first_year = next((year for year in years if shocks_of(self._texts[year].experiment)), years.stop)
        if self.first_year == years.stop and schedule.unused(years):
            raise InputError(
                f"{schedule.unused(years)[0]}: the baseline {baseline.name} has the years {span_text(years)}, and the "
                "policy has no shock in any of them. Correct its years."
            )
        reported = dict.fromkeys(yearly_variables(head, Closure(sets, "dynamic")))
        fixed: dict[str, None] = {}
        self._needs_rerun, first_closure = False, None
        for year in range(self.first_year, years.stop):
            text, base = self._texts[year], baseline.setup(connection, year, sets)
            closure = policy_closure(sets, text, base, self._shocked)
            first_closure = first_closure or closure
            needed = results_needed(closure, base)
            method = plan_policy(closure, text, base, dict.fromkeys(needed, 0.0))[0].setup.method  # type: ignore[arg-type]
            self._needs_rerun |= method != base.method or not closure.equals(closure_with(sets, base.exogenous))
            reported |= dict.fromkeys(yearly_variables(text.experiment, closure))
            fixed |= dict.fromkeys(needed)
        self.needs = (*reported, *fixed)  # of the baseline's results
        self.recorder = Recorder(head, tuple(reported), write)
        self._tracks: list[Track] = []  # its own, and then any rerun
        self._swings = doubts_about_swings(first_closure) if first_closure else []
        self.recorder.remarks.tell(warnings=[*doubts_about(schedule, years), *self._doubts(schedule), *self._swings])

    def branch_from(self, base: Track) -> None:
        titles = [f'Policy "{self.recorder.head.name}"', f"{base.title} under the closure of {self.recorder.head.name}"]
        titles = titles[: 1 + self._needs_rerun]
        self._tracks = [base.branch(title, self.recorder.reported, self._swings) for title in titles]

    def plan(self, year: int, base: Setup, results: Mapping[str, Array]) -> tuple[YearPlan, dict[Track, Setup]]:
        text = self._texts[year]
        plan, rerun = plan_policy(policy_closure(self._tracks[0].sets, text, base, self._shocked), text, base, results)
        return plan, dict(zip(self._tracks, (plan.setup, rerun), strict=False))

    def record(self, year: int, plan: YearPlan, answers: Mapping[Track, YearAnswer], base: Mapping[str, Array]) -> None:
        answer, *rerun = (answers[track] for track in self._tracks)
        self.recorder.remarks.tell(plan.notes, [*plan.warnings, *answer.solution.warnings], year)
        shocks = self._texts[year].experiment.shocks_text
        self.recorder.add(year, shocks, plan.setup, answer, _changes(rerun[0]) if rerun else base)

    def _doubts(self, schedule: Schedule) -> Iterator[str]:
        if not self._shocked:
            yield "The policy has no shock, so it repeats its baseline."
        repeated = [own for own in shocks_of(schedule.head) if own.reference.name.casefold() != "delunity"]
        if repeated and len(self._texts) > 1:
            yield (
                f"{repeated[0].where} belongs to no year, so {repeated[0].reference} is shocked again in each of the "
                f'{len(self._texts)} years. For a change that comes once and lasts, put "year {min(self._texts)};" '
                "before it in a command file."
            )


def _changes(answer: YearAnswer) -> dict[str, Array]:
    return {name: result.values for name, result in answer.solution.results.items()}
