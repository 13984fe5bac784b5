"""Two levels of headings, of which the upper spans the same few of the lower, time after time."""

from dataclasses import replace

import numpy as np

from termwh.errors import InputError, some_of
from termwh.tables.grid import Grid, as_label, looks_numeric, quoted
from termwh.tables.headings import Headings
from termwh.tables.options import TableFile
from termwh.tables.rows import select_labels
from termwh.tables.stacked import carried

LEVELS = ("heading", "subheading")


class LevelsError(InputError):
    """The options choose from neither level."""


def choose_level(headings: Headings, file: TableFile) -> tuple[Headings, TableFile]:
    """Keep the columns that where or skip choose at one level, and head them with the labels of the other."""
    grid = headings.grid
    if headings.row is None or grid.places.kind == "parquet" or "value" in file.columns:
        return headings, file
    for top in (headings.row, headings.row - 1):
        if len(columns := _spanned(grid, top, headings)):
            break
    else:
        return headings, file
    texts = (carried(grid.cells[top, columns]), grid.cells[top + 1, columns])
    upper, lower = (select_labels(grid, file, name, own) for name, own in zip(LEVELS, texts, strict=True))
    kept = upper[1] & lower[1]
    uppers, lowers = (list(dict.fromkeys(map(as_label, own[kept]))) for own in texts)
    by_lower = "heading" in file.where or (len(uppers) == 1 and len(lowers) > 1)
    is_added = file.add_repeats and (LEVELS[not by_lower] in file.where)
    if len(uppers if by_lower else lowers) != 1 and not is_added:
        raise LevelsError(
            f"{grid.places.source}: there are two levels of headings: {some_of(map(quoted, uppers))} over "
            f"{some_of(map(quoted, lowers))}; choose from one, as with where = {{ subheading = "
            f"{quoted(texts[1][-1])} }} or where = {{ heading = {quoted(texts[0][-1])} }}, or set header_rows"
        )
    corner = np.flatnonzero(~grid.filled[top + 1, : columns[0]])
    grid.cells[top + 1, corner] = grid.cells[top, corner]
    grid.cells[top + 1, columns] = texts[by_lower]
    grid.cells[top + 1 :, columns[~kept]] = ""
    grid.filled = grid.cells != ""
    left = [column for column in headings.columns if column not in columns[~kept]]
    where = {name: labels for name, labels in file.where.items() if name not in LEVELS}
    return Headings(grid, top + 1, headings.body[headings.body > top + 1], left), replace(file, where=where)


def _spanned(grid: Grid, top: int, headings: Headings) -> np.ndarray:
    """The columns under both levels; none if these two rows are not such headings."""
    body = headings.body[headings.body > top + 1]
    columns = np.array(headings.columns, dtype=np.intp)
    if top >= 0 and len(body):
        starts = columns[grid.filled[top, columns]]
        for start in starts[:4]:
            own = columns[(columns >= start) & grid.filled[top + 1, columns]]
            count = int(grid.filled[top, own].sum())
            if count < 2 or own[0] != start or len(own) % count or len(own) == count:
                continue
            lower = grid.cells[top + 1, own].reshape(count, -1)
            is_regular = grid.filled[top, own[:: lower.shape[1]]].all() and (lower == lower[0]).all()
            is_data = all(looks_numeric(cell) and len(as_label(cell)) != len("2020") for cell in lower[0])
            if is_regular and not is_data and len(set(lower[0])) == lower.shape[1]:
                return own
    return columns[:0]
