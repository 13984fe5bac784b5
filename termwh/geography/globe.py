"""Areas, centres and distances on the earth, through Lambert's azimuthal equal-area projection."""

import numpy as np
import shapely
from shapely import Geometry

from termwh.geography.layers import Points

# WGS 84, and the sphere that has its area.
_ECCENTRICITY = 0.0818191908426
_RADIUS_KM = 6371.0071809
_LONGEST_EDGE_DEGREES = 1.0  # a border along a parallel is a curve once it is projected


class Projection:
    """Degrees to kilometres east and north of a centre. Areas are true everywhere, and shapes near the centre."""

    def __init__(self, around: Points) -> None:
        """The centre is the mean direction of some longitudes and latitudes, so the date line is no obstacle."""
        self.up = _directions(around).sum(axis=0)
        self.up /= np.linalg.norm(self.up)
        longitude = np.arctan2(self.up[1], self.up[0])
        self.east = np.array([-np.sin(longitude), np.cos(longitude), 0])
        self.north = np.cross(self.up, self.east)

    def points(self, degrees: Points) -> Points:
        directions = _directions(degrees)
        stretch = _RADIUS_KM * np.sqrt(2 / np.maximum(1 + directions @ self.up, 1e-9))
        return stretch[:, None] * np.column_stack([directions @ self.east, directions @ self.north])

    def shape(self, shape: Geometry) -> Geometry:
        return shapely.transform(shapely.segmentize(shape, _LONGEST_EDGE_DEGREES), self.points)

    def degrees(self, east: float, north: float) -> tuple[float, float]:
        """The longitude and latitude of a projected point."""
        half_chord = (east**2 + north**2) / (2 * _RADIUS_KM) ** 2
        across = (east * self.east + north * self.north) * np.sqrt(1 - half_chord) / _RADIUS_KM
        x, y, z = across + (1 - 2 * half_chord) * self.up
        latitude = on_sphere = np.arcsin(np.clip(z, -1, 1))
        for _ in range(3):
            latitude += on_sphere - _on_sphere(latitude)
        return float(np.degrees(np.arctan2(y, x))), float(np.degrees(latitude))


def centre_and_area(shape: Geometry) -> tuple[float, float, float]:
    """The longitude and latitude of a shape's centre of area, and its square kilometres. Edges are shortest paths."""
    parts = shapely.get_parts(shape)
    centre = parts[shapely.area(parts).argmax()].centroid.coords[0]
    for _ in range(2):  # first about its largest part, and then about the centre itself
        projection = Projection(np.array([centre]))
        flat = shapely.transform(shape, projection.points)
        centre = projection.degrees(*flat.centroid.coords[0])
    return *centre, flat.area


def _directions(degrees: Points) -> Points:
    longitude, latitude = np.radians(degrees[:, 0]), _on_sphere(np.radians(degrees[:, 1]))
    return np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )


def _on_sphere(latitude: Points) -> Points:
    """The authalic latitude: that of the sphere which has as much area between it and the equator."""

    def area_up_to(sine: Points | float) -> Points:
        return sine / (1 - (_ECCENTRICITY * sine) ** 2) + np.arctanh(_ECCENTRICITY * sine) / _ECCENTRICITY

    return np.arcsin(np.clip(area_up_to(np.sin(latitude)) / area_up_to(1.0), -1, 1))
