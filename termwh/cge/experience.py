"""What solving one year teaches about the next. It saves iterations, and never changes a tolerance."""

import numpy as np

from termwh.cge.closure import Closure
from termwh.cge.database import Array
from termwh.cge.linear import LinearSolver

YEARS_REMEMBERED = 6
MOST_POINTS = 24  # of a path. A year with more is no guide to the next.
_STEADY = 1e-7
_RIDGE = 1e-13

Point = tuple[float, Array]  # a place on the path, and the unknowns there


class Experience:
    """The linear solver, for as long as the closure stays, and its solutions in the last few years.

    Paths change smoothly from year to year. So the combination of earlier solutions that came closest to last year's
    solution at some point of its path, taken a year later, is a good guess at this year's.
    """

    def __init__(self) -> None:
        self._solver: LinearSolver | None = None
        self._years: list[list[Point]] = []

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """It is not worth sending to another machine."""
        return Experience, ()

    def branch(self) -> "Experience":
        """For another run, which goes on from here."""
        other = Experience()
        other._solver, other._years = self._solver and self._solver.branch(), list(self._years)
        return other

    def begin(self, closure: Closure, tolerance: float) -> LinearSolver:
        """Start a year."""
        if self._solver is None or not self._solver.closure.equals(closure):
            self._solver, self._years = LinearSolver(closure, tolerance), []
        self._years = [*self._years[-YEARS_REMEMBERED:], []]
        return self._solver

    def learn(self, time: float, unknowns: Array) -> None:
        if len(self._years[-1]) <= MOST_POINTS:
            self._years[-1].append((time, unknowns))

    def guess(self, time: float) -> Array | None:
        *earlier, current = self._years
        at, times = len(current), [*(known for known, _ in current), time]
        alike: list[list[Point]] = []  # the latest years that took the same steps, the oldest first
        for year in reversed(earlier):
            if [known for known, _ in year[: at + 1]] != times:
                break
            alike.insert(0, year)
        if not alike or (len(alike) == 1 and not at):
            return alike[0][0][1] if alike else None
        last = alike[-1][at][1]
        if len(alike) > 1 and np.linalg.norm(last - alike[-2][at][1]) <= _STEADY * np.linalg.norm(last):
            return last  # as in balanced growth, where a fit would only magnify the solver's rounding

        def terms(years: list[list[Point]]) -> Array:
            """What is known before point `at` of the last of these years."""
            points = [point for year in years[:-1] for point in year[max(0, at - 2) : at + 1]] + years[-1][:at]
            return np.stack([unknowns for _, unknowns in points])

        weights = np.linalg.lstsq(terms(alike).T, last, rcond=_RIDGE)[0]
        return weights @ terms([*alike[1:], current])
