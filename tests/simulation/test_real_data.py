"""Simulations on real data, through the command line."""

import csv
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import termwh
from termwh.project.settings import DATA_VARIABLE
from termwh.schema.arrays import ARRAYS
from tests.simulation.results import national
from tests.support import query, run

pytestmark = pytest.mark.slow

RECIPES = Path(__file__).resolve().parents[2] / "docs" / "recipes"
TRIAL = ("--closure", "long-run", "--shock", "fpexp = uniform -5")
EULER = ("--method", "euler", "--steps", "3")


def succeed(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def test_gempacks_database_gives_gempacks_results_and_update(shared_data, tmp_path):
    gempack = shared_data / "finland" / "gempack"
    assert "-0.69937" in succeed("simulate", "--data", gempack / "premod.HAR", *TRIAL, *EULER, "--out", tmp_path)
    ours, theirs = termwh.read_har(tmp_path / "har" / "simulation.upd"), termwh.read_har(gempack / "term.upd")
    for array in ARRAYS:
        if array.is_flow and not array.is_optional:
            np.testing.assert_allclose(ours[array.header].values, theirs[array.header].values, rtol=1e-6)
    rows = query(tmp_path, "select variable, [item, commodity, industry, region], value from sim.results")
    results = {(name, frozenset(key.lower() for key in keys if key)): change for name, keys, change in rows}
    with (gempack / "test-results.csv").open(encoding="utf-8") as file:
        recorded = list(csv.reader(file))[1:]
    expected = [float(row[-1]) for row in recorded]
    found = [results[name, frozenset(key.lower() for key in keys if key)] for name, *keys, _ in recorded]
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.fixture(scope="module")
def chain(finland, tmp_path_factory):
    """The whole build of Finland, with simulations of its own."""
    out = tmp_path_factory.mktemp("chain")
    shutil.copy(finland, out)
    return out


def test_the_whole_chain_gives_gempacks_gdp(chain):
    succeed("simulate", "--data", chain, *TRIAL, *EULER)
    assert national(chain, "simulation") == pytest.approx(-0.6994, abs=5e-5)
    assert national(chain, "trial") == pytest.approx(-0.70560, abs=5e-6)


@pytest.mark.parametrize(
    ("closure", "shock", "sign"),
    [("short-run", 'atot("I_01","Lappi") = 42.857', -1), ("long-run", 'atradmar_cs("C_49_53",ORG,DST) = -50', 1)],
)
def test_large_shocks_solve_and_keep_the_balance(chain, closure, shock, sign):
    succeed("simulate", "--data", chain, "--closure", closure, "--shock", shock, "--name", "large")
    assert np.sign(national(chain, "large")) == sign
    assert query(chain, "select max(worst_relative_gap) < 1e-8 from audit.summary where database = 'sim:large'")[0][0]


def test_iowa_is_broken_down_to_its_counties(shared_data, tmp_path, monkeypatch):
    monkeypatch.setenv(DATA_VARIABLE, str(shared_data))
    project, prepare = tmp_path / "iowa", runpy.run_path(RECIPES / "counties" / "prepare.py")["prepare"]
    assert CliRunner().invoke(prepare, ["IA", str(shared_data), str(project)]).exit_code == 0
    succeed("build", project, "--no-export")
    succeed("simulate", RECIPES / "counties" / "machinery.cmf", "--data", project)
    own = "simulation = 'machinery' and region = 'IA'"
    counties = query(project, f"select base_value, value from sim.districts where {own} and variable = 'gdp'")
    state = query(project, f"select value from sim.macro where {own} and variable = 'RealGDP'")[0][0]
    weights, changes = np.transpose(counties)
    assert len(counties) == 99
    assert np.average(changes, weights=weights) == pytest.approx(state, abs=1e-10)
    assert changes.min() < 2 * state < 0


def test_ten_household_types_solve_in_brazils_states(brazil_households):
    national_types = "select value from sim.households where variable = 'real_consumption' and region is null"
    changes = [change for (change,) in query(brazil_households, national_types)]
    assert len(changes) == 10
    assert min(changes) < national(brazil_households, "trial", "RealHou") < max(changes) < 0
