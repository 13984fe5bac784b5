"""Awkward labels, from the input files to the exports."""

import csv
import re

import pytest
from pytest import approx

import termwh
from termwh.commands.export import export
from tests.inputs.economy import GDP, Stages, the_fault, write_economy
from tests.support import query, read_rows, value, write_rows

LOOK_ALIKE = ["None", "NA", "NO", "01", "1", "1.1", "1.10"]
UNRULY = ["O'Brien", '"; drop table x', "<script>", "=1+1", "São Tomé e Príncipe", "São Tomé e Príncipe Norte", "NSW"]
REGIONS = LOOK_ALIKE + UNRULY
SECTORS = {"Farms": "Gov", "Works": "Exp"}


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    files = {"margin_parameters.csv": "margin,distance_related\nShops,0\n"}
    folder = write_economy(tmp_path_factory.mktemp("labels"), "[trial]\nrun = false\n", files=files)
    write_rows(folder / "regions.csv", [["region", "lat", "lon"], *([r, at, -at] for at, r in enumerate(REGIONS))])
    jobs = [[region.lower(), at + 1] for at, region in enumerate(REGIONS)]
    write_rows(folder / "jobs.csv", [["region", "value"], *reversed(jobs)])
    mapping = [[region.lower(), "nsw" if region in UNRULY[4:] + LOOK_ALIKE[:1] else region] for region in REGIONS]
    write_rows(folder / "region_mapping.csv", [["region", "aggregate"], *mapping])
    for name in ("supply", "use", "value_added"):
        path = folder / f"{name}.csv"
        write_rows(path, [[SECTORS.get(cell, cell) for cell in row] for row in read_rows(path)])
    return termwh.build(folder).warehouse


def test_labels_stay_whole_distinct_and_aligned(warehouse):
    assert query(warehouse, "select region from term.regions order by position") == [(label,) for label in REGIONS]
    wages = dict(query(warehouse, "select region, sum(value) from term.labour group by region"))
    assert [wages[region] for region in REGIONS] == approx([970 * number / 105 for number in range(1, 15)])


def test_har_names_are_legal_unique_and_recorded(warehouse):
    names = dict(
        query(warehouse, "select label, har_name from meta.har_names where database = 'term' and set_name = 'region'")
    )
    exported = list(termwh.read_har(warehouse.parent / "har" / "premod.har")["REGD"].values)
    assert exported == [names[region] for region in REGIONS]
    assert len({name.lower() for name in exported}) == len(REGIONS)
    assert all(re.fullmatch(r"[A-Za-z]\w{0,11}", name, re.ASCII) for name in exported)


def test_an_industry_named_like_a_final_user_stays_apart(warehouse):
    bought = "select role, sum(value) from term.use join term.users using (user) where user like 'Gov%' group by role"
    assert dict(query(warehouse, bought)) == approx({"industry": 130 - 15 - 25 * 20 / 300, "government": 70})


def test_members_merged_under_one_of_their_names_are_gone_from_every_axis(warehouse):
    for relation, key in (
        ("trade", "origin"),
        ("trade", "destination"),
        ("margin_supply", "producer"),
        ("use", "region"),
    ):
        found = dict(query(warehouse, f"select {key}, sum(value) from agg.{relation} group by all"))
        assert set(found) == {*LOOK_ALIKE[1:], *UNRULY[:4], "nsw"}
        assert sum(found.values()) == approx(value(warehouse, f"select sum(value) from term.{relation}"))


def test_labels_remain_text_in_csv_and_html(warehouse):
    (listing,) = [path for path in export(warehouse, "csv") if path.parts[-2:] == ("term", "regions.csv")]
    with listing.open(encoding="utf-8-sig", newline="") as file:
        assert [row["region"] for row in csv.DictReader(file)] == [label.replace("=1", "'=1") for label in REGIONS]
    report = (warehouse.parent / "report.html").read_text(encoding="utf-8")
    assert "Brien" in report
    assert report.count("<script") == report.count("</script>")


@pytest.mark.slow
def test_four_sectors_merged_under_one_members_name(tmp_path):
    mapping = "sector,aggregate\nCorn,Corn\nTools,corn\nShops,Corn\nTea,Corn\nFarms,Works\nWorks,Works\nTraders,Works\n"
    changes = {"supply_valuation": {("Tea", "imports"): 40}, "use": {("Tea", "households"): 40}}
    folder = write_economy(tmp_path, "[trial]\nrun = false\n", files={"sector_mapping.csv": mapping}, **changes)
    warehouse = termwh.build(folder, export=False).warehouse
    assert query(warehouse, "select commodity, industry, sum(value) from agg.make group by all") == [
        ("Corn", "Works", approx(1800))
    ]
    assert query(warehouse, "select distinct commodity, margin from agg.trade_margins") == [("Corn", "Corn")]
    assert query(warehouse, "select user from agg.users where role = 'industry'") == [("Works",)]


def test_unmatched_labels_are_listed_on_both_sides(tmp_path):
    files = {
        "regions.csv": "region\nAT\nDE\n",
        "jobs.csv": "region,value\nAT,1\nDE,2\n",
        "distances.csv": "origin,destination,value\nAUT,DE,5\n",
    }
    fault = the_fault(write_economy(tmp_path, files=files))
    assert 'distances.csv: unknown region "AUT" (did you mean "AT"?); not in regions.csv. Only there: AT' in fault


def test_regions_come_from_the_indicator_without_a_list(tmp_path):
    blank_template = {"industry_shares.csv": "share,industry,Region1,Region2\noutput,Farms,,\n"}
    (write_economy(tmp_path, files=blank_template) / "regions.csv").unlink()
    stages = Stages(tmp_path)
    assert stages.reading.sets["region"].labels == ["N", "S", "W"]
    assert stages.gdp() == approx(GDP)
