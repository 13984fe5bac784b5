"""A table file, and the options that say how to read it."""

import codecs
import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from termwh.errors import InputError, suggest
from termwh.tables.addresses import column_index, parse_lines, parse_range
from termwh.tables.paths import resolve


@dataclass(frozen=True)
class TableFile:
    """The options are described in docs/table-files.md."""

    path: Path
    sheet: str | None = None
    range: str | None = None
    header_row: int | None = None
    label_column: str | None = None
    layout: str | None = None
    transpose: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    pattern: str | Mapping[str, str] | None = None
    skip: tuple[str, ...] = ()
    fill_down: bool = False
    keep_totals: bool = False
    add_repeats: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    scale: float = 1.0
    zero: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    negative_brackets: bool = False
    take_rows: str | None = None
    take_columns: str | None = None
    rename: Mapping[str, str] = field(default_factory=dict)
    header_rows: Mapping[str, int] = field(default_factory=dict)
    blocks: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # These are not settings: the caller passes what it already knows.
    known_labels: tuple[str, ...] = ()  # labels that the file is likely to hold, which show its code page
    data_labels: tuple[str, ...] = ()  # labels that are data even if they read like totals
    key_labels: Mapping[str, Collection[str]] = field(default_factory=dict)  # which show a key under another heading
    in_percent: bool = False  # the values are percentages, so that 2.5% is 2.5 and not 0.025
    checks_totals: bool = True  # false where a total need not be the sum of the rest, as beside suppressed cells

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", Path(self.path))

    @classmethod
    def from_settings(cls, name: str, entry: object, folder: Path | str) -> "TableFile":
        """Build from the settings entry `name`: a file name, or a table with `file` and options."""
        given = {"file": entry} if isinstance(entry, str) else entry
        if not isinstance(given, Mapping):
            raise InputError(f'{name} must be a file name in quotes, or a table such as {{ file = "use.xlsx" }}')
        options: dict[str, Any] = {}
        faults = [] if "file" in given else [f'{name} names no file; add file = "..."']
        for option, value in given.items():
            if option not in _OPTIONS:
                hint = suggest(option, _OPTIONS) or f" (the options are {', '.join(_OPTIONS)})"
                faults.append(f'{name}: unknown option "{option}"{hint}')
                continue
            convert, expected = _OPTIONS[option]
            try:
                options[option] = convert(value)
            except (ValueError, LookupError, OverflowError, re.error):
                faults.append(f"{name}: {option} must be {expected}, not {value!r}")
        if both := set(options.get("zero", ())) & set(options.get("missing", ())):
            faults.append(f'{name}: "{min(both)}" is in both zero and missing; keep it in one')
        if both := set(options.get("columns", ())) & set(options.get("constants", ())):
            faults.append(f"{name}: {min(both)} is in both columns and constants; keep it in one")
        faults += [f"{name}: {fault}" for fault in _faults_of_taking(given)]
        if "blocks" in given and "header_rows" not in given:
            faults.append(f"{name}: blocks goes with header_rows; add it, as in header_rows = {{ year = 4 }}")
        if "header_rows" in given:
            unused = [own for own in ("header_row", "label_column", "layout", "transpose", "take_rows") if own in given]
            unused += [
                f"{key} in columns"
                for key in options.get("columns", ())
                if key in ("value", *options.get("header_rows", ()))
            ]
            faults += [f"{name}: {option} has no use beside header_rows; remove it" for option in unused]
        if faults:
            raise InputError(*faults)
        return cls(resolve(Path(folder), options.pop("file"), name), **options)


def _faults_of_taking(given: Mapping[str, object]) -> list[str]:
    if given.keys().isdisjoint(("take_rows", "take_columns", "rename")):
        return []
    needed = ("take_rows", "take_columns", "header_row", "label_column")
    faults = [f"{', '.join(needed)} go together; add {option}" for option in needed if option not in given]
    unused = ("range", "layout", "columns", "where", "skip", "fill_down")
    return faults + [f"{option} has no use beside take_rows; remove it" for option in unused if option in given]


def _require(holds: object, value: Any) -> Any:
    if not holds:
        raise ValueError(value)
    return value


def _text(value: object) -> str:
    return _require(isinstance(value, str) and value.strip() and "\0" not in value, value)


def _label(value: object) -> str:
    # A TOML float is refused because 1.10 would arrive as 1.1.
    return str(_require(type(value) in (str, int), value)).strip()


def _labels(value: object) -> tuple[str, ...]:
    return tuple(map(_label, value if isinstance(value, list | tuple) else [value]))


def _table_of(convert: Callable[[object], Any]) -> Callable[[object], dict[str, Any]]:
    return lambda value: {key: convert(item) for key, item in _require(isinstance(value, Mapping), value).items()}


def _one_of(*choices: str) -> Callable[[object], str]:
    return lambda value: _require(value in choices, value)


def _switch(value: object) -> bool:
    return _require(isinstance(value, bool), value)


def _regex(value: object) -> str:
    return _require(re.compile(_text(value)).groups <= 1, value)


def _pattern(value: object) -> str | dict[str, str]:
    return _table_of(_regex)(value) if isinstance(value, Mapping) else _regex(value)


def _letters(value: object) -> str:
    letters = _text(value).strip().upper()
    return _require(column_index(letters) is not None, letters)


def _lines(of_columns: bool) -> Callable[[object], str]:
    return lambda value: _require(parse_lines(_label(value), of_columns), _label(value))


def _renames(value: object) -> dict[str, str]:
    labels = {place.upper(): label for place, label in _table_of(_label)(value).items()}
    return _require(all(place.isdecimal() or column_index(place) is not None for place in labels), labels)


def _encoding(value: object) -> str:
    name = codecs.lookup(_text(value)).name
    b"\xff".decode(name, "replace")  # fails for codecs that are not for text files
    return _require(name not in ("utf-7", "punycode") and "escape" not in name, value)


def _delimiter(value: object) -> str:
    char = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(value).lower(), value)
    return _require(isinstance(char, str) and len(char) == 1 and char not in '"\r\n\0', char)


def _scale(value: Any) -> float:
    return float(_require(type(value) in (int, float) and math.isfinite(value) and value != 0, value))


_OPTIONS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "file": (_text, "a file name in quotes"),
    "sheet": (_label, "the name of a sheet"),
    "range": (lambda value: _require(parse_range(_text(value)), value), 'a range such as "B5:H20"'),
    "header_row": (lambda value: _require(type(value) is int and value >= 0, value), "a row number, or 0 for none"),
    "header_rows": (
        _table_of(lambda value: _require(type(value) is int and value > 0, value)),
        "a table of row numbers such as { sector = 2, period = 3 }",
    ),
    "blocks": (_table_of(_labels), 'a table such as { region = ["North", "South"] }'),
    "label_column": (_letters, 'a column letter such as "A"'),
    "take_rows": (_lines(False), 'row numbers such as "10:119, 122, 127:132"'),
    "take_columns": (_lines(True), 'column letters such as "C:CE, CH", or "C:CE/3" for every third'),
    "rename": (_renames, 'a table of column letters or row numbers, such as { CH = "Households", 127 = "Wages" }'),
    "layout": (_one_of("long", "matrix"), '"long" or "matrix"'),
    "transpose": (_switch, "true or false"),
    "columns": (_table_of(_label), 'a table such as { region = "State", value = "D" }'),
    "constants": (_table_of(_label), 'a table such as { indicator = "gdp" }'),
    "where": (_table_of(_labels), 'a table such as { year = 2017, flow = ["exports", "imports"] }'),
    "pattern": (_pattern, r"a regular expression with at most one group, such as '^(\d+)', or a table of them"),
    "skip": (_labels, 'a list of labels such as ["T001", "US"]'),
    "fill_down": (_switch, "true or false"),
    "keep_totals": (_switch, "true or false"),
    "add_repeats": (_switch, "true or false"),
    "encoding": (_encoding, 'the name of an encoding such as "cp1252"'),
    "delimiter": (_delimiter, 'one character such as ";", or "tab" or "space"'),
    "decimal": (_one_of(".", ","), '"." or ","'),
    "scale": (_scale, "a number other than 0, such as 0.001"),
    "zero": (_labels, 'a list of marks such as ["-"]'),
    "missing": (_labels, 'a list of marks such as ["(D)", ".."]'),
    "flags": (_labels, 'a list of marks such as ["p", "*"]'),
    "negative_brackets": (_switch, "true or false"),
}
