"""What the report says, without a browser."""

import json
import re
from base64 import b64decode

import numpy as np
import pytest

import termwh
from termwh.export.report import flows, write_report
from tests.support import altered_copy, array, built, run


def data_of(path):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', path.read_text(encoding="utf-8"))[1])


def report_data(warehouse, folder):
    with termwh.connect(warehouse) as connection:
        write_report(connection, folder / "report.html")
    return data_of(folder / "report.html")


def unpacked(peak, text):
    codes = np.frombuffer(b64decode(text), "<u2").astype(float)
    return np.where(codes, peak * 2 ** ((codes - 65535) / 512), 0)


def domestic_trade(warehouse):
    return array(warehouse, "term.trade", "commodity", "source", "origin", "destination")[:, 0]


def test_the_command_writes_the_verdict_beside_the_warehouse(example, tmp_path):
    altered_copy(example, tmp_path, "insert into audit.warnings values ('odd_one', 'Odd.', '<b>cell', 2, 3)")
    assert run("report", "--db", tmp_path).stdout.strip() == str(tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    parts = ["The data balances.", "Tariffs move from", "great circles", "&lt;b&gt;cell", "GDP by region"]
    assert sorted(parts, key=text.index) == parts


def test_the_charted_flows_are_those_of_the_database(example):
    trade = domestic_trade(example)
    commodities = data_of(example.parent / "report.html")["flows"]["commodities"]
    for commodity, matrix in zip(commodities, [trade.sum(axis=0), *trade], strict=True):
        assert unpacked(*commodity["matrix"]) == pytest.approx(matrix.ravel(), rel=1e-3)
        between = matrix - np.diag(matrix.diagonal())
        origin, destination, value = commodity["routes"][0]
        assert value == pytest.approx(between.max()) == between[origin, destination]


@pytest.mark.parametrize(
    ("fewest", "grouping", "last"), [(2, "aggregates", "Gullisle"), (5, "largest", "3 other regions")]
)
def test_many_regions_are_merged_without_losing_trade(example, tmp_path, monkeypatch, fewest, grouping, last):
    monkeypatch.setattr(flows, "MOST_GROUPS", 4)
    monkeypatch.setattr(flows, "_FEWEST_AGGREGATES", fewest)
    data = report_data(example, tmp_path)["flows"]
    assert (data["grouping"], len(data["groups"]), data["groups"][-1]) == (grouping, 4, last)
    assert unpacked(*data["commodities"][0]["matrix"]).sum() == pytest.approx(domestic_trade(example).sum(), rel=1e-3)


def test_regions_without_coordinates_keep_their_distances(tmp_path_factory, tmp_path):
    warehouse = built("random0", tmp_path_factory)
    data = report_data(warehouse, tmp_path)["flows"]
    points = np.array(data["x"]) + 1j * np.array(data["y"])
    distances = array(warehouse, "national.distances", "origin", "destination")
    assert abs(points[:, None] - points) == pytest.approx(distances - np.diag(distances.diagonal()), abs=1e-4)


def test_one_region_has_no_map(tmp_path_factory, tmp_path):
    data = report_data(built("bare", tmp_path_factory), tmp_path)
    assert data["flows"] is None and data["gdp"]["regions"] == ["Only"]


def test_size_charts_mark_the_turning_and_crossing_points(tmp_path):
    size = ("size", "--sectors", 59, "--regions", 436, "--margins")
    assert run(*size, 4, "--chart", tmp_path / "size.html").exit_code == 0
    near, far = data_of(tmp_path / "size.html")
    assert max(near["ratio"], key=lambda point: point[1]) == near["ratio"][near["marks"]["turning point"]]
    assert near["share"][near["marks"]["this database"]] == pytest.approx([436, 0.73], abs=0.005)
    assert far["ratio"][far["marks"]["crossing point"]] == pytest.approx([10562, 1], abs=0.001)
    assert run(*size, 0, "--chart", tmp_path / "size.html").exit_code == 0
    assert run(*size, 4, "--chart", tmp_path / "size.png").exit_code == 2


def test_totals_are_shown_where_gdp_is_zero(example, tmp_path):
    without_gdp = "update audit.national_totals set built = 0 where item = 'gdp'"
    with termwh.connect(altered_copy(example, tmp_path, without_gdp)) as connection:
        write_report(connection, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(r"at most [\d,.]+ apart", page) and "of GDP apart" not in page
