"""Arrow's columns from NumPy's arrays, and back.

PyArrow's own conversions load pandas, which would be a tenth of the time of a simulation that has no other use for it.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike


def number_column(values: np.ndarray, is_given: np.ndarray | None = None) -> pa.Array:
    """Numbers or truth values, in the order of the flattened array. Those that are not given are NULL."""
    flat = np.ravel(values)
    buffers = [None if is_given is None else _bits(is_given), _bits(flat) if flat.dtype == bool else pa.py_buffer(flat)]
    return pa.Array.from_buffers(pa.from_numpy_dtype(flat.dtype), flat.size, buffers)


def text_column(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.Array.from_buffers(pa.string(), len(encoded), [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))])


def label_column(positions: np.ndarray, labels: Sequence[str] | pa.Array) -> pa.DictionaryArray:
    """The label at each position, from 0. A negative position gives NULL."""
    is_given = positions >= 0
    indices = number_column(positions.astype(np.int32, copy=False), None if is_given.all() else is_given)
    return pa.DictionaryArray.from_arrays(indices, labels if isinstance(labels, pa.Array) else text_column(labels))


def list_column(items: pa.Array, lengths: Sequence[int] | np.ndarray) -> pa.ListArray:
    """Lists of these lengths, which hold the items in turn."""
    return pa.ListArray.from_arrays(number_column(np.cumsum(np.append(0, lengths), dtype=np.int32)), items)


def numbers_in(column: pa.Array, kind: DTypeLike, null: float) -> np.ndarray:
    """A column's numbers, with `null` for NULL. The array may share the column's memory."""
    if not len(column):
        return np.zeros(0, kind)
    column = column.cast(pa.from_numpy_dtype(kind), safe=False)
    span, (validity, data) = slice(column.offset, column.offset + len(column)), column.buffers()
    numbers = np.frombuffer(data, kind, span.stop)[span]
    if not column.null_count:
        return numbers
    return np.where(np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")[span], numbers, null)


def _bits(truths: np.ndarray) -> pa.Buffer:
    return pa.py_buffer(np.packbits(truths, bitorder="little"))
