import subprocess
import sys

import numpy as np
import pytest

import termwh
from termwh.resources import SEEDS_FOLDER
from termwh.stages.printed_tables import printed_table
from termwh.warehouse.simulation_audits import check_simulations
from tests.simulation.results import listing, national, snapshot
from tests.support import altered_copy, copy_built, copy_example, query, read_rows, run, value, write_rows

DROUGHT = SEEDS_FOLDER / "drought.cmf"
QUICK = {"method": "johansen"}


def test_the_example_command_file_prints_and_publishes_its_results(out):
    (out / "parquet").mkdir()
    (out / "parquet" / "views.sql").touch()
    result = run("simulate", DROUGHT, "--data", out)
    assert result.exit_code == 0
    gdp = national(out, "drought")
    assert gdp < 0
    for text in (f"{gdp:.5f}", "Drought on the plains", "estimated error", "Plains", "LowIncome", "Dryfield"):
        assert text in result.stdout
    assert listing(out, "closure") == {"trial": "long-run", "drought": "short-run"}
    exported = f"select count(*) from '{out}/parquet/sim/results.parquet' where simulation = 'drought'"
    assert value(out, exported) == value(out, "select count(*) from sim.results where simulation = 'drought'") > 0
    assert "drought" in (out / "report.html").read_text(encoding="utf-8")
    assert termwh.audit(out / "har" / "drought.upd").passed
    wages = value(out, "select sum(value) from sim.labour where simulation = 'drought'")
    assert termwh.read_har(out / "har" / "drought.upd")["1LAB"].values.sum() == pytest.approx(wages, rel=1e-6)


def test_a_rerun_replaces_its_own_name_alone(out):
    trial = national(out, "trial")
    termwh.simulate(data=out, shock="phi = 10", name="Mine", **QUICK)
    termwh.simulate(data=out, shock="phi = 20", name="mine", **QUICK)
    assert set(listing(out, "method")) == {"trial", "mine"}
    assert national(out, "mine", "CPI") == pytest.approx(20)
    assert national(out, "trial") == trial
    assert {path.name for path in out.glob("har/*")} == {"mine.upd", "trial.upd"}
    assert query(out, "select distinct database from audit.summary where database ilike 'sim:mine'") == [("sim:mine",)]


def test_a_batch_gives_the_results_of_single_runs_and_subtotals_add_up(out, tmp_path):
    both = tmp_path / "both.cmf"
    both.write_text(
        "shock fpexp = uniform -5; shock nhou = uniform 2; subtotal fpexp = Prix à l’export; subtotal nhou = people;",
        encoding="utf-16",
    )
    again = tmp_path / "again.cmf"
    again.write_text("shock fpexp = uniform -5;", encoding="utf-8")
    result = termwh.simulate([both, again], data=out)
    assert result.names == ("both", "again")
    assert "of which Prix à l’export" in str(result)
    assert national(out, "again") == pytest.approx(national(out, "trial"), abs=1e-9)
    gaps = """
        select count(*), max(abs(total)) from (
            select sum(value) as total from (
                select variable, industry, region, value from sim.results where simulation = 'both'
                union all select variable, industry, region, -value from sim.subtotals
            ) where variable in ('xtot', 'xgdpexp') group by variable, industry, region)
    """
    count, gap = query(out, gaps)[0]
    assert count == 8 * 4 + 4 and gap < 1e-9


def test_the_master_is_solved_on_request_into_another_folder(example, tmp_path):
    termwh.simulate(data=example, master=True, shock='aprim("Metals","Ironridge") = -5', out=tmp_path, **QUICK)
    assert listing(tmp_path, "database") == {"trial": "agg", "simulation": "term"}
    assert value(tmp_path, "select count(distinct region) from sim.macro where simulation = 'simulation'") == 6
    districts = "select distinct district, region from sim.districts where simulation = 'simulation' order by 1"
    assert query(tmp_path, districts) == [(d, "Wheatvale") for d in ("Dryfield", "Longacre", "Millbrook", "Stonecross")]
    assert set(listing(example, "database")) == {"trial"}


def test_infile_means_the_warehouses_own_data_and_undoing_a_shock_returns_it(out, tmp_path):
    undo = tmp_path / "undo.cmf"
    undo.write_text(f"file INFILE = trial.upd; shock fpexp = uniform {100 / 0.95 - 100};", encoding="utf-8")
    termwh.simulate(undo, out=out)
    assert listing(out, "database")["undo"] == "sim:trial"
    ratios = """
        select max(abs(updated.value / original.value - 1)) from sim.make as updated
        join agg.make as original using (commodity, industry, region) where simulation = 'undo'
    """
    assert value(out, ratios) < 1e-6


@pytest.mark.slow
def test_other_data_is_added_to_a_warehouse_and_never_replaces_it(example, out, tmp_path):
    exported = example.parent / "har" / "aggmod.har"
    headers = list(termwh.read_har(exported).values())
    stiffer = [
        termwh.Header(h.name, np.asarray(h.values) / 2, h.sets, h.long_name) if h.name == "P018" else h for h in headers
    ]
    termwh.write_har(tmp_path / "aggmod.har", stiffer)
    file = tmp_path / "edited.cmf"
    file.write_text("file INFILE = AGGMOD.HAR; shock fpexp = uniform -5;", encoding="utf-8")
    before = value(out, "select count(*) from term.use")
    termwh.simulate(file, out=out)
    termwh.simulate(data=exported, shock="fpexp = -5", name="copy", out=out)
    edited = (tmp_path / "aggmod.har").resolve().as_posix()
    assert listing(out, "database") == {"trial": "agg", "edited": edited, "copy": "agg"}
    assert abs(national(out, "edited") - national(out, "trial")) > 1e-3
    assert value(out, "select count(*) from term.use") == before


def test_a_har_file_starts_a_warehouse(example, tmp_path):
    termwh.simulate(data=example.parent / "har" / "aggmod.har", shock="fpexp = -5", out=tmp_path)
    assert national(tmp_path, "simulation") == pytest.approx(national(example, "trial"), abs=1e-5)
    assert termwh.audit(tmp_path).passed


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--shock", "fpexp = uniform -95", "--method", "euler", "--steps", "2"], 1, "negative"),
        (["--shock", "xtot = 5"], 2, "endogenous"),
        (["--shock", 'aprim("Farmng","Plains") = 5'], 2, "Farming"),
        (["--shock", "phi = 1", "--name", "Trial"], 2, "Every build replaces"),
        *((["--shock", "phi = 1", "--name", name], 2, "cannot name") for name in ("../x", r"a\b", "C:x", "nul", "")),
        ([], 2, "nothing to simulate"),
        (["missing.cmf"], 2, "missing.cmf"),
        ([DROUGHT, DROUGHT], 2, "Rename one"),
        ([DROUGHT, DROUGHT, "--name", "x"], 2, "--name names one"),
    ],
)
def test_a_refused_or_failed_simulation_changes_nothing(out, arguments, status, message):
    before = snapshot(out)
    result = run("simulate", "--data", out, *arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr
    assert snapshot(out) == before


def test_a_missing_infile_is_named(tmp_path):
    (tmp_path / "a.cmf").write_text("file INFILE = other.har; shock phi = 1;", encoding="utf-8")
    with pytest.raises(termwh.InputError, match=r"other\.har, the INFILE of a, does not exist"):
        termwh.simulate(tmp_path / "a.cmf")


def test_stored_updates_are_checked_again(example, tmp_path):
    damaged = altered_copy(example, tmp_path, "update sim.capital set value = value * 1.01 where industry = 'Food'")
    with termwh.connect(damaged) as connection:
        failed = {(found.database, found.condition) for found in check_simulations(connection) if not found.passed}
    assert failed == {("sim:trial", "industry_costs"), ("sim:trial", "regional_gdp")}


def test_dearer_food_hurts_the_poorest_most_on_the_spending_side(out):
    assert run("simulate", "--data", out, "--shock", 'aprim("Food",DST) = uniform 20').exit_code == 0
    rows = "select variable, household, value from sim.households where simulation = 'simulation' and region is null"
    results = {(variable, household): change for variable, household, change in query(out, rows)}
    costs = [results["cost_of_living", household] for household in ("LowIncome", "MidIncome", "HighIncome")]
    assert costs[0] > costs[1] > costs[2]
    assert results["income", "LowIncome"] != pytest.approx(results["income", "HighIncome"], abs=1e-3)


@pytest.mark.slow
def test_identical_household_types_give_the_results_of_one_household(tmp_path):
    one, three = copy_example(tmp_path / "one"), copy_example(tmp_path / "three")
    heading, *rows = read_rows(three / "household_purchases.csv")
    for file in tmp_path.glob("*/household_*.csv"):
        file.unlink()
    alike = [[commodity, *(share * sum(map(float, row)) for share in (0.2, 0.3, 0.5))] for commodity, *row in rows]
    write_rows(three / "household_purchases.csv", [heading, *alike])
    for project in (one, three):
        assert run("build", project, "--no-export").exit_code == 0
    macro = "select value from sim.macro order by variable, region"
    np.testing.assert_allclose(query(three, macro), query(one, macro), atol=1e-8, rtol=0)
    types = "select value from sim.households where variable = 'real_consumption' and region is null"
    assert query(one, types) == []
    np.testing.assert_allclose(query(three, types), [[national(one, "trial", "RealHou")]] * 3, atol=1e-8, rtol=0)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_results_of_threads(out, tmp_path):
    distributed = pytest.importorskip("distributed")
    files = [tmp_path / "a.cmf", tmp_path / "b.cmf"]
    for file, size in zip(files, (-5, 5), strict=True):
        file.write_text(f"shock fpexp = uniform {size};", encoding="utf-8")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **options) as cluster:
        termwh.simulate(files, data=out, scheduler=cluster.scheduler_address)
    assert national(out, "a") == pytest.approx(national(out, "trial"), abs=1e-9)
    assert national(out, "b") > 0


def test_printed_columns_line_up_whatever_the_script():
    lines = printed_table("Regions", ["Region", "GDP"], [("東京都", 1.0), ("Lo\u0301dz", -2.0)]).splitlines()
    assert lines[1:] == ["  Region       GDP", "  東京都   1.00000", "  Lo\u0301dz    -2.00000"]


@pytest.mark.parametrize("fault", ["not a DuckDB file", "Upgrade termwh"])
def test_a_warehouse_that_cannot_gain_simulations_is_named_and_left_alone(example, tmp_path, fault):
    other = altered_copy(example, tmp_path, "update meta.build set format_version = 99")
    if fault == "not a DuckDB file":
        other.write_text("region,value\n", encoding="utf-8")
    before = other.read_bytes()
    result = run("simulate", "--data", example, "--shock", "phi = 1", "--out", other.parent)
    assert result.exit_code == 2 and fault in result.stderr and str(other) in result.stderr
    assert other.read_bytes() == before


def test_a_plain_simulation_does_without_pandas(tmp_path_factory, tmp_path):
    out = copy_built("random0", tmp_path_factory, tmp_path / "project") / "target"
    script = "import sys, termwh; termwh.simulate(data=sys.argv[1], shock='phi = 1'); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, out], check=False).returncode == 0
    assert national(out, "simulation", "CPI") == pytest.approx(1)
