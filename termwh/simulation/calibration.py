"""Give a database the stocks and ratios that link one year to the next. The economics is in sql/simulation/dynamics."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace

import numpy as np
import pyarrow as pa

from termwh.cge import Database, Experiment
from termwh.cge import statements as st
from termwh.cge.binding import is_of_2021
from termwh.cge.capital import CAPITAL_ARRAYS, LABOUR_ARRAYS, USUAL_SENSITIVITY
from termwh.cge.database import Array
from termwh.cge.stability import steadied, told_of_steadying
from termwh.engine.arrays import fetch_array
from termwh.engine.database import SCRATCH, Connection, literal
from termwh.engine.runner import Runner
from termwh.errors import InputError, about, some_of
from termwh.project.settings import DynamicsSection
from termwh.schema.arrays import ARRAYS
from termwh.schema.features import Feature
from termwh.simulation.data import Data
from termwh.warehouse.contents import read_contents
from termwh.warehouse.headers import KeptHeader
from termwh.warehouse.labels import read_labels
from termwh.warehouse.simulations import PREFIX
from termwh.warehouse.stored_settings import stored_dynamics

_BY_CELL = (*CAPITAL_ARRAYS[:-1], "investment_sensitivity", CAPITAL_ARRAYS[-1])  # in the order of sim.calibration
_HEADERS = {array.header: array.name for array in ARRAYS if array.name in (*_BY_CELL, *LABOUR_ARRAYS)}
_RULES = ("faccum", "finv4", "delfwage")
_SCHEMA = f"{SCRATCH}.dynamics"


@dataclass(frozen=True)
class Calibration:
    data: Data
    given_stock: Array | None = None  # by industry and region, with NaN where none; None if nothing was worked out
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    has_default_sensitivity: bool = False
    # The sensitivity of investment, where a run lowers it. `data` lacks that, so its checksums rest on no rough solve.
    lowered: Array | None = None

    @property
    def model(self) -> Database:
        """What is solved."""
        return self.data.model if self.lowered is None else self.data.model.changed(investment_sensitivity=self.lowered)

    def made_steady(self) -> "Calibration":
        """For a new run over years. Any sensitivity but the default is the user's choice, and stays."""
        if not self.has_default_sensitivity:
            return self
        sensitivity, swings = steadied(self.data.model)
        if not swings:
            return self
        warning = told_of_steadying(self.data.model, sensitivity, swings)
        return replace(self, lowered=sensitivity, warnings=(*self.warnings, warning))

    def as_run(self, connection: Connection, simulation: str) -> "Calibration":
        """With the sensitivity that a stored run used."""
        if not self.has_default_sensitivity:
            return self
        rows = f"""(
            select industry, region, investment_sensitivity as value from sim.calibration
            where simulation = {literal(simulation)}
        )"""
        used = fetch_array(connection, rows, {key: self.data.labels[key] for key in ("industry", "region")})
        return self if np.allclose(used, USUAL_SENSITIVITY) else replace(self, lowered=used)

    @property
    def trend(self) -> float:
        """The growth that investment is set for, in percent a year."""
        model = self.data.model
        weights = model.capital_stock if model.capital_stock.any() else None
        return round(100 * float(np.average(model.investment_trend - model.depreciation, weights=weights)), 10)

    @property
    def is_on_trend(self) -> bool:
        model = self.data.model
        return np.allclose(model.flow("investment").total("id"), model.investment_trend * model.capital_stock, atol=0)

    def store(self, connection: Connection, simulation: str) -> None:
        if self.given_stock is not None:
            model = self.model
            rows = _cells(model, {"given_stock": self.given_stock} | {name: getattr(model, name) for name in _BY_CELL})
            _from_arrow(
                connection, f"insert into sim.calibration by name select {literal(simulation)} as simulation,", rows
            )


def needs_calibration(experiment: Experiment, model: Database) -> bool:
    """Whether a single simulation lets a year pass, on a database that lacks what that takes."""
    closing = [each for each in experiment.statements if isinstance(each, st.Swap | st.Status)]
    names = {reference.name.casefold() for each in closing for reference in st.references_of(each)}
    is_dynamic = experiment.closure == "dynamic" or not names.isdisjoint(_RULES)
    return is_dynamic and all(getattr(model, name) is None for name in (*_BY_CELL, *LABOUR_ARRAYS))


def calibrate(runner: Runner, data: Data, growth: float | None = None) -> Calibration:
    """A HAR file's own arrays stay as they are. `growth` takes the place of the trend in the settings."""
    settings = stored_dynamics(runner.connection)
    settings = settings if growth is None else replace(settings, growth_percent=growth)
    model, contents = data.model, read_contents(runner.connection)
    is_built = contents.is_built and data.name in contents.databases
    if is_built and (model.capital_stock is None or Feature.DYNAMICS in contents.features):
        own, found = {}, _of_project(runner, data.name, settings)
    else:
        own = _own_arrays(data)
        found = own if own.keys() >= set(_BY_CELL) else _of_other_data(runner, data, own, settings) | own
    labour = {"employment_ratio": 1.0, "wage_response": settings.wage_response}
    arrays = {name: found[name] for name in _BY_CELL}
    arrays |= {name: np.full(len(model.occupations), labour[name]) for name in labour if getattr(model, name) is None}
    if all(getattr(model, name) is values for name, values in arrays.items()):
        return Calibration(data)
    if not is_of_2021(model):  # whose elasticity has no sign
        arrays["export_elasticity"] = np.abs(model.export_elasticity)
    replaced = [header for header in data.headers if header.is_carried and header.name.upper() in _HEADERS]
    new = replace(data, model=model.changed(**arrays), headers=tuple(h for h in data.headers if h not in replaced))
    _require_investment(new.model, settings)
    given = np.full(model.capital.shape, np.nan) if "capital_stock" in own else found["given_stock"]
    unused = [header.name for header in replaced if _HEADERS[header.name.upper()] not in own]
    warnings = [f"{some_of(unused)} of the data is over other sets than the model's, and is worked out anew."]
    moved = _moves(new.model, given)
    is_default = "investment_sensitivity" not in own and np.allclose(found["investment_sensitivity"], USUAL_SENSITIVITY)
    return Calibration(new, given, _notes(own, given, arrays), (*(warnings if unused else ()), *moved), is_default)


def _of_project(runner: Runner, database: str, settings: DynamicsSection) -> dict[str, Array]:
    model = "dynamics.aggregated" if database == "agg" else "dynamics.calibration"
    labels = read_labels(runner.connection, database)
    with _scratch(runner.connection, settings, moves_stocks=True):
        return _run(runner.renamed({"dynamics": _SCHEMA}), model, labels["industry"], labels["region"])


def _of_other_data(runner: Runner, data: Data, own: dict[str, Array], settings: DynamicsSection) -> dict[str, Array]:
    """Such as a HAR file. An update of the project's own data takes what the project gave for that."""
    model, connection, given = data.model, runner.connection, own
    contents = read_contents(connection)
    for database in contents.databases if Feature.CAPITAL in contents.features and not own else ():
        if data.name.startswith(PREFIX) and read_labels(connection, database) == data.labels:
            given = _of_project(runner, database, settings)
            given["capital_stock"] = np.where(np.isnan(given.pop("given_stock")), np.nan, given["capital_stock"])
            del given["normal_return"]
    parts = [_cells(model, {"value": values}, parameter=name) for name, values in given.items()]
    tables = {
        "given": pa.concat_tables(parts or [_cells(model, {"value": model.capital}, parameter="").slice(0, 0)]),
        "investment": _cells(model, {"value": model.flow("investment").total("id")}),
        "capital": _cells(model, {"value": model.capital}),
        "industries": pa.table({"industry": model.industries}),
        "regions": pa.table({"region": model.regions}),
    }
    with _scratch(connection, settings, moves_stocks=given is not own):
        for name, rows in tables.items():
            _from_arrow(connection, f"create table {_SCHEMA}.{name} as select", rows.drop_null())
        renamed = runner.renamed({"dynamics": _SCHEMA, "term": _SCHEMA})
        return _run(renamed, "dynamics.calibration", list(model.industries), list(model.regions))


@contextmanager
def _scratch(connection: Connection, settings: DynamicsSection, *, moves_stocks: bool) -> Iterator[None]:
    """The models run outside the warehouse, which may be older than they are, or open only for reading."""
    columns = (
        f"{literal(value)} as {name}" for name, value in (asdict(settings) | {"moves_stocks": moves_stocks}).items()
    )
    connection.execute(f"create schema {_SCHEMA}; create table {_SCHEMA}.settings as select {', '.join(columns)}")
    try:
        yield
    finally:
        connection.execute(f"drop schema {_SCHEMA} cascade")


def _run(runner: Runner, name: str, industries: list[str], regions: list[str]) -> dict[str, Array]:
    runner.build([name])
    table, labels = f"{_SCHEMA}.{name.partition('.')[2]}", {"industry": industries, "region": regions}
    values = {"given_stock": "coalesce(given_stock, 'nan')"} | {column: column for column in _BY_CELL}
    return {
        column: fetch_array(runner.connection, f"(select industry, region, {value} as value from {table})", labels)
        for column, value in values.items()
    }


def _own_arrays(data: Data) -> dict[str, Array]:
    own = {name: values for name in _BY_CELL if (values := getattr(data.model, name)) is not None}
    for header in data.headers:
        name = _HEADERS.get(header.name.upper())
        if header.is_carried and name in _BY_CELL[1:] and (values := _in_every_region(header, data.model)) is not None:
            own[name] = values
    return own


def _in_every_region(header: KeptHeader, model: Database) -> Array | None:
    """A ratio that a file gives as one number, or by industry alone."""
    long = [dimension for dimension in header.dimensions if dimension.size != 1]
    if header.kind == "1C":
        return None
    values = header.values.astype(np.float64).ravel()
    if len(long) == 1 and long[0].key == "industry" and sorted(long[0].positions) == list(range(len(model.industries))):
        values = values[np.argsort(long[0].positions)]
    elif long:
        return None
    return values[:, None] * np.ones(model.capital.shape)


def _require_investment(model: Database, settings: DynamicsSection) -> None:
    if (wrong := np.flatnonzero((model.investment_trend <= 0) & (model.flow("investment").total("id") > 0))).size:
        raise InputError(
            f"{model.cell('depreciation', int(wrong[0]))} is {model.depreciation.flat[wrong[0]]:g}, and growth is "
            f"{settings.growth_percent:g}% a year, so no stock of capital needs any investment. Raise one of them."
        )


def _notes(own: Mapping[str, Array], given: Array, arrays: Mapping[str, Array]) -> tuple[str, ...]:
    worked_out = [header for header, name in _HEADERS.items() if name in arrays and name not in own]
    if own:
        return (f"The data lacks {', '.join(worked_out)}, which are worked out as in docs/dynamics.md.",)
    if np.isnan(given).all():
        return ("No stocks of capital are given, so each is the one that its investment keeps on the trend.",)
    return ()


def _moves(model: Database, given: Array) -> list[str]:
    moves = np.nan_to_num(model.capital_stock - given)
    size, total = max(moves[moves > 0].sum(), -moves[moves < 0].sum()), np.nansum(given)
    if size <= 1e-6 * total:
        return []
    worst, left = int(np.abs(moves).argmax()), total + moves.sum()
    return [
        f"The industries with a given stock of capital have {about(total)} of it. {about(size)} is moved, "
        f"so that investment lies between half and twice its trend, which leaves {about(left)}. "
        f"{model.cell('capital_stock', worst)} moves most, from {about(given.flat[worst])} to "
        f"{about(model.capital_stock.flat[worst])}; see sim.calibration."
    ]


def _cells(model: Database, columns: Mapping[str, Array], **constants: str) -> pa.Table:
    """Arrays by industry and region as rows, with NULL for NaN."""
    count = model.capital.size
    keys: dict[str, Iterable[str]] = {
        "industry": np.repeat(model.industries, len(model.regions)),
        "region": model.regions * len(model.industries),
    }
    keys |= {name: [text] * count for name, text in constants.items()}
    numbers = {name: pa.array(values.ravel(), from_pandas=True) for name, values in columns.items()}
    return pa.table({name: pa.array(list(labels), pa.string()) for name, labels in keys.items()} | numbers)


def _from_arrow(connection: Connection, statement: str, rows: pa.Table) -> None:
    connection.register("calibration_rows", rows)
    connection.execute(f"{statement} * from calibration_rows")
    connection.unregister("calibration_rows")
