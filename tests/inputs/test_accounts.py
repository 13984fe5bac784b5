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
        ("co2,Farms,,1,t\nco2,Works,,1,kt", '[accounts.co2]\nunit = "t"\n', "more than one unit"),
        ("co2,Farms,,1,kt", '[accounts.co2]\nunit = "t"\n', 'the unit is "t" here, and "kt" in accounts.csv'),
        ("co2,Farms,,1,kt", "[accounts.co2]\nscale = 1000\n", 'co2 is no longer in "kt"'),
        ("co2,Farms,,1,\nco2,Growers,,2,", "", "co2 is given twice for one industry, as Farms and as Growers"),
        ("Wages,Farms,,1,", "", 'termwh works out "Wages" by itself'),
        ("co2,Farms,,1,", '[accounts.c02]\nunit = "t"\n', 'has no account "c02" (did you mean "co2"?)'),
        ("co2,Farms,,1,", '[accounts.co2]\nfollows = "fuel"\n', "Use one of: output, employment"),
        ("co2,Farms,,1,", '[accounts.co2]\nhouseholds = ["F010"]\n', "has no row for F010"),
        ("co2,Farms,,1,", '[tables]\naccounts = ["accounts.csv", "accounts.csv"]\n', '"co2" is given twice'),
    ],
)
def test_faults_name_their_place(tmp_path, rows, settings, fault):
    files = {"accounts.csv": f"account,industry,region,value,unit\n{rows}\n"}
    files["industries.csv"] = "industry,name\nFarms,Growers\nWorks,\nTraders,\n"
    (found,) = Stages(write_economy(tmp_path, settings, files=files)).reading.faults
    assert fault in found


def test_a_file_called_accounts_may_serve_for_something_else(tmp_path):
    folder = write_economy(tmp_path, shares='[shares]\noutput = ["jobs"]\n[indicators]\njobs = "accounts.csv"\n')
    (folder / "jobs.csv").rename(folder / "accounts.csv")
    stages = Stages(folder)
    assert stages.reading.faults == [] and "account_units" not in stages.reading.stored


LINKS = "code,sector\nGoods,Farms\nGoods,Works\nCrops,Farms\nShops,Traders\n"
BY_CODE = '[accounts.co2]\nfile = "co2.csv"\nconcordance = "links.csv"\n'


def read(folder, settings, files):
    """The amounts by the industries that each covers, and the warnings."""
    reading = Stages(write_economy(folder, settings, files={"links.csv": LINKS, **files})).reading
    assert reading.faults == []
    figures, covered = (reading.stored[name].frame for name in ("account_figures", "account_cells"))
    names = covered.groupby(["account", "figure"])["industry"].agg(lambda own: " ".join(own.dropna().unique()))
    amounts = figures.join(names, on=["account", "figure"]).groupby("industry")["value"].sum()
    return amounts.to_dict(), " ".join(reading.warnings)


def test_the_total_shows_that_a_code_is_part_of_another(tmp_path):
    rows = "sector,value\nGoods,507\nCrops,301\nShops,111\n"
    found = read(tmp_path, BY_CODE, {"co2.csv": rows + "Total,618\n"})
    assert found == ({"Farms": 301, "Works": 206, "Traders": 111}, "")
    amounts, warnings = read(tmp_path, BY_CODE, {"co2.csv": rows})
    assert sum(amounts.values()) == 919 and "If it is a part of that, 301 of co2 counts twice" in warnings


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("sector,value\nGoods,707\nShops,253\nWaste,41\nTotal,1001\n", "add up to 960, and its row Total has 1,001"),
        ("sector,N,S,W,Total\nGoods,11,23,37,90\nShops,1,2,4,7\n", "add up to 71 for Goods, and Total has 90"),
        ("sector,region,value\nGoods,,70\nShops,,29\nTotal,N,60\n", "the regions' totals of co2 are not used"),
    ],
)
def test_a_total_that_is_not_met_is_shown(tmp_path, rows, warning):
    assert warning in read(tmp_path, BY_CODE, {"co2.csv": rows})[1]


def test_one_account_of_the_table_is_converted(tmp_path):
    files = {"accounts.csv": "account,industry,value,unit\nco2,Farms,2,kt\njobs,Works,5,\n"}
    assert read(tmp_path, '[accounts.co2]\nscale = 1000\nunit = "t"\n', files) == ({"Farms": 2000, "Works": 5}, "")


def test_a_file_of_other_accounts_is_passed_over_aloud(tmp_path):
    reading = Stages(write_economy(tmp_path, files={"accounts.csv": "item,2019,2020\nGDP,1,2\n"})).reading
    assert reading.faults == [] and "accounts.csv is not used, since no column account" in reading.warnings[0]


def test_a_column_under_an_unknown_heading_is_not_passed_over_quietly(tmp_path):
    files = {"accounts.csv": "account,industry,value,Einheit\nco2,Farms,10,kt\nco2,Works,20000,t\n"}
    assert 'did not use the column "Einheit"' in read(tmp_path, "", files)[1]
    chosen = '[tables]\naccounts = { file = "accounts.csv", columns = { value = "value" } }\n'
    assert read(tmp_path, chosen, files)[1] == ""
    files = {"accounts.csv": "account,industry,state,value\njobs,Farms,North,10\njobs,Works,North,20\n"}
    (fault,) = Stages(write_economy(tmp_path, files=files)).reading.faults
    assert 'the column "state" holds the region "North"' in fault
