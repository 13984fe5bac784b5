"""Shapes in the warehouse, and the data of the report's maps and multipliers."""

from base64 import b64decode

import numpy as np
import pytest
import shapely

import termwh
from termwh.export import report
from termwh.export.report.maps import map_data, map_for
from termwh.export.report.multipliers import multiplier_data
from termwh.kernels.distances import great_circle
from tests.export.test_report import data_of, report_data
from tests.geography.maps import feature, geojson, square
from tests.inputs.economy import write_economy
from tests.support import altered_copy, array, build_master, cells, query

LEVELS = """
    create or replace view mart.fact_simulation_levels as
    from (values
        ('trial', 'jobs', 'persons', null, null, 900::double, -12::double),
        ('trial', 'jobs', 'persons', 'Plains', null, 90, 3),
        ('trial', 'jobs', 'persons', 'Plains', 'Farming', 9, 1),
        ('trial', 'real_gdp', 'euros', 'Coast', null, 80, -7)
    ) as levels (simulation, measure, unit, region, industry, base, change)
"""


def with_levels(example, folder):
    return altered_copy(example, folder, LEVELS)


def polygons(shape):
    return [shapely.Polygon(np.reshape(ring, (-1, 2)).cumsum(axis=0)) for ring in shape["rings"]]


def test_shapes_fill_in_only_the_coordinates_and_areas_that_are_missing(tmp_path):
    project = write_economy(tmp_path, files={"regions.csv": "region,lat,lon,area_km2\nN,0.2,0.3,\nS,,,77\nW,,,\n"})
    shapes = [feature(square(0), name="N"), feature(square(0, -1), name="S"), feature(square(-1), name="W")]
    (project / "boundaries.geojson").write_bytes(geojson(shapes))
    warehouse = build_master(project).warehouse
    places = np.array(query(warehouse, "select latitude, longitude, area_km2 from mart.dim_region order by position"))
    assert places == pytest.approx(np.array([[0.2, 0.3, 12309], [-0.5, 0.5, 77], [0.5, -0.5, 12309]]), rel=1e-4)
    distances = array(warehouse, "national.distances", "origin", "destination")
    circles = great_circle(places[:, 0], places[:, 1])
    assert distances[0, 1:] / distances[1, 2] == pytest.approx(circles[0, 1:] / circles[1, 2])


def test_the_example_is_drawn_in_proportion_with_its_aggregates_merged(example):
    data = data_of(example.parent / "report.html")
    regions, aggregates = (
        dict(zip(view["labels"], map(polygons, view["shapes"]), strict=True)) for view in data["maps"]["views"].values()
    )
    areas = cells(example, "select region, area_km2 from mart.dim_region")
    scales = [shapely.area(regions[label]).sum() / area for label, area in areas.items()]
    assert scales == pytest.approx([scales[0]] * 6, rel=0.005)
    (coast,) = aggregates["Coast"]
    assert coast.area == pytest.approx(regions["Alderport"][0].area + regions["Brightwater"][0].area, rel=0.001)
    assert data["simulations"]["shown"][0]["map"] == "aggregates"
    assert shapely.contains_xy([own[0] for own in regions.values()], data["flows"]["x"], data["flows"]["y"]).all()


def test_a_stale_simulation_is_not_drawn_on_an_aggregate_that_may_have_changed(example, tmp_path):
    with termwh.connect(altered_copy(example, tmp_path, "update sim.simulations set is_stale = true")) as connection:
        maps = map_data(connection)
        assert map_for(connection, maps, "trial", maps["views"]["aggregates"]["labels"]) is None


def test_an_older_warehouse_has_no_maps_and_no_multipliers(example, tmp_path):
    older = altered_copy(example, tmp_path, "drop table mart.dim_region_shape", "drop table mart.fact_multipliers")
    data = report_data(older, tmp_path)
    assert data["maps"] is None and data["multipliers"] is None and data["flows"]["placedBy"] == "coordinates"


def test_levels_are_those_of_all_industries_together(example, tmp_path):
    gdp, jobs = report_data(with_levels(example, tmp_path), tmp_path)["simulations"]["shown"][0]["levels"]
    assert jobs == {"measure": "jobs", "unit": "persons", "national": -12, "changes": [None, 3, None, None]}
    assert gdp["changes"] == [-7, None, None, None]


def test_multipliers_that_do_not_fit_lose_the_smallest_industries(example):
    with termwh.connect(example) as connection:
        data = multiplier_data(connection, room=1100)
    largest = query(example, "select industry from term.make group by all order by sum(value) desc limit 2")
    assert {(name,) for name in data["industries"]} == set(largest) and data["industryCount"] == 12
    peak, text = data["series"][-1]
    stored = f"""
        select own_region, all_regions from mart.fact_multipliers join term.regions using (region)
        where (measure, type, industry) = ('{data["measures"][-1]["name"]}', 2, '{data["industries"][-1]}')
        order by position
    """
    shown = peak * np.frombuffer(b64decode(text), "<f2").astype(float)
    assert shown == pytest.approx(np.ravel(query(example, stored)), rel=1e-3)


def test_a_full_page_keeps_the_latest_simulations():
    shown = [{"name": name, "output": "x" * 150_000} for name in "abcd"]
    assert report._make_room([shown], room=-50_000) > 200_000
    assert [own["name"] for own in shown] == ["a", "b"]
