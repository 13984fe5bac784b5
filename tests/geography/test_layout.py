"""What stays on the main map, and what goes into an inset."""

import pytest
import shapely

from termwh.geography.layout import MAP_SIZE, dissolved, lay_out


def land(west, south, side=4):
    return shapely.box(west, south, west + side, south + side)


MAINLAND = [land(west, south) for west in (0, 4, 8) for south in (0, 4, 8)]


def insets(*shapes):
    return [(inset.regions, inset.is_part) for inset in lay_out(shapes, in_degrees=True).insets]


def test_a_distant_region_does_not_stretch_the_map_however_large():
    layout = lay_out([*MAINLAND, land(-60, 40, 20)], in_degrees=True)
    (inset,) = layout.insets
    assert shapely.total_bounds(layout.shapes[:9]) == pytest.approx([0, 0, MAP_SIZE, MAP_SIZE], abs=MAP_SIZE / 100)
    frame = shapely.box(*inset.frame)
    assert frame.contains(layout.shapes[9]) and not frame.intersects(layout.shapes[:9]).any()
    assert inset.regions == [9] and inset.scale < 1


def test_a_near_island_stays_and_a_far_islet_is_an_inset():
    with_islets = shapely.union_all([MAINLAND[0], land(30, 0, 0.2), land(-30, 0, 0.001)])
    assert insets(with_islets, *MAINLAND[1:], land(14, 5, 1)) == [([0], True)]
    assert lay_out([with_islets, *MAINLAND[1:]], in_degrees=True).trimmed == [0]


def test_a_country_in_two_halves_and_scattered_towns_have_no_insets():
    assert insets(*MAINLAND, land(24, 0, 6), land(24, 6, 6), land(30, 0, 6)) == []
    assert insets(*(land(west, south, 0.1) for west in range(0, 20, 5) for south in range(0, 20, 5))) == []


def test_the_date_line_splits_nothing_and_north_is_up():
    west, east, north = lay_out([land(176, 0), land(-180, 0), land(176, 4)], in_degrees=True).shapes
    assert west.distance(east) < 1 and west.centroid.x < east.centroid.x and west.centroid.y < north.centroid.y


def test_merged_regions_have_no_sliver_between_them():
    whole = dissolved([shapely.box(0, 0, 5000, 5000), shapely.box(5002, 0, 9000, 5000)])
    assert whole.equals(shapely.box(0, 0, 9000, 5000))
