"""A database of a warehouse as the model's arrays."""

import math
from dataclasses import dataclass, replace

import numpy as np

from termwh.cge import Database
from termwh.cge.database import Array
from termwh.engine.arrays import fetch_array
from termwh.engine.database import Connection, literal
from termwh.engine.parallel import run_each
from termwh.errors import InputError
from termwh.project.limits import Limits
from termwh.schema.arrays import ARRAYS, TermArray
from termwh.schema.sets import SET_TABLES, Labels
from termwh.simulation.carried import index_levels
from termwh.warehouse.audits import SINGLE_PRECISION_TOLERANCE, stored_tolerance
from termwh.warehouse.contents import arrays_in
from termwh.warehouse.har_names import former_names, names_of
from termwh.warehouse.headers import KeptHeader, read_headers
from termwh.warehouse.labels import read_labels
from termwh.warehouse.simulations import PREFIX, as_schema
from termwh.warehouse.workspace import Workspace

_BYTES_PER_CELL = 8 * 16  # the default method holds about this many copies of every flow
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
    headers: tuple[KeptHeader, ...] = ()  # of the HAR file that it came from

    def checksums(self) -> Checksums:
        """Each array's norm and a weighted sum. Unlike a hash, these can be compared but for the last digits."""
        sums = {}
        for array in ARRAYS:
            cells = np.ravel(values_of(self.model, array))
            if array.is_optional and not array.is_by_household and getattr(self.model, array.name) is not None:
                cells = np.append(cells, 1.0)  # zeros that are given differ from none at all
            sums[array.name] = float(np.linalg.norm(cells)), float(np.sin(np.arange(1.0, cells.size + 1)) @ cells)
        return sums

    def equals(self, other: "Data") -> bool:
        """Whether both hold the same numbers, as far as a HAR file can tell."""
        return self.har_names == other.har_names and all(
            (getattr(self.model, array.name) is None) == (getattr(other.model, array.name) is None)
            and np.allclose(values_of(self.model, array), values_of(other.model, array), rtol=2e-7, atol=1e-30)
            for array in ARRAYS
        )

    def to_solve(self) -> Database:
        """A chain that began in a HAR file goes on from each update as its file holds it, as in GEMPACK."""
        if not self.name.startswith(PREFIX) or self.tolerance < SINGLE_PRECISION_TOLERANCE:
            return self.model
        return self.model.changed(**{name: own.astype(np.float32) for name, own in self.model.updated_arrays().items()})

    def with_headers_of(self, copy: "Data") -> "Data":
        """This database, with the layout and the further headers of a file that equals it."""
        return replace(self, headers=copy.headers, model=self.model.changed(index_levels=copy.model.index_levels))


def load_data(connection: Connection, database: str, tolerance: float, limits: Limits | None) -> Data:
    """Read term, agg or sim:NAME. With `limits`, refuse a database that cannot be solved within them."""
    with as_schema(connection, database) as schema:
        labels = read_labels(connection, schema)
        if limits and not solves_that_fit(labels, limits):
            raise TooLarge(
                f"The model of {len(labels['industry'])} industries in {len(labels['region'])} regions needs about "
                f"{_bytes_of_solve(labels) / 1e9:.2g} GB of memory, and {limits.memory_owner} allows "
                f"{limits.memory / 1e9:.2g} GB. Allow more, or merge sectors or regions, by mapping files or with "
                "`termwh aggregate`."
            )
        wanted = arrays_in(connection, schema)

        def fetch(cursor: Connection, array: TermArray) -> Array:
            return fetch_array(cursor, array.relation(schema), {key: labels[key] for key in array.keys})

        arrays = dict(zip((array.name for array in wanted), run_each(connection, wanted, fetch), strict=True))
        headers = read_headers(connection, schema)
    short = names_of(connection, labels)
    sets = {SET_TABLES[key]: tuple(labels[key]) for key in _SETS}
    former = former_names(connection, labels, short)
    aliases = {SET_TABLES[key]: former.get(key, {}) | dict(zip(short[key], labels[key], strict=True)) for key in _SETS}
    model = Database(**sets, **arrays, aliases=aliases, index_levels=index_levels(headers, labels))  # type: ignore[arg-type]
    return Data(database, labels, model, max(tolerance, UPDATE_TOLERANCE), short, headers)


def own_data(workspace: Workspace, database: str, *, must_fit: bool = True) -> Data:
    """A database of this warehouse: term, agg or sim:NAME."""
    connection = workspace.connection
    parent = f"select tolerance from sim.simulations where '{PREFIX}' || simulation = {literal(database)}"
    inherited = connection.execute(parent).fetchone()
    tolerance = inherited[0] if inherited else stored_tolerance(connection)
    return load_data(connection, database, tolerance, workspace.limits if must_fit else None)


def values_of(model: Database, array: TermArray) -> Array:
    """An array of the model; 0 for one that it lacks."""
    values = getattr(model, array.name)
    return np.zeros(1) if values is None else values


def solves_that_fit(labels: Labels, limits: Limits) -> int:
    return limits.memory // _bytes_of_solve(labels)


def _bytes_of_solve(labels: Labels) -> int:
    return _BYTES_PER_CELL * sum(math.prod(len(labels[key]) for key in array.keys) for array in ARRAYS)
