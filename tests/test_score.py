import json

import numpy as np
import pytest

from termwh.kernels.methods import METHODS
from tests.sql.trade_projects import cell_rows, domestic, project, steep_trade
from tests.support import build_master, run, write_rows

HEADING = ("commodity", "origin", "destination", "value")
FLOWS = "commodity,origin,destination,value\nOre,A,A,8\nOre,A,B,2\nOre,B,A,2\nOre,B,B,8\nCare,A,A,5\nCare,B,B,5\n"
FILES = {
    "flows": FLOWS,
    "regions": "region,lat,lon\nA,0,0\nB,0,1\n",
    "commodities": "commodity,kind\nOre,goods\nCare,Service\n",
    "distances": "origin,destination,value\nA,B,100\nA,A,50\nB,B,50\n",
}


def scores(*arguments):
    result = run("score", *arguments, "--format", "json")
    assert result.exit_code == 0, result.output
    return {(row.pop("sector"), row.pop("method"), row.pop("basis")): row for row in json.loads(result.stdout)}


def files(folder, *options, **texts):
    for name, text in (FILES | texts).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return [folder / "flows.csv", *(part for name in options for part in (f"--{name}", folder / f"{name}.csv"))]


def test_each_method_is_scored_on_the_observed_totals(tmp_path):
    rows = scores(*files(tmp_path, "distances", "commodities"))
    assert {method for _, method, basis in rows if basis == "totals only"} == set(METHODS)
    # Half the distance draws four times the trade, which is what was observed of goods.
    assert rows["all goods", "classic", "totals only"]["misallocated_share"] == pytest.approx(0, abs=1e-9)
    assert rows["all services", "term", "totals only"] == pytest.approx(
        {
            "misallocated_share": 0.04,
            "local_share": 0.96,
            "observed_local_share": 1,
            "mean_distance": 52,
            "observed_mean_distance": 50,
        }
    )
    assert rows["all services", "gravity", "local shares given"]["local_share"] == pytest.approx(1)


def test_coordinates_give_kilometres_and_one_matrix_needs_no_commodity(tmp_path):
    rows = scores(*files(tmp_path, "regions", flows=",A,B\nA,8,2\nB,2,8\n"))
    assert rows["all goods", "term", "totals only"]["observed_mean_distance"] == pytest.approx(0.6 * 111.195, rel=1e-4)
    assert (
        "Care,term,totals only," in run("score", *files(tmp_path, "regions"), "--by-sector", "--format", "csv").stdout
    )
    assert "cross-validated" in run("score", *files(tmp_path, "regions")).stdout


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("flows", FLOWS + "Ore,A,C,1\n", 'unknown region "C"'),
        ("flows", FLOWS + "Care,A,B,-1\n", "line 8: the value is negative"),
        ("flows", FLOWS + "Care,A,B,n/a\n", "so change the file"),
        ("flows", FLOWS + "ore,a,b,1\n", "line 8"),
        ("flows", FLOWS + ",A,B,1\n", "line 8: the commodity is blank"),
        ("flows", FLOWS + "Tin,A,B,1\n", 'unknown commodity "Tin"'),
        ("flows", "commodity,origin,destination,value\nOre,A,B,0\n", "no flow is above zero"),
        ("flows", "commodity,origin,destination,value\nOre,A,B,1\n", "no flow from a region to itself"),
        ("regions", "region,lat,lon\nA,0,0\nB,100,1\n", "line 3: give decimal degrees"),
        ("regions", "region,lat,lon\nA,0,0\nB,1,1\nb,2,2\n", '"b" repeats "B"'),
        ("regions", "region,lat,lon,area_km2\nA,0,0,1\nB,1,1,-1\n", "line 3: the area is negative"),
        ("commodities", "commodity,kind\nOre,goods\nCare,other\n", "line 3: the kind is unknown"),
        ("distances", "origin,destination,value\nA,A,1\n", "no path leads from A to B"),
    ],
)
def test_a_bad_file_is_named(tmp_path, name, text, message):
    options = {"regions", "commodities", name} - {"flows"}
    result = run("score", *files(tmp_path, *options, **{name: text}))
    assert result.exit_code == 2
    assert f"{name}.csv" in result.stderr and message in result.stderr


def test_a_warehouse_is_compared_in_proportions_or_in_levels(tmp_path, example):
    food = domestic(example, "Food")
    food[1:] = np.nan
    write_rows(tmp_path / "flows.csv", [HEADING, *cell_rows("food", 2 * food)])
    for options, expected in (((), 0), (("--same-units",), 0.25)):
        (row,) = scores(tmp_path / "flows.csv", "--db", example, *options).values()
        assert row["misallocated_share"] == pytest.approx(expected, abs=1e-12)
        assert row["local_share"] == pytest.approx(food[0, 0] / food[0].sum())
    assert "has no observed flows" in run("score", "--db", example).stderr
    assert run("score", "--regions", tmp_path / "flows.csv").exit_code == 2
    assert run("score", "--commodities", tmp_path / "flows.csv").exit_code == 2


@pytest.mark.slow
def test_a_warehouse_is_not_flattered_by_the_cells_that_it_holds(tmp_path, example):
    cells = np.where(np.eye(6), np.nan, steep_trade(example, "Food"))
    cells[4:] = np.nan
    folder = project(
        tmp_path / "p", 'method = "gravity"\nhold_observed = true', observed_trade=cell_rows("Food", cells)
    )
    rows = scores("--db", build_master(folder).warehouse, "--by-sector")
    (default,) = scores(folder / "observed_trade.csv", "--db", example, "--same-units").values()
    assert rows["Food", "gravity", "fitted"]["misallocated_share"] < 1e-9
    assert 1e-3 < rows["Food", "gravity", "cross-validated"]["misallocated_share"] < default["misallocated_share"]
