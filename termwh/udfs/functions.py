"""The kernels as DuckDB functions, for the SQL models to call."""

from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np

from termwh.engine.database import Connection
from termwh.engine.udf import register
from termwh.errors import InputError, about, money
from termwh.kernels import distances as distance_kernels
from termwh.kernels.feasibility import Unbalanceable
from termwh.kernels.gras import gras
from termwh.kernels.margins import balance_margins
from termwh.kernels.ras import RasOptions, balance
from termwh.udfs import regional
from termwh.udfs.trade import MARKET_FIELDS, MARKETS, SETTINGS, SURVEYS, TradeFunctions, Vectors

_VECTOR, _MATRIX = "double[]", "blob"
_CELLS = "struct(origin_id integer, destination_id integer, value double)[]"
_MARGIN_CELLS = "struct(margin_id integer, origin_id integer, destination_id integer, value double)[]"
_TABLE_CELLS = "struct(row_label varchar, column_label varchar, value double)[]"
_TOTALS = "struct(label varchar, value double)[]"
_FACTORS = "row_factors double[], column_factors double[], row_errors double[], column_errors double[]"
_MARGIN_GOODS = (
    "struct(margin_id integer, commodity varchar, shares blob, supply double[], demand double[], tendency double)[]"
)


def register_kernels(
    connection: Connection, errors: list[BaseException], regions: list[str], executor: Executor | None
) -> None:
    """`regions` label the rows and columns in messages. Balancing blocks run on `executor`."""
    add = partial(register, connection, errors)
    add(money, ["double"], "varchar")
    add(about, ["double"], "varchar")
    add(pack_matrix, [_CELLS, "bigint"], _MATRIX)
    add(matrix_cells, [_MATRIX, _VECTOR, _VECTOR], _CELLS.replace("integer", "smallint"))
    add(great_circles, [_VECTOR, _VECTOR], _MATRIX)
    add(complete_distances, [_MATRIX], "struct(distance blob, shortest blob)")
    add(gras_cells, ["varchar", _TABLE_CELLS, _TOTALS, _TOTALS], _TABLE_CELLS)
    add(pack_observed, [_CELLS, "bigint"], _MATRIX)
    add(regional.leaning_factors, [regional.CELLS, regional.GOODS, regional.HAULS, regional.PLANS], regional.FACTORS)
    add(regional.fitted_value_added, [regional.INDUSTRIES], regional.FITTED)
    trade, shared = TradeFunctions(regions), [SETTINGS, _MATRIX]
    add(trade.gravity_shares, [*shared, _VECTOR, *MARKET_FIELDS.values()], _MATRIX)
    add(trade.calibrate_gravity, [*shared, MARKETS, SURVEYS], "struct(block varchar, parameters double[])[]")
    add(trade.surveyed_shares, [*shared, "double[][]", MARKETS, SURVEYS], "struct(block varchar, shares blob)[]")
    balanced = f"struct({_FACTORS}, distance_gone double[], sweeps integer, newton_steps integer)"
    add(_with_regions(ras, regions), ["varchar", _MATRIX, _VECTOR, _VECTOR, _MATRIX, "double"], balanced, executor)
    margins = f"struct(margin_id smallint, {_FACTORS}, route_errors double[], route_factors blob)[]"
    add(_with_regions(ras_margins, regions), [_MARGIN_GOODS, *[_MARGIN_CELLS] * 3, "double"], margins)


def pack_matrix(cells: Vectors | None, size: int) -> np.ndarray:
    """A square matrix from its cells, numbered from 1."""
    return _scatter(cells, (size, size))


def pack_observed(cells: Vectors | None, size: int) -> np.ndarray:
    """The same, with NaN for the cells that are not listed."""
    return _scatter(cells, (size, size), np.nan)


def matrix_cells(matrix: np.ndarray, rows: np.ndarray | None, columns: np.ndarray | None) -> dict[str, np.ndarray]:
    """The non-zero cells of a matrix, each times its row's and its column's factor, destination by destination."""
    scaled = matrix.T * (1.0 if rows is None else rows) * (1.0 if columns is None else columns[:, None])
    destinations, origins = np.nonzero(scaled)
    return {"origin_id": origins + 1, "destination_id": destinations + 1, "value": scaled[destinations, origins]}


def great_circles(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Kilometres between places; 0, for not recorded, to a place without coordinates."""
    known = np.flatnonzero(np.isfinite(latitude + longitude))
    matrix = np.zeros((len(latitude), len(latitude)))
    matrix[np.ix_(known, known)] = distance_kernels.great_circle(latitude[known], longitude[known])
    return matrix


def complete_distances(recorded: np.ndarray) -> dict[str, np.ndarray]:
    return vars(distance_kernels.complete_distances(recorded))


def gras_cells(what: str, cells: Vectors, rows: Vectors, columns: Vectors) -> dict[str, Any]:
    """Scale labelled cells of either sign to labelled row and column totals. `what` names the table in a refusal."""
    indices = []
    for labels, (listed, _) in zip(cells, (rows, columns), strict=False):
        positions = {label: position for position, label in enumerate(listed)}
        indices.append([positions[label] for label in labels])
    matrix = np.zeros((len(rows[0]), len(columns[0])))
    matrix[tuple(indices)] = cells[2]
    try:
        balanced = gras(matrix, rows[1], columns[1], RasOptions())
    except Unbalanceable as fault:
        raise InputError(f"{what} cannot be balanced: {fault.describe(rows[0], columns[0])}.") from None
    return {"row_label": cells[0], "column_label": cells[1], "value": balanced[tuple(indices)]}


def ras(
    regions: list[str],
    block: str,
    shares: np.ndarray,
    supply: np.ndarray,
    demand: np.ndarray,
    distance: np.ndarray,
    tolerance: float,
) -> dict[str, Any]:
    """Balance the trial trade, shares × demand, and measure how far it then travels to each destination."""
    try:
        balanced = balance(shares * demand, supply, demand, RasOptions(tolerance))
    except Unbalanceable as fault:
        raise _refusal(block, fault, regions) from None
    reach = balanced.row_factors @ shares
    travelled = balanced.row_factors @ (shares * distance)
    return {
        **vars(balanced),
        "row_errors": balanced.errors[:, 0],
        "column_errors": balanced.errors[:, 1],
        "distance_gone": np.divide(travelled, reach, out=distance.mean(axis=0), where=reach * demand > 0),
    }


def ras_margins(
    regions: list[str],
    goods: Vectors | None,
    routes: Vectors | None,
    own_margins: Vectors | None,
    route_weights: Vectors | None,
    tolerance: float,
) -> dict[str, Any]:
    """Balance all margin goods together, since each may be a margin on the others."""
    ids, names, shares, supply, demand, tendency = goods or [np.zeros(0, int)] * 6
    size, count = len(regions), 0 if route_weights is None else int(route_weights[0].max())
    used = ids - 1  # a margin that nobody uses has no block
    try:
        balanced = balance_margins(
            np.reshape(shares, (-1, size, size)),
            np.reshape(supply, (-1, size)),
            np.reshape(demand, (-1, size)),
            _scatter(routes, (count, size, size))[used],
            tendency,
            _scatter(own_margins, (count, count, size))[np.ix_(used, used)],
            _scatter(route_weights, (count, size, size))[used],
            RasOptions(tolerance),
        )
    except Unbalanceable as fault:
        raise _refusal(f"{names[fault.block or 0]} (dom)", fault, regions) from None
    return {
        "margin_id": ids,
        "row_factors": balanced.producer_factors,
        "column_factors": balanced.direct_factors,
        "route_factors": balanced.route_factors,
        "row_errors": balanced.errors[:, :, 0],
        "column_errors": balanced.errors[:, :, 1],
        "route_errors": balanced.errors[:, :, 2],
    }


def _scatter(cells: Vectors | None, shape: tuple[int, ...], absent: float = 0.0) -> np.ndarray:
    array = np.full(shape, absent)
    if cells is not None:
        array[tuple(index - 1 for index in cells[:-1])] = cells[-1]
    return array


def _refusal(block: str, fault: Unbalanceable, regions: list[str]) -> InputError:
    return InputError(
        f"Trade in {block} cannot be balanced: {fault.describe(regions, regions)}. "
        "Check its regional shares, and any prior trade that you gave for it."
    )


def _with_regions(function: Any, regions: list[str]) -> Any:
    bound: Any = partial(function, regions)
    bound.__name__ = function.__name__
    return bound
