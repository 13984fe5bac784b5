"""Methods that carry a path from no shock to the whole shock.

The state y is one vector of the results so far, their subtotals and the database. It follows dy/dt = F(t, y) / 100
from t = 0 to 1, where F is `ShockPath.slope`, in percent. Each F solves the linear system, which is nearly all of the
cost. In the formulas below, h is the length of a step and f is F / 100.
"""

from collections.abc import Callable
from math import prod
from typing import NamedTuple

import numpy as np

from termwh.cge.cores import for_each, pieces
from termwh.cge.database import Array
from termwh.cge.linear import NoConvergence
from termwh.cge.method import Method
from termwh.cge.path import NegativeFlow, ShockPath
from termwh.errors import SolveError

# Cash and Karp's pair of orders five and four.
TIMES = (0, 1 / 5, 3 / 10, 3 / 5, 1, 7 / 8)
STAGES = (
    (),
    (1 / 5,),
    (3 / 40, 9 / 40),
    (3 / 10, -9 / 10, 6 / 5),
    (-11 / 54, 5 / 2, -70 / 27, 35 / 27),
    (1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096),
)
# The second stage has no weight in the result, so the sixth takes its row. That saves a copy of the database.
ROWS = (0, 1, 2, 3, 4, 1)
UNWEIGHTED = (1, 4)  # the stages, from 0, that have no weight in FIFTH_ORDER
FIFTH_ORDER = np.array([37 / 378, 512 / 1771, 250 / 621, 125 / 594, 0])
FOURTH_ORDER = np.array([2825 / 27648, 1 / 4, 18575 / 48384, 13525 / 55296, 277 / 14336])
SHORTEST_STEP = 1e-4
MOST_STEPS = 300
_NOISE = 1e-3  # of the tolerance: smaller errors show no trend
FIRST_STEP_CHANGE = 40.0  # percent: the most that a result should move in the first step


class Outcome(NamedTuple):
    state: Array
    error: float | None  # in percentage points; a single run of fixed steps cannot tell
    steps: int


def integrate(path: ShockPath, method: Method, advance: Callable[[float], None]) -> Outcome:
    """The state at t = 1. Raises SolveError if the method cannot get there. `advance` hears the share done."""
    if method.name == "runge-kutta":
        return _runge_kutta(path, method.tolerance, advance)
    path.on_solved = lambda: advance(path.solves / (method.solves + 1))
    try:
        return _extrapolate(path, method)
    except NegativeFlow as negative:
        raise SolveError(f"{negative} Use more steps, the default method, or smaller shocks.") from None


def _runge_kutta(path: ShockPath, tolerance: float, tell: Callable[[float], None]) -> Outcome:
    """Steps that each keep their estimated error within the tolerance.

        f_j   = f(t + TIMES[j] · h, y + h · Σ_l STAGES[j][l] · f_l)        for the six stages j
        y     ← y + h · Σ FIFTH_ORDER · f
        error = the largest effect of h · Σ (FIFTH_ORDER − FOURTH_ORDER) · f on a result, or on USE or TRADE

    `slopes` is (5, size of y), and both sets of weights are in the order of its ROWS. A step whose error is too large
    is tried again, shorter. One that turns a flow negative, or meets a system without a solution, is cut to a third.
    """
    state, trial = path.start()
    slopes = np.empty((len(FIFTH_ORDER), state.size))
    slopes[0] = trial

    def advance(weights: Array, step: float) -> None:
        """Set trial = y + h · Σ weights · f, in place."""

        def add(span: slice) -> None:
            np.add(state[span], (weights * (step / 100)) @ slopes[: len(weights), span], out=trial[span])

        for_each(add, pieces(state.size, state.size))

    fastest_change = path.results.error(slopes[0], state) / 100  # in percent, if the first slope held to the end
    step = FIRST_STEP_CHANGE / max(fastest_change, FIRST_STEP_CHANGE)
    step = max(step, 100 * SHORTEST_STEP)
    time, total_error, steps = 0.0, 0.0, 0
    last_hardness = np.inf  # the last step's error over the fifth power of its length
    for _ in range(MOST_STEPS):
        left = np.ceil((1 - time) / step - 0.05)  # equal steps to the end, so that the last is no sliver
        last = left <= 1
        step = (1 - time) / max(left, 1)
        try:
            for stage in range(1, len(TIMES)):
                still_to_solve = len(TIMES) * max(left, 1) - stage + 1
                tell(path.solves / (path.solves + still_to_solve))
                advance(np.array(STAGES[stage]), step)
                path.slope(time + TIMES[stage] * step, trial, slopes[ROWS[stage]], only_guides=stage in UNWEIGHTED)
            advance(FIFTH_ORDER, step)
            path.require_signs(time + step, trial)
        except (NegativeFlow, NoConvergence) as failure:
            obstacle = f" {failure}"
            step /= 3
        else:
            gap = (FIFTH_ORDER - FOURTH_ORDER) * (step / 100)
            result_error = path.results.error(gap @ slopes[:, : path.results.packing.stop], trial)
            error = max(result_error, 100 * path.flows.error(gap, slopes, trial))
            obstacle = ""
            if error <= tolerance:
                state, trial = trial, state
                time, total_error, steps = time + step, total_error + error, steps + 1
                if last:
                    return Outcome(state, total_error, steps)
                path.slope(time, state, slopes[0])
                # A path that grows harder tends to go on so, and a step that must be tried again is dear.
                hardness = max(error, _NOISE * tolerance) / step**5
                error, last_hardness = error * max(1, hardness / last_hardness), hardness
            step *= _step_factor(error, tolerance)
        if step < SHORTEST_STEP:
            break
    if not steps:
        raise SolveError(
            f"Even a tiny part of the shocks has no solution.{obstacle} The closure is nearly singular: "
            "look for an elasticity of 0 where a factor is fixed, or a swap on a very small flow."
        )
    raise SolveError(
        f"The solution does not converge beyond {time:.1%} of the shocks, where {path.most_changed(state)}.{obstacle} "
        "The model may have no equilibrium past that point: use smaller shocks or another closure."
    )


def _step_factor(error: float, tolerance: float) -> float:
    """By how much to scale the step. The error goes as h⁵, and the next should fall safely within the tolerance."""
    exact = (tolerance / max(error, 1e-300)) ** 0.2
    return min(4.0, max(0.2, 0.85 * exact))


def _euler(path: ShockPath, state: Array, first_slope: Array, start: float, step: float, count: int) -> Array:
    """y_n after n = `count` steps of y_(j+1) = y_j + h · f(t_j, y_j)."""
    state, slope = state + step / 100 * first_slope, np.empty_like(state)
    for done in range(1, count):
        path.slope(start + done * step, state, slope)
        state += step / 100 * slope
    return state


def _leapfrog(
    path: ShockPath, state: Array, first_slope: Array, start: float, step: float, count: int
) -> tuple[Array, Array]:
    """The last two points of the midpoint rule, in which each step starts from the point before last.

    After one Euler step, y_(j+1) = y_(j−1) + 2h · f(t_j, y_j).
    """
    before, state, slope = state, state + step / 100 * first_slope, np.empty_like(state)
    for done in range(1, count):
        path.slope(start + done * step, state, slope)
        before, state = state, before + step / 50 * slope
    return before, state


def _midpoint(path: ShockPath, state: Array, first_slope: Array, start: float, step: float, count: int) -> Array:
    return _leapfrog(path, state, first_slope, start, step, count)[1]


def _gragg(path: ShockPath, state: Array, first_slope: Array, start: float, step: float, count: int) -> Array:
    """The midpoint rule with its oscillation smoothed away: (y_(n−1) + y_n + h · f(t_n, y_n)) / 2."""
    before, state = _leapfrog(path, state, first_slope, start, step, count)
    slope = np.empty_like(state)
    path.slope(start + count * step, state, slope)
    return (before + state + step / 100 * slope) / 2


# Each rule, and the power of the step in which its error expands.
_RULES: dict[str, tuple[Callable[[ShockPath, Array, Array, float, float, int], Array], int]] = {
    "johansen": (_euler, 1),
    "euler": (_euler, 1),
    "midpoint": (_midpoint, 2),
    "gragg": (_gragg, 2),
}


def _richardson(runs: list[Array], counts: tuple[int, ...], power: int) -> Array:
    """The value at step 0 of the polynomial through the runs.

    A run of n steps has an error that is a series in (1/n)^p, where p is the power. Lagrange's formula in that
    variable gives it the weight Π n^p / (n^p − m^p), over the other counts m.
    """
    weights = [prod(n**power / (n**power - other**power) for other in counts if other != n) for n in counts]
    return sum((weight * run for weight, run in zip(weights, runs, strict=True)), np.zeros(()))


def _extrapolate(path: ShockPath, method: Method) -> Outcome:
    """Cross each subinterval once for each count of steps, and extrapolate from those runs.

    The error is how far the results move if the coarsest run is left out, summed over the subintervals.
    """
    rule, power = _RULES[method.name]
    (state, first_slope), length, error = path.start(), 1 / method.subintervals, 0.0
    for interval in range(method.subintervals):
        if start := interval * length:
            path.slope(start, state, first_slope)
        runs = [rule(path, state, first_slope, start, length / count, count) for count in method.steps]
        state = _richardson(runs, method.steps, power)
        if len(runs) > 1:
            coarser = _richardson([run[: path.results.packing.stop] for run in runs[1:]], method.steps[1:], power)
            error += path.results.error(state[: path.results.packing.stop] - coarser, state)
    path.require_signs(1.0, state)
    return Outcome(state, error if len(method.steps) > 1 else None, sum(method.steps) * method.subintervals)
