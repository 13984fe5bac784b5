"""TERM databases as HAR files, with GEMPACK's headers, set names and labels."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from termwh.cge import Database
from termwh.cge.algebra import Factored, Flow
from termwh.engine.arrays import fetch_array, fetch_slabs
from termwh.engine.database import Connection
from termwh.export.plan import TooLargeForFormat
from termwh.har import Header, StreamedHeader, write_har
from termwh.progress import task
from termwh.schema.arrays import TermArray
from termwh.schema.sets import HAR_SETS, SET_HEADERS, Labels
from termwh.warehouse.contents import arrays_in
from termwh.warehouse.flows import is_factored, read_array, slabs_of
from termwh.warehouse.har_names import names_of
from termwh.warehouse.headers import KeptHeader, read_headers
from termwh.warehouse.labels import read_labels
from termwh.warehouse.simulations import numbered_relations

# GEMPACK and the sparse storage of HAR files count cells in 32 bits.
_MOST_CELLS = 2**31 - 1

_COSTS = {"domestic_inputs": "IntDom", "imported_inputs": "IntImp", "commodity_taxes": "ComTax", "labour": "LAB",
          "capital": "CAP", "land": "LND", "production_tax": "PRODTAX"}  # fmt: skip
_FACTORS = {"land": "LND", "labour": "LAB", "capital": "CAP"}
_INCOMES = {"land": "Land", "labour": "Labour", "capital": "Capital", "production_tax": "PRODTAX",
            "commodity_taxes": "ComTax"}  # fmt: skip
_SPENDING = {"households": "HOU", "investment": "INV", "government": "GOV", "stocks": "STOCKS", "exports": "EXP",
             "imports": "Imports", "regional_exports": "RExports", "regional_imports": "RImports",
             "net_margins": "NetMar"}  # fmt: skip
_BUYERS = {"industry": "INT", "households": "HOU", "investment": "INV", "government": "GOV"}
_USERS = {**_BUYERS, "exports": "EXP"}
_OUTLETS = {**_BUYERS, "margins": "MAR", "other_regions": "OthReg", "exports": "RowEXP"}

# Header, coefficient, long name, rows, keys, and the name and elements of the set of `item`.
# fmt: off
_SUMMARIES: tuple[tuple[str, str, str, str, tuple[str, ...], str, dict[str, str]], ...] = (
    ("CSTM", "COSTMAT", "Industry costs", "agg_totals.costs", ("industry", "item", "region"), "COSTCAT", _COSTS),
    ("PCST", "PRIMCOST", "Factor payments", "agg_totals.costs", ("industry", "item", "region"), "FAC", _FACTORS),
    ("VTOT", "VTOT", "Industry output",
     "(select industry, region, sum(value) as value from agg_totals.costs group by all)",
     ("industry", "region"), "", {}),
    ("GNSM", "GDPINCSUM", "GDP from the income side", "(from agg_totals.gdp where side = 'income')",
     ("region", "item"), "GDPINCCAT", _INCOMES),
    ("GESM", "GDPEXPSUM", "GDP from the expenditure side", "(from agg_totals.gdp where side = 'expenditure')",
     ("region", "item"), "GDPEXPCAT", _SPENDING),
    ("MAKI", "MAKE_I", "Commodity output", "agg_totals.sales", ("commodity", "region"), "", {}),
    ("VMNU", "VMAINUSE", "Use by kind of user",
     "(select *, role as item, delivered as value from agg_totals.purchases)",
     ("commodity", "source", "item", "region"), "MAINUSR", _USERS),
    ("VMDS", "VMAINDEST", "Where output ends up", "agg_totals.sales_by_use", ("commodity", "region", "item"),
     "MAINDEST", _OUTLETS),
)
# fmt: on


def write_named_file(connection: Connection, path: Path, held: Database | None = None) -> None:
    """Write one of the standard files, which its name tells."""
    schema = "term" if path.stem in ("premod", "orgsets", "distgone") else "agg"
    if path.stem in ("premod", "aggmod"):
        write_database(connection, schema, path, held)
        return
    labels = read_labels(connection, schema)
    short = names_of(connection, labels)
    if path.stem == "distgone":
        keys = ("commodity", "source", "region")
        values = fetch_array(connection, "trade.distance_gone", {key: labels[key] for key in keys})
        write_har(path, [Header("DGON", values, _sets(keys, short), "Mean distance that goods travel", "DISTGONE")])
    elif path.stem == "termsum":
        write_har(path, _summaries(connection, labels, short))
    else:
        regions = [Header("REG", short["region"], long_name="Set REG Regions")] if schema == "agg" else []
        write_har(path, [*_set_headers(short), *regions])


def write_database(connection: Connection, schema: str, path: Path, held: Database | None = None) -> None:
    """Write any schema that has the tables of `term`, one slab at a time, laid out as any file that it came from.

    `held` is the same data, if it is in memory.
    """
    labels = read_labels(connection, schema)
    short = names_of(connection, labels)
    arrays = arrays_in(connection, schema)
    kept = {header.name.upper(): header for header in read_headers(connection, schema)}
    numbered = numbered_relations(connection, schema)
    cells = {array.coefficient: math.prod(len(labels[key]) for key in array.keys) for array in arrays}
    for coefficient, count in cells.items():
        if count > _MOST_CELLS:
            raise TooLargeForFormat(
                f"{path.name}: {coefficient} has {count:,} cells, and a HAR array holds at most {_MOST_CELLS:,}. "
                "Use the Parquet files, or aggregate first."
            )

    written = 0

    def every_header() -> Iterator[Header | StreamedHeader]:
        yield from (header for header in _set_headers(short) if header.name not in kept)
        for array in arrays:
            if array.header not in kept:
                slabs = _of_flow(held.flow(array.name)) if held else _slabs(connection, schema, array, labels, numbered)
                yield StreamedHeader(array.header, _sets(array.keys, short), slabs, array.long_name, array.coefficient)
        by_header = {array.header: array for array in arrays}
        for name, header in kept.items():
            if header.is_carried:
                yield header.as_header(short)
            elif name in by_header:
                yield _as_it_came(connection, schema, by_header[name], header, labels, short)

    def counted(slabs: Iterable[Any]) -> Iterator[np.ndarray]:
        nonlocal written
        for slab in slabs:
            yield slab
            written += slab.size
            advance(written / max(1, sum(cells.values())))

    def headers() -> Iterator[Header | StreamedHeader]:
        for header in every_header():
            if isinstance(header, StreamedHeader):
                header.slabs = counted(header.slabs)
            yield header

    with task(f"Writing {path.name}") as advance:
        write_har(path, headers())


def _slabs(
    connection: Connection, schema: str, array: TermArray, labels: Labels, numbered: Mapping[str, str]
) -> Iterator[np.ndarray]:
    if is_factored(array, numbered):
        flow = read_array(connection, schema, array, labels, numbered)
        assert isinstance(flow, Factored)
        yield from _of_flow(flow)
        return
    relation, dimensions = numbered.get(array.table, array.relation(schema)), {key: labels[key] for key in array.keys}
    yield from fetch_slabs(connection, relation, dimensions, numbered=array.table in numbered)


def _of_flow(flow: Flow) -> Iterator[np.ndarray]:
    return flow.single_slabs() if isinstance(flow, Factored) else (slab for _, slab in slabs_of(flow))


def _as_it_came(
    connection: Connection, schema: str, array: TermArray, kept: KeptHeader, labels: Labels, short: Labels
) -> StreamedHeader:
    """A dimension that had no labels gains them. One that is over no set of the database has a single household."""
    order = {own.key: [labels[own.key][place] for place in own.positions] for own in kept.dimensions if own.key}
    single = tuple(axis for axis, own in enumerate(kept.dimensions) if not own.key)
    slabs = (
        np.expand_dims(slab, single) for slab in fetch_slabs(connection, array.relation(schema), order, numbered=False)
    )
    sets: list[tuple[str, Sequence[str]]] = []
    for own in kept.dimensions:
        if (spelt := own.spelt(short)) is not None:
            sets.append((own.name, spelt))
        else:
            sets += _sets([own.key], short) if own.key else [(HAR_SETS["household"], ["Hou"])]
    return StreamedHeader(kept.name, sets, slabs, kept.long_name, kept.coefficient)


def _set_headers(short: Labels) -> list[Header]:
    listed = [*SET_HEADERS, *([("HOU", "household", "Household types")] if short["household"] else [])]
    return [Header(name, list(short[key]), long_name=f"Set {HAR_SETS[key]} {text}") for name, key, text in listed]


def _summaries(connection: Connection, labels: Labels, short: Labels) -> Iterator[Header]:
    for name, coefficient, long_name, rows, keys, item_set, items in _SUMMARIES:
        values = fetch_array(connection, rows, {key: list(items) if key == "item" else labels[key] for key in keys})
        sets = [(item_set, list(items.values())) if key == "item" else (HAR_SETS[key], short[key]) for key in keys]
        yield Header(name, values, sets, long_name, coefficient)


def _sets(keys: Sequence[str], short: Labels) -> list[tuple[str, Sequence[str]]]:
    return [(HAR_SETS[key], short[key]) for key in keys]
