"""GMRES that learns: what one solve finds out about the operator speeds up later solves of nearby systems.

SciPy's solvers keep no such memory for a changing operator, and importing them takes as long as a small simulation.

To solve A x = b in n unknowns, a cycle starts from the residual r and takes m steps. Step j preconditions the basis
vector v_j to a direction z_j, and orthogonalises A z_j against the basis so far, which gives v_(j+1) and column j of H:

    A Z = V H,    v_0 = r / |r|        Z is n × m, V is n × (m + 1) and orthonormal, H is (m + 1) × m

The correction Z y leaves the residual V (|r| e_0 − H y). With H = Q T, where Q has orthonormal columns and T is
triangular, that is least for y = T⁻¹ Qᵀ |r| e_0.

The same factors give A (Z T⁻¹) = V Q: m sources whose images are known and orthonormal. That is a lesson. It corrects
the preconditioner P, so that P inverts A on the span of those images and is unchanged on the rest:

    P ← P + (Z T⁻¹ − P V Q) (V Q)ᵀ

Once A has changed, a lesson is approximate, which can cost steps but not accuracy.

The code keeps vectors as rows, so `basis` is Vᵀ and `directions` is Zᵀ.
"""

from collections.abc import Callable
from math import hypot
from typing import NamedTuple

import numpy as np

from termwh.cge.cores import for_each, pieces
from termwh.cge.database import Array

Operator = Callable[[Array], Array]

RESTART = 250
MOST_CYCLES = 4
BREAKDOWN = 1e-13
LEAST_STEPS = 8  # of a cycle that is worth learning from
MOST_RANK, CONDENSED_RANK = 280, 200  # of all lessons together
_CELLS_IN_A_LESSON = 2_000_000  # smaller lessons are joined, to be applied at once
STALLED = 0.5  # a cycle that leaves more than this share of the residual ends the solve


class Lesson(NamedTuple):
    """A correction to a preconditioner, Σ_j fixes[j] · images[j]ᵀ. Single precision will do."""

    images: Array
    fixes: Array


def _condensed(lessons: list[Lesson]) -> list[Lesson]:
    """The largest terms of the sum's singular value decomposition, found from two small Gram matrices."""
    length = lessons[0].images.shape[1]
    spans = pieces(length, MOST_RANK * length // 8)

    def columns(side: int, span: slice) -> Array:
        return np.concatenate([lesson[side][:, span] for lesson in lessons])

    def gram(side: int) -> Array:
        return np.sum(for_each(lambda span: (own := columns(side, span)) @ own.T, spans), axis=0, dtype=float)

    def combined(side: int, weights: Array) -> Array:
        result, single = np.empty((len(weights), length), np.float32), weights.astype(np.float32)
        for_each(lambda span: np.matmul(single, columns(side, span), out=result[:, span]), spans)
        return result  # type: ignore[return-value]

    squares, axes = np.linalg.eigh(gram(0))
    distinct = squares > 1e-4 * squares[-1]
    lengths = np.sqrt(squares[distinct])
    to_images, to_fixes = axes[:, distinct] / lengths, axes[:, distinct] * lengths  # makes the images orthonormal
    largest = np.linalg.eigh(to_fixes.T @ gram(1) @ to_fixes)[1][:, -CONDENSED_RANK:]
    images, fixes = combined(0, (to_images @ largest).T), combined(1, (to_fixes @ largest).T)
    return [Lesson(images[span], fixes[span]) for span in pieces(len(images), images.size // 8, most=4)]


class Gmres:
    """Restarted GMRES, preconditioned on the right. `applications` counts the steps of all its cycles."""

    def __init__(self) -> None:
        self._lessons: list[Lesson] = []  # never changed in place, as a copy of this solver shares it
        self.applications = 0
        self.weakest = np.zeros(0)  # after a failure, the direction that the operator shrank most

    def solve(
        self,
        operator: Operator,
        rough: Operator,
        target: Array,
        guess: Array | None,
        tolerance: float,
        miss: Operator | None = None,
    ) -> tuple[Array, bool]:
        """The solution, and whether its true residual is within `tolerance` times the target's norm.

        `rough` is the preconditioner. Like the operator, it must be near to those of the earlier solves.
        `miss` finds the residual by a route whose work the caller can use. It may confirm a solution, but not refuse
        one: where the terms of the target cancel, its rounding exceeds the goal.
        """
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
            solution = solution + self._cycle(operator, rough, residual, size, goal)
            if miss and np.linalg.norm(miss(solution)) <= goal:
                return solution, True
            residual = target - operator(solution)
            before, size = size, float(np.linalg.norm(residual))
            if size > STALLED * before:
                break
        return solution, size <= goal

    def _precondition(self, rough: Operator, vector: Array) -> Array:
        single = vector.astype(np.float32)
        fixes = for_each(lambda lesson: (lesson.images @ single) @ lesson.fixes, self._lessons)
        return rough(vector) + sum(fixes)

    def _learn(self, lesson: Lesson) -> None:
        self._lessons = [*self._lessons, lesson]
        if len(self._lessons) > 1 and sum(own.images.size for own in self._lessons[-2:]) < _CELLS_IN_A_LESSON:
            self._lessons[-2:] = [Lesson(*map(np.concatenate, zip(*self._lessons[-2:], strict=True)))]
        if sum(len(own.images) for own in self._lessons) > MOST_RANK:
            self._lessons = _condensed(self._lessons)

    def _cycle(self, operator: Operator, rough: Operator, residual: Array, size: float, goal: float) -> Array:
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
            directions[steps] = self._precondition(rough, basis[steps])
            image = operator(directions[steps])
            self.applications += 1
            explored += 1
            column = hessenberg[: steps + 1, steps]
            length = orthogonalise(image, basis[: steps + 1], column)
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
        if remaining <= goal and steps >= LEAST_STEPS:
            # P V is Z, and P of the last basis vector.
            fixes = (inverse - rotation[:-1]).T @ directions[:steps]
            fixes -= np.outer(rotation[-1], self._precondition(rough, basis[steps]))
            self._learn(Lesson((rotation.T @ basis[: steps + 1]).astype(np.float32), fixes.astype(np.float32)))
        weights = inverse @ (size * rotation[0])  # y
        return weights @ directions[:steps]


def orthogonalise(vector: Array, basis: Array, components: Array) -> float:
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
