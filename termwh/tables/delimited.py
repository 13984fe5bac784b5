"""Delimited text to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from termwh.errors import InputError
from termwh.tables.addresses import Places
from termwh.tables.grid import MOST_CELLS, MOST_COLUMNS, Grid, check_size, heading_key, looks_numeric, object_array

_DECLARATION = re.compile(r'"?sep=([^"\n])"?[,;\t ]*\n', re.IGNORECASE)
_FENCE = re.compile(r"^ *```[\w-]*[,;\t ]*$", re.MULTILINE)
_QUOTED = re.compile(r'"[^"]*"')
_DELIMITERS = "\t;|,"  # the comma is last because it also occurs in numbers and names
_SAMPLE_LINES = 60
_LARGE = 1_000_000  # characters

_Rows = tuple[np.ndarray, np.ndarray, Sequence[int]]  # the cells, and each row's length and line


def read_delimited(text: str, name: str, delimiter: str | None, expected: Collection[str]) -> Grid:
    notes = []
    if "```" in text and _FENCE.search(text):
        text = _FENCE.sub("", text)
        notes.append(f"{name}: passed over the lines of ``` that mark a block of Markdown")
    declared = _DECLARATION.match(text)
    if declared:
        text = text[declared.end() - 1 :]  # the line stays, blank, so that rows keep their numbers
    delimiter = delimiter or (declared[1] if declared else _detect_delimiter(text, expected))
    if delimiter == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    if text.count(delimiter) * (delimiter != " ") + text.count("\n") > MOST_CELLS:
        raise InputError(f"{name} has more than the limit of {MOST_CELLS:,} cells; keep only the rows that are needed")
    regular = _split_regular(text, delimiter) if len(text) > _LARGE else None
    cells, lengths, lines = regular or _split_any(text, delimiter, name)
    return Grid(cells, Places(name, "text", cells.shape[1], lines), notes, delimiter, lengths)


def _split_regular(text: str, delimiter: str) -> _Rows | None:
    """Split faster if the file is as programs write it: a row to a line, all of one length, with plain quoting."""
    import pyarrow as pa
    from pyarrow import csv as arrow_csv

    height, width = text.count("\n") + (text[-1] != "\n"), text.count(delimiter, 0, text.find("\n")) + 1
    cell = f'(?<![^{re.escape(delimiter)}\n])"[^"\n]*"(?![^{re.escape(delimiter)}\n])'
    if delimiter == " " or width > MOST_COLUMNS or ('"' in text and '"' in re.sub(cell, "", text)):
        return None
    names = [str(at) for at in range(width)]
    try:
        table = arrow_csv.read_csv(
            io.BytesIO(text.encode()),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except ValueError:
        return None
    if table.num_rows != height:
        return None
    cells = np.empty((height, width), dtype=object, order="F")
    for at, column in enumerate(table.columns):
        coded = column.combine_chunks().dictionary_encode()
        distinct = coded.dictionary.to_numpy(zero_copy_only=False)
        cells[:, at] = object_array(map(str.strip, distinct), len(distinct))[coded.indices.to_numpy()]
    return cells, np.full(height, width), range(1, height + 1)


def _split_any(text: str, delimiter: str, name: str) -> _Rows:
    try:
        fields, lengths, lines = _split(text, delimiter, name)
    except InputError:
        # Columns lined up by hand have spaces after their closing quotes.
        padding = re.compile(f'" +(?={re.escape(delimiter)}|$)', re.MULTILINE)
        fields, lengths, lines = _split(padding.sub('"', text), delimiter, name)
    width = int(lengths.max(initial=0))
    check_size(name, len(lengths), width)
    cells = np.full((len(lengths), width), "", dtype=object)
    cells[np.arange(width) < lengths[:, None]] = object_array(map(str.strip, fields), len(fields))
    return cells, lengths, lines


def _split(text: str, delimiter: str, name: str) -> tuple[list[str], np.ndarray, Sequence[int]]:
    """Return all fields in one list, the number in each row, and the line on which each row starts."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    fields: list[str] = []
    lengths, ends = [], [0]
    try:
        for row in reader:
            fields += row
            lengths.append(len(row))
            ends.append(reader.line_num)
    except csv.Error:
        raise InputError(
            f"{name}, line {ends[-1] + 1}: a cell has unpaired quotation marks or is far too long; "
            'put the whole cell in quotes, and write a quotation mark inside it as ""'
        ) from None
    lines = range(1, len(ends)) if ends[-1] == len(lengths) else [end + 1 for end in ends[:-1]]
    return fields, np.array(lengths, dtype=np.int64), lines


def _detect_delimiter(text: str, expected: Collection[str]) -> str:
    """Prefer the delimiter that reveals the expected headings, and then one that splits most lines alike."""
    sample = text[:200_000]
    lines = [line for line in sample.split("\n") if line.strip()][:_SAMPLE_LINES]
    bare = [line for line in _QUOTED.sub("x", "\n".join(lines)).split("\n") if line.strip()]
    present = [delimiter for delimiter in _DELIMITERS if any(delimiter in line for line in bare)]
    alike = {
        delimiter: max(Counter(line.count(delimiter) for line in bare if delimiter in line).values())
        for delimiter in present
    }
    usual = [delimiter for delimiter in present if alike[delimiter] >= 0.6 * max(alike.values())]
    if len(present) == 1 and alike[present[0]] == len(bare):
        return present[0]

    def headings_found(delimiter: str) -> int:
        split = (line.split(delimiter)[:200] for line in lines if delimiter in line)
        return max(
            (len({heading_key(cell.strip('" ')) for cell in cells} & set(expected)) for cells in split), default=0
        )

    best = max([*usual, *present] or [","], key=headings_found)
    absent = [delimiter for delimiter in _DELIMITERS if delimiter not in sample]
    has_one_heading = bool(lines) and heading_key(lines[0].strip('" ')) in expected and best not in lines[0]
    if has_one_heading and absent and 0 < alike.get(best, 0) < len(bare) - 1 and not headings_found(best):
        return absent[0]  # one column, whose labels may hold any of the others
    if not headings_found(best) and alike.get(best, 0) * 2 <= len(bare):
        words = [line.split() for line in bare]
        headed = any(sum(heading_key(word) in expected for word in line[:200]) > 1 for line in words)
        ends_in_numbers = len(words) > 1 and all(len(line) > 1 and looks_numeric(line[-1]) for line in words[1:])
        if headed or (ends_in_numbers and len(words[0]) > 1):
            return " "
    return best
