"""Read and write the large arrays of a database, as factors wherever it has them so."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from termwh.cge.algebra import Array, Flow
from termwh.cge.flows.margins import FactoredMargins, FactoredSupply
from termwh.engine.arrays import (
    CellChunk,
    append_numbered,
    every_cell,
    fetch_array,
    fetch_numbered,
    nonzero_cells,
)
from termwh.engine.database import Connection
from termwh.schema.arrays import TermArray
from termwh.schema.sets import Labels
from termwh.warehouse.cells import FACTORS, table_of_cells

_KEYS = {
    "carried": ("commodity", "source", "origin", "destination"),
    "margin_rates": ("commodity", "source", "margin", "destination"),
    "route_weights": ("margin", "origin", "destination"),
    "route_factors": ("margin", "origin", "destination"),
    "producer_weights": ("margin", "producer", "region"),
}
_CELLS_IN_A_SLAB = 2**21


def read_array(
    connection: Connection, schema: str, array: TermArray, labels: Labels, numbered: Mapping[str, str]
) -> Array | Flow:
    """`numbered` is what `numbered_relations` finds for the schema."""

    def fetch(name: str, keys: tuple[str, ...]) -> Array:
        return fetch_numbered(connection, numbered[name], {key: len(labels[key]) for key in keys})

    if is_factored(array, numbered):
        factors = [fetch(name, _KEYS[name]) for name in FACTORS[array.table]]
        if array.table == "trade_margins":
            return FactoredMargins(*factors)
        query = f"(select margin_id, max(local_tendency) as value from {numbered['route_factors']} group by all)"
        return FactoredSupply(factors[0], factors[1], fetch_numbered(connection, query, {"margin": len(factors[0])}))
    if array.table in numbered:
        return fetch(array.table, array.keys)
    return fetch_array(connection, array.relation(schema), {key: labels[key] for key in array.keys})


def is_factored(array: TermArray, numbered: Mapping[str, str]) -> bool:
    return array.table in FACTORS and FACTORS[array.table][0] in numbered


def slabs_of(flow: Flow) -> Iterator[tuple[slice, Array]]:
    """Every cell, in pieces along the last index."""
    step = max(1, _CELLS_IN_A_SLAB // max(1, math.prod(flow.shape[:-1])))
    for first in range(0, flow.shape[-1], step):
        yield (span := slice(first, first + step)), flow.slab(span)


def write_array(
    connection: Connection, schema: str, simulation: str, array: TermArray, flow: Flow, labels: Labels
) -> None:
    """Append one of the NUMBERED_ARRAYS to a schema like `sim_cells`."""

    def append(table: str, indices: Sequence[np.ndarray], named: Sequence[str], **columns: Array) -> None:
        by_key = dict(zip(_KEYS.get(table, array.keys[:-1]), indices, strict=True))
        names = {key: labels[key] for key in named}
        append_numbered(connection, f"{schema}.{table}", simulation, by_key, names, columns)

    if isinstance(flow, FactoredMargins):
        for table, factor, named in (
            ("carried", flow.carried * flow.rates.any(axis=2, keepdims=True), ()),
            ("margin_rates", flow.rates, _KEYS["margin_rates"]),
            ("route_weights", flow.weights, ("origin",)),
        ):
            for indices, values in nonzero_cells(factor):
                append(table, indices, named, value=values)
    elif isinstance(flow, FactoredSupply):
        for indices, values in nonzero_cells(flow.routes):
            append(
                "route_factors", indices, _KEYS["route_factors"], local_tendency=flow.local[indices[0]], value=values
            )
        indices, values = every_cell(flow.producers)
        append("producer_weights", indices, ("producer",), value=values)
    else:
        for indices, values in _filled_rows(flow):
            append(table_of_cells(array), indices, array.keys[:-1], by_region=values)


def _filled_rows(flow: Flow) -> Iterator[CellChunk]:
    """The values along the last index, wherever there are any, and the other indices."""
    width = flow.shape[-1]
    rows, step = flow.values.reshape(-1, width), max(1, _CELLS_IN_A_SLAB // width)
    for first in range(0, len(rows), step):
        filled = first + np.flatnonzero(rows[first : first + step].any(axis=1))
        yield np.unravel_index(flow.position(filled * width) // width, flow.shape[:-1]), rows[filled]
