"""Taking one table out of a cube: which dimensions are its keys, and which code stands for each of the others."""

import json
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from termwh.errors import some_of, suggest
from termwh.tables.grid import Cube, Grid, folded, heading_key, object_array, quoted
from termwh.tables.headings import Spellings
from termwh.tables.observations import PRODUCT_PREFIX, TIME_IDS, find_dimension, meets
from termwh.tables.options import TableFile
from termwh.tables.rows import LabelColumn, cut_labels

SUBTOTALS = {"total", "cpa_total"}

# Ids as heading keys, the surest first. A symmetric table has products, or industries, on both sides.
_ROWS = (re.compile("(?:prd|ind)(?:ava|amo)|prodna|trows2?"), re.compile("(?:prd|prod|cpa|commodit).*"))
_COLUMNS = (re.compile("(?:prd|ind)use|indimpv|tcols2?"), re.compile("ind(?!ic).*|nace.*|activity"))
_PLACES = (re.compile("geo|refarea|country"),)
_UNIT_IDS = ("unit", "unitmeasure")
_YEAR = re.compile(r"(?:19|20)\d\d")

# Previous-year prices, chain-linked volumes, percentages, indices and amounts per head do not add up as a table must.
_UNFIT_UNIT = re.compile(r"PYP|CLV|(?:^|_)(?:PC|PD|PT|I\d)|HAB|PREVIOUS|PERCENT|CHAIN|INDEX|%")
_PREFERRED_UNITS = tuple(map(re.compile, ("^MIO_EUR$", "^MIO_NAC$", "EUR", "NAC|XDC|NATIONAL CURRENCY", "")))


class CubeSlicer:
    """Follows the options, and the conventions of Eurostat's tables where they are silent."""

    def __init__(
        self, grid: Grid, cube: Cube, file: TableFile, spellings: Spellings, optional: Collection[str]
    ) -> None:
        self.grid, self.file, self.spellings, self.optional = grid, file, spellings, optional
        self.keys = [key for key in spellings if key != "value" and key not in file.constants]
        self.dimensions = {
            id_: LabelColumn(pd.Index(codes, dtype=object).get_indexer(grid.cells[1:, at]), object_array(codes))
            for at, (id_, codes) in enumerate(cube.codes.items())
        }
        self.kept = np.ones(len(grid.cells) - 1, dtype=bool)
        self.claimed: dict[str, str] = {}  # the dimension of each key
        self.conditions: dict[str, str] = {}  # the dimension that each entry of the option where is about

    def select(self) -> tuple[np.ndarray, dict[str, LabelColumn]]:
        """Return the rows of the table, in the order of the keys' codes, and the labels of each key."""
        self._claim_by_name()
        for name in self.file.where:
            if name not in self.keys:
                self._restrict(name, self._named(name, "where"))
        self._choose_defaults()
        self._claim_by_convention()
        self._claim_in_order()
        labels = {key: self._labels(key) for key in self.keys if key in self.claimed}
        for name in self.file.where:
            if name in self.keys:
                if name not in labels:
                    raise self.grid.error(f'the option where names "{name}", but no dimension holds it; remove it')
                self._restrict(name, self.claimed[name], labels[name])
        self._check_settled()
        for key, found in labels.items():
            self._pass_over(key, found)
        rows = np.flatnonzero(self.kept)
        rows = rows[np.lexsort([rows, *(found.codes[rows] for found in reversed(labels.values()))])]
        return rows + 1, {key: found.take(rows) for key, found in labels.items()}

    def columns(self) -> dict[str, int]:
        return {key: list(self.dimensions).index(id_) for key, id_ in self.claimed.items()}

    def _codes(self, id_: str) -> list[str]:
        """Return the codes of a dimension that still have values."""
        column = self.dimensions[id_]
        return list(column.names[np.unique(column.codes[self.kept])])

    def _free(self) -> list[str]:
        return [id_ for id_ in self.dimensions if id_ not in self.claimed.values()]

    def _unplaced(self) -> list[str]:
        return [key for key in self.keys if key not in self.claimed]

    def _listed(self) -> str:
        return f"the dimensions are {some_of(map(quoted, self.dimensions), 12)}"

    def _named(self, name: str, option: str) -> str:
        if (id_ := find_dimension(name, self.dimensions)) is None:
            hint = suggest(name, [*self.dimensions, *self.keys])
            raise self.grid.error(f'the option {option} names "{name}", which is no dimension{hint}; {self._listed()}')
        return id_

    def _restrict(self, name: str, id_: str, *spellings: LabelColumn) -> None:
        self.conditions[name] = id_
        self.kept &= meets(self.grid.places.source, name, self.file.where[name], self.dimensions[id_], *spellings)
        if not self.kept.any():
            raise self.grid.error("no value meets all the conditions of the option where; loosen them")

    def _claim_by_name(self) -> None:
        for key, name in self.file.columns.items():
            if key != "value":
                self.claimed[key] = self._named(name, "columns")
            elif (time := find_dimension("time", self.dimensions)) and name in self.dimensions[time].names:
                self.kept &= self.dimensions[time].among({name.casefold()})  # a TSV file has a column for each year
            elif heading_key(name) not in ("value", "obsvalue"):
                raise self.grid.error(
                    f'the option columns names "{name}" for value, but the file has only one kind of value; remove it, '
                    f"and choose codes with the option where ({self._listed()})"
                )
        for count in (1, None):
            for key in self._unplaced():
                for id_ in self._free():
                    # Eurostat's "sector" is the institutional one, of which a download mostly has one.
                    if heading_key(id_) in self.spellings[key][:count] and len(self._codes(id_)) > 1:
                        self.claimed.setdefault(key, id_)

    def _choose_defaults(self) -> None:
        for id_ in self._free():
            codes = self._codes(id_)
            if len(codes) < 2 or id_ in self.conditions.values():
                continue
            chosen = None
            if heading_key(id_) == "stkflow":
                chosen = next((code for code in codes if code.casefold() == "total"), None)
            elif heading_key(id_) in _UNIT_IDS:
                chosen = preferred_unit(codes)
            if chosen is not None:
                self.kept &= self.dimensions[id_].among({chosen.casefold()})
                others = some_of(quoted(code) for code in codes if code != chosen)
                self.grid.note(f"took the {id_} {quoted(chosen)} and not {others}; the option where chooses another")

    def _claim_by_convention(self) -> None:
        self._claim(_PLACES, ["district", "region"])
        self._claim(_ROWS, ["commodity"])
        self._claim(_COLUMNS, ["industry", "user", "sector"])
        self._claim(_ROWS, self._unplaced()[:1])
        self._claim(_COLUMNS, self._unplaced()[:1])

    def _claim(self, kinds: tuple[re.Pattern[str], ...], keys: list[str]) -> None:
        key = next((key for key in keys if key in self._unplaced()), None)
        ids = [id_ for kind in kinds for id_ in self._free() if kind.fullmatch(heading_key(id_))]
        if key in self.optional:
            ids = [id_ for id_ in ids if not folded(self._codes(id_)) <= SUBTOTALS]
        if key and ids:
            self.claimed[key] = max(ids, key=lambda id_: len(self._codes(id_)) > 1)

    def _claim_in_order(self) -> None:
        """Keys that are left take the largest dimensions that are left, in the file's order."""
        sizes = {id_: len(self._codes(id_)) for id_ in self._free() if not self._is_a_choice(id_)}
        varying = [id_ for id_, size in sizes.items() if size > 1]
        keys = self._unplaced()
        if len(varying) < len(keys):
            keys = [key for key in keys if key not in self.optional]
        largest = sorted(varying, key=lambda id_: -sizes[id_])[: len(keys)]
        if len(largest) < len(keys):
            example = ", ".join(f'{key} = "..."' for key in keys)
            raise self.grid.error(
                f"no dimension clearly holds the {' or the '.join(keys)}; {self._listed()}; "
                f"set columns = {{ {example} }}, or give a label with the option constants"
            )
        taken = dict(zip(keys, (id_ for id_ in varying if id_ in largest), strict=True))
        self.claimed |= taken
        if taken:
            pairs = some_of(f"{quoted(id_)} for the {key}" for key, id_ in taken.items())
            self.grid.note(f"took the dimension {pairs}; the option columns chooses otherwise")

    def _is_a_choice(self, id_: str) -> bool:
        """Whether this is a year, a country, a unit or the like, of which a table has one."""
        key = heading_key(id_)
        is_known = key in (*TIME_IDS, *_UNIT_IDS, "freq", "stkflow") or any(kind.fullmatch(key) for kind in _PLACES)
        return is_known or all(map(_YEAR.fullmatch, self._codes(id_)))

    def _check_settled(self) -> None:
        added = self.conditions.values() if self.file.add_repeats else ()
        several = {id_: codes for id_ in self._free() if id_ not in added and len(codes := self._codes(id_)) > 1}
        if not several:
            return
        # The example is of codes that have values together, and of the latest year.
        example, rows = {}, self.kept.copy()
        for id_, codes in several.items():
            column = self.dimensions[id_]
            left = column.names[np.unique(column.codes[rows])]
            example[id_] = max(left) if all(map(_YEAR.match, codes)) else left[0]
            rows &= column.among({example[id_].casefold()})
        held = " and ".join(f"{id_} ({some_of(codes)})" for id_, codes in several.items())
        entries = ", ".join(
            f"{_toml_key(id_)} = {json.dumps(code, ensure_ascii=False)}" for id_, code in example.items()
        )
        raise self.grid.error(f"there is more than one {held}; choose by adding where = {{ {entries} }}")

    def _labels(self, key: str) -> LabelColumn:
        whole = self.dimensions[self.claimed[key]]
        if (labels := cut_labels(self.file, key, whole)) is not whole:
            return labels
        return LabelColumn(whole.codes, object_array(PRODUCT_PREFIX.sub("", code) for code in whole.names))

    def _pass_over(self, key: str, labels: LabelColumn) -> None:
        """Apply skip, and drop TOTAL unchecked: it sums only the sectors, which a dimension holds at several levels."""
        id_, skip = self.claimed[key], folded(self.file.skip)
        whole = self.dimensions[id_]
        self.kept &= ~(labels.among(skip) | whole.among(skip))
        if self.file.keep_totals or id_ in self.conditions.values():
            return
        wanted = folded(self.file.data_labels)
        totals = self.kept & whole.among(SUBTOTALS) & ~(labels.among(wanted) | whole.among(wanted))
        if totals.any() and (self.kept & ~totals).any():
            self.kept &= ~totals
            self.grid.note(f"passed over the {key} {quoted(whole[int(totals.argmax())])}, as a subtotal")


def preferred_unit(codes: list[str]) -> str | None:
    fit = [code for code in codes if not _UNFIT_UNIT.search(code.upper())]
    for kind in _PREFERRED_UNITS:
        if found := [code for code in fit if kind.search(code.upper())]:
            return found[0] if len(found) == 1 else None
    return None


def _toml_key(name: str) -> str:
    return name if re.fullmatch("[A-Za-z0-9_-]+", name) else json.dumps(name, ensure_ascii=False)
