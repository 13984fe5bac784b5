"""Find the lines that are sums of their neighbours, by their numbers alone."""

from collections.abc import Collection

import numpy as np

_RELATIVE_GAP = 0.002
_LOOSER_GAP = 0.03  # for a line that calls itself a total, as rounding may be coarse
_REACH = 8  # a parent's code may sort among those of its children


def find_subtotals(
    lines: np.ndarray, named: Collection[int], *, least_parts: int, never: int = -1
) -> dict[int, list[int]]:
    """Each sum with its parts, none of which is a sum. `named` are the lines whose labels suggest one."""
    sizes = np.abs(lines).sum(axis=1)
    is_part = sizes > 0
    # A subtotal may be blank in some places, so each is compared only where it has entries.
    projections = lines @ np.sign(lines).T
    found: dict[int, list[int]] = {}
    # Sums of sums are tried last. Of two equal lines, the one that is called a total is the sum.
    for line in sorted(
        np.flatnonzero(is_part).tolist(), key=lambda at: (sizes[at] * (0.999 if at in named else 1), -at)
    ):
        if line == never:
            continue
        is_part[line] = False
        gap = (_LOOSER_GAP if line in named else _RELATIVE_GAP) * sizes[line]
        least = 1 if line in named else least_parts
        if parts := _parts_of(lines, line, is_part, projections[:, line], gap, least):
            found[line] = parts
        else:
            is_part[line] = True
    return found


def _parts_of(
    lines: np.ndarray, line: int, is_part: np.ndarray, weights: np.ndarray, gap: float, least: int
) -> list[int]:
    sums = np.concatenate([[0], np.cumsum(weights * is_part)])
    near = np.arange(max(line - _REACH, 0), line + 1)
    starts = np.concatenate([np.arange(line), np.repeat(near, len(lines) - line)])
    ends = np.concatenate([np.full(line, line), np.tile(np.arange(line + 1, len(lines) + 1), len(near))])
    misses = np.abs(sums[ends] - sums[starts] - weights[line])
    own, best, least_miss = lines[line] != 0, [], gap
    for window in np.argsort(misses, kind="stable")[: min(int((misses <= gap).sum()), 12)]:
        parts = starts[window] + np.flatnonzero(is_part[starts[window] : ends[window]])
        parts = parts[lines[parts][:, own].any(axis=1)]
        is_copy = len(parts) == 1 and len(set(lines[line])) > 5 and np.array_equal(lines[parts[0]], lines[line])
        if (len(parts) < least and not is_copy) or own.sum() < 2:
            continue
        total = lines[parts].sum(axis=0)
        miss = np.abs(total - lines[line])[own].sum()
        if miss < least_miss - 1e-9 * gap and np.abs(total[~own]).sum() <= 0.7 * np.abs(total[own]).sum():
            best, least_miss = parts.tolist(), miss
    return best


def is_within(part: np.ndarray, whole: np.ndarray) -> bool:
    """Whether a line could be an "of which" of another."""
    excess = np.maximum(np.abs(part) - np.abs(whole), 0).sum()
    return bool(part.any() and excess <= 1e-3 * np.abs(part).sum() and np.abs(part).sum() <= np.abs(whole).sum())
