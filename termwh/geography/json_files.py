"""GeoJSON and TopoJSON."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from termwh.errors import InputError
from termwh.geography.layers import FileShape, Layer, Points, Rings, as_points, as_texts

FORMATS = "GeoJSON, TopoJSON or a zipped shapefile"
_DAMAGE = (TypeError, ValueError, LookupError, AttributeError, OverflowError)


def json_layers(text: str, name: str) -> list[Layer]:
    """`name` is the file's, for messages."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not JSON, or it is cut short. "
            f"Download or export it again, as {FORMATS}."
        ) from None
    except (RecursionError, ValueError):
        document = None
    if isinstance(document, list):
        document = {"type": "FeatureCollection", "features": document}
    kind = document.get("type") if isinstance(document, dict) else None
    try:
        if kind == "Topology":
            return _topology_layers(document, name)
        if kind in ("FeatureCollection", "Feature"):
            features = document["features"] if kind == "FeatureCollection" else [document]
            shapes = [_shape(name, number, feature, as_points) for number, feature in enumerate(features, start=1)]
            return [Layer("", shapes, _stated_crs(document), may_be_pixels=True)]
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{name}: this {kind} is damaged. Download or export it again.") from None
    raise InputError(f"{name} is JSON, but has no GeoJSON features and no topology. Export the regions as {FORMATS}.")


def _topology_layers(topology: Mapping[str, Any], name: str) -> list[Layer]:
    """Neighbours share their borders, called arcs. With a transform, these hold steps on a grid."""
    arcs = [as_points(arc) for arc in topology["arcs"]]
    if transform := topology.get("transform"):
        scale, shift = as_points([transform["scale"], transform["translate"]])
        arcs = [arc.cumsum(axis=0) * scale + shift for arc in arcs]

    def ring(indices: list[int]) -> Points:
        return np.concatenate([np.empty((0, 2)), *(arcs[at] if at >= 0 else arcs[~at][::-1] for at in indices)])

    layers = []
    for layer, content in topology["objects"].items():
        members = content["geometries"] if content["type"] == "GeometryCollection" else [content]
        shapes = [_shape(name, number, member, ring) for number, member in enumerate(members, start=1)]
        layers.append(Layer(layer, shapes, _stated_crs(topology) or _stated_crs(content), may_be_pixels=True))
    return layers


def _shape(name: str, number: int, feature: Any, ring: Callable[[Any], Points]) -> FileShape:
    try:
        properties = as_texts(feature.get("properties") or {})
        properties |= as_texts({"feature id" if "id" in properties else "id": feature.get("id")})
        return FileShape(number, properties, polygons_in(feature.get("geometry", feature), ring))
    except _DAMAGE:
        raise InputError(
            f"{name}, feature {number}: its coordinates or properties are damaged. Download or export the file again."
        ) from None


def polygons_in(geometry: Mapping[str, Any] | None, ring: Callable[[Any], Points] = as_points) -> list[Rings]:
    if not geometry:
        return []
    if geometry.get("type") == "GeometryCollection":
        return [polygon for member in geometry["geometries"] for polygon in polygons_in(member, ring)]
    if geometry.get("type") not in ("Polygon", "MultiPolygon"):
        return []
    listed = geometry["arcs"] if "arcs" in geometry else geometry["coordinates"]
    polygons = [listed] if geometry["type"] == "Polygon" else listed
    return [[ring(own) for own in polygon] for polygon in polygons if polygon]


def _stated_crs(document: Mapping[str, Any]) -> str:
    crs = document.get("crs") or {}
    if isinstance(crs, str):
        return crs
    properties = crs.get("properties") or {}
    return f"EPSG:{properties['code']}" if "code" in properties else str(properties.get("name", ""))
