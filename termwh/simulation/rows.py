"""A solution as rows of the tables in `sim`."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
import pyarrow as pa

from termwh.cge import Database, Experiment, Result, Solution
from termwh.engine.arrays import append_cells, append_rows, every_cell, nonzero_cells
from termwh.engine.arrow import label_column, number_column, text_column
from termwh.engine.database import Connection, insert, literal
from termwh.engine.parallel import run_each
from termwh.progress import in_parts
from termwh.schema.arrays import ARRAYS, TermArray
from termwh.schema.sets import SET_TABLES
from termwh.simulation.carried import updated_headers
from termwh.simulation.data import Data
from termwh.warehouse.cells import NUMBERED_ARRAYS
from termwh.warehouse.flows import write_array
from termwh.warehouse.headers import store_headers
from termwh.warehouse.ledgers import LABELLED_TABLES

KEYS = (
    *("variable", "commodity", "source", "industry", "user", "occupation", "margin", "household"),
    *("region", "origin", "destination", "producer", "item"),
)


def result_rows(solution: Solution, subtotal: str | None = None) -> pa.Table:
    """Every component of every variable: its whole change, or its part in a subtotal."""
    results = list(solution.results.values())
    numbers: dict[str, list[np.ndarray]] = {
        "is_exogenous": [result.exogenous for result in results],
        "has_flow": [result.has_flow for result in results],
        "value": [result.values if subtotal is None else result.subtotals[subtotal] for result in results],
    }
    keys = {key: labels.dictionary_decode() for key, labels in key_columns(results).items()}
    joined = {name: np.concatenate(list(map(np.ravel, parts))) for name, parts in numbers.items()}
    return pa.table(keys | {name: number_column(values) for name, values in joined.items()})


def key_columns(results: Sequence[Result]) -> dict[str, pa.DictionaryArray]:
    """The labels of each component of these variables, with NULL for the keys that a variable lacks."""
    texts: list[str] = []
    codes = np.full((len(KEYS), sum(result.values.size for result in results)), -1, np.int32)
    first = 0
    for result in results:
        span = slice(first, first + result.values.size)
        codes[0, span] = len(texts)
        texts.append(result.name)
        for key, labels, index in zip(result.dimensions, result.labels, np.indices(result.values.shape), strict=True):
            codes[KEYS.index(key if key in KEYS else "item"), span] = len(texts) + index.ravel()
            texts += labels
        first = span.stop
    dictionary = text_column(texts)
    return {key: label_column(own, dictionary) for key, own in zip(KEYS, codes, strict=True)}


def store(connection: Connection, data: Data, experiment: Experiment, solution: Solution, shocks: str) -> None:
    """Append all that a simulation leaves beside its results."""
    name = experiment.name
    how = (solution.closure, solution.method, solution.steps, solution.error, solution.residual, data.tolerance)
    now = datetime.now(UTC).replace(tzinfo=None)
    what = (name, experiment.description, data.name, shocks)
    insert(connection, "sim.simulations", [(*what, *how, now, False, solution.edition.value, experiment.updated_file)])
    insert(connection, "sim.checksums", [(name, array, *sums) for array, sums in data.checksums().items()])
    store_data(connection, "sim", name, data, solution.updated)
    for title in solution.subtotals:
        connection.register("subtotal_rows", result_rows(solution, title).drop_columns("is_exogenous"))
        connection.execute(f"insert into sim.subtotals select {literal(name)}, {literal(title)}, * from subtotal_rows")
        connection.unregister("subtotal_rows")


def store_data(connection: Connection, ledgers: str, name: str, data: Data, updated: Database) -> None:
    """Append an update of `data` to a schema that has the tables of `sim`."""
    labels = [(name, key, label, place) for key in SET_TABLES for place, label in enumerate(data.labels[key], start=1)]
    append_rows(connection, f"{ledgers}.labels", labels)
    parameters = [
        (name, array.keys[0], label, array.parameter, float(value))
        for array in ARRAYS
        if array.parameter and data.model.has(array.name)
        for label, value in zip(data.labels[array.keys[0]], getattr(data.model, array.name), strict=True)
    ]
    append_rows(connection, f"{ledgers}.parameters", parameters)
    store_headers(connection, ledgers, updated_headers(data.headers, data.labels, updated.index_levels), name)

    def store_array(cursor: Connection, array: TermArray) -> None:
        with part(array.table):
            if array in NUMBERED_ARRAYS:
                write_array(cursor, f"{ledgers}_cells", name, array, updated.flow(array.table), data.labels)
                return
            values = getattr(updated, array.table)
            cells = nonzero_cells(values) if array.is_flow else [every_cell(values)]
            keys = {key: data.labels[key] for key in array.keys}
            append_cells(cursor, f"{ledgers}.{array.table}", keys, cells, {"simulation": name})

    arrays = [own for own in (*NUMBERED_ARRAYS, *LABELLED_TABLES) if updated.has(own.table)]
    with in_parts({own.table: updated.flow(own.table).size for own in arrays}, "Storing the updated flows") as part:
        run_each(connection, arrays, store_array)
