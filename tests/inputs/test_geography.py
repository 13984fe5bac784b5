"""Distances in their three forms, and observed trade."""

import pytest
from pytest import approx

from tests.inputs.economy import Stages, the_fault, write_economy


@pytest.mark.parametrize("table", ["from,to,km\nN,S,30\nw,s,40\n", ",W,N,S\nN,70,,30\nS,40,30,\nW,,70,40\n"])
def test_links_and_a_matrix_give_the_same_distances(tmp_path, table):
    stages = Stages(write_economy(tmp_path, files={"distances.csv": table}))
    found = stages.cells("national.distances", "origin || destination", value="unscaled")
    assert (found["NS"], found["SW"], found["WN"], found["NN"]) == approx((30, 40, 70, 15))


def test_coordinates_give_great_circles(tmp_path):
    found = Stages(write_economy(tmp_path)).cells("national.distances", "origin || destination", value="unscaled")
    assert found["NS"] == approx(1112, abs=0.5)


def test_an_unreachable_region(tmp_path):
    fault = the_fault(write_economy(tmp_path, files={"distances.csv": "from,to,km\nN,S,30\n"}))
    assert fault.startswith("distances.csv: no chain of distances leads from N to W. Give each such region")


OBSERVED = "sector,origin,destination,value\ngoods,n,S,0\nshops,N,N,4\n"
GROUPS = "commodity,sector\ncorn,Goods\nTools,goods\n"


def test_observed_trade_keeps_zeros_and_takes_groups(tmp_path):
    stages = Stages(write_economy(tmp_path, files={"observed_trade.csv": OBSERVED, "observed_sectors.csv": GROUPS}))
    assert stages.cells("input.observed_trade", "sector, origin, destination") == {
        ("Goods", "N", "S"): 0,
        ("Shops", "N", "N"): 4,
    }
    assert set(stages.cells("input.observed_sectors", "commodity, sector", value="1")) == {
        ("Corn", "Goods"),
        ("Tools", "Goods"),
    }
    assert "observed" in stages.reading.features


@pytest.mark.parametrize(
    ("trade", "groups", "message"),
    [
        (OBSERVED.replace("goods", "good"), GROUPS, 'unknown sector "good" (did you mean "Goods"?)'),
        (OBSERVED.replace("4", "-4"), GROUPS, "(Shops, N, N) is -4"),
        (OBSERVED, GROUPS + "Cron,Goods\n", 'unknown commodity "Cron"'),
        (OBSERVED, GROUPS + "Corn,Farm\n", "Corn is listed twice"),
    ],
)
def test_faults_of_observed_trade(tmp_path, trade, groups, message):
    files = {"observed_trade.csv": trade, "observed_sectors.csv": groups}
    assert message in the_fault(write_economy(tmp_path, files=files))


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("", "regions.csv lists no regions"),
        ("N,1,2\nS,,\nW,3,4\n", "regions.csv: S has no coordinates"),
        ("N,1,2\nS,,5\nW,3,4\n", "regions.csv: S is at latitude blank"),
    ],
)
def test_a_gap_in_the_list_of_regions_is_one_fault(tmp_path, rows, fault):
    assert the_fault(write_economy(tmp_path, files={"regions.csv": "region,lat,lon\n" + rows})).startswith(fault)
