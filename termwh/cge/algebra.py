"""Weighted sums and means over database flows, which skip all work on variables that do not move."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from termwh.cge.cores import for_each, pieces

Array = NDArray[np.float64]
Change = Any  # an array of changes, or ZERO
Terms = Mapping[str, Change]  # parts of a sum or a product, by their indices
_SHARED_FROM_CELLS = 500_000
CELLS = "*"  # in place of indices: one value for each cell that a flow stores


class _Zero:
    """An array of zeros of any shape, at no cost. Most shifters are zero in most simulations."""

    __array_ufunc__ = None  # makes NumPy defer to the reflected operators below

    def _other(self, other: Change) -> Change:
        return other

    def _self(self, other: object = None) -> "_Zero":
        return self

    def sum(self, axis: int | tuple[int, ...] | None = None) -> "_Zero":
        return self

    def __sub__(self, other: Change) -> Change:
        return -other

    __add__ = __radd__ = __rsub__ = _other
    __mul__ = __rmul__ = __truediv__ = __rmatmul__ = __getitem__ = __neg__ = _self
    T = property(_self)
    __iter__ = None  # indexing never ends, so iteration must not fall back on it


ZERO: Change = _Zero()


def ratio(top: Array | float, bottom: Array, empty: float = 0.0) -> Array:
    """top / bottom, and `empty` where bottom is 0."""
    result = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), empty)
    return np.divide(top, bottom, out=result, where=bottom != 0)


def dense(change: Change, shape: tuple[int, ...]) -> Array:
    """The change as an array of the full shape."""
    if change is ZERO:
        return np.zeros(shape)
    if change.shape == shape:
        return change
    full = np.empty(shape)
    full[...] = change
    return full


def stack(parts: list[Change], axis: int = 0) -> Change:
    """Join changes of one shape along a new axis."""
    moving = [part for part in parts if part is not ZERO]
    if not moving:
        return ZERO
    shape = np.shape(moving[0])
    joined = np.empty((*shape[:axis], len(parts), *shape[axis:]))
    for at, part in enumerate(parts):
        joined[(slice(None),) * axis + (at,)] = 0.0 if part is ZERO else part
    return joined


def with_nation(regional: Change, national: Change, regions: int) -> Change:
    """A result for each region, followed by the nation's."""
    if regional is ZERO and national is ZERO:
        return ZERO
    return np.append(dense(regional, (regions,)), dense(national, ()))


class Flow:
    """Database values with named indices, as weights.

    A pattern such as "id->cd" gives the indices of the change, then those of the result; the rest are summed over.
    This class stores every cell. Those in `flows` store fewer, or only factors, and answer the same questions.
    """

    def __init__(self, indices: str, values: Array) -> None:
        self.values = values
        self._begin(indices, values.shape)

    def _begin(self, indices: str, shape: tuple[int, ...]) -> None:
        self.indices, self.shape = indices, shape
        self._totals: dict[str, Array] = {}
        self._inverses: dict[str, Array] = {}
        self._empties: dict[str, NDArray[np.bool_]] = {}

    @property
    def size(self) -> int:
        """How many numbers it stores."""
        return self.values.size

    def total(self, kept: str) -> Array:
        """Σ flow, over all indices but those kept."""
        if kept == self.indices:
            return self.whole()
        if kept not in self._totals:
            self._totals[kept] = self._total(kept)
        return self._totals[kept]

    def over(self, kept: str) -> "Flow":
        """The smaller flow that keeps only some indices."""
        return Flow(kept, self.total(kept))

    def sum(self, change: Change, pattern: str) -> Change:
        """Σ flow · change."""
        return ZERO if change is ZERO else self._sum(change, *pattern.split("->"))

    def per(self, amount: Change, kept: str, empty: Change = ZERO) -> Change:
        """amount / Σ flow, and `empty` where there is no flow."""
        if amount is not ZERO:
            if kept not in self._inverses:
                self._inverses[kept] = ratio(1.0, self.total(kept))
            amount = amount * self._inverses[kept]
        if empty is ZERO:
            return amount
        is_empty = self._empty_cells(kept)
        if amount is ZERO or np.ndim(empty) or np.shape(amount) != is_empty.shape or not is_empty.ndim:
            return amount + is_empty * empty
        np.copyto(amount, empty, where=is_empty)  # the usual case, in one pass over the large arrays
        return amount

    def mean(self, change: Change, pattern: str, empty: Change = ZERO) -> Change:
        """Σ flow · change / Σ flow, and `empty` where there is no flow."""
        return self.per(self.sum(change, pattern), pattern.partition(">")[2], empty)

    def at(self, change: Change, given: str) -> Change:
        """A change over some indices, laid out so that it combines with `values` cell by cell."""
        if change is ZERO or given in (CELLS, self.indices):
            return change
        return change[tuple(slice(None) if index in given else None for index in self.indices)]

    def position(self, stored: Any) -> Any:
        """Where one or more cells of the flattened `values` lie in the flattened whole."""
        return stored

    def slab(self, span: slice) -> Array:
        """Every cell, for part of the last index."""
        return self.values[..., span]

    def whole(self) -> Array:
        """Every cell. For a large flow that is stored more thriftily, this can be huge."""
        return self.values

    def explicit(self) -> "Flow":
        """The same flow with `values`, which one that is stored as factors lacks."""
        return self

    def with_values(self, values: Array) -> "Flow":
        """Another flow in the same cells."""
        return Flow(self.indices, values)

    def scaled(self, factors: Terms) -> "Flow":
        """The flow times each factor."""
        values = self.values
        for given, factor in factors.items():
            values = np.multiply(values, self.at(factor, given), out=None if values is self.values else values)
        return self.with_values(values)

    def _total(self, kept: str) -> Array:
        return np.einsum(f"{self.indices}->{kept}", self.values)

    def _sum(self, change: Array, given: str, kept: str) -> Array:
        pattern, first = f"{self.indices},{given}->{kept}", self.indices[:1]
        if self.values.size < _SHARED_FROM_CELLS or given[:1] != first or len(change) != len(self.values):
            return np.einsum(pattern, self.values, change)
        spans = pieces(len(self.values), self.values.size, most=8)
        if kept[:1] != first:
            return np.sum(for_each(lambda span: np.einsum(pattern, self.values[span], change[span]), spans), axis=0)
        result = np.empty([self.shape[self.indices.index(index)] for index in kept])
        for_each(lambda span: np.einsum(pattern, self.values[span], change[span], out=result[span]), spans)
        return result

    def _empty_cells(self, kept: str) -> NDArray[np.bool_]:
        if kept not in self._empties:
            self._empties[kept] = np.asarray(self.total(kept) == 0)
        return self._empties[kept]


class Factored(Flow, ABC):
    """A flow that is a product of smaller arrays, and so has no `values`."""

    def whole(self) -> Array:
        return self.slab(slice(None))

    @abstractmethod
    def single_slabs(self) -> Iterator[NDArray[np.float32]]:
        """Every cell as a HAR file has it: in single precision and Fortran order, for each value of the last index."""

    def _total(self, kept: str) -> Array:
        return self.explicit().total(kept)

    def _sum(self, change: Array, given: str, kept: str) -> Array:
        return self.explicit()._sum(change, given, kept)
