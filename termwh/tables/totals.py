"""Recognising totals, which would be counted twice if they were read as data."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from termwh.tables.grid import Grid, as_text, folded, quoted
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn

_WORDS = "total(?:s|e|t|es)?|totaal|totaux|totais|summe|insgesamt|gesamt|yhteensä|итого|всего|合计|合計"
TOTAL = re.compile(rf"(?:(?:grand|row|column|sub)[- ]?)?(?:{_WORDS})(?: geral| general| général)?:?", re.IGNORECASE)
# These short words are also names and codes of places, so only the numbers can show that they are totals.
_ANY_WORD = f"(?:sub-?)?(?:{_WORDS}|sum|suma|soma)"
_MENTIONS_TOTAL = re.compile(rf"^{_ANY_WORD}\b|(?:\b|_){_ANY_WORD}:?$", re.IGNORECASE)
_RELATIVE_GAP = 0.002


def find_totals(
    grid: Grid,
    file: TableFile,
    labels: Mapping[str, LabelColumn],
    values: np.ndarray,
    cells: np.ndarray,
    data_labels: Iterable[str],
) -> np.ndarray:
    """Mark the entries whose label says that they are totals, if their numbers bear that out.

    A plain "Total" must be the sum of the rest, or of those before it, as where final demand follows the industries.
    A longer label such as "Total output" is data unless it is the sum of the rest. The `data_labels` are always data.
    """
    trusted = folded(data_labels)
    suspects = {
        key: {name.casefold() for name in found.names if _MENTIONS_TOTAL.search(name)} - trusted
        for key, found in labels.items()
    }
    dropped = np.zeros(len(values), dtype=bool)
    if not any(suspects.values()):
        return dropped
    suspect = np.column_stack([found.among(suspects[key]) for key, found in labels.items()])
    is_part = suspect.sum(axis=1) == 0
    summed_over = suspect | np.column_stack([found.among({""}) for found in labels.values()])
    identities = np.column_stack([found.identities() for found in labels.values()])
    if file.add_repeats:
        repeats = group_numbers(list(identities.T), len(values))
        stated = np.bincount(repeats, values)[repeats]
    else:
        stated = values
    # Published whole numbers are rounded one by one, and so are shares of two decimals.
    unit = next((step for step in (1, 0.1, 0.01) if np.allclose(values / step, np.rint(values / step), 0, 1e-6)), 0)

    def compare(parts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        sums, sizes, counts = _sums_of_parts(identities, summed_over, is_part, values, parts)
        return np.abs(stated - sums) <= _RELATIVE_GAP * sizes + unit * np.sqrt(counts), sums, counts

    def closes_a_block(at: int, tested: np.ndarray) -> bool:
        agrees, _, counts = compare(is_part & (identities[:, at] < identities[tested[0], at]))
        return agrees[tested].all() and counts[tested].max() > 1

    agrees, sums, counts = compare(is_part)

    for at, (key, found) in enumerate(labels.items()):
        entries = np.flatnonzero(suspect[:, at])
        for _, own in pd.Series(entries).groupby(identities[entries, at]):
            group = own.to_numpy()
            label = found[group[0]]
            # Where two totals cross, the other one may be a subtotal that says nothing about this one.
            alone = group[suspect[group].sum(axis=1) == 1]
            tested = alone if len(alone) else group
            plain = TOTAL.fullmatch(label)
            if counts[tested].max() < (1 if plain else 2):
                continue
            if agrees[tested].all():
                dropped[group] = True
                grid.note(f"passed over the {key} {quoted(label)}, which is the sum of the others")
            elif TOTAL.fullmatch(label.rpartition("_")[2]) and closes_a_block(at, tested):
                dropped[group] = True
                grid.note(f"passed over the {key} {quoted(label)}, which is the sum of those before it")
            elif plain and not file.checks_totals:
                dropped[group] = True
                grid.note(f"passed over the {key} {quoted(label)}, as a total, though it is not the sum of the others")
            elif plain:
                worst = tested[np.argmin(agrees[tested])]
                grid.fault(
                    cells[worst],
                    f"the {key} {quoted(label)} is {as_text(stated[worst])}, but the others add up to "
                    f"{sums[worst]:.12g}; correct the table, leave the total out with skip = [{quoted(label)}], "
                    "or read it as data with keep_totals = true",
                )
                dropped[group] = True
            else:
                grid.note(
                    f"read the {key} {quoted(label)} as data, since it is not the sum of the others; skip leaves it out"
                )
    return dropped


def _sums_of_parts(
    identities: np.ndarray, summed_over: np.ndarray, is_part: np.ndarray, values: np.ndarray, counted: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each total, give the sum, the absolute sum and the number of counted entries with its other labels."""
    found = np.zeros((3, len(values)))
    for axes in np.unique(summed_over[~is_part], axis=0):
        totals = ~is_part & (summed_over == axes).all(axis=1)
        groups = group_numbers(list(identities[:, ~axes].T), len(values))
        for result, weights in zip(found, (values, np.abs(values), 1.0), strict=True):
            result[totals] = np.bincount(groups, weights * counted)[groups[totals]]
    return found[0], found[1], found[2]


def group_numbers(identities: list[np.ndarray], count: int) -> np.ndarray:
    """Number the distinct combinations from 0, in order of first appearance."""
    groups = np.zeros(count, dtype=np.int64)
    for column in identities:
        groups = pd.factorize(groups * (column.max(initial=0) + 1) + column)[0]
    return groups
