"""Solve the linear system at each point of a path, or say why it has no solution.

The gaps in the conditions are linear in the unknowns u and the shocks: gaps = A u + gaps(0, shocks). So the solver
meets A u = −gaps(0, shocks), where u and the gaps have the shape (system.size,). A depends on the coefficients k,
which change a little from each point to the next. It is known only by its products, `System.apply`.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from functools import partial

import numpy as np

from termwh.cge.closure import Closure
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import Array
from termwh.cge.krylov import Gmres
from termwh.cge.preconditioner import Preconditioner
from termwh.cge.system import ALWAYS_UNKNOWN, System
from termwh.cge.variables import Values
from termwh.errors import SolveError, some_of

LARGEST_DIRECT = 5000  # unknowns; the dense matrix then takes 200 MB
# A closure that is singular in exact arithmetic is singular only to about 1e-7 on single-precision data.
UNIQUENESS_TOLERANCE = 1e-8
UNDETERMINED = 1e-3
UNRESISTED = 1e-6
TYPICAL_EFFORT = 40  # applications of the operator in a first solve
SLOWDOWN = 1.5  # rebuild the preconditioner when a solve takes this many times as long as its first did


RoughInverse = Callable[[Coefficients, Array], Array]


class NoConvergence(SolveError):
    """The linear system could not be solved at some point of the path."""


class _Point:
    """The system at one point, under some shocks. It keeps the variables of the last unknowns that were tried."""

    def __init__(self, system: System, k: Coefficients, shocks: Mapping[str, Array]) -> None:
        self._system, self._k, self._shocks = system, k, shocks
        self._tried: tuple[Array, Values] | None = None
        self.target = -system.gaps(system.values(k, None, shocks), shocks)

    def apply(self, unknown: Array) -> Array:
        self._tried = None  # its arrays are large
        return self._system.apply(self._k, unknown)

    def values(self, unknown: Array) -> Values:
        if self._tried is None or self._tried[0] is not unknown:
            self._tried = unknown, self._system.values(self._k, unknown, self._shocks)
        return self._tried[1]

    def miss(self, unknown: Array) -> Array:
        return -self._system.gaps(self.values(unknown), self._shocks)


class LinearSolver:
    """Keeps one GMRES, with its preconditioner and its lessons, for as long as it stays quick."""

    def __init__(self, closure: Closure, tolerance: float, *, checks_closure: bool = True) -> None:
        self.closure, self.tolerance = closure, tolerance
        self.system = System(closure)
        self._rough: RoughInverse | None = None
        self._gmres = Gmres()
        self._first_effort = 0
        self._at_start = checks_closure

    def solve(
        self, k: Coefficients, shocks: Mapping[str, Array], guess: Array | None, slack: float = 1
    ) -> tuple[Array, Values]:
        """The unknowns that meet every condition, within `slack` times the tolerance, and all that they imply."""
        at_start, self._at_start = self._at_start, False
        if at_start and not self.closure.standard_name():
            self._require_unique(k)
        point = _Point(self.system, k, shocks)
        solution = self._solve(k, point, guess, slack * self.tolerance)
        if solution is None:
            if at_start:
                self._require_unique(k)
            raise NoConvergence(
                "The linear system does not converge. The closure may be nearly singular, or an elasticity extreme."
            )
        return solution, point.values(solution)

    def branch(self) -> "LinearSolver":
        """A solver that knows what this one does, and learns apart from it."""
        other = copy(self)
        other._gmres = copy(self._gmres)
        return other

    def _solve(self, k: Coefficients, point: _Point, guess: Array | None, tolerance: float) -> Array | None:
        """u with |A u − target| ≤ tolerance · |target|, or None. Each solver goes on from where the last stopped."""
        if not point.target.any():
            return np.zeros_like(point.target)

        def attempt(gmres: Gmres, rough: RoughInverse) -> tuple[Array, bool]:
            return gmres.solve(point.apply, partial(rough, k), point.target, guess, tolerance, point.miss)

        if self._rough is not None:
            before = self._gmres.applications
            guess, converged = attempt(self._gmres, self._rough)
            if self._gmres.applications - before > SLOWDOWN * self._first_effort:
                self._rough, self._gmres = None, Gmres()
            if converged:
                return guess
        elif guess is not None and np.linalg.norm(point.miss(guess)) <= tolerance * np.linalg.norm(point.target):
            return guess  # which spares the preconditioner
        for rough in self._rough_inverses(k):
            guess, converged = attempt(gmres := Gmres(), rough)
            if converged:
                self._keep(gmres, rough)
                return guess
        return None

    def _keep(self, gmres: Gmres, rough: RoughInverse) -> None:
        self._gmres, self._rough, self._first_effort = gmres, rough, max(gmres.applications, TYPICAL_EFFORT)

    def _rough_inverses(self, k: Coefficients) -> Iterator[RoughInverse]:
        """First the regional preconditioner; then, for a small system, the inverse of its matrix."""
        with suppress(np.linalg.LinAlgError):
            yield Preconditioner(self.system, k)
        if self.system.size <= LARGEST_DIRECT:
            matrix = np.stack([self.system.apply(k, unit) for unit in np.eye(self.system.size)], axis=1)
            # The shift lets a singular matrix be inverted; GMRES removes its effect on any other.
            matrix[np.diag_indices(self.system.size)] += 1e-9
            with suppress(np.linalg.LinAlgError):
                inverse = np.linalg.inv(matrix)
                yield lambda _, gaps: inverse @ gaps

    def _require_unique(self, k: Coefficients) -> None:
        """Solve a system whose answer is known. Any other answer differs by a direction that no equation resists.

        For a random x, solve A y = A x. If y differs from x, then A (y − x) = 0 and A is singular. If the solve fails,
        y − x and the solver's weakest direction are suspects, and a suspect v is proof if |A v| < UNRESISTED · |v|.
        """
        operator = partial(self.system.apply, k)
        known = np.random.default_rng(0).standard_normal(self.system.size)
        for rough in self._rough_inverses(k):
            gmres = Gmres()
            found, converged = gmres.solve(operator, partial(rough, k), operator(known), None, UNIQUENESS_TOLERANCE)
            if converged and np.abs(found - known).max() <= UNDETERMINED:
                self._keep(gmres, rough)
                return
            for drift in (found - known, gmres.weakest):
                if converged or np.linalg.norm(operator(drift)) < UNRESISTED * np.linalg.norm(drift):
                    raise SolveError(
                        f"The closure is singular: nothing determines {self._movers(k, np.abs(drift))}. "
                        f"{self.closure.departures()} Either two exogenous variables fix the same thing, no price is "
                        "fixed, or a swap involves a cell with no flow."
                    )

    def _movers(self, k: Coefficients, drift: Array) -> str:
        """The unknowns that drift, with shifters before prices and outputs."""
        names = []
        named_last = (*ALWAYS_UNKNOWN, "pcap", "plnd")
        for block in sorted(self.system.unknowns, key=lambda block: block.name in named_last):
            cells = block.cells[drift[block.span] > UNDETERMINED * drift.max()]
            indices = self.system.variables[block.name].indices
            if cells.size > 3:
                names.append(f"{block.name} ({cells.size} components)")
            else:
                names += [k.sets.component(block.name, indices, cell) for cell in cells]
        return some_of(names)
