import shutil
from dataclasses import replace

import pytest

import termwh
from termwh.engine.database import relations
from termwh.simulation.data import load_data
from termwh.stages.trial import homogeneity
from termwh.warehouse.cells import NUMBERED_ARRAYS
from termwh.warehouse.simulations import SIMULATION_TABLES
from tests.simulation.results import listing, national, snapshot
from tests.support import copy_example, edit, query, value


def sizes(warehouse, simulation):
    return [
        value(warehouse, f"select count(*) from sim.{table} where simulation = '{simulation}'")
        for table in (*SIMULATION_TABLES, *(array.table for array in NUMBERED_ARRAYS))
    ]


def test_a_build_ends_with_the_trial_and_the_homogeneity_test(example):
    assert national(example, "trial") < 0
    assert (example.parent / "har" / "trial.upd").exists() and (example.parent / "report.html").exists()
    passed = query(example, "select database, condition from audit.summary where passed")
    assert {("agg", "homogeneity"), ("sim:trial", "commodity_sales")} <= set(passed)
    undescribed = "from duckdb_columns() where schema_name in ('sim', 'district') and comment is null"
    assert query(example, undescribed) == []


def test_the_homogeneity_test_fails_where_a_price_is_stuck(example, monkeypatch):
    from termwh.cge.variables import VARIABLES

    with termwh.connect(example) as connection:
        data = load_data(connection, "agg", 1e-8, None)
    classic = VARIABLES["term-classic"]
    monkeypatch.setitem(classic, "pimp", replace(classic["pimp"], equation=lambda v, k: v.pfimp + 0.5 * v.phi))
    assert not homogeneity(data, "long-run").passed


@pytest.mark.slow
def test_simulations_survive_rebuilds_and_are_stale_only_where_their_data_changed(tmp_path):
    project = copy_example(tmp_path / "project", '[trial]\nmethod = "johansen"')
    out = project / "target"
    termwh.build(project, export=False)
    termwh.simulate(data=out, shock="nhou = 2", name="coarse", method="johansen")
    termwh.simulate(data=out, shock="nhou = 2", name="fine", method="johansen", master=True)
    whole, gdp = sizes(out, "coarse"), national(out, "coarse")
    update = (out / "har" / "coarse.upd").read_bytes()

    summary = termwh.aggregate(out, regions=project / "region_mapping.csv")
    assert listing(out, "is_stale") == {"trial": False, "coarse": True, "fine": False}
    assert listing(out, "method")["trial"] == "johansen"
    assert "coarse (stale" in str(summary)
    (out / "har" / "coarse.upd").unlink()

    termwh.build(project, export=False, force=True)
    assert listing(out, "is_stale") == {"trial": False, "coarse": False, "fine": False}

    edit(project / "commodity_parameters.csv", "Farming,2.5,", "Farming,2.5001,")
    termwh.build(project, until="master")
    assert listing(out, "is_stale") == {"coarse": True, "fine": True}
    assert (sizes(out, "coarse"), national(out, "coarse")) == (whole, gdp)
    assert (out / "har" / "coarse.upd").read_bytes() == update
    assert not (out / "har" / "trial.upd").exists()
    assert value(out, "select count(*) from audit.summary where database = 'sim:coarse'") > 0


@pytest.mark.slow
def test_a_simulation_on_an_update_is_stale_once_that_is_replaced(out, caplog):
    termwh.simulate(data=out, shock="nhou = 2", name="first", method="johansen")
    update = out / "har" / "first.upd"
    termwh.simulate(data=update, shock="nhou = 2", name="second", method="johansen")
    assert listing(out, "database")["second"] == "sim:first"
    with pytest.raises(termwh.InputError, match="would replace the updated data"):
        termwh.simulate(data=update, shock="nhou = 2", name="first")
    termwh.simulate(data=out, shock="nhou = 3", name="first", method="johansen")
    assert listing(out, "is_stale") == {"trial": False, "first": False, "second": True}
    assert "stale" not in caplog.text
    termwh.simulate(data=out / "har" / "second.upd", shock="nhou = 2", name="third", method="johansen")
    assert "third is stale, since the update of second" in caplog.text


def test_a_leftover_warehouse_does_not_take_a_simulation_in_silence(example, out, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    termwh.simulate(
        data=shutil.copy(example.parent / "har" / "aggmod.har", "old.har"), shock="phi = 1", method="johansen"
    )
    (out / "rise.cmf").write_text("shock phi = 1; method = johansen;", encoding="utf-8")
    assert "the master database, from old.har" in str(termwh.simulate(out / "rise.cmf"))
    assert f'give --data "{out / "termwh.duckdb"}"' in caplog.text


@pytest.mark.slow
def test_the_trial_follows_its_settings(tmp_path):
    project = copy_example(tmp_path / "project", '[trial]\nshock = "xtot = 1"')
    out = project / "target"
    termwh.build(project, until="master", export=False)
    with termwh.connect(out) as connection:
        assert {"sim.macro", "sim.households", "sim.districts", "sim.use"} <= relations(connection)
    before = snapshot(out)
    with pytest.raises(termwh.InputError, match=r"\[trial\] shock.*endogenous"):
        termwh.build(project)
    edit(project / "termwh.toml", '"xtot = 1"', '"fpexp = -95"\nmethod = "euler"\nsteps = 2')
    with pytest.raises(termwh.SolveError, match="run = false"):
        termwh.build(project)
    assert snapshot(out) == before
    edit(project / "termwh.toml", "steps = 2", "run = false")
    termwh.build(project, export=False)
    assert listing(out, "method") == {}


def test_a_model_too_large_for_memory_is_passed_over_by_the_trial_and_refused_by_simulate(out, monkeypatch):
    monkeypatch.setattr("termwh.cge.size._BYTES_OF_A_MARKET", 10**12)
    assert "No trial simulation. The model of 12 industries in 6 regions needs" in str(termwh.aggregate(out))
    assert listing(out, "method") == {}
    with pytest.raises(termwh.InputError, match="termwh aggregate"):
        termwh.simulate(data=out, shock="phi = 1")
