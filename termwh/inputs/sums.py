"""Telling by its numbers that one line of a statistic is the sum of others."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from termwh.vocabulary import mentions, says

_GAP = 0.002
_LARGEST_SYSTEM = 200


@dataclass(frozen=True)
class Total:
    """An area or a code that is not used itself, with those that make it up."""

    label: str
    parts: tuple[str, ...]


def is_called_total(label: str) -> bool:
    return mentions(label, "total") or says(label, "whole") or label.upper() in ("_T", "TOT", "ALL")


def is_sum(whole: np.ndarray, parts: np.ndarray, gap: float = _GAP) -> bool:
    """`parts` has a row for each. A total may exceed them where one is suppressed, so long as others bear it out."""
    known = ~np.isnan(whole)
    excess = (whole - np.nansum(parts, axis=0))[known]
    is_full = ~np.isnan(parts[:, known]).any(axis=0)
    sizes = np.abs(whole[known])
    rounding = 0.5 * np.sqrt(len(parts)) * (sizes > 100)
    agrees = np.abs(excess) <= gap * sizes + rounding
    fits = agrees | (~is_full & (excess > 0))
    return bool(sizes[agrees].sum() > 0.2 * sizes.sum() and sizes[fits].sum() >= 0.98 * sizes.sum())


def parts_of(label: str, table: pd.DataFrame, among: Sequence[str]) -> tuple[str, ...]:
    """Two or more lines among these that add up to a line of the table, which is in the file's order."""
    whole, wanted = table.loc[label].to_numpy(), set(among) - {label}
    lines = [line for line in table.index if line in wanted]
    values = table.loc[lines].to_numpy()
    before = sum(line in wanted for line in table.index[: table.index.get_loc(label)])
    filled = np.nan_to_num(values) * ~np.isnan(whole)
    # A total heads its parts or follows them. Only the run whose sum is nearest is tested.
    trials = [np.arange(len(lines))]
    for run in (np.arange(before, len(lines)), np.arange(before)[::-1]):
        gaps = np.abs(np.cumsum(filled[run].sum(axis=1)) - np.nansum(whole))
        trials += [run[: gaps.argmin() + 1]] if len(run) else []
    is_full = ~np.isnan(values).any(axis=0) & ~np.isnan(whole)
    if is_full.sum() > len(lines) > 1 and len(lines) < _LARGEST_SYSTEM:
        trials.append(np.flatnonzero(np.linalg.lstsq(values[:, is_full].T, whole[is_full], rcond=None)[0] > 0.5))
    found = next((own for own in trials if len(own) > 1 and is_sum(whole, values[own])), ())
    return tuple(lines[at] for at in sorted(found))
