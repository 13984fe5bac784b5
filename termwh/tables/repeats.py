"""Values that have the same labels: added where the options say so, and otherwise refused."""

from collections.abc import Collection

import numpy as np

from termwh.tables.grid import Grid, quoted
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn
from termwh.tables.totals import group_numbers

Entries = tuple[dict[str, LabelColumn], np.ndarray, np.ndarray]


def keep(kept: np.ndarray, labels: dict[str, LabelColumn], values: np.ndarray, cells: np.ndarray) -> Entries:
    return {key: found.take(kept) for key, found in labels.items()}, values[kept], cells[kept]


def merge_repeats(
    grid: Grid,
    file: TableFile,
    labels: dict[str, LabelColumn],
    values: np.ndarray,
    cells: np.ndarray,
    optional: Collection[str],
) -> Entries:
    groups = group_numbers([found.identities() for found in labels.values()], len(values))
    if groups.max(initial=-1) + 1 == len(groups):
        return labels, values, cells
    first = np.unique(groups, return_index=True)[1]
    repeated = first[groups] != np.arange(len(groups))
    if file.add_repeats:
        grid.note(f"added {repeated.sum():,} of its values to earlier ones with the same labels")
        labels, _, cells = keep(first, labels, values, cells)
        return labels, np.bincount(groups, values), cells
    for key, found in labels.items():
        if key not in optional:
            repeated &= ~found.among({""})  # reported already, as blanks
    repeats = np.flatnonzero(repeated)

    def cause(at: int) -> str:
        named = ", ".join(f"{key} {quoted(found[repeats[at]])}" for key, found in labels.items()) or "the value"
        return (
            f"{named} is also in {grid.places.cell(cells[first[groups[repeats[at]]]])}; remove one, "
            "choose rows with the option where, or set add_repeats = true to add them"
        )

    grid.fault_each(cells[repeats], cause)
    return labels, values, cells
