"""Baselines and policies in a warehouse: their tables, their files, and when they are stale."""

import shutil

import numpy as np
import pytest
from pytest import approx

import termwh
from termwh.resources import SEEDS_FOLDER
from termwh.simulation.years import tracks
from tests.simulation.results import listing, snapshot
from tests.support import cells, copy_example, query, run, value
from tests.test_executor import local_cluster

MINE = 'year 2027; shock bprim("Mining","Ironridge") = -5;'


def path(warehouse, simulation, column, variable="RealGDP", region=None):
    place = f"region = '{region}'" if region else "region is null"
    own = f"simulation = '{simulation}' and variable = '{variable}' and {place}"
    return [row[0] for row in query(warehouse, f"select {column} from sim.yearly_macro where {own} order by year")]


def test_the_baseline_meets_its_forecasts(study):
    assert path(study, "base", "change") == approx([2.4, 2.6, 2.5, 2.3, 2.2], abs=1e-6)
    assert path(study, "base", "change", region="Gullisle") == approx([1, 1.2, 1.2, 1.1, 1], abs=1e-6)
    assert path(study, "base", "change", "AggEmploy") == approx([1, 1, 0.9, 0.8, 0.8], abs=1e-6)
    assert path(study, "base", "cumulative", "Population")[-1] == approx(100 * (1920 / 1840 - 1))
    prices = "select variable, list(change order by year) from sim.yearly_results where commodity = 'Mining'"
    found = cells(study, f"{prices} and simulation = 'base' and variable in ('pfimp', 'fpexp_d') group by all")
    assert found == {"pfimp": [4, 2, 0, -1, -1], "fpexp_d": [4, 2, 0, -1, -1]}
    assert path(study, "base", "deviation") == [None] * 5


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("macro", "region"),
        ("industries", "industry, region"),
        ("households", "household, region"),
        ("districts", "district"),
    ],
)
def test_changes_compound_and_deviations_compare_them(study, table, keys):
    rows = f"""
        select *, 100 * (product(1 + change / 100) over (partition by simulation, variable, {keys} order by year) - 1)
            as compounded, max(cumulative) filter (baseline is null) over (partition by year, variable, {keys}) as base
        from mart.fact_yearly_{table}
    """
    gaps = "max(abs(compounded - cumulative)), max(abs(100 * ((100 + cumulative) / (100 + base) - 1) - deviation))"
    ((compounding, comparing, largest, first),) = query(
        study, f"select {gaps}, max(deviation), max(abs(deviation)) filter (year = 2026) from ({rows})"
    )
    assert compounding < 1e-9 and largest > 0.1 and first < 1e-9
    assert comparing < 0.01  # the policy is compared with a rerun, whose path within each year differs


def test_ordinary_changes_add_up_and_contributions_add_up_to_their_total(study):
    own = "from sim.yearly_results where variable = 'delPTX' and industry = 'Mining' and region = 'Ironridge'"
    totals = cells(study, f"select simulation, sum(change) {own} group by all")
    last = query(study, f"select cumulative, deviation {own} and simulation = 'mine' and year = 2030")
    assert last == [approx((totals["mine"], totals["mine"] - totals["base"]), rel=1e-4)]
    parts = "select sum(cumulative) from sim.yearly_results where simulation = 'mine' and year = 2030"
    gdp = path(study, "mine", "cumulative", region="Coast")[-1]
    assert value(study, f"{parts} and variable = 'contxgdpexp' and region = 'Coast'") == approx(gdp)


def test_districts_add_up_to_their_region_in_every_year(study):
    own = "from sim.yearly_districts where simulation = 'mine' and variable = 'gdp' group by year order by year"
    means = [mean for (mean,) in query(study, f"select sum(base_value * cumulative) / sum(base_value) {own}")]
    assert means == approx(path(study, "mine", "cumulative", region="Plains"))


def test_the_mine_is_built_and_then_operates(study):
    own = "simulation = 'mine' and industry = 'Mining' and region = 'Ironridge'"
    paths = cells(
        study, f"select variable, list(deviation order by year) from sim.yearly_industries where {own} group by 1"
    )
    assert min(paths["investment"][1:4]) > 35 and paths["capital"][:4] == approx([0] * 4, abs=1e-9)
    assert max(paths["output"][:4]) < 0.5 and paths["output"][4] > 8


def test_levels_are_the_baseline_s_and_the_policy_s_distance_from_it(study):
    def level(simulation, measure, industry):
        own = f"simulation = '{simulation}' and measure = '{measure}' and region = 'Ironridge' and year = 2030"
        cell = f"industry = '{industry}'" if industry else "industry is null"
        return query(study, f"select base, change from mart.fact_simulation_yearly_levels where {own} and {cell}")[0]

    base, change = level("mine", "real_gdp", None)
    assert 100 * change / base == pytest.approx(path(study, "mine", "deviation", region="Ironridge")[-1])
    own = "industry = 'Mining' and region = 'Ironridge'"
    opening, growth = level("base", "jobs", "Mining")
    employment = f"from sim.yearly_industries where {own} and variable = 'employment' and year = 2030"
    cumulative = dict(query(study, f"select simulation, cumulative {employment}"))
    assert (opening, growth) == pytest.approx((14_000, 140 * cumulative["base"]))
    assert sum(level("mine", "jobs", "Mining")) == pytest.approx(14_000 + 140 * cumulative["mine"])
    assert value(study, "select count(*) from mart.fact_simulation_levels where simulation <> 'trial'") == 0


def test_every_year_balances_and_only_the_last_is_stored(study):
    assert query(study, "select count(*), max(worst_relative_gap) < 1e-9 from sim.years") == [(10, True)]
    counts = cells(study, "select simulation, count(*) from sim.trade group by all")
    assert counts["base"] == counts["mine"] == counts["trial"]
    assert value(study, "select bool_and(passed) from audit.summary where database = 'sim:mine'")


@pytest.mark.slow
def test_any_year_s_database_is_exported_and_goes_with_its_run(out):
    assert run("export", "--db", out, "--simulation", "Mine", "--year", "2027-2028").exit_code == 0
    files = sorted((out / "har" / "years").iterdir())
    assert [file.name for file in files] == ["mine-2027.upd", "mine-2028.upd"]
    assert termwh.audit(files[1]).passed
    wages = [termwh.read_har(file)["1LAB"].values.sum(dtype=np.float64) for file in files]
    growth = "select change from sim.yearly_results where simulation = 'mine' and year = 2028 and variable = 'wlab_iod'"
    assert 100 * (wages[1] / wages[0] - 1) == approx(value(out, growth), abs=1e-4)
    assert "mine has the years 2026-2030" in run("export", "--db", out, "--simulation", "mine", "--year", "2031").output
    result = run("simulate", "--data", files[1], "--years", "2028", "--name", "later")
    assert "its data is that of 2028, but is taken for 2027" in result.stderr and not listing(out, "is_stale")["later"]
    result = run("simulate", "--data", files[1], "--years", "2028", "--out", out / "apart")
    assert "its data is that of 2028" in result.stderr
    termwh.simulate(data=out, shock="phi = 1", method="johansen", name="mine")
    assert listing(out, "is_stale")["later"]
    assert not any(file.exists() for file in files)
    assert value(out, "select count(*) from sim.yearly_results where simulation = 'mine'") == 0


@pytest.mark.slow
def test_policies_side_by_side_are_each_compared_fairly(out, write, every_core):
    files = [
        write("nothing.cmf", ""),
        write("zero.cmf", "year 2026; shock bprimnat = 0;"),
        write("rough.cmf", "method = euler; steps = 2; year 2026; shock bprimnat = 0;"),
        write("large.cmf", f"{MINE} cumulatively-retained endogenous xtrad;"),
    ]
    result = run("simulate", *files, "--data", out, "--baseline", "BASE", "--years", "2026-2027")
    assert "nothing: The policy has no shock" in result.stderr and "Nation (% above base)" in result.stdout
    worst = cells(out, "select simulation, max(abs(deviation)) from sim.yearly_macro group by all")
    assert worst["nothing"] == worst["zero"] == worst["rough"] == 0 and worst["large"] > 1
    assert value(out, "select max(abs(deviation)) from sim.yearly_districts where simulation = 'zero'") < 1e-9
    trade = "select max(deviation) from sim.yearly_results where variable = 'xtrad' and origin = 'Ironridge'"
    assert value(out, trade) > 1


@pytest.mark.slow
def test_a_cluster_gives_the_same_policies(out, write):
    files = [write("one.cmf", MINE), write("two.cmf", MINE.replace("-5", "5"))]
    termwh.simulate(files[0], data=out, baseline="base", years="2026-2028", name="here")
    with local_cluster(2) as cluster:
        termwh.simulate(files, data=out, baseline="base", years="2026-2028", scheduler=cluster.scheduler_address)
    assert path(out, "one", "deviation") == approx(path(out, "here", "deviation"), abs=1e-7)
    assert path(out, "two", "deviation")[-1] < -0.3


@pytest.mark.slow
def test_a_policy_is_stale_while_its_baseline_or_the_calibration_differs(study, tmp_path):
    project = copy_example(tmp_path / "project")
    (out := project / "target").mkdir()
    shutil.copy(study, out)
    before = path(out, "mine", "deviation")
    result = run("simulate", "--data", out, "--years", "2026", "--name", "base")
    assert "its policies are stale: mine" in result.stderr
    assert listing(out, "is_stale") == {"trial": False, "base": False, "mine": True}
    assert path(out, "mine", "deviation") == before
    termwh.simulate(data=out, years="2026-2030", forecasts=SEEDS_FOLDER / "forecasts.csv")
    assert not listing(out, "is_stale")["mine"]

    districts = "select sum(deviation) from sim.yearly_districts"
    summed = value(out, districts)
    (project / "termwh.toml").write_text("[dynamics]\ndepreciation = 0.05\n")
    termwh.build(project, export=False)
    assert listing(out, "is_stale") == {"trial": False, "base": True, "mine": True}
    assert "base is stale" in run("simulate", project / "mine.cmf", "--data", out, "--baseline", "base").output
    (project / "termwh.toml").unlink()
    termwh.build(project, export=False)
    assert not any(listing(out, "is_stale").values())
    assert path(out, "mine", "deviation") == before and value(out, districts) == approx(summed)


def test_a_year_without_a_solution_is_named_and_nothing_is_lost(out, write):
    before = snapshot(out)
    file = write("base.cmf", 'growth = 2; method = johansen; year 2027; shock fpexp_d("Mining") = -90;')
    result = run("simulate", file, "--data", out, "--years", "2026-2028")
    assert result.exit_code == 1 and 'Baseline "base", year 2027: ' in result.output and "negative" in result.output
    assert snapshot(out) == before


def test_an_interrupted_run_loses_nothing(out, monkeypatch):
    before, solve_year = snapshot(out), tracks.solve_year

    def interrupted(question):
        if "2028" in question.title:
            raise KeyboardInterrupt
        return solve_year(question)

    monkeypatch.setattr(tracks, "solve_year", interrupted)
    assert run("simulate", "--data", out, "--years", "2026-2030").exit_code == 130
    assert snapshot(out) == before


@pytest.mark.slow
def test_one_dynamic_year_runs_on_any_warehouse_and_a_file_adds_no_growth(out, write):
    termwh.simulate(data=out, closure="dynamic", shock="blabnat = -1", name="once")
    result = run("simulate", write("own.cmf", "shock blabnat = -1;"), "--data", out, "--years", "2026")
    assert "does not grow in 2026. For balanced growth beneath them, add: growth = 2;" in result.stderr
    once = "select value from sim.macro where simulation = 'once' and variable = 'RealGDP' and region is null"
    assert path(out, "own", "change") == approx([value(out, once)], abs=1e-6)
    assert not any(listing(out, "is_stale").values())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--baseline bas", 'no run over years named "bas" (did you mean "base"?)'),
        ("--baseline trial", "is a single simulation"),
        ("--baseline base --name Base", "would replace what it starts from"),
        ("--baseline base --years 2026-2040", "base has the years 2026-2030"),
        ("--baseline base --years 2027-2030", "begins with its baseline"),
        ("--baseline base --master", "inherits its data"),
        ("--baseline base --growth 3", "are for a baseline"),
        ("--years 2026 --growth 200", "give growth in percent a year"),
        ("--years 2026 p2026.psh", "holds a policy's shocks"),
    ],
)
def test_faulty_commands_are_refused(study, arguments, words):
    result = run("simulate", "--data", study, *arguments.split())
    assert result.exit_code == 2 and words in result.output


def test_a_policy_outside_the_baseline_s_years_is_refused(out, write):
    result = run("simulate", write("late.cmf", MINE.replace("2027", "2037")), "--data", out, "--baseline", "base")
    assert result.exit_code == 2 and "late.cmf, line 1: the baseline base has the years 2026-2030" in result.output


@pytest.mark.slow
def test_a_policy_finds_the_simulation_of_another_warehouse_that_its_baseline_started_from(study, tmp_path, write):
    base = write("later.cmf", "file INFILE = mine.upd; growth = 2;")
    termwh.simulate(base, data=study, out=tmp_path / "other", years="2031")
    termwh.simulate(write("none.cmf", "year 2031; shock blabnat = 0;"), data=tmp_path / "other", baseline="later")
    assert path(tmp_path / "other", "later", "change") != approx([2], abs=1e-3)
    assert path(tmp_path / "other", "none", "deviation") == approx([0], abs=1e-7)
