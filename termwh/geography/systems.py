"""What a file's coordinates are: degrees, a projection that leads to degrees, or a drawing that does not."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from termwh.errors import InputError
from termwh.geography.layers import Layer, Points

SCREEN, PLANE = "screen", "plane"  # drawings, in which y runs down and up

# Common datums in degrees. They lie within a few hundred metres of each other.
_DEGREES = re.compile(r"(.*\W)?(CRS:?8[34]|WGS ?84|4326|4258|4269|4283|4674|4490|7844)")
_DEGREES_AS_TEXT = re.compile(r'GEOGCS\[.*PRIMEM\["Greenwich".*UNIT\["Degree.*', re.IGNORECASE | re.DOTALL)
_WEB_MERCATOR = re.compile(r"(.*\W)?(3857|900913|102100)|PROJCS.*(Auxiliary_Sphere|Pseudo.Mercator).*", re.DOTALL)
_WEB_MERCATOR_RADIUS = 6378137
_MOST_PIXELS = 20_000
_ROUNDING = 0.01


@dataclass(frozen=True)
class CoordinateSystem:
    convert: Callable[[Points], Points]  # to longitude and latitude, or for a drawing to x and an upward y
    drawing: str = ""  # SCREEN or PLANE, where the shapes have no place on the earth


def system_of(layer: Layer, given: str, name: str) -> CoordinateSystem:
    """`given` is the user's setting, which overrules the file's own word. `name` is the file's, for messages."""
    crs = given or layer.crs
    points = np.concatenate([np.zeros((1, 2)), *(rings[0] for shape in layer.shapes for rings in shape.polygons)])
    widest, highest = np.abs(points).max(axis=0) - _ROUNDING
    fits_degrees = widest <= 360 and highest <= 90
    says_degrees = _DEGREES.fullmatch(crs) or _DEGREES_AS_TEXT.fullmatch(crs)
    if fits_degrees and (says_degrees or not crs):
        return CoordinateSystem(lambda points: points)
    if widest <= 90 and highest <= 180 and (says_degrees or not crs):
        raise InputError(
            f"{name}: its second coordinates reach {highest:.0f}, so latitude seems to come first. Export it with "
            f'longitude first. If it is a drawing in pixels, add crs = "{SCREEN}" to boundaries under [tables].'
        )
    if says_degrees:
        raise InputError(
            f"{name} is said to be in degrees, but its coordinates reach {max(widest, highest):,.0f}. "
            'Give its true coordinate system, as in crs = "EPSG:3035", with boundaries under [tables].'
        )
    crs = crs or (SCREEN if layer.may_be_pixels and max(widest, highest) <= _MOST_PIXELS else PLANE)
    if crs.lower() in (SCREEN, PLANE):
        upward = np.array([1, -1 if crs.lower() == SCREEN else 1])
        return CoordinateSystem(lambda points: points * upward, crs.lower())
    convert, is_projected = (_from_web_mercator, True) if _WEB_MERCATOR.fullmatch(crs) else _through_proj(crs, name)
    if is_projected and fits_degrees:
        raise InputError(
            f"{name} is said to be projected ({_title(crs)}), but its coordinates look like degrees. "
            'If they are, add crs = "EPSG:4326" to boundaries under [tables].'
        )
    return CoordinateSystem(convert)


def _from_web_mercator(points: Points) -> Points:
    east, north = points.T / _WEB_MERCATOR_RADIUS
    return np.degrees(np.column_stack([east, np.arctan(np.sinh(north))]))


def _through_proj(crs: str, name: str) -> tuple[Callable[[Points], Points], bool]:
    try:
        import pyproj
    except ImportError:
        raise InputError(
            f"{name} is in the coordinate system {_title(crs)}, which needs the package pyproj. "
            'Run: pip install "termwh[projections]". Or export the file in degrees (EPSG:4326).'
        ) from None
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{name}: the coordinate system {_title(crs)} is unknown. "
            'Give its code, as in crs = "EPSG:3035", with boundaries under [tables].'
        ) from None
    return lambda points: np.column_stack(transformer.transform(*points.T)), pyproj.CRS(crs).is_projected


def _title(crs: str) -> str:
    """A .prj file begins with the system's name in quotes."""
    return (crs.split('"')[1] if '"' in crs else crs)[:80]
