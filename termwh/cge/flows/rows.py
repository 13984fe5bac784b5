"""Flows that leave out their empty rows. What a nation's industry does not buy or make, no region's does."""

from functools import cached_property
from math import prod
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from termwh.cge.algebra import CELLS, ZERO, Array, Change, Flow
from termwh.cge.flows.products import FilledPairs, Products
from termwh.schema.sets import FINAL_USERS

Positions = NDArray[np.intp]


class RowLayout:
    """The rows that an array stores. A row fixes the leading indices, and has every cell of the others."""

    def __init__(self, leading: str, trailing: str, shape: tuple[int, ...], rows: Positions) -> None:
        self.leading, self.trailing, self.shape, self.rows = leading, trailing, shape, rows
        self.sizes = dict(zip(leading + trailing, shape, strict=True))
        self.places = dict(zip(leading, np.unravel_index(rows, shape[: len(leading)]), strict=True))
        self._groups: dict[str, tuple[Positions | slice, Positions, Positions]] = {}

    def numbers(self, indices: str) -> Positions:
        """Each row's position in a flattened array over some leading indices."""
        return np.asarray(np.ravel_multi_index([self.places[i] for i in indices], [self.sizes[i] for i in indices]))

    def groups(self, indices: str) -> tuple[Positions | slice, Positions, Positions]:
        """The order that brings rows with the same indices together, and each group's number and first row."""
        if indices not in self._groups:
            numbers = self.numbers(indices)
            order = slice(None) if (np.diff(numbers) >= 0).all() else np.argsort(numbers, kind="stable")
            self._groups[indices] = order, *np.unique(numbers[order], return_index=True)
        return self._groups[indices]

    def take(self, array: Array) -> Array:
        """The stored rows of an array with every cell."""
        return array[tuple(self.places.values())]

    @cached_property
    def pairs(self) -> FilledPairs:
        shape = prod(self.shape[:-2]), *self.shape[-2:]
        return FilledPairs(self.numbers(self.leading[:-1]), self.places[self.leading[-1]], shape)  # type: ignore[arg-type]


class RowFlow(Flow):
    """`values` is (rows, trailing indices…)."""

    def __init__(self, layout: RowLayout, values: Array) -> None:
        self.layout, self.values = layout, values
        self._begin(layout.leading + layout.trailing, layout.shape)

    @classmethod
    def of(cls, leading: str, trailing: str, array: Array) -> Self:
        rows = np.flatnonzero(array.any(axis=tuple(range(len(leading), array.ndim))))
        layout = RowLayout(leading, trailing, array.shape, rows)
        return cls(layout, layout.take(array))

    def at(self, change: Change, given: str) -> Change:
        if change is ZERO or given == CELLS:
            return change
        places = tuple(self.layout.places[index] for index in given if index in self.layout.leading)
        by_row = change[places] if places else change[None]
        return by_row[:, *(slice(None) if index in given else None for index in self.layout.trailing)]

    def add_up(self, cells: Change, kept: str) -> Change:
        """Σ of an amount in each stored cell, over all indices but those kept."""
        if cells is ZERO:
            return ZERO
        layout = self.layout
        leading = "".join(index for index in kept if index in layout.leading)
        trailing = kept[len(leading) :]
        if not leading:
            return np.einsum(f"z{layout.trailing}->{trailing}", cells)
        cells = np.einsum(f"z{layout.trailing}->z{trailing}", cells)
        order, groups, starts = layout.groups(leading)
        sums = np.zeros((prod(layout.sizes[index] for index in leading), *cells.shape[1:]))
        sums[groups] = cells[order] if groups.size == len(cells) else np.add.reduceat(cells[order], starts)
        return sums.reshape([layout.sizes[index] for index in kept])

    def position(self, stored: Any) -> Any:
        width = prod(self.values.shape[1:])
        return self.layout.rows[stored // width] * width + stored % width

    def slab(self, span: slice) -> Array:
        part, count = self.values[..., span], len(self.layout.leading)
        full = np.zeros((prod(self.shape[:count]), *part.shape[1:]))
        full[self.layout.rows] = part
        return full.reshape(*self.shape[:count], *part.shape[1:])

    def whole(self) -> Array:
        return self.slab(slice(None))

    def with_values(self, values: Array) -> Self:
        return type(self)(self.layout, values)

    def _total(self, kept: str) -> Array:
        return self.add_up(self.values, kept)

    def _sum(self, change: Array, given: str, kept: str) -> Array:
        return self.add_up(self.values * self.at(change, given), kept)


class MatrixFlow(RowFlow):
    """A matrix for each region, such as "csid". Its sums "id->csd" and "csd->id" are fast, for a change in full."""

    @cached_property
    def _products(self) -> Products:
        return self.layout.pairs.products(self.values)

    @cached_property
    def _sides(self) -> tuple[str, str]:
        return self.indices[:-2] + self.indices[-1], self.indices[-2:]

    def _sum(self, change: Array, given: str, kept: str) -> Array:
        if (given, kept) == self._sides:
            return self._products.to_columns(change.reshape(-1, self.shape[-1]))
        if (kept, given) == self._sides:
            return self._products.to_rows(change).reshape(*self.shape[:-2], self.shape[-1])
        return super()._sum(change, given, kept)

    def _total(self, kept: str) -> Array:
        for given, other in (self._sides, self._sides[::-1]):
            if set(kept) <= set(other):
                if kept != other:
                    return self.over(other).total(kept)
                return self._sum(np.ones([self.layout.sizes[index] for index in given]), given, kept)
        return super()._total(kept)


class UserLayout(RowLayout):
    """Of USE and TAX: the rows of industries that have either, then all those of each final user in turn."""

    def __init__(self, use: Array, tax: Array) -> None:
        commodities, sources, users, regions = use.shape
        count = users - len(FINAL_USERS)
        filled = np.asarray(use[:, :, :count].any(axis=3) | tax[:, :, :count].any(axis=3))
        self.industries = RowLayout("csi", "d", (commodities, sources, count, regions), np.flatnonzero(filled))
        numbers = np.arange(commodities * sources * users).reshape(use.shape[:3])
        rows = np.concatenate([numbers[:, :, :count][filled], np.moveaxis(numbers[:, :, count:], 2, 0).ravel()])
        super().__init__("csu", "d", use.shape, rows)
        row_of = np.full(filled.shape, -1)
        row_of[filled] = np.arange(self.industries.rows.size)
        self.other_source = row_of[:, ::-1][filled]  # each industry row's partner, or −1


class UserFlow(RowFlow):
    """A flow over "csud", whose industries make a matrix."""

    layout: UserLayout

    @cached_property
    def industries(self) -> MatrixFlow:
        return MatrixFlow(self.layout.industries, self.values[: self.layout.industries.rows.size])

    @property
    def final(self) -> Array:
        """(final user, c, s, d)."""
        return self.final_part(self.values)

    def final_part(self, cells: Change) -> Change:
        if cells is ZERO:
            return ZERO
        return cells[self.layout.industries.rows.size :].reshape(len(FINAL_USERS), *self.shape[:2], self.shape[3])

    def industry_part(self, cells: Change) -> Change:
        """(c,s,i,d), with every cell."""
        return ZERO if cells is ZERO else self.with_values(cells).industries.whole()

    def joined(self, industries: Change, final: Change) -> Change:
        """One value for each stored cell, from those of the industries' and of the final users'."""
        if industries is ZERO and final is ZERO:
            return ZERO
        cells = np.empty_like(self.values)
        cells[: self.layout.industries.rows.size] = 0.0 if industries is ZERO else industries
        self.final_part(cells)[...] = 0.0 if final is ZERO else final
        return cells

    def other_source(self) -> Array:
        """For each cell of an industry, what it buys of the same good from the other source."""
        partners = self.layout.other_source
        other = self.values[partners]
        other[partners < 0] = 0.0
        return other

    def add_up(self, cells: Change, kept: str) -> Change:
        if cells is ZERO or "u" in kept or kept in ("", "d"):
            return super().add_up(cells, kept)
        industries = self.industries.add_up(cells[: self.layout.industries.rows.size], kept)
        return industries + np.einsum(f"fcsd->{kept}", self.final_part(cells))

    def _total(self, kept: str) -> Array:
        if kept == "csd":
            return self.industries.total(kept) + self.final.sum(axis=0)
        return super()._total(kept)
