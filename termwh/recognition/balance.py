"""Find which lines count, and with which sign, by which reading balances."""

from collections.abc import Sequence

import numpy as np

_MOST_MOVES = 60
_MOST_PAIRED = 80


def settle_signs(
    base: np.ndarray, effects: np.ndarray, start: np.ndarray, allowed: Sequence[Sequence[int]]
) -> np.ndarray:
    """The signs that bring `base + signs @ effects` nearest to zero. One leaves its start only on clear evidence."""
    signs = _descend(base, effects, start.copy(), allowed)
    other = _descend(base, effects, _fitted(base, effects, start, allowed), allowed)
    if _norm(base + other @ effects) < 0.7 * _norm(base + signs @ effects) - 1e-9 * _norm(base):
        signs = other
    for line in np.flatnonzero(signs != start).tolist():
        gaps, back = base + signs @ effects, (start[line] - signs[line]) * effects[line]
        if start[line] in allowed[line] and _norm(gaps + back) - _norm(gaps) < 0.5 * _norm(back):
            signs[line] = start[line]
    return signs


def _descend(base: np.ndarray, effects: np.ndarray, signs: np.ndarray, allowed: Sequence[Sequence[int]]) -> np.ndarray:
    for _ in range(_MOST_MOVES):
        if not (moves := _best_moves(base + signs @ effects, effects, signs, allowed)):
            break
        for line, sign in moves:
            signs[line] = sign
    return signs


def _fitted(base: np.ndarray, effects: np.ndarray, start: np.ndarray, allowed: Sequence[Sequence[int]]) -> np.ndarray:
    """Another start, by least squares. It leaves out each line that larger or likelier ones already add up to."""
    signs = np.where([bool(own) for own in allowed], 0, start)
    basis, chosen = np.zeros((0, len(base))), []
    for line in sorted(
        (at for at, own in enumerate(allowed) if own), key=lambda at: (not start[at], -_norm(effects[at]))
    ):
        rest = effects[line] - basis.T @ (basis @ effects[line])
        if np.linalg.norm(rest) > 0.005 * np.linalg.norm(effects[line]):
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
            chosen.append(line)
    fitted = np.linalg.lstsq(effects[chosen].T, -(base + signs @ effects), rcond=None)[0] if chosen else []
    for line, weight in zip(chosen, fitted, strict=True):
        signs[line] = min(allowed[line], key=lambda sign: abs(sign - weight))
    return signs


def _norm(gaps: np.ndarray) -> np.ndarray:
    return np.abs(gaps).sum(axis=-1)


def _best_moves(
    gaps: np.ndarray, effects: np.ndarray, signs: np.ndarray, allowed: Sequence[Sequence[int]]
) -> list[tuple[int, int]]:
    """One change, or failing that two at once, such as a total for one of its parts."""
    moves = [(line, sign) for line, own in enumerate(allowed) for sign in own if sign != signs[line]]
    if not moves:
        return []
    changes = np.array([(sign - signs[line]) * effects[line] for line, sign in moves])
    enough = 0.98 * _norm(gaps) - 1e-12 * _norm(changes).max()
    singles = _norm(gaps + changes)
    best, chosen = singles.min(), [moves[int(singles.argmin())]]
    if best < 0.5 * enough:
        return chosen
    lines = np.array([line for line, _ in moves])
    for first in np.argsort(-_norm(changes))[:_MOST_PAIRED]:
        doubles = np.where(lines == lines[first], np.inf, _norm(gaps + changes[first] + changes))
        if doubles.min() < 0.98 * best:
            best, chosen = doubles.min(), [moves[first], moves[int(doubles.argmin())]]
    return chosen if best < enough else []
