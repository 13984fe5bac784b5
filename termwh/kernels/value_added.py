"""Value added by industry and region, from totals for a group of industries."""

import numpy as np

_SWEEPS = 500
_EDGE = 1e-12


def fit_value_added(start: np.ndarray, least: np.ndarray, most: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Return V between `least` and `most`, with the row sums of `start`, and nearly the column sums wanted.

    The matrices are (I, R) for I industries in R regions, and `wanted` is (R,). This is RAS on the odds
    (V − least) / (most − V), so a cell near one of its limits takes little of a change.
    """
    room = most - least
    rows = (start - least).sum(axis=1)
    wanted = _within(np.maximum(wanted, least.sum(axis=0)), most.sum(axis=0), start.sum())
    columns = _within(np.maximum(wanted - least.sum(axis=0), _EDGE * room.sum(axis=0)), room.sum(axis=0), rows.sum())
    filled = np.divide(start - least, room, out=np.zeros(room.shape), where=room > 0)
    for _ in range(_SWEEPS):
        filled = _scale_odds(filled.T, room.T, columns).T
        filled = _scale_odds(filled, room, rows)
        if np.all(np.abs((filled * room).sum(axis=0) - columns) <= 1e-10 * most.sum(axis=0)):
            break
    return least + np.array([_within(*line) for line in zip(filled * room, room, rows, strict=True)])


def _scale_odds(filled: np.ndarray, room: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Multiply the odds in each row by what would meet its total if all its cells were equally full."""

    def odds(share: np.ndarray) -> np.ndarray:
        share = share.clip(_EDGE, 1 - _EDGE)
        return share / (1 - share)

    size = np.maximum(room.sum(axis=1), 1e-300)
    scaled = odds(filled) * (odds(totals / size) / odds((filled * room).sum(axis=1) / size))[:, None]
    return scaled / (1 + scaled)


def _within(values: np.ndarray, limits: np.ndarray, total: float) -> np.ndarray:
    """Scale values to a total. One that would pass its limit stops there, and the others take the rest."""
    full = limits <= 0
    while not full.all():
        scaled = np.where(full, limits, values * (total - limits[full].sum()) / values[~full].sum())
        if not (over := scaled > limits).any():
            return scaled
        full |= over
    return limits
