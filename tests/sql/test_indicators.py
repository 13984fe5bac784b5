"""Regional shares from indicators, and regional detail."""

import pytest
from pytest import approx

from tests.inputs.economy import Stages, the_fault, toml, write_economy
from tests.support import build_master, commenting, query


def project(folder, files, shares, **indicators):
    settings = toml("shares", **shares) + toml("indicators.jobs", file="jobs.csv")
    settings += "".join(toml(f"indicators.{name}", file=f"{name}.csv", **entry) for name, entry in indicators.items())
    return write_economy(folder, shares=settings, files=files)


def shares_of(stages, sector, share="output"):
    found = stages.cells("indicator.shares", "region", f"share = '{share}' and sector = '{sector}'")
    return [found[region] for region in "NSW"]


def sources_of(stages, sector):
    return set(stages.cells("indicator.shares", "region, indicator, basis", f"sector = '{sector}'"))


def test_concordances_split_and_join_codes_and_pass_over_subtotals(tmp_path):
    files = {
        "gdp.csv": "sector,North,south,W\nAll,99,99,99\nGoods,30,0,0\nRepair,0,20,0\nSelling,1,1,2\n",
        "first.csv": "from,to\nGoods,g\nRepair,w\nSelling,t\n",
        "second.csv": "from,to\ng,farms\ng,Works\nw,Works\nt,Traders\n",
    }
    stages = Stages(project(tmp_path, files, {"output": "gdp"}, gdp={"concordance": ["first.csv", "second.csv"]}))
    assert shares_of(stages, "Farms") == [1, 0, 0]
    assert shares_of(stages, "Works") == approx([0.5, 0.5, 0])  # two thirds of Goods, by output
    assert shares_of(stages, "Traders") == approx([0.25, 0.25, 0.5])
    assert "gdp: passed over All, which first.csv does not list." in stages.reading.notes


def test_gaps_take_the_next_indicator_and_the_source_is_recorded(tmp_path):
    files = {"gdp.csv": "sector,N,S,W\nFarms,20,60,(D)\nWorks,0,0,0\n"}
    stages = Stages(project(tmp_path, files, {"output": ["gdp", "jobs"]}, gdp={"missing": ["(D)"]}))
    assert shares_of(stages, "Farms") == approx([0.1, 0.3, 0.6])
    assert shares_of(stages, "Works") == approx([0.5, 0.25, 0.25])
    assert sources_of(stages, "Farms") == {
        ("N", "gdp", "first choice"), ("S", "gdp", "first choice"), ("W", "jobs", "fall-back for the region"),
    }  # fmt: skip
    assert ("N", "jobs", "fall-back for the sector") in sources_of(stages, "Traders")


def test_blanks_can_be_zeros_and_negative_values_are_logged(tmp_path):
    files = {"gdp.csv": "sector,N,S,W\nFarms,20,-3,\n"}
    stages = Stages(project(tmp_path, files, {"output": ["gdp", "jobs"]}, gdp={"blanks_are_zero": True}))
    assert shares_of(stages, "Farms") == [1, 0, 0]
    assert stages.logged("indicators")["gdp(Farms, S)"][0] == 3


@pytest.mark.parametrize(("within", "expected"), [("jobs", [0.1, 0.3, 0.6]), ("population", [0.1, 0.54, 0.36])])
def test_a_group_of_regions_is_spread_by_a_second_indicator(tmp_path, within, expected):
    files = {"gdp.csv": "sector,N,Rest\nFarms,10,90\n", "groups.csv": "area,region\nRest,S\nRest,West\n"}
    entry = {"region_concordance": "groups.csv", "within": within}
    stages = Stages(project(tmp_path, files, {"output": ["gdp", "jobs"]}, gdp=entry))
    assert shares_of(stages, "Farms") == approx(expected)
    assert f"indicator gdp (gdp.csv), spread by {within}" in stages.cells("input.industry_shares", "read_from")


def test_smaller_areas_add_up_to_regions(tmp_path):
    files = {"gdp.csv": "region,value\na,1\nb,2\nc,3\nW,4\n", "towns.csv": "area,region\na,N\nb,N\nc,S\n"}
    stages = Stages(project(tmp_path, files, {"output": "gdp"}, gdp={"region_concordance": "towns.csv"}))
    assert shares_of(stages, "Works") == approx([0.3, 0.3, 0.4])


def test_shares_that_are_given_stand(tmp_path):
    folder = write_economy(tmp_path, files={"industry_shares.csv": "share,industry,N,S\noutput,Farms,0.5,0.5\n"})
    found = Stages(folder).cells("input.industry_shares", "industry, region")
    assert (found["Farms", "N"], found.get(("Farms", "W")), found["Works", "W"]) == (0.5, None, 0.25)


@pytest.mark.parametrize(
    ("table", "entry", "message"),
    [
        ("sector,N,S,W\nFarms,1,1,1\nWorks,1,1,1\n", {}, "Traders has no output shares. Add it to the concordance"),
        ("sector,N,S,W\nFarm,1,1,1\n", {}, 'unknown sector "Farm" (did you mean "Farms"?)'),
        ("region,value\nN,1\nNation,1\n", {}, 'unknown region "Nation"'),
        ("region,value\nN,1\nNorth,1\n", {}, "would count twice"),
        ("region,value\nN,1\nS,(D)\n", {}, "(D)"),
        ("region,value\nN,1\nRest,1\n", {"region_concordance": "groups.csv"}, 'Set within = "NAME"'),
        ("region,value\nS,1\nRest,1\n", {"region_concordance": "groups.csv", "within": "jobs"}, "would count twice"),
        ("region,value\nN,1\n", {"within": "job"}, '[indicators.job] is not defined (did you mean "jobs"?)'),
        ("region,value\nN,1\n", {"concordence": "x"}, 'did you mean "concordance"?'),
        ("sector,N,S,W\nA,1,1,1\n", {"concordance": "groups.csv"}, "groups.csv lists none of the sectors"),
    ],
)
def test_faults(tmp_path, table, entry, message):
    files = {"gdp.csv": table, "groups.csv": "a,b\nRest,S\nRest,W\n"}
    assert message in the_fault(project(tmp_path, files, {"output": "gdp"}, gdp=entry))


def test_regional_detail_overrides_the_uniform_split_and_sums_to_the_nation(tmp_path):
    files = {
        "wages.csv": "sector,N,S,W\nWorks,45,25,30\nFarms,90,5,5\n",
        "spending.csv": "sector,N,S,W\nCorn,1,1,2\n",
    }
    shares = {"output": "jobs", "labour": "wages", "households": ["spending", "population"]}
    with commenting(True):
        warehouse = build_master(project(tmp_path, files, shares, wages={}, spending={})).warehouse

    def by_region(relation, where):
        rows = query(warehouse, f"select sum(value) from {relation} where {where} group by region order by region")
        return [total for (total,) in rows]

    assert by_region("term.labour", "industry = 'Works'") == approx([225, 125, 150])
    assert by_region("term.capital", "industry = 'Works'") == approx([175, 75, 50])
    assert by_region("regional.basic", "user = 'Hou' and commodity = 'Corn'") == approx([75, 75, 150])
    assert by_region("regional.tax", "user = 'Hou' and source = 'dom'")[0] == approx(
        sum(by_region("regional.tax", "user = 'Hou' and source = 'dom'")) / 2
    )
    # The North cannot pay 90% of farm wages out of 10% of farm value added.
    assert by_region("regional.factors", "industry = 'Farms'") == approx([37, 111, 222])
    assert sum(by_region("term.labour", "industry = 'Farms'")) == approx(270)
    assert query(warehouse, "select amount < 0 from audit.adjustments where cell = 'labour shares(Farms, N)'") == [
        (True,)
    ]
    undescribed = "select table_name, column_name from duckdb_columns() where comment is null and not internal"
    assert query(warehouse, undescribed) == []


def test_factor_shares_can_be_given_as_shares(tmp_path):
    shares = "share,industry,N,S,W\ncapital,Works,0.6,0.2,0.2\n"
    stages = Stages(write_economy(tmp_path, files={"industry_shares.csv": shares}))
    found = stages.cells("regional.factors", "factor", "industry = 'Works' and region = 'N'")
    assert found == approx({"capital": 180, "labour": 220, "production_tax": 15})
