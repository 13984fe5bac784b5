"""The report's paths of runs over years, without a browser."""

import shutil
from base64 import b64decode

import numpy as np
import pytest

import termwh
from termwh.export.report import runs
from tests.export.test_report import report_data
from tests.support import altered_copy, once, query


def with_runs(example, tmp_path_factory):
    """The example with a baseline whose regions grow apart, and a policy. Tests only read it."""

    def make(folder):
        shutil.copytree(example.parent, folder, dirs_exist_ok=True)  # with its exports, which then need no writing
        (folder / "mine.cmf").write_text('year 2027; shock bprim("Mining","Ironridge") = -5;', encoding="utf-8")
        termwh.simulate(data=folder, years="2026-2028", shock='bprim("Farming","Plains") = -3', name="base")
        termwh.simulate(folder / "mine.cmf", data=folder, baseline="base")

    return once("report-runs", tmp_path_factory, make) / "termwh.duckdb"


@pytest.fixture(scope="module")
def warehouse(example, tmp_path_factory):
    return with_runs(example, tmp_path_factory)


def path_of(warehouse, table, name, measure, where):
    rows = query(
        warehouse, f"select {measure} from sim.yearly_{table} where simulation = '{name}' and {where} order by year"
    )
    return [value for (value,) in rows]


def unpacked(text, *shape):
    return np.frombuffer(b64decode(text), "<f4").reshape(*shape, 3)


def test_the_charted_paths_are_those_of_the_runs(warehouse, tmp_path):
    data = report_data(warehouse, tmp_path)
    assert ([one["name"] for one in data["simulations"]["shown"]], data["simulations"]["count"]) == (["trial"], 1)
    assert [(one["name"], one["baseline"]) for one in data["runs"]["shown"]] == [("mine", "base"), ("base", None)]
    there = "region = 'Ironridge'"
    for run, measure in zip(data["runs"]["shown"], ("deviation", "cumulative"), strict=True):
        region, mining = run["regions"].index("Ironridge"), run["industryCaptions"].index("Mining")
        district = run["districts"].index(["Longacre", "Plains"])
        for table, scope, variable, shape, cell, where in [
            ("macro", "nation", "realwage_io", [-1], 0, "region is null"),
            ("macro", "regions", "RealGDP", [-1, 4], (0, region), there),
            ("industries", "nation", "price", [8], mining, "industry = 'Mining' and region is null"),
            ("industries", "regions", "output", [4, 8], (region, mining), f"industry = 'Mining' and {there}"),
            ("households", "regions", "income", [4, 3], (region, 0), f"household = 'LowIncome' and {there}"),
            ("districts", "regions", "gdp", [5], district, "district = 'Longacre' and industry is null"),
        ]:  # fmt: skip
            stored = path_of(warehouse, table, run["name"], measure, f"variable = '{variable}' and {where}")
            assert unpacked(run["paths"][table][scope][variable], *shape)[cell] == pytest.approx(stored, rel=1e-6)


def test_a_stale_policy_keeps_the_baseline_it_was_compared_with(warehouse, tmp_path):
    changed = altered_copy(
        warehouse,
        tmp_path,
        "update sim.yearly_results set cumulative = 99 where simulation = 'base'",
        "update sim.simulations set is_stale = true where simulation = 'mine'",
    )
    policy = report_data(changed, tmp_path)["runs"]["shown"][0]
    before = path_of(warehouse, "macro", "base", "cumulative", "variable = 'RealGDP' and region is null")
    assert policy["isStale"]
    assert unpacked(policy["paths"]["macro"]["nation"]["RealGDP"], 2)[1] == pytest.approx(before, rel=1e-6)


def test_a_page_without_room_loses_the_oldest_runs_and_the_finest_detail(warehouse, tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "MOST_RUNS", 1)
    monkeypatch.setattr(runs, "MOST_NUMBERS", 800)
    data = report_data(warehouse, tmp_path)["runs"]
    (policy,) = data["shown"]
    results = {(table, scope): of for table, scopes in policy["paths"].items() for scope, of in scopes.items()}
    left_out = [(*key, variable) for key, of in results.items() for variable, text in of.items() if text is None]
    assert (data["count"], policy["name"]) == (2, "mine")
    assert left_out == [("industries", "regions", name) for name in ("employment", "investment", "capital", "price")]
    assert sum(unpacked(text, -1).size for of in results.values() for text in of.values() if text) <= 800


def test_a_warehouse_from_before_runs_has_a_report(example, tmp_path):
    data = report_data(altered_copy(example, tmp_path, "drop table sim.runs"), tmp_path)
    assert data["runs"] is None and data["simulations"]["count"] == 1
