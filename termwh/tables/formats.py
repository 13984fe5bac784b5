"""Choosing the reader for a file by its content, since extensions often mislead."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

from termwh.errors import InputError
from termwh.tables.addresses import column_index
from termwh.tables.delimited import read_delimited
from termwh.tables.eurostat_tsv import is_eurostat_tsv, read_eurostat_tsv, tsv_dimensions
from termwh.tables.grid import Grid, heading_key
from termwh.tables.jsonstat import is_json, read_jsonstat
from termwh.tables.observations import find_dimension
from termwh.tables.options import TableFile
from termwh.tables.packed import GZIP_START, unpack
from termwh.tables.sdmx import VALUE, read_sdmx, sdmx_delimiter, sdmx_dimensions
from termwh.tables.text import decode, read_bytes

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET_START = b"PAR1\x15"
_OTHER_STARTS = {
    b"%pdf": "a PDF document",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<table": "a web page",
    b"<?xml": "an XML document",
    b"{\\rtf": "a rich-text document",
    b"version https://git-lfs": "a Git LFS pointer",
}
_REPETITION = re.compile(r"\{\d*,\d*\}")


def read_grid(file: TableFile, expected: Collection[str]) -> Grid:
    """Read the cells of a file. The `expected` heading keys help to tell the delimiter of a text file."""
    name, start = file.path.name, read_bytes(file.path, 200)
    if start.startswith(_WORKBOOK_STARTS):
        from termwh.tables.workbook import read_sheet

        return read_sheet(file)
    if start.startswith(_PARQUET_START) or file.path.suffix.lower() == ".parquet":
        from termwh.tables.parquet import read_parquet

        _refuse_sheet(file)
        return read_parquet(file.path)
    text, note = decode(_text_bytes(file), name, file.encoding, known_labels=file.known_labels)
    grid = read_jsonstat(text, file) if is_json(text) else _read_lines(text, file, expected)
    grid.notes[:0] = [note] if note else []
    return grid


def is_workbook(path: Path) -> bool:
    return read_bytes(path, 200).startswith(_WORKBOOK_STARTS)


def _refuse_sheet(file: TableFile) -> None:
    if file.sheet is not None:
        raise InputError(f"{file.path.name} is not an Excel workbook, so it has no sheets; remove the option sheet")


def _text_bytes(file: TableFile) -> bytes:
    name, data = file.path.name, read_bytes(file.path)
    if data.startswith(GZIP_START):
        data = unpack(data, name)
        if data.startswith((*_WORKBOOK_STARTS, _PARQUET_START, GZIP_START)):
            raise InputError(f"{name} is gzipped, and what it holds is not text; unpack it first")
    for mark, kind in _OTHER_STARTS.items():
        if data[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower().startswith(mark):
            raise InputError(f"{name} is {kind}; save the table itself as CSV, xlsx or Parquet")
    return data


def _read_lines(text: str, file: TableFile, expected: Collection[str]) -> Grid:
    _refuse_sheet(file)
    delimiter = "\t" if (is_tsv := is_eurostat_tsv(text)) else sdmx_delimiter(text)
    cells = read_delimited(text, file.path.name, file.delimiter or delimiter, expected)
    if delimiter != cells.delimiter:
        return cells
    ids = tsv_dimensions(cells) if is_tsv else list(sdmx_dimensions(cells).values())
    if not ids or _is_read_as_it_stands(cells, file, ids, is_tsv):
        return cells
    grid = read_eurostat_tsv(cells, file) if is_tsv else read_sdmx(cells, file)
    grid.notes[:0] = cells.notes
    return grid


def _is_read_as_it_stands(cells: Grid, file: TableFile, ids: list[str], is_tsv: bool) -> bool:
    """Whether the options speak of the rows and columns of a download, and not of its dimensions."""
    if (
        file.range
        or file.header_row is not None
        or file.header_rows
        or file.label_column
        or file.layout
        or file.transpose
    ):
        return True
    patterns = file.pattern.values() if isinstance(file.pattern, Mapping) else [file.pattern or ""]
    if is_tsv and any("," in _REPETITION.sub("", pattern) for pattern in patterns):
        return True  # it cuts a code out of the first cell
    headings = set(map(heading_key, cells.cells[cells.filled.any(axis=1).argmax()]))

    def is_column(name: str) -> bool:
        return heading_key(name) in headings or (len(name) < 3 and column_index(name) is not None)

    if not all(map(is_column, file.columns.values())):
        return False
    # The value's column needs no naming, so naming it alone says little. With a key's, it lays out the whole table.
    named = [*file.columns.values(), *file.where]
    if len(file.columns) == 1:
        named = [name for name in named if heading_key(name) != heading_key(VALUE)]
    return any(is_column(name) and not find_dimension(name, ids) for name in named)
