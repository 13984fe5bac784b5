"""The data of the maps, and which of them a simulation's results belong on."""

from collections.abc import Sequence
from typing import Any

from termwh.engine.database import Connection, column
from termwh.warehouse.contents import with_rows
from termwh.warehouse.simulations import PREFIX


def map_data(connection: Connection) -> dict[str, Any] | None:
    """None for a warehouse without shapes, be it older than they are or read from a HAR file."""
    if not with_rows(connection, ["mart.dim_region_shape"]):
        return None
    from termwh.export.report.outlines import MappedRegion, drawn_maps  # loads shapely

    regions = connection.execute("""
        select region, name, aggregate, geometry, longitude, latitude from mart.dim_region
        left join mart.dim_region_shape using (region) order by position
    """).fetchall()
    (coordinates,) = column(connection, "select distinct coordinates from mart.dim_region_shape")
    return drawn_maps([MappedRegion(*row) for row in regions], in_degrees=coordinates == "degrees")


def map_for(connection: Connection, maps: dict[str, Any] | None, simulation: str, regions: Sequence[str]) -> str | None:
    """An aggregate may have had other members when a simulation ran, so its labels alone are not enough."""
    if maps is None:
        return None
    rows = connection.execute("select simulation, database, is_stale from sim.simulations").fetchall()
    starts = {PREFIX + name: (database, is_stale) for name, database, is_stale in rows}
    database, is_stale = starts.pop(PREFIX + simulation)
    while database in starts:
        database, _ = starts.pop(database)
    view = "aggregates" if database == "agg" and not is_stale and "aggregates" in maps["views"] else "regions"
    return view if set(maps["views"][view]["labels"]) == set(regions) else None
