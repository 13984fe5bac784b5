"""Which lines of two blocks, or of the two sides of one, stand for the same sectors."""

from itertools import pairwise

import numpy as np

from termwh.recognition.blocks import Axis

Pairs = list[tuple[int, int]]


def align(one: Axis, other: Axis) -> Pairs:
    if other not in one.pairs:
        one.pairs[other] = _pairs(one, other)
    return one.pairs[other]


def is_alike(one: Axis, other: Axis) -> bool:
    """Whether they share enough lines to have the same sectors, beside a few others."""
    return len(align(one, other)) >= max(2, 0.5 * min(len(one), len(other)) - 6)


def _pairs(one: Axis, other: Axis) -> Pairs:
    """Pair by the codes or names that agree most. Between two pairs, equally many lines pair off by position."""
    ways = [(own, others, own.keys() & others.keys()) for own in one.keys for others in other.keys]
    own, others, shared = max(ways, key=lambda way: len(way[2]), default=({}, {}, set()))
    if len(shared) < 2:
        return []
    pairs = sorted((own[key], others[key]) for key in shared)
    taken = {right for _, right in pairs}
    between = [
        (left + step, right + step)
        for (left, right), (next_left, next_right) in pairwise([(-1, -1), *pairs])
        if next_left - left == next_right - right and one.is_ordered and other.is_ordered
        for step in range(1, next_left - left)
        if right + step not in taken
    ]
    return sorted(pairs + between)


def places_in(other: Axis, one: Axis, lines: np.ndarray) -> np.ndarray:
    """Where `other` has these lines of `one`; -1 where it lacks them."""
    found = dict(align(one, other))
    return np.array([found.get(line, -1) for line in lines], dtype=int)
