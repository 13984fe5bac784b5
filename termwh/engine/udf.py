"""Register a Python function of NumPy arrays as a DuckDB function.

Lists of numbers arrive as vectors, and lists of structs as one vector for each field. A square matrix travels as a
BLOB of doubles in row order, which DuckDB copies many times faster than a list.
"""

import inspect
import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pyarrow as pa

from termwh.engine.database import Connection


def register(
    connection: Connection,
    errors: list[BaseException],
    function: Callable[..., Any],
    parameters: Sequence[str],
    returns: str,
    executor: Executor | None = None,
) -> None:
    """Make `function` callable from SQL under its own name. The rows of one call run on `executor`."""
    result_type = connection.sql(f"select null::{returns} limit 0").to_arrow_table().schema.field(0).type

    def call(*columns: pa.ChunkedArray) -> pa.Array:
        try:
            arguments = [[from_arrow(cell) for cell in column] for column in columns]
            results = list((executor.map if executor else map)(function, *arguments))
            return _to_arrow(results, result_type)
        except BaseException as error:
            errors.append(error)
            raise

    # DuckDB counts the parameters of the callable.
    names = [inspect.Parameter(f"column{n}", inspect.Parameter.POSITIONAL_ONLY) for n in range(len(parameters))]
    call.__signature__ = inspect.Signature(names)  # type: ignore[attr-defined]
    types: list[Any] = [connection.sqltype(parameter) for parameter in parameters]
    options: dict[str, Any] = {"type": "arrow", "null_handling": "special"}
    connection.create_function(function.__name__, call, types, connection.sqltype(returns), **options)


def from_arrow(cell: pa.Scalar) -> Any:
    if not cell.is_valid:
        return None
    if _is_blob(cell.type):
        flat = np.frombuffer(cell.as_buffer(), dtype=np.float64)
        size = math.isqrt(flat.size)
        return np.require(flat.reshape(size, size), requirements="A")
    if pa.types.is_struct(cell.type):
        return {name: from_arrow(field) for name, field in cell.items()}
    if _is_list(cell.type):
        if pa.types.is_struct(cell.type.value_type):
            return [_vector(values) for values in cell.values.flatten()]
        return _vector(cell.values)
    return cell.as_py()


def _vector(values: pa.Array) -> Any:
    if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
        return values.to_numpy(zero_copy_only=False)
    return [from_arrow(cell) for cell in values]


def _to_arrow(results: Sequence[Any], kind: pa.DataType) -> pa.Array:
    """Structs are dicts, and a list of structs is a dict of equally long vectors."""
    if _is_blob(kind):
        return pa.array([np.ascontiguousarray(matrix, dtype=np.float64).tobytes() for matrix in results], kind)
    if pa.types.is_struct(kind):
        fields = [_to_arrow([result[field.name] for result in results], field.type) for field in kind]
        return pa.StructArray.from_arrays(fields, fields=list(kind))
    if not _is_list(kind):
        return pa.array(results, kind)
    if pa.types.is_struct(kind.value_type):
        fields = [_joined([result[field.name] for result in results], field.type) for field in kind.value_type]
        values = pa.StructArray.from_arrays(fields, fields=list(kind.value_type))
        lengths = [len(result[kind.value_type[0].name]) for result in results]
    else:
        values, lengths = _joined(results, kind.value_type), [len(result) for result in results]
    return pa.ListArray.from_arrays(pa.array(np.cumsum([0, *lengths]), pa.int32()), values)


def _joined(vectors: Sequence[Any], kind: pa.DataType) -> pa.Array:
    if vectors and (pa.types.is_integer(kind) or pa.types.is_floating(kind)):
        return pa.array(np.concatenate(vectors).astype(kind.to_pandas_dtype(), copy=False), kind)
    return _to_arrow([item for vector in vectors for item in vector], kind)


def _is_blob(kind: pa.DataType) -> bool:
    return pa.types.is_binary(kind) or pa.types.is_large_binary(kind) or pa.types.is_binary_view(kind)


def _is_list(kind: pa.DataType) -> bool:
    return pa.types.is_list(kind) or pa.types.is_large_list(kind)
