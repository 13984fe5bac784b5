"""Accounts of jobs and emissions: from files as they come to amounts by industry and region."""

import pytest
from pytest import approx

from tests.inputs.economy import Stages, write_economy
from tests.support import build_master, cells, query

# Output is 500, 1000 and 300, and wages 270, 500 and 200. N, S and W have 10, 30 and 60% of Farms' output.
FILES = {
    "accounts.csv": """account,industry,region,value,unit
water,Farms,,100,litres
Water,Farms,north,37,
water,Households,,60,
staff,Farms,N,5,
staff,Farms,S,0,
staff,Works,N,10,
staff,Works,S,10,
staff,Works,W,10,
staff,Works,,40,
sinks,Farms,,-10,
Hidden,Farms,,1,
""",
    "broad.csv": "sector,value\nGoods,770\nShops,40\nHomes,9\nFishing,90\n",
    "links.csv": "code,sector\nGoods,Farms\nGoods,Works\nShops,Traders\n",
    "hidden.csv": "industry,N,S,W,Total\nFarms,7,,,97\nWorks,50,30,20,100\nTraders,1,2,3,6\n",
    "areas.csv": "industry,region,value\nFarms,Rest,90\nFarms,N,1\n",
    "groups.csv": "area,region\nRest,S\nRest,W\n",
}
SETTINGS = """
[accounts]
heat = { file = "broad.csv", concordance = "links.csv", households = ["Homes"] }
fte2020 = { file = "broad.csv", concordance = "links.csv", skip = ["Homes", "Fishing"], scale = 1000 }
hidden = "hidden.csv"
grouped = { file = "areas.csv", region_concordance = "groups.csv" }
sinks = { unit = "tonnes" }
"""


@pytest.fixture(scope="module")
def summary(tmp_path_factory):
    return build_master(write_economy(tmp_path_factory.mktemp("accounts"), SETTINGS, files=FILES))


def amounts(summary, account, keys="industry, region", where="true"):
    rows = f"select {keys}, sum(value) from term.accounts where account = '{account}' and {where} group by all"
    return cells(summary.warehouse, rows)


def by_output(summary, amount, regions):
    rows = "select region, sum(value) from mart.fact_industry_costs where industry = 'Farms' group by all"
    output = {region: own for region, own in cells(summary.warehouse, rows).items() if region in regions}
    return {region: amount * own / sum(output.values()) for region, own in output.items()}


def test_what_a_national_figure_leaves_follows_output(summary):
    farms = amounts(summary, "water", "region", "industry = 'Farms'")
    assert farms == approx({"N": 37, **by_output(summary, 63, "SW")})
    assert amounts(summary, "sinks", "region") == approx(by_output(summary, -10, "NSW"))
    spending = "select region, sum(value) from mart.fact_gdp_expenditure where item = 'households' group by all"
    by_spending = {region: 60 * own / 840 for region, own in cells(summary.warehouse, spending).items()}
    assert amounts(summary, "water", "region", "industry is null") == approx(by_spending)
    assert "water: 160 litres, of which households 60; moves with output" in summary.text


def test_a_broad_code_keeps_its_total_and_jobs_go_by_wages(summary):
    assert amounts(summary, "heat", "industry") == approx({"Farms": 770 / 3, "Works": 1540 / 3, "Traders": 40, None: 9})
    assert amounts(summary, "fte2020", "industry") == approx({"Farms": 270e3, "Works": 500e3, "Traders": 40e3})
    assert query(summary.warehouse, "select account, unit, follows from term.account_units order by position")[:5] == [
        ("water", "litres", "output"),
        ("staff", None, "employment"),
        ("sinks", "tonnes", "output"),
        ("heat", None, "output"),
        ("fte2020", None, "employment"),
    ]


def test_blank_cells_and_groups_of_regions_are_shared_by_output(summary):
    rest = by_output(summary, 90, "SW")
    assert amounts(summary, "hidden", "region", "industry = 'Farms'") == approx({"N": 7, **rest})
    assert amounts(summary, "grouped", "region") == approx({"N": 1, **rest})


@pytest.mark.parametrize(
    "warning",
    [
        "accounts.csv: its Hidden is not used, since [accounts.hidden] takes that account from hidden.csv",
        "broad.csv: 90 of heat (9.9%) is left out, since no industry or region takes Fishing",
        "figures of staff add up to 30 for Works, and the national figure is 40. The regions' are used",
        "staff has no figure for 4 pairs of industry and region, such as Farms in W, which have 37.3% of all wages",
    ],
)
def test_what_is_lost_or_missing_is_shown_with_its_size(summary, warning):
    assert sum(warning in own for own in summary.warnings) == 1


def test_the_aggregate_has_the_same_totals(example):
    rows = "select account, industry is null, sum(value) from {}.accounts group by all"
    assert cells(example, rows.format("agg")) == approx(cells(example, rows.format("term")))
    assert cells(example, "select region, value from agg.accounts where account = 'jobs' and industry = 'Mining'")[
        "Ironridge"
    ] == approx(14_000)


@pytest.mark.parametrize(
    ("rows", "settings", "fault"),
    [
        ("jobs,Frams,,1,", "", 'unknown sector "Frams" (did you mean "Farms"?)'),
        ("jobs,Farms,Esat,1,", "", 'accounts.csv: unknown region "Esat"'),
        ("jobs,Farms,,-1,", "", "accounts.csv, line 2: jobs is -1. Give zero or more"),
        ("co2,Farms,,1,t\nco2,Works,,1,kt", "", "line 3: co2 has more than one unit (t, kt)"),
        ("co2,Farms,,1,t\nco2,Farms,,2,", "", "line 3: co2 is given a second time for Farms"),
        ("Wages,Farms,,1,", "", 'termwh works out "Wages" by itself'),
        ("co2,Farms,,1,", '[accounts.c02]\nunit = "t"\n', 'has no account "c02" (did you mean "co2"?)'),
        ("co2,Farms,,1,", '[accounts.co2]\nfollows = "fuel"\n', "Use one of: output, employment"),
        ("co2,Farms,,1,", '[accounts.co2]\nhouseholds = ["F010"]\n', "has no row for F010"),
        ("co2,Farms,,1,", '[tables]\naccounts = ["accounts.csv", "accounts.csv"]\n', '"co2" is given twice'),
    ],
)
def test_faults_name_their_place(tmp_path, rows, settings, fault):
    files = {"accounts.csv": f"account,industry,region,value,unit\n{rows}\n"}
    (found,) = Stages(write_economy(tmp_path, settings, files=files)).reading.faults
    assert fault in found


def test_a_file_called_accounts_may_serve_for_something_else(tmp_path):
    folder = write_economy(tmp_path, shares='[shares]\noutput = ["jobs"]\n[indicators]\njobs = "accounts.csv"\n')
    (folder / "jobs.csv").rename(folder / "accounts.csv")
    stages = Stages(folder)
    assert stages.reading.faults == [] and "account_units" not in stages.reading.stored
