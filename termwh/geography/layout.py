"""Where each part of a country goes on the page. Parts that would stretch the map go into insets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from termwh.geography.globe import Projection
from termwh.geography.layers import Points
from termwh.geography.outlines import merged, valid

MAP_SIZE = 10_000  # the longer side of the main map
_Indices = NDArray[np.intp]

# Gaps, as parts of the main map's longer side.
_ONE_LAND, _NEARBY, _ONE_INSET, _ONE_REGION = 0.01, 0.05, 0.15, 0.5
# How many times the frame's area may grow: for the heart of a region, and for an outlying part of one.
_ROOM_FOR_REGION, _ROOM_FOR_ISLET = 1.4, 1.08
_SUBSTANTIAL = 0.15  # of the regions and of the land; so much stays in its place across any moderate sea
_MOST_INSETS, _INSETS_IN_A_ROW = 10, 5
_INSET_SIDE, _INSET_GAP, _INSET_MARGIN = 0.24 * MAP_SIZE, 0.05 * MAP_SIZE, 0.08
_MOST_MAGNIFIED = 4
_SPECK = 0.001  # an islet narrower than this part of the map would not show even in an inset


@dataclass(frozen=True)
class Inset:
    frame: tuple[float, float, float, float]  # left, bottom, right, top
    regions: list[int]  # those that it holds the heart of, or else a part of
    is_part: bool
    scale: float  # against the main map's


@dataclass(frozen=True)
class MapLayout:
    shapes: list[Geometry]  # of each region
    hearts: list[Geometry]  # the largest part of each
    insets: list[Inset]
    trimmed: list[int]  # regions that lose a far islet, for want of room or size


def lay_out(shapes: Sequence[Geometry], *, in_degrees: bool) -> MapLayout:
    """A drawing that is not in degrees has been laid out by its maker, and is only scaled."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    flat = _projected(parts, parts[_largest_of_each(parts, owners)]) if in_degrees else parts
    hearts = _largest_of_each(flat, owners)
    main, far, dropped = _divide(flat, owners, hearts) if in_degrees else (np.arange(len(parts)), [], [])

    placed = np.full(len(parts), None, dtype=object)
    land = _projected(parts[main], parts[np.intersect1d(main, hearts)]) if in_degrees else parts
    width, height = _sides(shapely.total_bounds(land))
    scale = MAP_SIZE / max(width, height)
    placed[main] = _moved(land, scale, (width * scale / 2, height * scale / 2))
    insets = []
    for group, frame in zip(far, _frames(len(far), width * scale, height * scale), strict=True):
        land = _projected(parts[group], parts[group])
        room = np.array(_sides(frame)) * (1 - 2 * _INSET_MARGIN)
        own_scale = min(*(room / _sides(shapely.total_bounds(land))), _MOST_MAGNIFIED * scale)
        placed[group] = _moved(land, own_scale, ((frame[0] + frame[2]) / 2, (frame[1] + frame[3]) / 2))
        whole = np.intersect1d(group, hearts)
        regions = np.unique(owners[whole if len(whole) else group]).tolist()
        insets.append(Inset(frame, regions, not len(whole), float(own_scale / scale)))
    is_placed = ~shapely.is_missing(placed)
    drawn = [valid(shapely.multipolygons(placed[is_placed & (owners == own)])) for own in range(len(shapes))]
    trimmed = sorted({int(owner) for group in dropped for owner in owners[group]})
    return MapLayout(drawn, list(placed[hearts]), insets, trimmed)


def dissolved(shapes: Sequence[Geometry]) -> Geometry:
    """Laid-out shapes as one, without the slivers that roughly drawn borders leave between them."""
    if len(shapes) == 1:
        return shapes[0]
    sliver = MAP_SIZE / 2000
    whole = merged(shapes)
    with np.errstate(divide="ignore", invalid="ignore"):  # GEOS copes with parallel edges, but numpy would warn
        closed = whole.buffer(sliver, join_style="mitre").buffer(-sliver, join_style="mitre")
    return merged([whole, closed])


def _divide(flat: NDArray, owners: _Indices, hearts: _Indices) -> tuple[_Indices, list[_Indices], list[_Indices]]:
    """The parts of the main map, of each inset, and of what is left out."""
    everything, hulls = np.arange(len(flat)), shapely.convex_hull(flat)
    lands = _within_reach(hulls, everything, _ONE_LAND * max(_sides(shapely.total_bounds(flat[hearts]))))
    main = np.concatenate(_main_lands(lands, hulls, shapely.area(flat), hearts))
    span = max(_sides(shapely.total_bounds(flat[main])))
    groups = _within_reach(hulls, np.setdiff1d(everything, main), _ONE_INSET * span)
    groups = _joined_by_region(groups, hulls, owners, _ONE_REGION * span)
    groups.sort(key=lambda group: (not np.isin(group, hearts).any(), -shapely.area(flat[group]).sum()))
    if any(np.isin(group, hearts).any() for group in groups[_MOST_INSETS:]):  # scattered regions have no mainland
        return everything, [], []
    visible = sum(np.isin(own, hearts).any() or shapely.area(flat[own]).sum() > (_SPECK * span) ** 2 for own in groups)
    count = min(int(visible), _MOST_INSETS)
    return main, groups[:count], groups[count:]


def _main_lands(lands: list[_Indices], hulls: NDArray, areas: Points, hearts: _Indices) -> list[_Indices]:
    """From the land with most regions, take in what is near or substantial, and then what costs little room."""
    outlines = np.array([shapely.geometrycollections(hulls[land]) for land in lands])
    bounds = shapely.bounds(outlines)
    counts = np.array([np.isin(land, hearts).sum() for land in lands])
    sizes = np.array([areas[land].sum() for land in lands])
    is_main, gaps = np.zeros(len(lands), bool), np.full(len(lands), np.inf)
    added = np.lexsort((sizes, counts))[-1:]
    while len(added):
        is_main[added] = True
        gaps = np.minimum(gaps, shapely.distance(outlines, shapely.geometrycollections(outlines[added])))
        span = max(_sides(shapely.total_bounds(outlines[is_main])))
        is_substantial = (counts >= _SUBSTANTIAL * counts.sum()) & (sizes >= _SUBSTANTIAL * sizes[is_main].sum())
        added = np.flatnonzero(~is_main & (gaps <= np.where(is_substantial, 2, _NEARBY) * span))
    frame = shapely.total_bounds(outlines[is_main])
    for are_candidates, growth in ((counts > 0, _ROOM_FOR_REGION), (counts == 0, _ROOM_FOR_ISLET)):
        room = growth * np.prod(_sides(frame))
        for land in sorted(np.flatnonzero(are_candidates & ~is_main), key=gaps.__getitem__):
            grown = np.concatenate([np.minimum(frame, bounds[land])[:2], np.maximum(frame, bounds[land])[2:]])
            is_beside = shapely.dwithin(outlines[land], outlines[is_main], _NEARBY * span).any()
            if is_beside or np.prod(_sides(grown)) <= room:
                frame, is_main[land] = grown, True
    return [lands[land] for land in np.flatnonzero(is_main)]


def _within_reach(hulls: NDArray, among: _Indices, gap: float) -> list[_Indices]:
    """Groups of parts, in each of which one can step from any to any other over no more than the gap."""
    if not len(among):
        return []
    reach = shapely.buffer(shapely.simplify(hulls[among], gap / 10), gap / 2, quad_segs=2)
    blobs = shapely.get_parts(shapely.union_all(reach))
    _, blob = shapely.STRtree(blobs).query_nearest(shapely.centroid(reach), all_matches=False)
    return [among[blob == own] for own in np.unique(blob)]


def _joined_by_region(groups: list[_Indices], hulls: NDArray, owners: _Indices, gap: float) -> list[_Indices]:
    """A region's islands share an inset, unless they are very far apart."""
    joined: list[_Indices] = []
    for group in groups:
        outline = shapely.geometrycollections(hulls[group])
        is_kin = [
            np.isin(owners[other], owners[group]).any() and shapely.dwithin(outline, hulls[other], gap).any()
            for other in joined
        ]
        kin = [other for other, flag in zip(joined, is_kin, strict=True) if flag]
        joined = [other for other, flag in zip(joined, is_kin, strict=True) if not flag]
        joined.append(np.concatenate([group, *kin]))
    return joined


def _frames(count: int, width: float, height: float) -> list[tuple[float, float, float, float]]:
    """Rows beneath a wide map, or columns to the left of a tall one, so that no inset can hide any land."""
    across = min(count, _INSETS_IN_A_ROW)
    side = min(_INSET_SIDE, (MAP_SIZE + _INSET_GAP) / max(across, 1) - _INSET_GAP)
    frames = []
    for index in range(count):
        along, out = (steps * (side + _INSET_GAP) for steps in (index % across, index // across + 1))
        left, bottom = (along, -out - _INSET_GAP / 2) if width >= height else (-out, along)
        frames.append((left, bottom, left + side, bottom + side))
    return frames


def _largest_of_each(parts: NDArray, owners: _Indices) -> _Indices:
    order = np.lexsort((-shapely.area(parts), owners))
    return order[np.unique(owners[order], return_index=True)[1]]


def _projected(parts: NDArray, around: NDArray) -> NDArray:
    return Projection(shapely.get_coordinates(shapely.centroid(around))).shape(parts)


def _moved(parts: NDArray, scale: float, centre: tuple[float, float]) -> NDArray:
    middle = shapely.total_bounds(parts).reshape(2, 2).mean(axis=0)
    return shapely.transform(parts, lambda points: (points - middle) * scale + centre)


def _sides(bounds: Sequence[float] | Points) -> tuple[float, float]:
    return bounds[2] - bounds[0], bounds[3] - bounds[1]
