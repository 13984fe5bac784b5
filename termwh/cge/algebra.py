"""Weighted sums and means over database flows, which skip all work on variables that do not move."""

from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from termwh.cge.database import Array

Change = Any  # an array of changes, or ZERO
CACHED_CELLS = 2**15  # a transposition of this many cells stays in the cache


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
    return np.stack([dense(part, moving[0].shape) for part in parts], axis) if moving else ZERO


def with_nation(regional: Change, national: Change, regions: int) -> Change:
    """A result for each region, followed by the nation's."""
    if regional is ZERO and national is ZERO:
        return ZERO
    return np.append(dense(regional, (regions,)), dense(national, ()))


class Flow:
    """Database values with named indices, as weights.

    A pattern such as "id->cd" gives the indices of the change, then those of the result; the rest are summed over.
    """

    def __init__(self, indices: str, values: Array) -> None:
        self.indices = indices
        self.values = values
        self._totals = {indices: values}
        self._inverses: dict[str, Array] = {}
        self._empties: dict[str, NDArray[np.bool_]] = {}

    def total(self, kept: str) -> Array:
        """Σ flow, over all indices but those kept."""
        if kept not in self._totals:
            self._totals[kept] = np.einsum(f"{self.indices}->{kept}", self.values)
        return self._totals[kept]

    def over(self, kept: str) -> "Flow":
        """The smaller flow that keeps only some indices."""
        return Flow(kept, self.total(kept))

    def sum(self, change: Change, pattern: str) -> Change:
        """Σ flow · change."""
        return ZERO if change is ZERO else np.einsum(f"{self.indices},{pattern}", self.values, change)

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

    def _empty_cells(self, kept: str) -> NDArray[np.bool_]:
        if kept not in self._empties:
            self._empties[kept] = np.asarray(self.total(kept) == 0)
        return self._empties[kept]

    def mean(self, change: Change, pattern: str, empty: Change = ZERO) -> Change:
        """Σ flow · change / Σ flow, and `empty` where there is no flow."""
        return self.per(self.sum(change, pattern), pattern.partition(">")[2], empty)


class MatrixFlow(Flow):
    """A large flow that the solver sums over again and again, such as "cs,i,d": a matrix of (c,s) by i for each d.

    The layout names the indices of the rows, the one index of the columns, and those of the batch, in the order of
    the array's axes. With each group flattened, the flow is W(row, column, batch), and two sums are fast:

        to rows, here "id->csd":     result(row, batch)    = Σ over columns of W · change(column, batch)
        to columns, here "csd->id":  result(column, batch) = Σ over rows of W · change(row, batch)

    They run on a copy that leaves out the rows that are empty in every matrix, as batched matrix products. Their
    change must have its full shape. Any other pattern is left to `Flow`.
    """

    def __init__(self, layout: str, values: Array) -> None:
        rows, columns, batch = layout.split(",")
        super().__init__(rows + columns + batch, values)
        self._to_rows = f"{columns}{batch}->{rows}{batch}"
        self._to_columns = f"{rows}{batch}->{columns}{batch}"
        row_axes, batch_axes = values.shape[: len(rows)], values.shape[-len(batch) :]
        column_count = values.shape[len(rows)]
        self._row_shape = (*row_axes, *batch_axes)
        self._column_shape = (column_count, *batch_axes)
        cube = values.reshape(prod(row_axes), column_count, prod(batch_axes))
        self._row_count, _, self._batch_count = cube.shape
        self._rows = np.flatnonzero(cube.any(axis=(1, 2)))
        self._filled = self._copy(cube)

    def sum(self, change: Change, pattern: str) -> Change:
        if change is ZERO or pattern not in (self._to_rows, self._to_columns):
            return super().sum(change, pattern)
        change = change.reshape(-1, self._batch_count)
        if pattern == self._to_columns:
            return self._over_rows(change[self._rows]).reshape(self._column_shape)
        result = np.zeros((self._row_count, self._batch_count))
        result[self._rows] = self._over_columns(change)
        return result.reshape(self._row_shape)

    def _copy(self, cube: Array) -> Array:
        return _batch_first(cube, self._rows)

    def _over_rows(self, change: Array) -> Array:
        return np.ascontiguousarray((np.ascontiguousarray(change.T)[:, None] @ self._filled)[:, 0].T)

    def _over_columns(self, change: Array) -> Array:
        return (self._filled @ np.ascontiguousarray(change.T)[:, :, None])[:, :, 0].T


class NarrowFlow(MatrixFlow):
    """With few columns and a long batch, as in "cs,m,rd", sums along the batch are quicker than many tiny products."""

    def _copy(self, cube: Array) -> Array:
        return cube[self._rows]

    def _over_rows(self, change: Array) -> Array:
        return np.einsum("rcb,rb->cb", self._filled, change)

    def _over_columns(self, change: Array) -> Array:
        return np.einsum("rcb,cb->rb", self._filled, change)


class SupplyFlow(Flow):
    """SUPPMAR, which is a matrix of routes by producers for each margin as it lies."""

    def __init__(self, values: Array) -> None:
        super().__init__("mrdp", values)
        margins, regions = len(values), values.shape[-1]
        self._matrices = values.reshape(margins, regions * regions, regions)
        self._totals["mrd"] = self.sum(np.ones((margins, regions)), "mp->mrd")
        self._totals["mp"] = self.sum(np.ones(values.shape[:3]), "mrd->mp")

    def sum(self, change: Change, pattern: str) -> Change:
        if change is ZERO or pattern not in ("mp->mrd", "mrd->mp"):
            return super().sum(change, pattern)
        if pattern == "mp->mrd":
            return (self._matrices @ change[:, :, None]).reshape(self.values.shape[:3])
        return (change.reshape(self._matrices.shape[:2])[:, None] @ self._matrices)[:, 0]


def _batch_first(cube: Array, rows: NDArray[np.intp]) -> Array:
    """Copy some rows of a (rows, columns, batch) array into a (batch, rows, columns) one, a cacheful at a time."""
    _, columns, batch = cube.shape
    matrices = np.empty((batch, rows.size, columns))
    chunk = max(1, CACHED_CELLS // max(1, columns * batch))
    for at in range(0, rows.size, chunk):
        matrices[:, at : at + chunk] = cube[rows[at : at + chunk]].transpose(2, 0, 1)
    return matrices
