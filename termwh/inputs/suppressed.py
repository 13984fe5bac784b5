"""Which published total each cell without a value lies in, and how much that total leaves for such cells."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from termwh.inputs.sums import Total

Gap = tuple[str, str, str, float, bool]  # code, area, the total, what it leaves, and whether it is over areas


def find_gaps(
    table: pd.DataFrame, codes: Collection[str], areas: Collection[str], of_codes: list[Total], of_areas: list[Total]
) -> list[Gap]:
    """`table` has codes down and areas across. A total with one gap fills it, which may leave another with one."""
    table = table.reindex(columns=list(dict.fromkeys([*table.columns, *(a for own in of_areas for a in own.parts)])))
    gaps: dict[tuple[str, str], Gap] = {}

    def open_totals() -> Iterator[list[Gap]]:
        for total, lines, left, missing in _open(table.T, of_areas, codes):
            yield [(lines, area, f"{lines} in {total}", left, True) for area in missing]
        for total, lines, left, missing in _open(table, of_codes, areas):
            yield [(code, lines, f"{total} in {lines}", left, False) for code in missing]

    while exact := [own[0] for own in open_totals() if len(own) == 1]:
        for gap in exact:
            if gaps.setdefault(gap[:2], gap) is gap:
                table.loc[gap[0], gap[1]] = gap[3]
    for own in open_totals():
        if not any(gap[:2] in gaps for gap in own):
            gaps |= {gap[:2]: gap for gap in own}
    return list(gaps.values())


def _open(
    table: pd.DataFrame, totals: list[Total], wanted: Collection[str]
) -> Iterator[tuple[str, str, float, list[str]]]:
    """The narrowest totals come first. Their parts are rows of the table."""
    columns = [column for column in table.columns if column in wanted]
    for total in sorted(totals, key=lambda own: len(own.parts)):
        parts = table.reindex(index=list(total.parts), columns=columns).to_numpy()
        left = table.loc[total.label, columns].to_numpy(dtype=float) - np.nansum(parts, axis=0)
        for at in np.flatnonzero(np.isnan(parts).any(axis=0) & ~np.isnan(left)):
            missing = [part for part, value in zip(total.parts, parts[:, at], strict=True) if np.isnan(value)]
            yield total.label, columns[at], max(float(left[at]), 0.0), missing
