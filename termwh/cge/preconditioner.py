"""A cheap approximate inverse of the linear system, for any closure.

The system is A u = g: `System.apply` takes the unknowns u to the gaps g in the conditions. GMRES needs only a rough
inverse of A, so an approximation here costs iterations and never accuracy. The coefficients come from probing the
model's equations, so a swap needs no code of its own.

The regional inverse R covers markets and industries. The other unknowns, such as houslack, and the other conditions,
such as NatMacro("RealHou"), are the border. With subscripts b for the border and r for the rest, eliminating the
regional unknowns leaves the Schur complement S = A_bb − A_br R A_rb, and the solution is

    y = S⁻¹ (g_b − A_br R g_r)        the border's unknowns
    u = R g_r + (y − R A_rb y)        all of them

Each product with S costs two applications of the model, so the border is treated in two parts:

- A freed and a fixed variable over the same cells, such as a region's wage and its labour supply, usually steer each
  other cell by cell. `_Pair` estimates all three terms for such a pair.
- The unpaired part of S is probed column by column and inverted, and its two links with the regions are left out.
  Beyond MOST_PROBES columns, the identity stands in for it.
"""

from dataclasses import dataclass

import numpy as np

from termwh.cge.algebra import ZERO
from termwh.cge.closure import Mask
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import Array
from termwh.cge.flows.rows import Positions
from termwh.cge.regional_inverse import NEGLIGIBLE, RegionalInverse
from termwh.cge.system import Block, System
from termwh.cge.variables import Values

MOST_PROBES = 1500


@dataclass(frozen=True)
class _Pair:
    """Its cells fall into groups: one for each region, or a single one if it is national.

    Its block of S is taken to multiply each group's mean by one slope, and the departures from that by another.
    R A_rb is kept for the means alone. It hardly reaches beyond a group's own region, so one vector holds it for all.
    """

    free: Positions
    fixed: Positions
    condition: Block
    groups: Positions  # of all the unknowns
    reaction: Array  # y − R A_rb y, where y is 1 throughout each group
    mean_slope: float
    slope: float

    def add_to(self, unknown: Array, gaps: Array, industries: Values) -> None:
        """`industries` are the variables under R g_r, which give A_br R g_r but for the effect of prices."""
        left, own = gaps[self.fixed], self.groups[self.free]
        if (met := industries.weighed(self.condition.name)) is not ZERO:
            left -= self.condition.take(met)[self.fixed - self.condition.span.start]
        count = self.groups.max() + 1
        means = np.bincount(own, left, count) / np.maximum(np.bincount(own, minlength=count), 1)
        unknown += self.reaction * (means / self.mean_slope)[self.groups]
        unknown[self.free] += (left - means[own]) / self.slope


class Preconditioner:
    """The regional inverse R, bordered by the unknowns and conditions that it leaves over."""

    def __init__(self, system: System, k: Coefficients) -> None:
        self._system = system
        self._regions = RegionalInverse(system, k)
        columns, rows = self._regions.left_over()
        self._pairs = self._take_pairs(k, columns, rows)
        self._columns, self._rows = np.flatnonzero(columns), np.flatnonzero(rows)
        self._inverse = self._invert_rest(k) if 0 < self._columns.size <= MOST_PROBES else None

    def __call__(self, k: Coefficients, gaps: Array) -> Array:
        """Unknowns that roughly produce the gaps. Both have the shape (system.size,).

        `k` is of the present point, since keeping that of the first would hold on to a copy of the database.
        """
        result = self._regions(gaps)
        if self._pairs:
            industries = self._regions.industries(k, result)
            for pair in self._pairs:
                pair.add_to(result, gaps, industries)
        rest = gaps[self._rows]
        result[self._columns] = rest if self._inverse is None else self._inverse @ rest
        return result

    def _probe(self, k: Coefficients, positions: Positions | np.intp, values: Array | float) -> tuple[Array, Array]:
        """v − R A v, where v has these values in border unknowns; and its gaps, whose border rows are S v."""
        unknown = np.zeros(self._system.size)
        unknown[positions] = values
        unknown -= self._regions(self._system.apply(k, unknown))
        return unknown, self._system.apply(k, unknown)

    def _take_pairs(self, k: Coefficients, columns: Mask, rows: Mask) -> list[_Pair]:
        """Find the pairs, and strike them from the masks of what is left over.

        For random signs v, the mean of v · (S v) over a block estimates the mean of its diagonal, since the terms off
        the diagonal tend to cancel. An unknown is paired with the condition for which that slope is steepest.
        """
        pairs = []
        random = np.random.default_rng(0)
        for unknown in self._system.unknowns:
            free, cells = _left_over(unknown, columns)
            candidates = self._conditions_over(unknown.shape, cells, rows) if free.size > 1 else []
            if not candidates:
                continue
            signs = random.choice([-1.0, 1.0], free.size)
            reaction, gaps = self._probe(k, free, signs)
            condition, fixed = candidates[np.argmax([abs(gaps[own] @ signs) for _, own in candidates])]
            if not abs(slope := float(np.mean(gaps[fixed] * signs))) > NEGLIGIBLE:
                continue
            groups = self._groups(unknown)
            by_group = np.zeros(groups.max() + 1)
            by_group[groups[free]] = signs
            if np.count_nonzero(by_group) < free.size:  # a group has several cells, which now get one sign
                reaction, gaps = self._probe(k, free, signs := by_group[groups[free]])
            mean_slope = float(np.mean(gaps[fixed] * signs))
            slopes = mean_slope if abs(mean_slope) > NEGLIGIBLE else slope, slope
            pairs.append(_Pair(free, fixed, condition, groups, reaction * by_group[groups], *slopes))
            columns[free] = rows[fixed] = False
        return pairs

    def _groups(self, freed: Block) -> Positions:
        """If the freed variable is regional, each unknown's region, from 1. Otherwise, or for a national one, 0."""

        def is_regional(block: Block) -> bool:
            return self._system.variables[block.name].indices.endswith(("d", "r"))

        groups = np.zeros(self._system.size, np.intp)
        for block in filter(is_regional, self._system.unknowns if is_regional(freed) else ()):
            groups[block.span] = block.cells % block.shape[-1] + 1
        return groups

    def _conditions_over(self, shape: tuple[int, ...], cells: Positions, rows: Mask) -> list[tuple[Block, Positions]]:
        """Each condition of this shape that has exactly these cells left over, with their rows."""
        matches = []
        for condition in self._system.conditions:
            fixed, fixed_cells = _left_over(condition, rows)
            if condition.shape == shape and np.array_equal(cells, fixed_cells):
                matches.append((condition, fixed))
        return matches

    def _invert_rest(self, k: Coefficients) -> Array:
        """V Σ⁻¹ Uᵀ, where U Σ Vᵀ is the unpaired part of S. A negligible singular value counts as 1."""
        border = np.stack([self._probe(k, column, 1.0)[1][self._rows] for column in self._columns], axis=1)
        left, scales, right = np.linalg.svd(border)
        scales = np.where(scales > NEGLIGIBLE, scales, 1.0)
        return (right.T / scales) @ left.T


def _left_over(block: Block, left: Mask) -> tuple[Positions, Positions]:
    """The block's components that are still unassigned: their places in the vector, and in the variable."""
    within = np.flatnonzero(left[block.span])
    return block.span.start + within, block.cells[within]
