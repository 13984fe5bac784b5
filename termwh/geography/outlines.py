"""Valid polygons from a file's rings, and lighter ones from those."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from shapely import Geometry

from termwh.geography.layers import Points, Rings

_DETAIL = 1000  # simplifying starts from this fraction of a typical region's width


def outline(polygons: Iterable[Rings], *, in_degrees: bool) -> Geometry:
    """Rings may run either way, cross themselves, or jump the date line. If they enclose nothing, it is empty."""
    parts = []
    for rings in polygons:
        if len(rings[0]) >= 3:
            shell, *holes = (_unbroken(ring, rings[0]) if in_degrees else ring for ring in rings if len(ring) >= 3)
            parts.append(shapely.Polygon(shell, holes))
    shape = valid(shapely.MultiPolygon(parts))
    west, _, east, _ = shape.bounds
    if in_degrees and (west < -180 or east > 180):
        return merged(_turned(shape & shapely.box(turn - 180, -91, turn + 180, 91), -turn) for turn in (-360, 0, 360))
    return shape


def valid(shape: Geometry) -> Geometry:
    """As a MultiPolygon, without any stray lines."""
    if not shape.is_valid:
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def merged(shapes: Iterable[Geometry]) -> Geometry:
    listed = list(shapes)
    return valid(listed[0] if len(listed) == 1 else shapely.union_all(listed))


def simplified(shapes: Sequence[Geometry], most_points: int) -> list[Geometry]:
    """Neighbours keep their common border. Islets go when they are smaller than the detail that is kept."""
    current = np.array(shapes, dtype=object)
    width = np.sqrt(np.median(shapely.area(current)))
    tolerance = width / _DETAIL
    while shapely.get_num_coordinates(current).sum() > most_points and tolerance < width:
        current = shapely.coverage_simplify([_without_islets(shape, tolerance) for shape in current], tolerance)
        tolerance *= 1.5
    lighter = [valid(shape) for shape in current]
    return [old if new.is_empty else new for old, new in zip(shapes, lighter, strict=True)]


def rounded(shape: Geometry) -> Geometry:
    """To five decimals, which is a metre in degrees."""
    snapped = valid(shapely.transform(shape, lambda points: points.round(5)))
    return shape if snapped.is_empty else snapped


def _without_islets(shape: Geometry, tolerance: float) -> Geometry:
    parts = shapely.get_parts(shape)
    areas = shapely.area(parts)
    return shapely.multipolygons(parts[areas >= min(tolerance**2, areas.max() / 20)])


def _unbroken(ring: Points, shell: Points) -> Points:
    """Longitudes that go on past 180, on the side of the shell. A ring around a pole or the whole earth stays."""
    longitudes = np.unwrap(ring[:, 0], period=360)
    if abs(longitudes[-1] - longitudes[0]) > 180 or np.ptp(longitudes) == 0:
        return ring
    if ring is not shell:
        longitudes -= 360 * np.round((longitudes[0] - np.unwrap(shell[:, 0], period=360).mean()) / 360)
    return np.column_stack([longitudes, ring[:, 1]])


def _turned(shape: Geometry, degrees: float) -> Geometry:
    return shapely.transform(shape, lambda points: points + np.array([degrees, 0]))
