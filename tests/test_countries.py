"""The recipes under docs/recipes, on the real data."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import termwh
from termwh.project.folder import find_project
from termwh.project.settings import read_settings
from termwh.simulation.data import load_data
from tests.cge.economies import imbalance, run
from tests.cge.test_properties import REAL_EXOGENOUS, assert_moves
from tests.inputs.economy import Stages
from tests.support import query, value

pytestmark = pytest.mark.slow

RECIPES = Path(__file__).parents[1] / "docs" / "recipes"
US_GDP, BRAZIL_GDP, INDONESIA_GDP = 19_612_103, 5_995_787, 12_645_817_839


@pytest.fixture(scope="module", autouse=True)
def data_folder(shared_data):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TERMWH_DATA", str(shared_data))
        yield


@pytest.fixture(scope="module")
def us(tmp_path_factory):
    return termwh.build(RECIPES / "us", tmp_path_factory.mktemp("us"), export=False).warehouse


def check(warehouse, sizes, gdp):
    counts = [
        value(warehouse, f"select count(*) from term.{name}") for name in ("commodities", "industries", "regions")
    ]
    assert counts == sizes
    assert value(warehouse, "select bool_and(passed) and max(worst_relative_gap) < 1e-9 from audit.summary")
    income = "select (select sum(value) from regional.factors) + (select sum(value) from term.tax)"
    assert value(warehouse, income) == approx(gdp, rel=1e-4)


def check_the_2021_edition(warehouse, database):
    """The properties that need no reference."""
    with termwh.connect(warehouse) as connection:
        data = load_data(connection, database, 0, None).model
    for closure in ("short-run", "long-run"):
        options = {"model": "term-2021", "closure": closure, "method": "johansen"}
        assert_moves(run(data, "phi = 10", **options), prices=10, quantities=0)
        growing = ("xlnd", "nhou", "fqexp", *REAL_EXOGENOUS["term-2021", closure])
        grown = run(data, *(f"{name} = 3" for name in growing), **options)
        assert_moves(grown, prices=0, quantities=3)
        assert imbalance(grown.updated) < 1e-8


def test_the_us_builds_and_solves(us):
    check(us, [73, 71, 51], US_GDP)
    check_the_2021_edition(us, "agg")
    assert value(us, "select count(*) from sim.macro where simulation = 'trial'") > 0


def test_us_housing_stays_in_its_state_and_output_is_as_given(us):
    crossing = "select sum(if(origin = destination, 0, value)) / sum(value) from term.trade where commodity = 'HS'"
    assert value(us, crossing) < 0.01
    gap = """
        select max(abs(made - value))
        from (select industry, region, value / sum(value) over (partition by industry) as made from regional.costs)
        join input.industry_shares using (industry, region) where share = 'output'
    """
    assert value(us, gap) < 1e-4  # the floor on shares


def test_indonesia_builds_and_coal_matters_where_it_is_mined(tmp_path):
    warehouse = termwh.build(RECIPES / "indonesia", tmp_path, export=False).warehouse
    check(warehouse, [185, 185, 34], INDONESIA_GDP)
    published = "select published from audit.national_totals where item = 'gdp'"
    assert value(warehouse, published) == approx(INDONESIA_GDP, rel=1e-5)
    leader = "select arg_max(region, value) from term.make where commodity = '037'"
    assert value(warehouse, leader) == "64"


@pytest.mark.usefixtures("every_core")
def test_brazil_builds_and_solves(tmp_path):
    warehouse = termwh.build(RECIPES / "brazil", tmp_path, export=False).warehouse
    check(warehouse, [128, 68, 27], BRAZIL_GDP)
    assert value(warehouse, "select count(*) from sim.macro where simulation = 'trial'") > 0


def test_indicators_split_an_orani_file_without_shares(brazil_households):
    warehouse = brazil_households
    check(warehouse, [33, 33, 27], BRAZIL_GDP)
    check_the_2021_edition(warehouse, "term")
    assert value(warehouse, "select count(*) from term.households") == 10
    assert query(warehouse, "select distinct basis from national.shares where share = 'output'") == [
        ("indicator state_output (state_output.csv)",)
    ]


def test_states_have_their_published_shares_of_gdp(us, shared_data):
    table = pd.read_csv(shared_data / "us" / "state_indicators.csv").query("indicator == 'gdp' and line == 1")
    published = table.set_index("region")["value"].drop("US")
    ours = pd.Series(dict(query(us, "select region, sum(value) from regional.factors group by region")))
    assert (ours / ours.sum()).to_dict() == approx((published / published.sum()).to_dict(), rel=0.05)


@pytest.mark.parametrize(("state", "commodity"), [("TX", "211"), ("MI", "3361MV"), ("IA", "111CA")])
def test_known_sellers_are_net_sellers(us, state, commodity):
    net = f"""
        select sum(value * ((origin = '{state}')::int - (destination = '{state}')::int))
        from term.trade where commodity = '{commodity}' and source = 'dom'
    """
    assert value(us, net) > 10_000


@pytest.mark.parametrize(("recipe", "gdp"), [("us-detail", US_GDP), ("brazil", BRAZIL_GDP)])
def test_workbooks_give_the_same_national_tables_as_tidy_files(recipe, gdp):
    tidy = find_project(RECIPES / recipe)
    tables = {**tidy.settings.tables, **read_settings(RECIPES / recipe / "workbooks.toml").tables}
    ours, theirs = Stages(replace(tidy, settings=replace(tidy.settings, tables=tables))), Stages(tidy)
    cells = ("supply_use.published", "part, item, commodity, demand, industry")
    assert ours.cells(*cells) == theirs.cells(*cells)
    assert ours.reading.sets["margin"].labels == theirs.reading.sets["margin"].labels
    parts = ours.cells("supply_use.treated", "part")
    income = ("labour", "capital", "production_tax", "other_costs", "taxes", "tariffs")
    assert sum(parts.get(part, 0) for part in income) == approx(gdp, rel=1e-4)


def test_us_jobs_and_emissions_keep_their_published_totals(us, shared_data):
    emitted = pd.read_csv(shared_data / "us" / "accounts" / "ghg_summary_2016.csv")["tonnes_co2e"].sum()
    for table in ("term.accounts", "agg.accounts", "mart.fact_footprints"):
        totals = dict(query(us, f"select account, sum(value) from {table} group by all"))
        assert totals == approx({"jobs": 196_825_300, "ghg": emitted}, rel=1e-10)
    effects = termwh.impact("23,TX=500", buyer="investment", db=us).effects
    jobs = effects[effects["measure"] == "jobs"].groupby("region")["total"].sum()
    assert len(jobs) == 51 and jobs.min() > 0 and 0.7 < jobs["TX"] / jobs.sum() < 0.9


def test_scotland_has_its_published_multipliers(tmp_path, shared_data):
    warehouse = termwh.build(RECIPES / "scotland", tmp_path, until="master", export=False).warehouse
    ours = {
        row[:3]: row[3]
        for row in query(warehouse, "select measure, type, industry, all_regions from mart.fact_multipliers")
    }
    published = pd.read_csv(shared_data / "multipliers" / "scotland_2019_published.csv", dtype={"industry": str})
    assert len(published) == 2 * 98
    columns = {
        "output": "output_multiplier",
        "wages": "income_effect",
        "value_added": "gva_effect",
        "jobs": "employment_effect",
    }
    for measure, column in columns.items():
        found = [
            ours[measure, len(kind), industry]
            for kind, industry in zip(published["type"], published["industry"], strict=True)
        ]
        assert found == approx(list(published[column]), rel=1e-5, abs=1e-7)
