"""A TERM database as labelled arrays, in the dimension order of its HAR file."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from termwh.cge.algebra import Array, Flow
from termwh.cge.flows.margins import MarginFlow, SupplyFlow
from termwh.cge.flows.rows import MatrixFlow, UserFlow, UserLayout
from termwh.errors import InputError, some_of
from termwh.schema.arrays import ARRAYS
from termwh.schema.sets import FINAL_USERS, SOURCES

Elements = tuple[str, ...]

HOU, INV, GOV, EXP = range(-4, 0)  # positions among the users

# The attribute of Database that lists each index's labels.
LABELS_OF = {
    "c": "commodities",
    "s": "sources",
    "u": "users",
    "i": "industries",
    "o": "occupations",
    "m": "margins",
    "r": "regions",
    "d": "regions",
    "p": "regions",
    "h": "households",
    "y": "income_sources",
}
_INDEX_OF_KEY = {
    **{"commodity": "c", "source": "s", "user": "u", "industry": "i", "occupation": "o", "margin": "m"},
    **{"region": "d", "origin": "r", "destination": "d", "producer": "p", "household": "h", "income": "y"},
}
# The indices of each array in the register, such as "csrd" for trade.
INDICES = {array.name: "".join(_INDEX_OF_KEY[key] for key in array.keys) for array in ARRAYS}
# Optional headers and their indices. Each is the level of an index after earlier simulations, by which contributions
# add up over a chain of them. The index t runs over exports and imports.
INDEX_LEVELS = {"RCPI": "hd", "RPRM": "d", "RGDE": "d", "RGDP": "", "RTOT": "t"}
LARGE_ARRAYS = ("use", "tax", "make", "investment", "trade_margins", "margin_supply")
HOUSEHOLD_TOLERANCE = 1e-4  # of a region's household spending


class Database:
    """The sets, and an attribute for each array in the register. An optional array that is not given is None.

    `aliases` holds other spellings of labels: {"industries": {"FoodAndDrink": "Food and drink"}}. `merged` holds, in
    the same way, the aggregate that each label of a finer database went into. `index_levels` holds those of the
    headers in INDEX_LEVELS that the data has.

    Each of the LARGE_ARRAYS may be held as a Flow that stores fewer cells. Its attribute then spells out every cell
    anew each time, so code that must serve a large model reads `flow(name)`.
    """

    sources = SOURCES

    def __init__(
        self,
        *,
        commodities: Elements,
        industries: Elements,
        occupations: Elements,
        margins: Elements,
        regions: Elements,
        households: Elements = (),
        aliases: Mapping[str, Mapping[str, str]] | None = None,
        merged: Mapping[str, Mapping[str, str]] | None = None,
        index_levels: Mapping[str, Array] | None = None,
        **arrays: Any,
    ) -> None:
        self.commodities, self.industries, self.occupations = commodities, industries, occupations
        self.margins, self.regions, self.households = margins, regions, households
        self.aliases, self.merged, self.index_levels = aliases or {}, merged or {}, index_levels or {}
        self._flows: dict[str, Any] = {}
        for array in ARRAYS:
            values = arrays.pop(array.name, None)
            if isinstance(values, Flow):
                if array.name in LARGE_ARRAYS:
                    self._flows[array.name] = values
                    continue
                values = values.whole()
            if values is None and not array.is_optional:
                raise TypeError(f"A database needs the array {array.name}.")
            setattr(self, array.name, None if values is None else np.ascontiguousarray(values, dtype=np.float64))
        if arrays:
            raise TypeError(f"There is no array {some_of(arrays)}.")
        if ("use" in self._flows) != ("tax" in self._flows):  # they share a layout
            for name in self._flows.keys() & {"use", "tax"}:
                setattr(self, name, self._flows.pop(name).whole())

    def __getattr__(self, name: str) -> Any:
        if name not in LARGE_ARRAYS:
            raise AttributeError(f"a database has no {name}")
        cells = self._flows[name].whole().view()
        cells.flags.writeable = False  # a change would be lost
        return cells

    def has(self, name: str) -> bool:
        return name in LARGE_ARRAYS or getattr(self, name) is not None

    def flow(self, name: str) -> Any:
        """An array as a Flow, in the form that suits it."""
        if name not in LARGE_ARRAYS:
            return Flow(INDICES[name], getattr(self, name))
        if name not in self._flows:
            self._flows |= self._packed(name)
        return self._flows[name]

    def _packed(self, name: str) -> dict[str, Flow]:
        if name in ("use", "tax"):
            layout = UserLayout(self.use, self.tax)
            return {own: UserFlow(layout, layout.take(getattr(self, own))) for own in ("use", "tax")}
        if name == "trade_margins":
            return {name: MarginFlow.of("cs", "mrd", self.trade_margins)}
        if name == "margin_supply":
            return {name: SupplyFlow(self.margin_supply)}
        return {name: MatrixFlow.of("ci", "d", getattr(self, name))}

    def packed(self) -> "Database":
        """The same database, without the empty rows of its large arrays."""
        return self.changed(**{name: self.flow(name) for name in LARGE_ARRAYS})

    def purchases(self, user: int) -> Array:
        """(c,s,d): what a final user pays, with tax."""
        return self.flow("use").final[user] + self.flow("tax").final[user]

    def costs(self) -> Array:
        """(i,d): an industry's costs before production tax."""
        materials = self.flow("use").industries.total("id") + self.flow("tax").industries.total("id")
        return materials + self.labour.sum(axis=1) + self.capital + self.land

    def changed(self, **changes: Any) -> "Database":
        """A database with other sets or arrays, which shares the rest with this one."""
        own = {name: value for name, value in vars(self).items() if name != "_flows"}
        return Database(**own | self._flows | changes)

    @property
    def users(self) -> Elements:
        """The industries, then the final users, marked "(final)" where an industry has the same name."""
        taken = {industry.casefold() for industry in self.industries}
        return (*self.industries, *(f"{u} (final)" if u.casefold() in taken else u for u in FINAL_USERS))

    @property
    def income_sources(self) -> Elements:
        return (*self.occupations, "Capital", "Land")

    def labels(self, index: str) -> Elements:
        """The labels along one index. Without household types there is one household."""
        return tuple(getattr(self, LABELS_OF[index])) or (("Hou",) if index == "h" else ())

    def shape(self, name: str) -> tuple[int, ...]:
        """That which an array has by the sets."""
        return tuple(len(self.labels(index)) for index in INDICES[name])

    def updated_names(self) -> list[str]:
        """The arrays that a simulation changes."""
        return [array.name for array in ARRAYS if array.is_updated and self.has(array.name)]

    def updated_arrays(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in self.updated_names()}

    def cell(self, name: str, position: int) -> str:
        """Spell out one cell of an array, given its position in the flattened array."""
        indices = INDICES[name]
        where = np.unravel_index(position, self.shape(name))
        return f"{name}({', '.join(self.labels(index)[at] for index, at in zip(indices, where, strict=True))})"

    def validate(self) -> None:
        """Refuse arrays that the model cannot take. Whether they balance is for the audits to say."""
        if faults := list(self._shape_faults()) or list(self._value_faults()):
            raise InputError(*faults)

    def _shape_faults(self) -> Iterator[str]:
        for name in ("commodities", "industries", "regions"):
            if not getattr(self, name):
                yield f"The database has no {name}."
        if strangers := [margin for margin in self.margins if margin not in self.commodities]:
            yield f"The margins {some_of(strangers)} are not among the commodities. Add them, or correct the names."
        if len(self.households) > 1 and self.household_purchases is None:
            yield "The database lists household types but not their purchases. Add household_purchases."
        for name, indices in INDICES.items():
            values, shape = self._flows.get(name) or getattr(self, name), self.shape(name)
            if values is not None and values.shape != shape:
                sets = " × ".join(LABELS_OF[index] for index in indices)
                yield f"The database's {name} has shape {values.shape}, but {sets} is {shape}."

    def _value_faults(self) -> Iterator[str]:
        for array in ARRAYS:
            name = array.name
            if not self.has(name) or (name in LARGE_ARRAYS and np.isfinite(self.flow(name).total(""))):
                continue
            values = getattr(self, name)
            if not np.isfinite(values).all():
                yield f"{self.cell(name, int(np.isfinite(values).argmin()))} is not a finite number. Correct it."
            elif name.endswith("frisch") and not values.all():
                yield f"{self.cell(name, int(np.abs(values).argmin()))} is 0. A Frisch parameter is typically −2."
            elif array.parameter and name != "export_elasticity" and (values < 0).any():
                yield f"{self.cell(name, int(values.argmin()))} is {values.min():g}. It must be 0 or more."
        if self.household_purchases is not None:
            total = self.purchases(HOU).sum(axis=1)
            by_type = self.household_purchases.sum(axis=1)
            for c, d in np.argwhere(np.abs(by_type - total) > HOUSEHOLD_TOLERANCE * np.abs(total).sum(axis=0))[:1]:
                yield (
                    f"The household types of {self.regions[d]} spend {by_type[c, d]:g} on {self.commodities[c]}, but "
                    f"use and tax give {total[c, d]:g}. Scale household_purchases to that total."
                )
