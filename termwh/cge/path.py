"""A simulation as a differential equation: the database and the results so far, as the shocks go from none to all.

The state holds levels, so every balance condition is linear in it and survives any method of integration.
"""

from collections.abc import Iterable
from math import prod

import numpy as np
from numpy.typing import NDArray

from termwh.cge.algebra import ZERO, ratio
from termwh.cge.cautions import cautions, moves_nothing
from termwh.cge.closure import Closure
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import Array, Database
from termwh.cge.equations.updates import write_change
from termwh.cge.experience import Experience
from termwh.cge.linear import LinearSolver
from termwh.cge.shocks import Shocks, ShockValues
from termwh.cge.variables import Values
from termwh.errors import SolveError
from termwh.schema.arrays import ARRAYS

ONE_SIGNED = {array.name for array in ARRAYS if array.keeps_sign}
GUESS_POINTS = 4
GUIDING_SLACK = 1e4  # in a year's short step, a guiding slope's error shrinks about this much before the result


class NegativeFlow(SolveError):
    """A step took a flow below zero."""


class Packing:
    """Named arrays laid end to end in a vector."""

    def __init__(self, shapes: dict[str, tuple[int, ...]], start: int) -> None:
        self._places = {}
        self.start = self.stop = start
        for name, shape in shapes.items():
            self._places[name] = slice(self.stop, self.stop + prod(shape)), shape
            self.stop += prod(shape)

    def span(self, name: str) -> slice:
        return self._places[name][0]

    def views(self, vector: NDArray) -> dict[str, NDArray]:
        return {name: vector[span].reshape(shape) for name, (span, shape) in self._places.items()}


class ShockPath:
    """Results are ratios to the start; an ordinary change of x is kept as 1 + x/100. Subtotals start from 0."""

    def __init__(
        self,
        database: Database,
        closure: Closure,
        shocks: Shocks,
        reported: Iterable[str],
        residual: float,
        experience: Experience | None = None,
    ) -> None:
        self.database, self.closure, self.sets, self.shocks = database, closure, closure.sets, shocks
        self.experience = experience
        self.linear = experience.begin(closure, residual) if experience else LinearSolver(closure, residual)
        shapes = {name: closure.shape(name) for name in reported}
        self.results = Packing(shapes, 0)
        self.subtotals: dict[str, Packing] = {}
        stop = self.results.stop
        for title in shocks.subtotals:
            self.subtotals[title] = Packing(shapes, stop)
            stop = self.subtotals[title].stop
        self.flows = Packing({name: values.shape for name, values in database.updated_arrays().items()}, stop)
        self.has_flow = np.ones(self.results.stop, bool)
        self._judged = np.zeros(self.results.stop, bool)
        self._solved: dict[float, list[Array]] = {}
        self.residual = 0.0
        self.solves = 0
        self.warnings: list[str] = []

    def start(self) -> Array:
        state = np.zeros(self.flows.stop)
        state[: self.results.stop] = 1.0
        for name, view in self.flows.views(state).items():
            view[...] = getattr(self.database, name)
        return state

    def database_at(self, state: Array) -> Database:
        return self.database.changed(**self.flows.views(state))

    def slope(self, time: float, state: Array, out: Array, *, only_guides: bool = False) -> None:
        """Write the state's rate of change, in percent: a step h adds h/100 of it.

        A slope that `only_guides` leads to later points, and is itself no part of the result or of its balance.
        """
        self.require_signs(time, state)
        levels = self.results.views(state)
        k = Coefficients(self.database_at(state), self.sets, levels)
        if not self.solves:
            self._find_flows(k)
            self.warnings += cautions(self.closure, self.shocks.stated, k)
        self.solves += 1
        parts = [self.shocks.rates(part, time) for part in self.shocks.parts]
        slack = GUIDING_SLACK if only_guides and self.experience else 1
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

        for title, members in self.shocks.subtotals.items():
            self._write_rates(self._together(k, unknowns, parts, members)[0], levels, self.subtotals[title].views(out))
        self._write_rates(values, levels, self.results.views(out))
        if slack == 1:
            self.residual = max(self.residual, float(np.abs(self.linear.system.gaps(values, rates)).max()))
        for name, view in self.flows.views(out).items():
            write_change(name, values, k, view)
        if self.solves == 1 and not self.warnings:
            changes = self.flows.views(out)
            if all(moves_nothing(rates, changes[name], getattr(k.data, name)) for name in ("labour", "use")):
                self.warnings.append(
                    "The shocks move no flow. A variable that the closure leaves free may absorb them."
                )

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

    def _write_rates(self, values: Values, levels: dict[str, Array], views: dict[str, Array]) -> None:
        for name, view in views.items():
            if (rate := getattr(values, name)) is ZERO:
                view[...] = 0.0
            else:
                np.multiply(rate, 1.0 if self.sets.variables[name].ordinary else levels[name], out=view)

    def require_signs(self, time: float, state: Array) -> None:
        for name, values in self.flows.views(state).items():
            if name in ONE_SIGNED and values.size and not values.min() >= 0:
                flipped = ~(values >= 0) & (getattr(self.database, name) >= 0)
                if flipped.any():
                    cell = self.database.cell(name, int(np.where(flipped, values, 0).argmin()))
                    raise NegativeFlow(f"{cell} turns negative by {time:.0%} of the shocks.")

    def error(self, difference: Array, state: Array) -> float:
        """The largest error of a result, in percentage points, or in percent of a level that has grown."""
        size = self.results.stop
        return 100 * float((np.abs(difference[:size]) / np.maximum(np.abs(state[:size]), 1))[self._judged].max())

    def flow_error(self, weights: Array, slopes: Array, state: Array) -> float:
        """The largest error, in percent, of the flows that show the errors of the large variables."""
        errors = []
        for span in map(self.flows.span, ("use", "trade")):
            errors.append(np.abs(ratio(weights @ slopes[:, span], state[span])).max())
        return 100 * float(max(errors))

    def most_changed(self, state: Array) -> str:
        """Name the flow that has shrunk or grown by the largest factor."""
        extremes = []
        for name, values in self.flows.views(state).items():
            if name in ONE_SIGNED and values.size:
                start = getattr(self.database, name)
                growth = np.divide(values, start, out=np.ones_like(values), where=start != 0).ravel()
                distance = np.abs(np.log(np.maximum(growth, 1e-300)))
                extremes.append(
                    (distance.max(), self.database.cell(name, int(distance.argmax())), growth[distance.argmax()])
                )
        _, cell, factor = max(extremes)
        return f"{cell} is {factor:.3g} times its starting value"

    def _find_flows(self, k: Coefficients) -> None:
        judged = self.results.views(self._judged)
        for name, mask in self.results.views(self.has_flow).items():
            variable = self.sets.variables[name]
            if variable.flow:
                mask[...] = getattr(k, variable.flow).total(variable.indices) != 0
            # Larger and extra variables are optional, and asking for one must not change the others.
            judged[name][...] = mask & (len(variable.indices) <= 2 and not variable.extra)

    def _guess(self, time: float, part: int) -> Array | None:
        """Interpolate the solutions at the nearest points of the path, unless earlier years tell more."""
        if self.experience and (guess := self.experience.guess(time)) is not None:
            return guess
        times: list[float] = []
        for known in sorted(self._solved, key=lambda known: abs(known - time)):
            if len(times) < GUESS_POINTS and all(abs(known - other) > 1e-6 for other in times):
                times.append(known)
        terms = [self._solved[a][part] * prod((time - b) / (a - b) for b in times if b != a) for a in times]
        return np.sum(terms, axis=0) if terms else None
