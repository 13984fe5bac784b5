"""What every kind of boundary file is read into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]  # a row of x and y for each
Rings = Sequence[Points]  # one polygon: its outline, and then its holes

_LARGEST_COORDINATE = 1e12


@dataclass(frozen=True)
class FileShape:
    """A feature as the file has it. Points and lines have no polygons."""

    number: int  # its place in the layer, from 1
    properties: Mapping[str, str]
    polygons: Sequence[Rings]


@dataclass(frozen=True)
class Layer:
    name: str
    shapes: Sequence[FileShape]
    crs: str = ""  # the coordinate system that the file states
    may_be_pixels: bool = False


def as_texts(properties: Mapping[str, object]) -> dict[str, str]:
    """The values that could name a region. A code that was stored as the number 11.0 reads 11."""
    texts = {
        str(key): str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
        for key, value in properties.items()
        if isinstance(value, str | int | float)
    }
    return {key: text for key, text in texts.items() if text}


def as_points(positions: Sequence[Sequence[float]]) -> Points:
    """Heights are dropped. Anything that is no coordinate raises ValueError or TypeError."""
    points = np.array([position[:2] for position in positions], dtype=float).reshape(len(positions), 2)
    if not (np.abs(points) < _LARGEST_COORDINATE).all():
        raise ValueError("not a coordinate")
    return points
