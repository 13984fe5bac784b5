"""The two sums that the solver takes again and again over a flow W(row, column, region), such as MAKE:

    to rows:     result(row, region)    = Σ over columns of W · change(column, region)
    to columns:  result(column, region) = Σ over rows of W · change(row, region)

Only some pairs of a row and a column have values, and those have one for each region.
"""

from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from termwh.cge.algebra import Array
from termwh.cge.cores import for_each, pieces

# Dense products are quicker for a cell, and a small model should not wait for SciPy to load.
SPARSE_FROM_CELLS = 400_000
_SPARSE_BELOW_FILL = 0.6


class Products(Protocol):
    def to_rows(self, change: Array) -> Array: ...

    def to_columns(self, change: Array) -> Array: ...


class FilledPairs:
    """Where the values lie. It serves every point of a path."""

    def __init__(self, rows: NDArray[np.intp], columns: NDArray[np.intp], shape: tuple[int, int, int]) -> None:
        self.rows, self.columns, self.shape = rows, columns, shape
        self.filled_rows, self.place_of_row = np.unique(rows, return_inverse=True)

    def products(self, values: Array) -> Products:
        cells = self.filled_rows.size * self.shape[1] * self.shape[2]
        is_sparse = cells >= SPARSE_FROM_CELLS and values.size < _SPARSE_BELOW_FILL * cells
        return _SparseProducts(self, values) if is_sparse else _DenseProducts(self, values)

    @cached_property
    def cells(self) -> tuple[NDArray[np.int32], ...]:
        """Each value's row and column in one matrix for all regions."""
        regions = np.arange(self.shape[2], dtype=np.int32)
        return tuple(((own * regions.size).astype(np.int32)[:, None] + regions) for own in (self.rows, self.columns))


class _DenseProducts:
    """A matrix for each region, without the rows that are empty in all."""

    def __init__(self, pairs: FilledPairs, values: Array) -> None:
        _, columns, regions = pairs.shape
        self._pairs, self._matrices = pairs, np.zeros((regions, pairs.filled_rows.size, columns))
        self._spans = pieces(regions, self._matrices.size // 4, most=8)
        flat, places = self._matrices.reshape(regions, -1), pairs.place_of_row * columns + pairs.columns

        def fill(span: slice) -> None:
            flat[span, places] = values[:, span].T

        for_each(fill, self._spans)

    def to_rows(self, change: Array) -> Array:
        result = np.zeros(self._pairs.shape[::2])
        result[self._pairs.filled_rows] = self._times(self._matrices, np.ascontiguousarray(change.T)[:, :, None])[
            ..., 0
        ].T
        return result

    def to_columns(self, change: Array) -> Array:
        by_region = np.ascontiguousarray(change[self._pairs.filled_rows].T)[:, None]
        return np.ascontiguousarray(self._times(by_region, self._matrices)[:, 0].T)

    def _times(self, left: Array, right: Array) -> Array:
        if len(self._spans) == 1:
            return left @ right
        return np.concatenate(for_each(lambda span: left[span] @ right[span], self._spans))


class _SparseProducts:
    """It reads the values where they lie."""

    def __init__(self, pairs: FilledPairs, values: Array) -> None:
        from scipy.sparse import coo_array

        (height, width, self._regions), (rows, columns) = pairs.shape, pairs.cells
        shape = height * self._regions, width * self._regions

        def matrix(span: slice) -> Any:
            return coo_array((values[span].ravel(), (rows[span].ravel(), columns[span].ravel())), shape=shape)

        self._matrices = for_each(matrix, pieces(len(values), values.size // 2, most=4))

    @cached_property
    def _transposed(self) -> list[Any]:
        return for_each(lambda matrix: matrix.T, self._matrices)

    def to_rows(self, change: Array) -> Array:
        return self._times(self._matrices, change.ravel())

    def to_columns(self, change: Array) -> Array:
        return self._times(self._transposed, change.ravel())

    def _times(self, matrices: list[Any], vector: Array) -> Array:
        first, *others = for_each(lambda matrix: matrix @ vector, matrices)
        return np.reshape(sum(others, first), (-1, self._regions))
