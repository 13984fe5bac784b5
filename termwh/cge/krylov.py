"""GMRES that learns: what one solve finds out about the operator speeds up later solves of nearby systems.

SciPy's solvers keep no such memory for a changing operator, and importing them takes as long as a small simulation.

To solve A x = b in n unknowns, a cycle starts from the residual r and takes m steps. Step j preconditions the basis
vector v_j to a direction z_j, and orthogonalises A z_j against the basis so far, which gives v_(j+1) and column j of H:

    A Z = V H,    v_0 = r / |r|        Z is n × m, V is n × (m + 1) and orthonormal, H is (m + 1) × m

The correction Z y leaves the residual V (|r| e_0 − H y). With H = Q T, where Q has orthonormal columns and T is
triangular, that is least for y = T⁻¹ Qᵀ |r| e_0.

The same factors give A (Z T⁻¹) = V Q: m sources whose images are known and orthonormal. That is a lesson. Later cycles
invert A by it on the span of those images, and leave only the rest of a vector to the preconditioner. Once A has
changed, a lesson is approximate, which can cost steps but not accuracy.

The code keeps vectors as rows, so `basis` is Vᵀ and `directions` is Zᵀ.
"""

from collections.abc import Callable
from copy import copy
from math import hypot

import numpy as np

from termwh.cge.database import Array

Operator = Callable[[Array], Array]

RESTART = 250
MOST_CYCLES = 4
BREAKDOWN = 1e-13
MOST_LESSONS = 4
STALLED = 0.5  # a cycle that leaves more than this share of the residual ends the solve


class Gmres:
    """Restarted GMRES, preconditioned on the right. `applications` counts the steps of all its cycles."""

    def __init__(self, preconditioner: Operator, most_lessons: int = MOST_LESSONS) -> None:
        self._preconditioner, self._most_lessons = preconditioner, most_lessons
        # Pairs (images, sources), each (m, n): the operator took each source to its image. Single precision will do.
        self._lessons: list[tuple[Array, Array]] = []
        self.applications = 0
        self.weakest = np.zeros(0)  # after a failure, the direction that the operator shrank most

    def solve(self, operator: Operator, target: Array, guess: Array | None, tolerance: float) -> tuple[Array, bool]:
        """The solution, and whether its true residual is within `tolerance` times the target's norm."""
        goal = tolerance * float(np.linalg.norm(target))
        solution, residual = np.zeros_like(target), target
        if guess is not None:
            left_by_guess = target - operator(guess)
            if np.linalg.norm(left_by_guess) < np.linalg.norm(target):
                solution, residual = guess, left_by_guess
        self.weakest = np.zeros_like(target)
        size = float(np.linalg.norm(residual))
        for _ in range(MOST_CYCLES):
            if not size > goal:
                break
            solution = solution + self._cycle(operator, residual, size, goal)
            residual = target - operator(solution)
            before, size = size, float(np.linalg.norm(residual))
            if size > STALLED * before:
                break
        return solution, size <= goal

    def branch(self) -> "Gmres":
        other = copy(self)
        other._lessons = list(self._lessons)
        return other

    def _precondition(self, vector: Array) -> Array:
        """P v = Z T⁻¹ w + P' (v − V Q w) for the newest lesson, where w = (V Q)ᵀ v and P' is P without that lesson."""
        known = np.zeros_like(vector)
        for images, sources in reversed(self._lessons):
            weights = images @ vector.astype(images.dtype)
            known += weights @ sources
            vector = vector - weights @ images
        return known + self._preconditioner(vector)

    def _cycle(self, operator: Operator, residual: Array, size: float, goal: float) -> Array:
        """The correction Z y for a residual of norm `size`, after enough steps to reach `goal`, or RESTART of them.

        The least residual is known at each step without finding y. In the basis, it points along the unit vector
        `leftover` that is orthogonal to every column of H. A new column (h, length) turns that by a Givens rotation:

            diagonal = leftover · h,    radius = √(diagonal² + length²)
            leftover ← (−length · leftover, diagonal) / radius,    remaining ← remaining · length / radius

        A radius of 0 means that the new image adds nothing to the earlier ones, so A Z is singular.
        """
        most = min(RESTART, residual.size)
        basis, directions = np.empty((most + 1, residual.size)), np.empty((most, residual.size))
        hessenberg = np.zeros((most + 1, most))
        basis[0] = residual / size
        leftover, remaining = np.ones(1), size
        steps = explored = 0  # `explored` also counts a last direction that broke down
        while steps < most and remaining > 0.9 * goal:
            directions[steps] = self._precondition(basis[steps])
            image = operator(directions[steps])
            self.applications += 1
            explored += 1
            column = hessenberg[: steps + 1, steps]
            length = _orthogonalise(image, basis[: steps + 1], column)
            diagonal = float(leftover @ column)
            radius = hypot(diagonal, length)
            if not radius > BREAKDOWN * float(np.linalg.norm(column)):
                break
            steps += 1
            hessenberg[steps, steps - 1] = length
            basis[steps] = image / length if length else 0.0
            leftover = np.append(-length / radius * leftover, diagonal / radius)
            remaining *= length / radius
        if not np.isfinite(hessenberg).all():
            return np.zeros_like(residual)
        if remaining > goal:
            # |A Z y| = |H y|, which among unit vectors y is least for the last right singular vector of H.
            _, _, singular_vectors = np.linalg.svd(hessenberg[: explored + 1, :explored])
            self.weakest = singular_vectors[-1] @ directions[:explored]
        if not steps:
            return np.zeros_like(residual)
        rotation, triangle = np.linalg.qr(hessenberg[: steps + 1, :steps])
        inverse = np.linalg.inv(triangle)
        if remaining <= goal and len(self._lessons) < self._most_lessons:
            images = rotation.T @ basis[: steps + 1]
            sources = inverse.T @ directions[:steps]
            self._lessons.append((images.astype(np.float32), sources.astype(np.float32)))
        weights = inverse @ (size * rotation[0])  # y
        return weights @ directions[:steps]


def _orthogonalise(vector: Array, basis: Array, components: Array) -> float:
    """Move the vector's parts along the rows of the basis into `components`, in place, and return the length left."""
    length = float(np.linalg.norm(vector))
    for _ in range(2):  # a second pass restores orthogonality after heavy cancellation
        weights = basis @ vector
        vector -= weights @ basis
        components += weights
        before, length = length, float(np.linalg.norm(vector))
        if length > 0.05 * before:
            break
    return length
