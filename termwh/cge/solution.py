"""The model's one entry point, and what it returns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import prod

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from termwh.cge import statements as st
from termwh.cge.binding import bind
from termwh.cge.closure import Closure
from termwh.cge.cores import using_cores
from termwh.cge.database import Array, Database, Elements
from termwh.cge.edition import OF_2021, Edition
from termwh.cge.equations.amounts import QUANTITIES
from termwh.cge.equations.updates import chained_levels
from termwh.cge.experience import Experience
from termwh.cge.experiment import Experiment
from termwh.cge.method import Method
from termwh.cge.money import MoneyShock
from termwh.cge.multipliers import runaway_regions
from termwh.cge.names import ALL, PUBLIC
from termwh.cge.opening import check_opening, lacking, require_arrays
from termwh.cge.path import ShockPath
from termwh.cge.sets import dimension_names
from termwh.cge.shocks import Shocks
from termwh.cge.steppers import integrate
from termwh.errors import InputError, SolveError
from termwh.progress import task

LARGEST_UNASKED = 10_000  # components of a variable with more than two indices


@dataclass(frozen=True, eq=False)
class Result:
    """One variable's change over the whole simulation."""

    name: str
    description: str
    dimensions: tuple[str, ...]
    labels: tuple[Elements, ...]
    values: Array
    ordinary: bool  # an ordinary change; otherwise a percentage change
    exogenous: NDArray[np.bool_]
    has_flow: NDArray[np.bool_]  # False where the database has nothing, so that the value is only a convention
    subtotals: dict[str, Array]

    def at(self, *elements: str) -> float:
        """The value for one element of each dimension, in any case."""
        pairs = zip(self.labels, elements, strict=True)
        return float(self.values[tuple([x.casefold() for x in labels].index(e.casefold()) for labels, e in pairs)])


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    results: dict[str, Result]
    subtotals: tuple[str, ...]
    updated: Database
    edition: Edition
    closure: str  # the name of a standard closure, or custom
    method: str
    steps: int
    error: float | None  # estimated, in percentage points; None after one run of fixed steps
    residual: float  # the largest gap that any linear solve left in any equation, in percentage points
    notes: tuple[str, ...]
    warnings: tuple[str, ...]  # of results that may not be what their user takes them for
    applications: int = 0  # of the linear operator, by the solver that this solve used
    money: tuple[MoneyShock, ...] = ()  # what the shocks in money came to

    @property
    def changes(self) -> dict[str, Array]:
        return {name: result.values for name, result in self.results.items()}

    def __getitem__(self, name: str) -> Result:
        return self.results[name]


def solve(database: Database, experiment: Experiment, cores: int = 1) -> Solution:
    """Raises InputError for a faulty experiment or database, and SolveError where no solution can be trusted."""
    database.validate()
    binding = bind(database, experiment)
    closure, shocks = binding.closure, binding.shocks
    reported = dict.fromkeys([*reported_variables(experiment, closure), *QUANTITIES])
    with using_cores(cores):
        solution = solve_bound(closure, shocks, experiment.method, reported)
    return replace(
        solution,
        notes=(*binding.notes, *experiment.notes, *closure.notes, *shocks.notes, *solution.notes),
        warnings=(*binding.warnings, *solution.warnings),
        money=tuple(binding.money),
    )


def solve_bound(
    closure: Closure, shocks: Shocks, method: Method, reported: Iterable[str], experience: Experience | None = None
) -> Solution:
    """Solve for the database of the closure's sets."""
    sets = closure.sets
    notes, doubts = check_opening(closure)
    path = ShockPath(closure, shocks, reported, method, experience)
    # The matrix products are too small to gain from threads, which only spin when the machine is busy.
    # A diverging path fails its checks, and need not also print warnings.
    with threadpool_limits(limits=1, user_api="blas"), np.errstate(all="ignore"), task("Solving") as advance:
        doubts += runaway_regions(closure)
        try:
            state, error, steps = integrate(path, method, advance)
            updated = path.end(state)
        except SolveError as failure:
            raise type(failure)(" ".join([str(failure), *doubts])) from None

    has_flow, levels = path.results.packing.views(path.results.has_flow), path.levels(state)
    subtotals = {title: layout.views(state) for title, layout in path.subtotals.items()}
    results = {}
    for name, level in levels.items():
        variable, exogenous = sets.variables[name], np.array(closure.mask(name))
        results[name] = Result(
            name=name,
            description=variable.description,
            dimensions=dimension_names(variable.indices),
            labels=tuple(sets.labels[index] for index in variable.indices),
            values=np.where(exogenous, shocks.total.get(name, 0.0), 100 * (level - 1)),
            ordinary=variable.ordinary,
            exogenous=exogenous,
            has_flow=has_flow[name],
            subtotals={title: np.asarray(100 * parts[name]) for title, parts in subtotals.items()},
        )
    return Solution(
        results=results,
        subtotals=tuple(subtotals),
        updated=updated.changed(index_levels=chained_levels(sets, levels)),
        edition=sets.edition,
        closure=closure.standard_name() or "custom",
        method=str(method),
        steps=steps,
        error=error,
        residual=path.residual,
        applications=path.linear.system.applications,
        notes=tuple(notes),
        warnings=(*doubts, *path.warnings),
    )


def reported_variables(experiment: Experiment, closure: Closure, largest: int = LARGEST_UNASKED) -> list[str]:
    """Every variable that is asked for or freed by a swap, and the small ones.

    In the classic edition, a small extra variable is reported only if the experiment names it, or asks for all.
    """
    sets, variables = closure.sets, PUBLIC[closure.sets.edition]
    named = {each.name.casefold() for statement in experiment.statements for each in st.references_of(statement)}
    retains = [statement for statement in experiment.statements if isinstance(statement, st.Retain)]
    asked = {name.casefold() for name in experiment.report} | {r.name.casefold() for s in retains for r in s.references}
    has_extras = sets.edition is OF_2021 or ALL in asked
    for name in sorted(asked - {ALL}):
        if name not in variables:
            raise InputError(
                f"{experiment.name} is solved as {sets.edition}, which has no {PUBLIC[sets.edition.other][name].name} "
                f"to report. Leave it out, or give --model {sets.edition.other}."
            )
        require_arrays(sets.database, variables[name])
    chosen = {"xprim_i"} if "RPRM" in sets.database.index_levels else set()
    for key, variable in variables.items():
        is_small = len(variable.indices) <= 2 or prod(closure.shape(variable.name)) <= largest
        is_usual = is_small and (has_extras or key in named or not variable.extra)
        is_freed = variable.equation is None and not closure.is_exogenous(variable.name)
        if key in asked or is_freed or (is_usual and not lacking(sets.database, variable)):
            chosen.add(variable.name)
        if variable.name in chosen or key in named:
            chosen.update(variable.brings)
    return [variable.name for variable in variables.values() if variable.name in chosen]
