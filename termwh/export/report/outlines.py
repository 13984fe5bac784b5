"""The warehouse's shapes as the page draws them: laid out with insets, merged into aggregates, and in whole numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from termwh.geography.layout import dissolved, lay_out
from termwh.warehouse.captions import caption

_SPOT_DEGREES = 0.002


class MappedRegion(NamedTuple):
    label: str
    name: str | None
    aggregate: str | None
    geometry: str | None
    longitude: float | None
    latitude: float | None


def drawn_maps(regions: Sequence[MappedRegion], *, in_degrees: bool) -> dict[str, Any]:
    """A region without a shape is a spot at its coordinates. Without those, it is not on the map."""
    shapes = {own.label: shape for own in regions if (shape := _shape(own, in_degrees))}
    layout, labels = lay_out(list(shapes.values()), in_degrees=in_degrees), list(shapes)
    placed = dict(zip(labels, layout.shapes, strict=True))
    hearts = dict(zip(labels, layout.hearts, strict=True))
    views = {"regions": _view({own.label: (placed.get(own.label), hearts.get(own.label)) for own in regions})}
    if all(own.aggregate for own in regions) and any(own.aggregate != own.label for own in regions):
        members: dict[str, list[Geometry]] = {own.aggregate or "": [] for own in regions}
        for own in regions:
            members[own.aggregate or ""] += [placed[own.label]] if own.label in placed else []
        merged = {label: dissolved(own) if own else None for label, own in members.items()}
        frames = shapely.MultiPolygon([shapely.box(*inset.frame) for inset in layout.insets])
        views["aggregates"] = _view({label: (own, own and _heart(own, frames)) for label, own in merged.items()})
    corners = [*layout.shapes, *(shapely.box(*inset.frame) for inset in layout.insets)]
    titles = {own.label: own.name if caption(own.label, own.name) != own.label else own.label for own in regions}
    views["regions"]["names"] = list(titles.values())
    return {
        "views": views,
        "aggregateOf": [own.aggregate for own in regions],
        "bounds": shapely.total_bounds(corners).tolist(),
        "insets": [
            {
                "frame": inset.frame,
                "regions": [titles[labels[own]] for own in inset.regions],
                "isPart": inset.is_part,
                "scale": inset.scale,
            }
            for inset in layout.insets
        ],
        "trimmed": [titles[labels[own]] for own in layout.trimmed],
        "spots": [own.label for own in regions if own.label in shapes and not own.geometry],
        "absent": [own.label for own in regions if own.label not in shapes],
    }


def _shape(region: MappedRegion, in_degrees: bool) -> Geometry | None:
    if region.geometry:
        return shapely.from_geojson(region.geometry)
    if in_degrees and region.longitude is not None:
        return shapely.Point(region.longitude, region.latitude).buffer(_SPOT_DEGREES, quad_segs=1)
    return None


def _heart(shape: Geometry, frames: Geometry) -> Geometry:
    """The largest part, on the main map if there is one there."""
    return max(shapely.get_parts(shape), key=lambda part: (not part.intersects(frames), part.area))


def _view(shapes: dict[str, tuple[Geometry | None, Geometry | None]]) -> dict[str, Any]:
    return {"labels": list(shapes), "shapes": [shape and _drawn(shape, heart) for shape, heart in shapes.values()]}


def _drawn(shape: Geometry, heart: Geometry) -> dict[str, Any]:
    """`x` and `y` are deep inside the shape, where there is `room` for its name. Holes run against their outlines."""
    radius = shapely.maximum_inscribed_circle(heart, np.sqrt(heart.area) / 50)
    centre, room = shapely.get_point(radius, 0), radius.length
    if heart.contains(heart.centroid) and (around := heart.boundary.distance(heart.centroid)) > 0.7 * room:
        centre, room = heart.centroid, around
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return {
        "x": round(centre.x),
        "y": round(centre.y),
        "room": round(room),
        "width": round(np.sqrt(shape.area)),
        "rings": [_steps(ring) for ring in rings],
    }


def _steps(ring: Geometry) -> list[int]:
    """The first point, and then the step to each next one, which takes fewer digits."""
    points = shapely.get_coordinates(ring).round().astype(int)
    steps = np.diff(points, axis=0)
    return [*points[0].tolist(), *steps[steps.any(axis=1)].ravel().tolist()]
