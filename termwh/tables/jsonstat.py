"""JSON-stat, as a dataset of version 2.0 or a bundle of version 1, to a long grid."""

import json
import math
import re
from typing import Any

import numpy as np

from termwh.errors import InputError, some_of
from termwh.tables.grid import Grid, as_label, object_array, quoted
from termwh.tables.observations import Observations, check_dimensions, long_grid
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn

MOST_CHARACTERS = 100_000_000
MOST_ITEMS = 5_000_000
MOST_LEVELS = 64
MOST_POSITIONS = 10**18  # all combinations of codes, which a sparse file need not list

_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{])')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_UNWRITABLE = re.compile("[\0\ud800-\udfff]")
_LARGEST = 1e100


class _Damage(Exception):
    """What keeps a document from being JSON-stat."""


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def read_jsonstat(text: str, file: TableFile) -> Grid:
    name = file.path.name
    dataset = _dataset(_parse(text, name), file)
    try:
        described = _member(dataset, "dimension", dict)
        frame = dataset if "id" in dataset else described  # version 1 keeps id and size among the dimensions
        ids, sizes = _member(frame, "id", list), _member(frame, "size", list)
        if not all(isinstance(id_, str) for id_ in ids):
            raise _Damage('"id" is not a list of names')
        check_dimensions(name, [_text(id_) for id_ in ids])
        categories = {_text(id_): _categories(id_, _member(described, id_, dict)) for id_ in ids}
        counts = [len(codes) for codes, _ in categories.values()]
        if sizes != counts:
            raise _Damage(f'"size" does not agree with the numbers of codes, which are {counts}')
        if (total := math.prod(counts)) > MOST_POSITIONS:
            raise InputError(f"{name} has over {MOST_POSITIONS:.0e} combinations of codes, the limit; download less")
        positions, values, flags = _observations(dataset, total)
    except _Damage as damage:
        raise InputError(f"{name} is not sound JSON-stat: {damage}; download it again") from None
    dimensions, stride = {}, total
    for id_, (codes, _) in categories.items():
        stride //= max(len(codes), 1)
        dimensions[id_] = LabelColumn((positions // stride % len(codes)).astype(np.int32), object_array(codes))
    title = dataset.get("label")
    names = {id_: labels for id_, (_, labels) in categories.items()}
    found = Observations(name, dimensions, values, flags)
    return long_grid(found, file, _text(title) if isinstance(title, str) else "", names)


def _parse(text: str, name: str) -> Any:
    """Measure the document first, since a few bytes of JSON can take much memory, or the whole stack."""
    smaller = "download fewer countries or years, or download it as TSV"
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{name} has more than the limit of {MOST_CHARACTERS:,} characters of JSON; {smaller}")
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    signs = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), dtype=np.uint8)
    quotes = signs == ord('"')
    signs = signs[~(np.logical_xor.accumulate(quotes) | quotes)]
    if len(signs) > MOST_ITEMS:
        raise InputError(f"{name} has more than the limit of {MOST_ITEMS:,} items of JSON; {smaller}")
    steps = np.isin(signs, list(b"[{")).astype(np.int8) - np.isin(signs, list(b"]}"))
    if np.cumsum(steps).max(initial=0) > MOST_LEVELS:
        raise InputError(f"{name} is nested beyond the limit of {MOST_LEVELS} levels; download it as JSON-stat")
    try:
        # Whole numbers of any length are slow to read, and may not fit a float.
        return json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, character {error.colno}: the JSON is damaged or cut short; download it again"
        ) from None


def _dataset(document: Any, file: TableFile) -> dict[str, Any]:
    def is_dataset(entry: object) -> bool:
        return isinstance(entry, dict) and "dimension" in entry and "value" in entry

    name = file.path.name
    members = {name: document} if is_dataset(document) else document if isinstance(document, dict) else {}
    datasets = {_text(key): entry for key, entry in members.items() if is_dataset(entry)}
    if not datasets:
        raise InputError(
            f'{name} is JSON, but not a JSON-stat dataset with "dimension" and "value"; '
            "download the table as JSON-stat, SDMX-CSV or TSV"
        )
    if file.sheet is None and len(datasets) == 1:
        return next(iter(datasets.values()))
    if file.sheet is not None and is_dataset(document):
        raise InputError(f"{name} is one dataset, so it has no sheets; remove the option sheet")
    if file.sheet not in datasets:
        raise InputError(f"{name} holds the datasets {some_of(map(quoted, datasets))}; name one with the option sheet")
    return datasets[file.sheet]


def _member(parent: dict[str, Any], key: str, kind: type) -> Any:
    if not isinstance(parent.get(key), kind):
        raise _Damage(f"{quoted(_text(key))} is absent or is not {'a list' if kind is list else 'an object'}")
    return parent[key]


def _text(text: str) -> str:
    return as_label(_UNWRITABLE.sub("\ufffd", text))


def _categories(id_: str, dimension: dict[str, Any]) -> tuple[list[str], dict[str, str]]:
    """Return the codes in their order, and the label of each that has one."""
    category = _member(dimension, "category", dict)
    labels = category["label"] if isinstance(category.get("label"), dict) else {}
    index = category.get("index", list(labels))
    if isinstance(index, dict):
        by_position = {at: code for code, at in index.items() if type(at) is float}
        index = [by_position.get(at) for at in range(len(index))]
    if not isinstance(index, list) or not all(type(code) in (str, float) for code in index):
        raise _Damage(f"the index of {quoted(_text(id_))} does not give each code a position of its own")
    codes = [_text(as_label(code)) for code in index]
    if len(set(codes)) < len(codes):
        raise _Damage(f"the index of {quoted(_text(id_))} has a code twice")
    return codes, {_text(code): _text(label) for code, label in labels.items() if isinstance(label, str)}


def _observations(dataset: dict[str, Any], total: int) -> tuple[np.ndarray, np.ndarray, LabelColumn]:
    """Return the positions that have a value or a status, in order, with the value and the status of each."""
    value_at, given = _entries(dataset, "value", total)
    status = dataset.get("status") or {}
    if isinstance(status, str) or (isinstance(status, list) and len(status) == 1):
        status_at, stated = value_at, [status if isinstance(status, str) else status[0]] * len(value_at)
    else:
        status_at, stated = _entries({"status": status}, "status", total)
    positions = np.union1d(value_at, status_at)
    values, flags = np.full(len(positions), np.nan), np.full(len(positions), "", dtype=object)
    values[np.searchsorted(positions, value_at)] = [_number(value) for value in given]
    flags[np.searchsorted(positions, status_at)] = object_array(
        _UNWRITABLE.sub("", flag) if isinstance(flag, str) else "" for flag in stated
    )
    return positions, values, LabelColumn.of(flags)


def _entries(dataset: dict[str, Any], key: str, total: int) -> tuple[np.ndarray, list[Any]]:
    entries = dataset[key]
    if isinstance(entries, list):
        if len(entries) != total:
            raise _Damage(f'"{key}" has {len(entries):,} entries, but the dimensions call for {total:,}')
        return np.arange(total, dtype=np.int64), entries
    entries = _member(dataset, key, dict)
    for at in entries:
        if not (at.isascii() and at.isdigit() and len(at) < 20 and int(at) < total and str(int(at)) == at):
            raise _Damage(f'"{key}" has the position {quoted(_text(at))}, but the dimensions have {total:,} cells')
    return np.fromiter(map(int, entries), dtype=np.int64), list(entries.values())


def _number(value: object) -> float:
    """Some publishers put numbers in quotes, and write a mark such as ".." for a missing one."""
    if value is None or (isinstance(value, str) and not any(map(str.isdigit, value))):
        return math.nan
    try:
        number = float(value) if isinstance(value, str | float) else math.inf
    except ValueError:
        number = math.inf
    if abs(number) > _LARGEST:
        raise _Damage(f'"value" holds {quoted(_text(str(value)))}, which is not a number or is too large')
    return number
