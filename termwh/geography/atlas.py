"""A layer's shapes, to be looked up and measured. Each is converted only when asked for, as most may never be."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from termwh.errors import InputError
from termwh.geography.globe import Projection
from termwh.geography.layers import Layer
from termwh.geography.names import is_code, spellings
from termwh.geography.outlines import merged, outline
from termwh.geography.systems import CoordinateSystem

Chosen = frozenset[int]  # some shapes, by their index in the layer

_OVERLAP = 0.5  # of the smaller shape; less is taken for a roughly drawn border
_SAME = 0.95
# A region's coordinates may lie off a roughly drawn shape by this much, or by this part of its width.
_NEAR_KM, _NEAR_PART = 10, 0.15


class Atlas:
    def __init__(self, layer: Layer, system: CoordinateSystem, file: str) -> None:
        self.layer, self.system, self.file = layer, system, file
        self.properties = [shape.properties for shape in layer.shapes]
        self.keys = list(dict.fromkeys(key for own in self.properties for key in own))
        self._outlines: dict[int, Geometry] = {}
        self._indexes: dict[str, dict[str, Chosen]] = {}

    def having(self, key: str, texts: Iterable[str]) -> Chosen:
        """The shapes whose property is one of these texts, but for case, accents and punctuation."""
        if key not in self._indexes:
            found: dict[str, set[int]] = {}
            for index, own in enumerate(self.properties):
                for spelling in spellings(own.get(key, "")):
                    found.setdefault(spelling, set()).add(index)
            self._indexes[key] = {spelling: frozenset(shapes) for spelling, shapes in found.items()}
        known = self._indexes[key]
        return next((known[own] for text in texts for own in spellings(text) if own in known), frozenset())

    @cached_property
    def name_keys(self) -> list[str]:
        """The properties that hold names, from the one that tells most shapes apart."""
        counts = Counter(
            {key: len({own[key] for own in self.properties if not is_code(own.get(key, "0"))}) for key in self.keys}
        )
        return [key for key, count in counts.most_common() if count]

    def shape(self, chosen: Iterable[int]) -> Geometry:
        return merged(map(self.outline, sorted(chosen)))

    def outline(self, index: int) -> Geometry:
        if index not in self._outlines:
            shape, in_degrees = self.layer.shapes[index], not self.system.drawing
            polygons = [[self.system.convert(ring) for ring in rings] for rings in shape.polygons]
            if not all(np.isfinite(ring).all() for rings in polygons for ring in rings):
                raise InputError(
                    f"{self.file}, feature {shape.number}: its coordinates lie outside its coordinate system. "
                    'Give the true one, as in crs = "EPSG:3035", with boundaries under [tables].'
                )
            self._outlines[index] = outline(polygons, in_degrees=in_degrees)
        return self._outlines[index]

    def overlap(self, one: Iterable[int], other: Iterable[int]) -> bool:
        first, second = self.shape(one), self.shape(other)
        return first.intersects(second) and (first & second).area > _OVERLAP * min(first.area, second.area)

    def are_stacked(self, chosen: Chosen) -> bool:
        """Whether some of these cover others, as the levels of a classification do."""
        areas = [self.outline(index).area for index in chosen]
        return sum(areas) - self.shape(chosen).area > _OVERLAP * max(min(areas), 0.02 * sum(areas))

    def are_copies(self, chosen: Chosen) -> bool:
        """Whether these are all the same land, as a region is that no lower level divides."""
        return min(self.outline(index).area for index in chosen) > _SAME * self.shape(chosen).area

    def are_adjacent(self, chosen: Chosen) -> bool:
        """Whether most of these touch another of them."""
        outlines = [self.outline(index) for index in chosen]
        one, other = shapely.STRtree(outlines).query(outlines, predicate="intersects")
        return 2 * len(set(one[one != other])) > len(outlines)

    def km_off(self, chosen: Iterable[int], point: tuple[float, float] | None) -> float | None:
        """How far a longitude and latitude lies from these shapes: 0 if it is near or among them, None if unknown."""
        if point is None or self.system.drawing:
            return None
        shape = self.shape(chosen)
        if shape.is_empty or shapely.intersects_xy(shape, *point):
            return 0
        flat, origin = Projection(np.array([point])).shape(shape), shapely.Point(0, 0)
        is_near = flat.convex_hull.distance(origin) <= max(_NEAR_KM, _NEAR_PART * flat.area**0.5)
        return 0 if is_near else flat.distance(origin)

    def around(self, point: tuple[float, float] | None, among: Iterable[int]) -> Chosen:
        """The shapes that hold a point."""
        if point is None or self.system.drawing:
            return frozenset()
        return frozenset(index for index in among if shapely.intersects_xy(self.outline(index), *point))
