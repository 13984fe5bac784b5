"""Results in levels and their spread, as a warehouse stores and prints them."""

import shutil

import numpy as np
import pytest
from pytest import approx

import termwh
from termwh.cge import read_experiment, solve
from termwh.engine.arrays import fetch_array
from termwh.simulation.data import load_data
from tests.simulation.results import listing, national, snapshot
from tests.support import altered_copy, copy_example, edit, query, run, value

PROJECT = 'xinvitot("Mining","Ironridge") = 500 in money'
QUICK = {"method": "johansen"}


def levels(warehouse, simulation, column="change"):
    own = f"from mart.fact_simulation_levels where simulation = '{simulation}'"
    return {tuple(row[:3]): row[3] for row in query(warehouse, f"select measure, region, industry, {column} {own}")}


@pytest.fixture(scope="module")
def project(example, tmp_path_factory):
    """A project in money with its spread, solved from the warehouse's own HAR file."""
    out = tmp_path_factory.mktemp("project")
    shutil.copy(example, out)
    options = {"closure": "short-run", "shock": PROJECT, "vary": "regional_armington=50%", "name": "plant"}
    return termwh.simulate(data=example.parent / "har" / "aggmod.har", out=out, **options, **QUICK)


def test_the_money_its_swap_and_the_jobs_are_printed(project):
    found = levels(project, "plant")
    assert found["real_investment", "Ironridge", "Mining"] == approx(500)
    base = value(project, "select sum(value) from agg.investment where industry = 'Mining' and region = 'Ironridge'")
    for text in (
        f"500 is {50_000 / base:.6g}% of",
        'xinvitot("Mining","Ironridge") = finv1("Mining","Ironridge")',
        f"{found['jobs', 'Ironridge', None]:,.1f}",
        "solved at 5 points",
        "Of regions' real GDP, the sign holds for 4 of the 4",
    ):
        assert text in str(project)
    assert "fixes national employment" not in str(project)


def test_accounts_follow_their_drivers_and_everything_adds_up(example):
    found, bases = levels(example, "trial"), levels(example, "trial", "base")
    expected = """
        select account, region, sum(own.value * results.value / 100) from agg.accounts as own
        join sim.results using (region)
        where results.industry is not distinct from own.industry
            and variable = if(own.industry is null, 'xhoutot', if(account = 'jobs', 'xlab_o', 'xtot'))
        group by all
    """
    rows = query(example, expected)
    assert len(rows) == 8 and [found[account, region, None] for account, region, _ in rows] == approx(
        [x for *_, x in rows]
    )
    for (measure, region, industry), change in found.items():
        if region is None:
            assert sum(x for (m, r, i), x in found.items() if (m, i) == (measure, industry) and r) == approx(change)
    gdp = value(example, "select sum(value) from mart.fact_gdp_income")
    taxes = "select sum(value) from (select value from {0}.tax union all select value from {0}.production_tax)"
    before, after = (value(example, taxes.format(schema)) for schema in ("agg", "sim"))
    assert (bases["real_gdp", None, None], bases["co2", None, None]) == approx((gdp, 25_000))
    assert found["real_gdp", None, None] == approx(gdp * national(example, "trial") / 100, rel=0.01)
    deflated = """
        select sum(paid.value / (1 + macro.value / 100))
        from (select region, value from sim.tax union all select region, value from sim.production_tax) as paid
        join sim.macro using (region) where variable = 'GDPPI'
    """
    assert found["nominal_tax_revenue", None, None] == approx(after - before)
    assert found["tax_revenue", None, None] == approx(value(example, deflated) - before)
    types = (
        "select count(*), sum(equivalent_variation) from mart.fact_simulation_welfare where household || region > ''"
    )
    assert query(example, types) == [(12, approx(found["equivalent_variation", None, None]))]


def test_the_spread_is_that_of_a_fine_grid_and_the_centre_is_the_simulation(project):
    with termwh.connect(project) as connection:
        data = load_data(connection, "agg", 0, None).model
        cells = {"industry": data.industries, "region": data.regions}
        jobs = fetch_array(connection, "(from agg.accounts where account = 'jobs')", cells)
    experiment = read_experiment(closure="short-run", shocks=[PROJECT], **QUICK)
    nodes, weights = np.polynomial.legendre.leggauss(7)
    solved = [solve(data.changed(regional_armington=data.regional_armington * (1 + x / 2)), experiment) for x in nodes]
    for measure, values in {
        "RealGDP": [own["xgdpexp"].at("Ironridge") for own in solved],
        "jobs": [(jobs * own["xlab_o"].values / 100)[:, data.regions.index("Ironridge")].sum() for own in solved],
    }.items():
        own = f"measure = '{measure}' and region = 'Ironridge' and industry is null"
        (found,) = query(
            project, f"select central, mean, standard_deviation from mart.fact_simulation_spreads where {own}"
        )
        mean = np.average(values, weights=weights)
        assert found[:2] == approx((values[3], mean), rel=1e-6)
        assert found[2] == approx(np.sqrt(np.average((values - mean) ** 2, weights=weights)), rel=1e-4)
    same = "select round({}, 12) from sim.{} where simulation = 'plant' order by 1"
    assert query(project, same.format("central", "spreads")) == query(project, same.format("value", "results"))


def test_a_sign_holds_only_where_the_spread_supports_it(project, tmp_path):
    cases = {"RealGDP": (1, 0.3, 0.6, 1.4), "CPI": (1, 0.5, 0.3, 1.7), "ExpVol": (1, 0.2, -0.1, 1.2)}
    updates = [
        f"update sim.spreads set mean = {a}, standard_deviation = {b}, lowest = {c}, highest = {d} where item = '{k}'"
        for k, (a, b, c, d) in cases.items()
    ]
    altered = altered_copy(project.warehouse, tmp_path, *updates)
    signs = dict(query(altered, "select measure, sign from mart.fact_simulation_spreads where region is null"))
    assert [signs[item] for item in (*cases, "RealHou")] == ["holds", "in doubt", "changes", "nil"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--years", "2026", "--vary", "armington=5%"], "not for a run over years"),
        (["--years", "2026", "--shock", PROJECT], "takes no shock in money"),
        (["--shock", "phi = 1", "--vary", "armington(Metals)=5%"], 'no member "Metals"'),
    ],
)
def test_what_cannot_be_done_is_refused_and_nothing_changes(out, arguments, words):
    before = snapshot(out)
    result = run("simulate", "--data", out, *arguments)
    assert result.exit_code == 2 and words in result.stderr and snapshot(out) == before


@pytest.mark.slow
def test_levels_follow_corrected_accounts_through_a_chain_until_they_are_stale(example, tmp_path):
    folder = copy_example(tmp_path / "project", "[trial]\nrun = false")
    out = folder / "target"
    out.mkdir()
    shutil.copy(example, out)
    termwh.simulate(data=out, master=True, model="term-2021", shock="fpexp_d = -5", name="first", **QUICK)
    termwh.simulate(data=out / "har" / "first.upd", shock="fpexp = 3", name="second", **QUICK)
    first, second, opening = levels(out, "first"), levels(out, "second"), levels(out, "first", "base")
    for key, base in levels(out, "second", "base").items():
        if key[0] in ("jobs", "co2"):
            assert base == approx(opening[key] + first[key]) and first[key] != 0

    # As an earlier release left them, so that they are worked out from the stored results.
    bare = altered_copy(out / "termwh.duckdb", tmp_path, "delete from sim.amounts", "delete from sim.accounts")
    shutil.move(bare, out / "termwh.duckdb")
    edit(folder / "accounts.csv", "jobs,Farming,,61000", "jobs,Farming,,122000")
    edit(folder / "termwh.toml", "[trial]", '[project]\nunit = "millions"\n[trial]')
    termwh.build(folder, export=False)
    for name, before in (("first", first), ("second", second)):
        now = levels(out, name)
        assert now["jobs", None, "Farming"] == approx(2 * before["jobs", None, "Farming"])
        assert {key: now[key] for key in now if key[0] != "jobs"} == approx(
            {key: before[key] for key in before if key[0] != "jobs"}, abs=1e-8
        )
    kept = levels(out, "second"), levels(out, "second", "unit")
    assert set(kept[1].values()) == {"millions", "persons", "kilotonnes"}

    edit(folder / "accounts.csv", "jobs,Farming,,122000", "jobs,Farming,,5")
    edit(folder / "commodity_parameters.csv", "Farming,2.5,", "Farming,2.6,")
    edit(folder / "termwh.toml", "millions", "billions")
    termwh.build(folder, export=False)
    assert listing(out, "is_stale") == {"first": True, "second": True}
    assert levels(out, "second") == approx(kept[0]) and levels(out, "second", "unit") == kept[1]


@pytest.mark.slow
def test_a_cluster_gives_the_spread_of_threads(project, out):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "scheduler_port": 0}
    asked = {"closure": "short-run", "shock": PROJECT, "vary": "SGDD=50%", **QUICK}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **options) as cluster:
        termwh.simulate(data=out, scheduler=cluster.scheduler_address, **asked)
    spreads = "select standard_deviation from mart.fact_simulation_spreads order by standard_deviation"
    ours, theirs = np.ravel(query(out, spreads)), np.ravel(query(project, spreads))
    assert theirs.max() > 1 and ours == approx(theirs, abs=1e-7)
