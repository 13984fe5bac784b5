"""Every form of a file gives the same shapes, and a bad one a message."""

import gzip
import json
import sys

import numpy as np
import pyproj
import pytest
import shapely

from termwh.inputs import region_shapes
from tests.geography.maps import feature, geojson, in_a_row, longitudes, read, shapefile_parts, square, table, zipped

REGIONS = ["Åsa", "Bree"]
RINGS = {"Åsa": square(10, 50), "Bree": square(11, 50)}
FEATURES = [feature(ring, name=name) for name, ring in RINGS.items()]
TOPOLOGY = {
    "type": "Topology",
    "transform": {"scale": [0.5, 0.5], "translate": [10, 50]},
    "arcs": [[[2, 0], [0, 2]], [[2, 2], [-2, 0], [0, -2], [2, 0]], [[2, 0], [2, 0], [0, 2], [-2, 0]]],
    "objects": {
        "nation": {"type": "Polygon", "arcs": [[1, 2]]},
        "regions": {
            "type": "GeometryCollection",
            "geometries": [
                {"type": "Polygon", "arcs": [[0, 1]], "id": "Åsa"},
                {"type": "MultiPolygon", "arcs": [[[2, -1]]], "id": "Bree"},
            ],
        },
    },
}


def projected(code):
    transformer = pyproj.Transformer.from_crs(4326, code, always_xy=True)
    return {name: [transformer.transform(*point) for point in ring] for name, ring in RINGS.items()}


def projected_geojson(code, stated=None):
    features = [feature(ring, name=name) for name, ring in projected(code).items()]
    return geojson(features, crs={"type": "name", "properties": {"name": stated or f"urn:ogc:def:crs:EPSG::{code}"}})


FORMS = {
    "BOUNDARIES.GeoJSON": lambda: b"\xef\xbb\xbf" + geojson([*FEATURES, {"type": "Feature", "geometry": None}]),
    "boundaries.json": lambda: geojson(
        [feature([[*own, 7] for own in RINGS[name][:0:-1]], name=name) for name in RINGS]
    ),
    "boundaries.geojson.gz": lambda: gzip.compress(geojson(FEATURES).decode().encode("cp1252")),
    "boundaries.topo.json": lambda: json.dumps(TOPOLOGY).encode(),
    "boundaries.geo.json": lambda: projected_geojson(3857),
    "boundaries.geojson": lambda: projected_geojson(3035),
    "boundaries.zip": lambda: zipped({"__MACOSX/._areas.shp": "", **shapefile_parts(RINGS, "cp1252")}),
    "boundaries.shp.zip": lambda: zipped(
        shapefile_parts(projected(25832)) | {"AREAS.PRJ": pyproj.CRS(25832).to_wkt("WKT1_ESRI"), "areas.cpg": "65001"}
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_same_centres_and_areas(tmp_path, name):
    reading = read(tmp_path, REGIONS, FORMS[name](), name=name)
    area = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*zip(*RINGS["Bree"], strict=True))[0] / 1e6
    assert table(reading)[["longitude", "latitude"]].to_numpy() == pytest.approx(
        np.array([[10.5, 50.5], [11.5, 50.5]]), abs=0.002
    )
    assert list(table(reading)["area_km2"]) == pytest.approx([area, area], rel=1e-4)
    assert reading.warnings == [] and tmp_path / name in reading.stamps


def test_all_parts_of_a_loose_shapefile_are_fingerprinted(tmp_path):
    for name, content in shapefile_parts(RINGS).items():
        (tmp_path / name).write_bytes(content)
    reading = read(tmp_path, REGIONS, options='file = "areas.shp"')
    assert longitudes(reading) == {"Åsa": 10.5, "Bree": 11.5} and tmp_path / "areas.dbf" in reading.stamps


@pytest.mark.parametrize(("scale", "direction", "told"), [(10, -1, "shown"), (10_000, 1, "warnings")])
def test_a_drawing_gives_no_coordinates_and_pixels_run_down(tmp_path, scale, direction, told):
    features = [feature((scale * np.array(ring)).tolist(), name=name) for name, ring in RINGS.items()]
    reading = read(tmp_path, REGIONS, features)
    assert table(reading)[["latitude", "area_km2"]].isna().all(axis=None)
    assert shapely.from_geojson(table(reading)["geometry"]["Bree"]).centroid.y == direction * 50.5 * scale
    assert "gives no coordinates or areas" in getattr(reading, told)[0]


def test_only_other_projections_than_web_mercator_need_pyproj(tmp_path, monkeypatch):
    mercator, lambert = projected_geojson(3857), projected_geojson(3035)
    monkeypatch.setitem(sys.modules, "pyproj", None)
    assert longitudes(read(tmp_path, REGIONS, mercator)) == {"Åsa": 10.5, "Bree": 11.5}
    assert 'pip install "termwh[projections]"' in read(tmp_path, REGIONS, lambert).faults[0]


@pytest.mark.parametrize("east", [-178, 182])
def test_a_shape_across_the_date_line_is_measured_whole_and_stored_cut(tmp_path, east):
    across = feature([[179, 0], [east, 0], [east, 3], [179, 3], [179, 0]], name="Åsa")
    shapes = table(read(tmp_path, REGIONS, [across, feature(square(20, 0, 3), name="Bree")]))
    assert shapes["longitude"]["Åsa"] == pytest.approx(-179.5)
    assert shapes["area_km2"]["Åsa"] == pytest.approx(shapes["area_km2"]["Bree"], rel=1e-4)
    assert sorted(shapely.area(shapely.get_parts(shapely.from_geojson(shapes["geometry"]["Åsa"])))) == [3, 6]


def test_holes_are_left_out_and_a_crossed_ring_counts_both_halves(tmp_path):
    crossed = [[4, 0], [6, 2], [6, 0], [4, 2], [4, 0]]
    features = [feature(square(0, 0, 2), square(0.5, 0.5), name="Åsa"), feature(crossed, name="Bree")]
    areas = table(read(tmp_path, REGIONS, features))["area_km2"]
    assert areas["Åsa"] / areas["Bree"] == pytest.approx(3 / 2, rel=1e-3)


def test_simplified_neighbours_keep_one_border(tmp_path, monkeypatch):
    monkeypatch.setattr(region_shapes, "MOST_POINTS", 100)
    border = [[1 + 0.05 * np.sin(20 * north), north] for north in np.linspace(0, 1, 500)]
    features = [feature([*border, [edge, 1], [edge, 0]], name=name) for name, edge in zip(REGIONS, (0, 2), strict=True)]
    west, east = shapely.from_geojson(table(read(tmp_path, REGIONS, features))["geometry"])
    assert shapely.get_num_coordinates([west, east]).sum() <= 100
    assert west.area + east.area == pytest.approx(2) == (west | east).area


@pytest.mark.parametrize(
    ("content", "options", "fault"),
    [
        (geojson(FEATURES)[:-9], "", "line 1, column"),
        (b"<!doctype html>", "", "is XML or a web page"),
        (b'{"rows": []}', "", "has no GeoJSON features"),
        (b'{"type": "Topology", "arcs": 3}', "", "this Topology is damaged"),
        ([FEATURES[0], feature([[1, "x"]], name="Bree")], "", "feature 2: its coordinates"),
        ([{"geometry": {"type": "Point", "coordinates": [1, 2]}}], "", "has no polygons"),
        ([FEATURES[0], feature([[1, 1], [2, 2], [1, 1]], name="Bree")], "", "shape of Bree encloses no area"),
        ([feature(square(-30, 140), name="Bree")], "", "latitude seems to come first"),
        (zipped(shapefile_parts(RINGS))[:-30], "", "zip file that is damaged"),
        (zipped({"areas.kml": ""}), "", "holds areas.kml, and no .shp"),
        (zipped({"areas.shp": ""}), "", "has no areas.dbf"),
        (zipped(shapefile_parts(RINGS) | {"areas.shp": "cut"}), "", "areas.shp or its .dbf is damaged"),
        (projected_geojson(3035, "EPSG:4326"), "", "is said to be in degrees"),
        (projected_geojson(3035, "EPSG:1"), "", "EPSG:1 is unknown"),
        (FEATURES, 'crs = "EPSG:3857"', "look like degrees"),
        (FEATURES, 'key = "nam"', 'no property "nam" (did you mean "name"?)'),
        (FEATURES, 'where = { name = "Cor" }', "choose from Bree, Åsa"),
        (json.dumps(TOPOLOGY).encode(), 'layer = "states"', "Choose from nation, regions"),
        (in_a_row("Cor", "Dun"), "", 'Its first shape has name = "Cor"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name_with_its_cause(tmp_path, content, options, fault):
    (message,) = read(tmp_path, REGIONS, content, options).faults
    assert message.startswith("boundaries.geojson") and fault in message


def test_the_option_crs_overrules_the_file(tmp_path):
    reading = read(tmp_path, REGIONS, projected_geojson(3035, "EPSG:4326"), "crs = 3035")
    assert longitudes(reading) == {"Åsa": 10.5, "Bree": 11.5}


def test_a_second_file_or_an_unknown_option_is_a_fault(tmp_path):
    assert 'unknown option "keys" (did you mean "key"?)' in read(tmp_path, REGIONS, FEATURES, 'keys = "name"').faults[0]
    assert "more than one file of boundaries" in read(tmp_path, REGIONS, FEATURES, name="boundaries.json").faults[0]
