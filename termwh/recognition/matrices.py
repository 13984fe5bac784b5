"""Find the blocks of a sheet by its structure: labels at the left, headings above, and numbers between them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from termwh.recognition.blocks import Axis, CellBlock, key_of
from termwh.recognition.sheets import Sheet
from termwh.vocabulary import mentions

_MOST_LABEL_COLUMNS = 8
_MOST_HEADING_ROWS = 8
MOST_LINES = 2000


def find_matrices(sheet: Sheet) -> Iterator[CellBlock]:
    """Tables may stand above each other, side by side, or repeat their rows for several years or sources."""
    columns = np.flatnonzero(sheet.grid.filled.any(axis=0))
    for own in (columns, *_side_by_side(sheet, columns)):
        for block in _stacked(sheet, own):
            for part in _without_repeats(block):
                if 0 < len(part.rows) <= MOST_LINES and 0 < len(part.columns) <= MOST_LINES:
                    yield part


def _is_wordy(sheet: Sheet, columns: np.ndarray) -> np.ndarray:
    """Mark the columns that hold more texts than numbers, on the rows that hold numbers."""
    is_number = np.isfinite(sheet.values[:, columns])
    rows = is_number.any(axis=1)
    texts = sheet.is_text[np.ix_(rows, columns)].sum(axis=0)
    return (texts > is_number.sum(axis=0)) & (texts >= 0.3 * rows.sum())


def _side_by_side(sheet: Sheet, columns: np.ndarray) -> list[np.ndarray]:
    wordy = _is_wordy(sheet, columns)
    starts = [at for at in range(3, len(columns) - 1) if wordy[at] and not wordy[at - 2 : at].any()]
    # Numbered rows have their numbers just before their names, after a gap.
    starts = [at - 1 if columns[at] - 1 == columns[at - 1] > columns[at - 2] + 1 else at for at in starts]
    return np.split(columns, starts) if 0 < len(starts) < 8 else []


def _are_codes(cells: np.ndarray, values: np.ndarray, known: set[str]) -> bool:
    """Whether numbers count or name the lines of a table, and are no amounts."""
    numbers = values[np.isfinite(values)]
    if len(numbers) < 2 or (numbers < 0).any():
        return False
    if len(set(numbers)) < 0.8 * len(numbers):
        return False
    is_padded = [isinstance(cell, str) and cell[:1] == "0" and cell[1:2].isdigit() for cell in cells]
    if any(one and other for one, other in pairwise(is_padded)):
        return True
    steps = np.diff(numbers)
    if np.mean([key_of(f"{number:.15g}") in known for number in numbers[:50]]) > 0.7 and (steps > 0).mean() > 0.7:
        return True
    is_whole = (numbers == np.rint(numbers)).all()
    return bool(is_whole and ((steps == 1).mean() > 0.8 or (len(numbers) >= 12 and (steps > 0).mean() > 0.9)))


def _label_columns(sheet: Sheet, columns: np.ndarray) -> int:
    wordy = np.flatnonzero(_is_wordy(sheet, columns)[:_MOST_LABEL_COLUMNS])
    # Labels stand together, though a code or a year may come between them.
    count = next((int(at) + 1 for at, following in pairwise(wordy) if following > at + 2), 0)
    count = count or (int(wordy[-1]) + 1 if len(wordy) and wordy[0] < 4 else 1)
    while count < len(columns) - 1:
        column, rows = columns[count], np.isfinite(sheet.values[:, columns[count + 1 :]]).any(axis=1)
        # Some tables name only the rows that have no code.
        has_names = sheet.is_text[rows, column].sum() > 1 and not np.isfinite(sheet.values[rows, column]).any()
        if not (has_names or _are_codes(sheet.grid.cells[rows, column], sheet.values[rows, column], set())):
            break
        count += 1
    return count


def _stacked(sheet: Sheet, columns: np.ndarray) -> list[CellBlock]:
    labels, area = np.split(columns, [_label_columns(sheet, columns)])
    filled, texts = sheet.grid.filled[:, area].sum(axis=1), sheet.is_text[:, area].sum(axis=1)
    known = {key_of(sheet.text(row, column)) for row in range(min(len(filled), MOST_LINES)) for column in labels}
    blocks: list[CellBlock] = []
    above: list[int] = []
    body: list[int] = []
    pending: list[int] = []

    def is_heading(row: int) -> bool:
        if texts[row] >= 0.3 * filled[row]:
            return True
        if body and not pending and row == body[-1] + 1 and sheet.grid.filled[row, labels].any():
            return False
        is_first = not body and not filled[pending].any()
        return is_first or _are_codes(sheet.grid.cells[row, area], sheet.values[row, area], known)

    for row in np.flatnonzero(sheet.grid.filled[:, columns].any(axis=1)).tolist():
        if not filled[row] or is_heading(row):
            pending.append(row)
            continue
        if not body or (pending and filled[pending].max() >= min(max(0.3 * filled[row], 2), filled[row])):
            _add(blocks, sheet, above, body, labels, area)
            above, body = pending, []
        else:
            # A sector with no entries still has its place in the order.
            body += [empty for empty in pending if not filled[empty]]
        body.append(row)
        pending = []
    _add(blocks, sheet, above, body, labels, area)
    return blocks


def _add(
    blocks: list[CellBlock], sheet: Sheet, above: list[int], body: list[int], labels: np.ndarray, area: np.ndarray
) -> None:
    rows = [row for row in body if sheet.grid.filled[row, labels].any()]
    filled = sheet.grid.filled[np.ix_(np.array(above, dtype=int), area)].sum(axis=1)
    headings = [row for row, count in zip(above, filled, strict=True) if count >= max(min(filled.max(), 2), 1)]
    if not rows or not (headings := headings[-_MOST_HEADING_ROWS:]):
        return
    has_entries = sheet.grid.filled[rows][:, area].any(axis=0)
    # An empty sector keeps its place among the others.
    is_used = has_entries | (sheet.grid.filled[headings][:, area].any(axis=0) & (has_entries.cumsum() > 0))
    columns = _without_breakdowns(_headed(sheet, headings, area[is_used].tolist()))
    titles = [
        sheet.text(row, column)
        for row in above[-20:]
        for column in (labels if row in headings else (*labels, *area))
        if sheet.grid.filled[row, column]
    ]
    if blocks and blocks[-1].columns.texts == columns.texts and _continues(blocks[-1], sheet, rows, labels):
        earlier = blocks.pop()
        rows, titles, columns = earlier.rows.places + rows, [earlier.title], earlier.columns
    texts = [tuple(sheet.text(row, column) for column in labels) for row in rows]
    values = np.nan_to_num(sheet.values[np.ix_(rows, columns.places)])
    blocks.append(
        CellBlock(sheet, Axis(rows, labels.tolist(), texts, [""] * len(rows)), columns, values, " | ".join(titles))
    )


def _continues(block: CellBlock, sheet: Sheet, rows: list[int], labels: np.ndarray) -> bool:
    """A long table repeats its headings on each page."""
    earlier = set(block.rows.texts)
    return sum(tuple(sheet.text(row, column) for column in labels) in earlier for row in rows) < 0.2 * len(rows)


def _headed(sheet: Sheet, headings: list[int], columns: list[int]) -> Axis:
    """A heading spans the blank cells to its right, until one of its own row or above it begins."""
    texts = [tuple(sheet.text(row, column) for row in headings) for column in columns]
    spanning = [""] * len(headings)
    parents = []
    for own in texts:
        first = next((at for at, text in enumerate(own) if text), len(own))
        parents.append(next(filter(None, reversed(spanning[:first])), ""))
        spanning[first:] = [text if any(own[at + 1 :]) else "" for at, text in enumerate(own)][first:]
    return Axis(columns, headings, texts, parents)


def _without_breakdowns(columns: Axis) -> Axis:
    """Where each sector has the same few columns, such as total, public and private, its total stands for it."""
    starts = [at for at, texts in enumerate(columns.texts) if any(texts[:-1])]
    groups = [range(start, end) for start, end in pairwise([*starts, len(columns)])]
    kinds = [frozenset(columns.texts[at][-1] for at in group) for group in groups]
    counts = Counter(kinds)
    dropped: set[int] = set()
    for group, kind in zip(groups, kinds, strict=True):
        totals = [at for at in group if mentions(columns.texts[at][-1], "total")]
        if len(kind) > 1 and counts[kind] > 2 and len(totals) == 1:
            columns.texts[totals[0]] = (*columns.texts[group[0]][:-1], "")
            columns.parents[totals[0]] = columns.parents[group[0]]
            dropped |= set(group) - set(totals)
    return columns.take([at for at in range(len(columns)) if at not in dropped])


def _without_repeats(block: CellBlock) -> list[CellBlock]:
    """Rows that repeat, as for another year or for imports, make a block for each time."""
    keys = max(([key_of(text) for text in texts] for texts in zip(*block.rows.texts, strict=True)), key=_variety)
    counts = Counter(filter(None, keys))
    if sum(count > 1 for count in counts.values()) < max(2, 0.25 * len(counts)):
        return [block]
    # Rows run either table by table, or label by label.
    is_interleaved = np.mean([one == other for one, other in pairwise(keys)]) > 0.25
    parts: list[list[int]] = [[]]
    seen: Counter[str] = Counter()
    for at, key in enumerate(keys):
        if not is_interleaved and key and seen[key] and not mentions(key, "total") and _starts_again(keys, at, seen):
            seen.clear()
            parts.append([])
        part = seen[key] * bool(key) if is_interleaved else len(parts) - 1
        parts += [[] for _ in range(part + 1 - len(parts))]
        parts[part].append(at)
        seen[key] += 1
    blocks = [_part(block, lines) for lines in parts]
    for at, (first, second) in enumerate(pairwise(parts) if not is_interleaved else ()):
        earlier = {keys[line] for line in first}
        end = (
            max(
                place
                for place, line in enumerate(second)
                if keys[line] in earlier and not mentions(keys[line], "total")
            )
            + 1
        )
        head = _part(block, second[:end])
        years = [{facet for facet in own.facets if facet.isdigit()} for own in (blocks[at], head)]
        if second[end:] and years[0] == years[1]:
            # Value added follows the imported rows, but belongs with the domestic ones.
            blocks += [replace(_part(block, first + second[end:]), facets=blocks[at].facets), head]
    return blocks


def _variety(keys: list[str]) -> int:
    """Running numbers tell all rows apart, and so say nothing of repeats."""
    numbers = [int(key) for key in keys if key.isdecimal()]
    is_running = len(numbers) > 0.8 * len(keys) and numbers == sorted(set(numbers))
    return 1 if is_running else len(set(keys))


def _starts_again(keys: list[str], at: int, seen: Counter[str]) -> bool:
    return len(seen) > 1 and (at + 1 == len(keys) or bool(seen[keys[at + 1]]))


def _part(block: CellBlock, lines: list[int]) -> CellBlock:
    rows = block.rows.take(lines)
    facets = []
    for texts in zip(*rows.texts, strict=True):
        prefixes = Counter(text[:3] for text in texts if text[3:4] == "_")
        facets += [text for text in set(texts) - {""} if len(set(texts) - {""}) == 1]
        facets += ["imports" for prefix, _ in prefixes.most_common(1) if prefix == "IMP"]
    return replace(block, rows=rows, values=block.values[lines], facets=tuple(facets))
