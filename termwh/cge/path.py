"""A simulation as a differential equation: the database and the results so far, as the shocks go from none to all."""

from collections.abc import Callable, Iterable
from math import prod
from typing import NamedTuple

import numpy as np

from termwh.cge.algebra import Factored, Flow, dense
from termwh.cge.balance import rebalanced
from termwh.cge.cautions import cautions, moves_nothing
from termwh.cge.closure import Closure
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import LARGE_ARRAYS, Array, Database
from termwh.cge.equations.updates import change_of
from termwh.cge.experience import Experience
from termwh.cge.linear import LinearSolver
from termwh.cge.method import Method
from termwh.cge.shocks import Shocks, ShockValues
from termwh.cge.size import follows_logs
from termwh.cge.state import ONE_SIGNED, FlowLevels, FlowLogs, Packing, ResultState
from termwh.cge.variables import Values
from termwh.errors import SolveError

GUESS_POINTS = 4
GUIDING_SLACK = 1e4  # in a year's short step, a guiding slope's error shrinks about this much before the result
GUIDING_RESIDUAL = 1e-3  # of the method's tolerance, where the balance is restored at the end


class NegativeFlow(SolveError):
    """A step took a flow below zero."""


class _Solved(NamedTuple):
    """The linear system at one point."""

    k: Coefficients
    parts: list[ShockValues]
    unknowns: list[Array]  # for each part
    rates: ShockValues
    values: Values


class ShockPath:
    """The state is the results, then their subtotals, which start from 0, then the database. See state.py."""

    results: ResultState
    flows: FlowLevels | FlowLogs

    def __init__(
        self,
        closure: Closure,
        shocks: Shocks,
        reported: Iterable[str],
        method: Method,
        experience: Experience | None = None,
    ) -> None:
        self.database, self.closure, self.sets, self.shocks = closure.sets.database, closure, closure.sets, shocks
        self.experience, residual = experience, method.residual
        self.linear = experience.begin(closure, residual) if experience else LinearSolver(closure, residual)
        self._in_logs = follows_logs({name: self.database.shape(name) for name in (*LARGE_ARRAYS, "trade")}, method)
        self._guiding_slack = max(1, GUIDING_RESIDUAL * method.tolerance / residual) if self._in_logs else 1
        self._reported = list(reported)
        self._compounds_all = method.name == "euler" and len(method.steps) == 1  # to match GEMPACK step for step
        self._solved: dict[float, list[Array]] = {}
        self.residual = 0.0
        self.solves = 0
        self.on_solved: Callable[[], None] = lambda: None
        self.warnings: list[str] = []

    def start(self) -> tuple[Array, Array]:
        """The state before any shock, and its slope."""
        k = Coefficients(self.database, self.sets, {name: np.ones(self.closure.shape(name)) for name in self._reported})
        in_logs = self._in_logs and not self.shocks.subtotals
        compounded = {name for name in self._reported if self._compounds_all or self.closure.fixed(name)}
        self.results = ResultState(k, self._reported, compounded, in_logs=in_logs)
        shapes, start = {name: own.shape for name, own in k.levels.items()}, self.results.packing.stop
        self.subtotals: dict[str, Packing] = {}
        for title in self.shocks.subtotals:
            self.subtotals[title] = Packing(shapes, start)
            start = self.subtotals[title].stop
        self.warnings += cautions(self.closure, self.shocks.stated, k)
        solved = self._solve(0.0, k, 1)
        if not self.warnings and all(self._is_still(name, solved) for name in ("labour", "use")):
            self.warnings.append("The shocks move no flow. A variable that the closure leaves free may absorb them.")
        self.flows = FlowLogs(solved.values, k, start) if self._in_logs else FlowLevels(self.database, start)
        state, slope = np.zeros(self.flows.packing.stop), np.empty(self.flows.packing.stop)
        self.results.write_start(state)
        self.flows.write_start(state)
        self._write_slope(solved, slope)
        return state, slope

    def slope(self, time: float, state: Array, out: Array, *, only_guides: bool = False) -> None:
        """Write the state's rate of change, in percent: a step h adds h/100 of it.

        A slope that `only_guides` leads to later points, and is itself no part of the result or of its balance.
        """
        self.require_signs(time, state)
        k = Coefficients(self.flows.database_at(state), self.sets, self.levels(state))
        slack = 1 if not only_guides else GUIDING_SLACK if self.experience else self._guiding_slack
        self._write_slope(self._solve(time, k, slack), out)

    def levels(self, state: Array) -> dict[str, Array]:
        """Each result, as a ratio to its start."""
        return self.results.packing.views(self.results.levels(state))

    def end(self, state: Array) -> Database:
        """The updated database."""
        data = self.flows.database_at(state)
        return rebalanced(data, self.linear, self.levels(state)) if self._in_logs else data

    def _solve(self, time: float, k: Coefficients, slack: float) -> _Solved:
        parts = [self.shocks.rates(part, time) for part in self.shocks.parts]
        if len(parts) == 1:
            unknown, values = self.linear.solve(k, parts[0], self._guess(time, 0), slack)
            unknowns, rates = [unknown], parts[0]
        else:
            unknowns = [self.linear.solve(k, own, self._guess(time, at), slack)[0] for at, own in enumerate(parts)]
            values, rates = self._together(k, unknowns, parts, range(len(parts)))
        if self.experience:
            self.experience.learn(time, unknowns[0])
        self._solved.pop(time, None)
        self._solved = dict([*self._solved.items(), (time, unknowns)][-2 * GUESS_POINTS :])
        if slack == 1:
            self.residual = max(self.residual, float(np.abs(self.linear.system.gaps(values, rates)).max()))
        self.solves += 1
        self.on_solved()
        return _Solved(k, parts, unknowns, rates, values)

    def _write_slope(self, solved: _Solved, out: Array) -> None:
        k = solved.k
        for title, members in self.shocks.subtotals.items():
            part = self._together(k, solved.unknowns, solved.parts, members)[0]
            self.results.write_slope(part, k, self.subtotals[title].views(out))
        self.results.write_slope(solved.values, k, self.results.packing.views(out))
        self.flows.write_slope(solved.values, k, out)

    def _is_still(self, name: str, solved: _Solved) -> bool:
        flows = self.database.flow(name).values
        return moves_nothing(solved.rates, dense(change_of(name, solved.values, solved.k), flows.shape), flows)

    def _together(
        self, k: Coefficients, unknowns: list[Array], parts: list[ShockValues], members: Iterable[int]
    ) -> tuple[Values, ShockValues]:
        """The variables and the shocks of some parts of the shocks, added up."""
        rates: ShockValues = {}
        unknown = np.zeros(self.linear.system.size)
        for member in members:
            unknown += unknowns[member]
            rates |= {name: rates[name] + rate if name in rates else rate for name, rate in parts[member].items()}
        return self.linear.system.values(k, unknown, rates), rates

    def require_signs(self, time: float, state: Array) -> None:
        if not isinstance(self.flows, FlowLevels):
            return
        for name, values in self.flows.packing.views(state).items():
            if name in ONE_SIGNED and values.size and not values.min() >= 0:
                opening = self.flows.opening[name]
                flipped = ~(values >= 0) & (opening.values >= 0)
                if flipped.any():
                    cell = self._cell(name, opening, int(np.where(flipped, values, 0).argmin()))
                    raise NegativeFlow(f"{cell} turns negative by {time:.0%} of the shocks.")

    def most_changed(self, state: Array) -> str:
        """Name the flow that has shrunk or grown by the largest factor."""
        data, extremes = self.flows.database_at(state), []
        for name in filter(data.has, ONE_SIGNED):
            if not isinstance(flow := data.flow(name), Factored) and flow.values.size:
                start = self.database.flow(name).explicit().values
                growth = np.divide(flow.values, start, out=np.ones_like(start), where=start != 0).ravel()
                distance = np.abs(np.log(np.maximum(growth, 1e-300)))
                at = int(distance.argmax())
                extremes.append((distance[at], self._cell(name, flow, at), growth[at]))
        _, cell, factor = max(extremes)
        return f"{cell} is {factor:.3g} times its starting value"

    def _cell(self, name: str, flow: Flow, stored: int) -> str:
        return self.database.cell(name, flow.position(stored))

    def _guess(self, time: float, part: int) -> Array | None:
        """Interpolate the solutions at the nearest points of the path, unless earlier years tell more."""
        if self.experience and (guess := self.experience.guess(time)) is not None:
            return guess
        times: list[float] = []
        for known in sorted(self._solved, key=lambda known: abs(known - time)):
            if len(times) < GUESS_POINTS and all(abs(known - other) > 1e-6 for other in times):
                times.append(known)
        terms = [self._solved[a][part] * prod((time - b) / (a - b) for b in times if b != a) for a in times]
        return np.sum(terms, axis=0) if terms else self.linear.system.devalued(self.shocks.parts[part])
