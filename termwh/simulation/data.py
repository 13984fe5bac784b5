"""A database of a warehouse as the model's arrays."""

import math
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module

import numpy as np

from termwh.cge import Database, Experiment
from termwh.cge.algebra import Array, Flow
from termwh.cge.flows.products import SPARSE_FROM_CELLS
from termwh.cge.size import Demands, ModelSize
from termwh.engine.background import meanwhile
from termwh.engine.database import Connection, literal, scalar
from termwh.engine.parallel import run_each
from termwh.errors import InputError
from termwh.progress import in_parts, log
from termwh.project.limits import Limits
from termwh.schema.arrays import ARRAYS, TermArray
from termwh.schema.sets import SET_TABLES, Labels
from termwh.simulation.carried import index_levels
from termwh.warehouse.audits import SINGLE_PRECISION_TOLERANCE, stored_tolerance
from termwh.warehouse.cells import NUMBERED_ARRAYS
from termwh.warehouse.contents import arrays_in
from termwh.warehouse.flows import is_factored, read_array, slabs_of
from termwh.warehouse.har_names import former_names, names_of
from termwh.warehouse.headers import KeptHeader, read_headers
from termwh.warehouse.labels import read_labels
from termwh.warehouse.simulations import PREFIX, as_schema, numbered_relations
from termwh.warehouse.workspace import Workspace

_WORTH_COUNTING = 500_000  # cells; the memory of a smaller array hardly depends on how many are empty
# The solver's own residual adds to the gaps of the data that it starts from.
UPDATE_TOLERANCE = 1e-8
Checksums = dict[str, tuple[float, float]]
_SETS = ("commodity", "industry", "occupation", "margin", "region", "household")


class TooLarge(InputError):
    """A model that does not fit in memory."""


@dataclass(frozen=True)
class Data:
    """What simulations start from."""

    name: str  # term, agg, sim:NAME, or the path of a file outside the warehouse
    labels: Labels
    model: Database
    tolerance: float  # of the audit of its updates
    har_names: Labels
    size: ModelSize
    headers: tuple[KeptHeader, ...] = ()  # of the HAR file that it came from

    def checksums(self) -> Checksums:
        """Each array's norm and a weighted sum. Unlike a hash, these can be compared but for the last digits."""
        return self._checksums

    @cached_property
    def _checksums(self) -> Checksums:
        sums = {}
        for array in ARRAYS:
            square, weighted = _sums(self.model.flow(array.name)) if self.model.has(array.name) else (0.0, 0.0)
            if array.is_optional and not array.is_by_household and self.model.has(array.name):
                # Zeros that are given differ from none at all, as if a 1 followed them.
                square, weighted = square + 1, weighted + math.sin(math.prod(self.model.shape(array.name)) + 1)
            sums[array.name] = math.sqrt(square), weighted
        return sums

    def equals(self, other: "Data") -> bool:
        """Whether both hold the same numbers, as far as a HAR file can tell."""
        ours, theirs = self.model, other.model
        names = [array.name for array in ARRAYS if ours.has(array.name) or theirs.has(array.name)]
        return self.har_names == other.har_names and all(
            ours.has(name)
            and theirs.has(name)
            and all(
                np.allclose(slab, theirs.flow(name).slab(span), rtol=2e-7, atol=1e-30)
                for span, slab in slabs_of(ours.flow(name))
            )
            for name in names
        )

    def to_solve(self) -> Database:
        """A chain that began in a HAR file goes on from each update as its file holds it, as in GEMPACK."""
        if not self.name.startswith(PREFIX) or self.tolerance < SINGLE_PRECISION_TOLERANCE:
            return self.model
        flows = {name: self.model.flow(name).explicit() for name in self.model.updated_names()}
        rounded = {name: own.with_values(own.values.astype(np.float32).astype(float)) for name, own in flows.items()}
        return self.model.changed(**rounded)

    def with_headers_of(self, copy: "Data") -> "Data":
        """This database, with the layout and the further headers of a file that equals it."""
        return replace(self, headers=copy.headers, model=self.model.changed(index_levels=copy.model.index_levels))


def load_data(connection: Connection, database: str, tolerance: float, limits: Limits | None) -> Data:
    """Read term, agg or sim:NAME. With `limits`, refuse a database that cannot be solved within them."""
    with as_schema(connection, database) as schema:
        labels = read_labels(connection, schema)
        wanted, numbered = arrays_in(connection, schema), numbered_relations(connection, schema)
        size = _size_of(connection, schema, labels, numbered)
        if limits:
            require_room(size, limits)

        def fetch(cursor: Connection, array: TermArray) -> Array | Flow:
            with part(array.name):
                return read_array(cursor, schema, array, labels, numbered)

        weights = {array.name: size.stored.get(array.name, 1) for array in wanted}
        # SciPy loads in the time that DuckDB takes to read a model that is large enough to need it.
        is_large = limits and math.prod(size.shapes["make"]) >= SPARSE_FROM_CELLS
        loading = meanwhile(lambda: import_module("scipy.sparse")) if is_large else nullcontext()
        with loading, in_parts(weights, "Loading the data") as part:
            arrays = dict(zip((array.name for array in wanted), run_each(connection, wanted, fetch), strict=True))
        headers = read_headers(connection, schema)
    short = names_of(connection, labels)
    sets = {SET_TABLES[key]: tuple(labels[key]) for key in _SETS}
    former = former_names(connection, labels, short)
    aliases = {SET_TABLES[key]: former.get(key, {}) | dict(zip(short[key], labels[key], strict=True)) for key in _SETS}
    model = Database(**sets, **arrays, aliases=aliases, index_levels=index_levels(headers, labels))  # type: ignore[arg-type]
    return Data(database, labels, model.packed(), max(tolerance, UPDATE_TOLERANCE), short, size, headers)


def own_data(workspace: Workspace, database: str, *, must_fit: bool = True) -> Data:
    """A database of this warehouse: term, agg or sim:NAME."""
    connection = workspace.connection
    parent = f"select tolerance from sim.simulations where '{PREFIX}' || simulation = {literal(database)}"
    inherited = connection.execute(parent).fetchone()
    tolerance = inherited[0] if inherited else stored_tolerance(connection)
    return load_data(connection, database, tolerance, workspace.limits if must_fit else None)


def require_room(size: ModelSize, limits: Limits, experiment: Experiment | None = None) -> None:
    needed, (_, industries, regions) = size.bytes_of_command(Demands.of(experiment)), size.shapes["make"]
    if size.solves_within(limits.memory, Demands.of(experiment)):
        if experiment:
            log.debug("%s needs about %.2f GB", experiment.name, needed / 1e9)
        return
    amount = f"{'about' if experiment else 'at least'} {needed / 1e9:.2g} GB"  # a method or a shock may add to it
    fault = (
        f"The model of {industries} industries in {regions} regions needs {amount} of memory, and "
        f"{limits.memory_owner} allows {limits.memory / 1e9:.2g} GB. Allow more, or merge sectors or regions, by "
        "mapping files or with `termwh aggregate`."
    )
    if size.solves_within(limits.memory, Demands()):
        least = size.bytes_of_command(Demands()) / 1e9
        fault += f" By the default method, without subtotals or shocks to single flows, {least:.2g} GB will do."
    raise TooLarge(fault)


def solves_that_fit(data: Data, limits: Limits, experiment: Experiment | None = None) -> int:
    return data.size.solves_within(limits.memory, Demands.of(experiment))


def _size_of(connection: Connection, schema: str, labels: Labels, numbered: Mapping[str, str]) -> ModelSize:
    arrays = {array.name: array for array in NUMBERED_ARRAYS}
    shapes = {name: tuple(len(labels[key]) for key in array.keys) for name, array in arrays.items()}
    stored = {name: math.prod(shape) for name, shape in shapes.items()}
    for name in ("use", "make", "investment"):
        if stored[name] > _WORTH_COUNTING:
            stored[name] = scalar(connection, f"select count(*) from {numbered.get(name, f'{schema}.{name}')}")
    factored = frozenset(name for name, array in arrays.items() if is_factored(array, numbered))
    if stored["trade_margins"] > _WORTH_COUNTING:  # only the goods that have any margin count
        rows = numbered.get("margin_rates", numbered.get("trade_margins"))
        keys, rows = ("commodity_id, source_id", rows) if rows else ("commodity, source", f"{schema}.trade_margins")
        goods = scalar(connection, f"select count(*) from (select distinct {keys} from {rows})")
        stored["trade_margins"] = goods * math.prod(shapes["trade_margins"][2:])
    return ModelSize(shapes, stored | {"tax": stored["use"]}, factored)


def _sums(flow: Flow) -> tuple[float, float]:
    """Σ x² and Σ x · sin(n), where x is the nth cell of the whole array, counted from 1."""
    *leading, last = flow.shape
    angles = last * np.arange(math.prod(leading), dtype=float)
    waves, square, weighted = np.stack([np.sin(angles), np.cos(angles)]), 0.0, 0.0
    for span, slab in slabs_of(flow):
        cells, within = slab.reshape(angles.size, slab.shape[-1]), np.arange(1.0, last + 1)[span]
        sines, cosines = np.einsum("wi,ij->wj", waves, cells)  # the threads of BLAS would contend with DuckDB's
        square += float(np.einsum("ij,ij", cells, cells))
        weighted += float(sines @ np.cos(within) + cosines @ np.sin(within))
    return square, weighted
