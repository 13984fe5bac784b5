"""The data of the flow map and the heat map. It grows with commodities times regions, never with all routes."""

from base64 import b64encode
from typing import Any

import numpy as np
from numpy.typing import NDArray

from termwh.engine.database import Connection, scalar
from termwh.export.report.page import Encoded, encoded
from termwh.schema.features import Feature
from termwh.warehouse.contents import Contents

MOST_GROUPS = 60  # rows of a heat map that can still be read
_FEWEST_AGGREGATES = 10
_ROUTES = 80  # the largest flows of each commodity go on the map
_STEPS_PER_DOUBLING = 512
_PEAK_CODE = 65535

_BUILT_FLOWS = "(from trade.flows where source_id = 1)"
_LOADED_FLOWS = """(
    select commodities.position as commodity_id, origins.position as origin_id, destinations.position as destination_id,
        value
    from term.trade
    join term.commodities using (commodity)
    join term.regions as origins on origins.region = origin
    join term.regions as destinations on destinations.region = destination
    where source = 'dom'
)"""


def flow_data(connection: Connection, contents: Contents, maps: dict[str, Any] | None) -> dict[str, object] | None:
    """Trade in domestic goods: first of all commodities together, then of each. One region has none to show."""
    regions = connection.execute("""
        select region, aggregate, latitude, longitude, gdp from mart.dim_region
        left join (select region, sum(value) as gdp from mart.fact_gdp_income group by region) using (region)
        order by position
    """).fetchall()
    if len(regions) < 2:
        return None
    labels, aggregates, latitudes, longitudes, gdp = zip(*regions, strict=True)
    commodities = connection.execute("select commodity, name from mart.dim_commodity order by position").fetchall()
    grouping, groups, group_of = _groups(labels, aggregates, gdp)
    flows = _BUILT_FLOWS if Feature.NUMBERED in contents.features else _LOADED_FLOWS
    shape = len(commodities) + 1, len(labels)

    every_route = _dense(
        connection, f"select origin_id, destination_id, sum(value) from {flows} group by all", shape[1:] * 2
    )
    sales = _dense(connection, """
        select commodities.position + 1, regions.position, value from totals.trade_out
        join term.commodities using (commodity) join term.regions using (region) where source = 'dom'
    """, shape)  # fmt: skip
    listed = f"(select unnest({group_of}) as member_of, unnest(range(1, {len(labels) + 1})) as id)"
    matrices = _dense(connection, f"""
        select commodity_id + 1, origins.member_of, destinations.member_of, sum(value) from {flows}
        join {listed} as origins on origins.id = origin_id
        join {listed} as destinations on destinations.id = destination_id
        group by all
    """, (shape[0], len(groups), len(groups)))  # fmt: skip
    sales[0], matrices[0] = sales.sum(axis=0), matrices.sum(axis=0)
    routes = _largest_routes(connection, flows, every_route)
    each = [
        {
            "label": label,
            "name": name,
            "sales": _packed(sales[index]),
            "matrix": _packed(matrices[index]),
            "routes": routes.get(index, []),
        }
        for index, (label, name) in enumerate([("All commodities", None), *commodities])
    ]
    return {
        "regions": labels,
        "grouping": grouping,
        "groups": groups,
        **(_places_on(maps) if maps else _places(connection, contents, latitudes, longitudes)),
        "commodities": encoded([encoded(own) for own in each]),
        "localShares": _local_shares(connection),
        "stepsPerDoubling": _STEPS_PER_DOUBLING,
    }


def _groups(
    labels: tuple[str, ...], aggregates: tuple[str, ...], gdp: tuple[float, ...]
) -> tuple[str, list[str], list[int]]:
    """How the heat map merges regions, its rows, and the row of each region, from 1."""
    if len(labels) <= MOST_GROUPS:
        grouping, names = "regions", list(labels)
    elif _FEWEST_AGGREGATES <= len(set(aggregates)) <= MOST_GROUPS:
        grouping, names = "aggregates", list(aggregates)
    else:
        largest = sorted(sorted(range(len(labels)), key=lambda index: -(gdp[index] or 0))[: MOST_GROUPS - 1])
        rows = {index: row for row, index in enumerate(largest, start=1)}
        groups = [*(labels[index] for index in largest), f"{len(labels) - len(largest)} other regions"]
        return "largest", groups, [rows.get(index, MOST_GROUPS) for index in range(len(labels))]
    groups = list(dict.fromkeys(names))
    return grouping, groups, [groups.index(name) + 1 for name in names]


def _dense(connection: Connection, query: str, shape: tuple[int, ...]) -> NDArray[np.float64]:
    *positions, values = connection.execute(query).fetchnumpy().values()
    array = np.zeros(shape)
    array[tuple(np.asarray(position, dtype=np.intp) - 1 for position in positions)] = values
    return array


def _largest_routes(connection: Connection, flows: str, every_route: NDArray[np.float64]) -> dict[int, Encoded]:
    """DuckDB writes the commodities' thousands of routes as JSON several times as fast as Python."""
    route = "{origin: origin_id - 1, destination: destination_id - 1, value: value}"
    query = f"""
        select commodity_id, '[' || array_to_string(
            [printf('[%d,%d,%.7g]', route.origin, route.destination, route.value) for route in routes], ','
        ) || ']'
        from (
            select commodity_id, max_by({route}, value, {_ROUTES}) as routes
            from {flows} where origin_id <> destination_id and value > 0 group by commodity_id
        )
    """
    between = every_route - np.diag(every_route.diagonal())
    largest = zip(*np.unravel_index(np.argsort(-between, axis=None)[:_ROUTES], between.shape), strict=True)
    together = [(int(start), int(end), between[start, end]) for start, end in largest if between[start, end] > 0]
    return {0: encoded(together)} | {index: Encoded(text) for index, text in connection.execute(query).fetchall()}


def _local_shares(connection: Connection) -> list[float | None]:
    query = """
        select sum(within_region) / sum(value) from term.commodities
        left join (from totals.trade_out where source = 'dom') using (commodity)
        group by rollup (position) order by position nulls first
    """
    return [share for (share,) in connection.execute(query).fetchall()]


def _places_on(maps: dict[str, Any]) -> dict[str, object]:
    shapes = maps["views"]["regions"]["shapes"]
    return {"placedBy": "shapes", **{axis: [shape and shape[axis] for shape in shapes] for axis in "xy"}}


def _places(
    connection: Connection, contents: Contents, latitudes: tuple[float, ...], longitudes: tuple[float, ...]
) -> dict[str, object]:
    """Where to draw each region: by its coordinates, else by its distances from the others, else on a circle."""
    count = len(latitudes)
    if None not in (*latitudes, *longitudes):
        # Longitudes are taken about their mean direction, so that a country on the date line stays whole.
        centre = np.angle(np.exp(1j * np.radians(longitudes)).sum(), deg=True)
        east = (np.array(longitudes) - centre + 180) % 360 - 180
        basis, points = "coordinates", np.array([east * np.cos(np.radians(np.mean(latitudes))), latitudes])
    elif contents.is_built and scalar(connection, "select bool_and(basis <> 'invented') from national.distances"):
        distances = _dense(
            connection, "select origin_id, destination_id, value from national.distances", (count, count)
        )
        basis, points = "distances", scaled_to_plane(distances)
    else:
        angles = 2 * np.pi * np.arange(count) / count
        basis, points = "circle", np.array([np.sin(angles), np.cos(angles)])
    return {"placedBy": basis, "x": points[0].tolist(), "y": points[1].tolist()}


def scaled_to_plane(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    """Classical multidimensional scaling: the two leading eigenvectors of −½ × the double-centred squared distances."""
    squares = (distances - np.diag(distances.diagonal())) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = (vectors[:, -2:] * np.sqrt(values[-2:].clip(0))).T[::-1]
    return points * np.where(points[:, :1] > 0, -1, 1)  # an eigenvector's sign is arbitrary


def _packed(values: NDArray[np.float64]) -> tuple[float, str]:
    """The largest value, and two bytes for each: the steps of its logarithm below that, good to 0.07%."""
    peak = float(values.max())
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.round(-np.log2(values / peak) * _STEPS_PER_DOUBLING)
    codes = np.where((values > 0) & (steps < _PEAK_CODE), _PEAK_CODE - steps, 0)
    return peak, b64encode(codes.astype("<u2").tobytes()).decode("ascii")
