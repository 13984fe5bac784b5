"""A project's own sql/ folder, as docs/extending.md describes it."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.support import add_models, array, build_master, copy_example, query, run, value

GUIDE = (Path(__file__).parents[1] / "docs" / "extending.md").read_text(encoding="utf-8")
EXAMPLES = dict(re.findall(r"^`sql/(\S+)`\n\n```sql\n(.*?)```", GUIDE, re.DOTALL | re.MULTILINE))
TRADE = ("term.trade", "commodity", "source", "origin", "destination")
FOOD = 2


def tables(warehouse):
    return set(query(warehouse, "select schema_name, table_name from duckdb_columns() where not internal"))


def odds(matrix):
    """Scaling rows and columns leaves these ratios as they are."""
    return matrix * matrix[0, 0] / np.outer(matrix[:, 0], matrix[0])


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    project = copy_example(tmp_path_factory.mktemp("plain") / "project")
    build_master(project)
    return project


@pytest.fixture
def project(plain, tmp_path):
    return shutil.copytree(plain, tmp_path / "project")


def test_models_audits_and_warnings_come_and_go(project):
    before = tables(project)
    models = {name: text for name, text in EXAMPLES.items() if name != "trade/prior.sql"}
    models["mart/of_aggregate.sql"] = "select count(*) as regions from agg.regions"
    models["warning/tax_rate.sql"] = "-- It's {} odd.\nselect 'always' as cell"
    add_models(project, models)
    summary = build_master(project)
    assert summary.steps == ("mart",) and "warning.tax_rate is the project's own" in str(summary)
    assert tables(project) - before == {("study", "wage_shares")}
    assert value(project, "select comment from duckdb_columns() where column_name = 'wage_share'").startswith("Wages")
    assert query(project, "select condition, passed from audit.summary where database = 'project'") == [
        ("every_region_pays_wages", True)
    ]
    assert query(project, "select cell, description from audit.warnings order by warning") == [
        ("Ironridge", "Wages are less than 45% of a region's GDP."),
        ("always", "It's {} odd."),
    ]
    assert "mart.fact_gdp_income.value" in run("lineage", "wage_shares.wage_share", "--db", project).stdout

    shutil.rmtree(project / "sql")
    assert "own model" not in str(build_master(project))
    assert tables(project) == before
    assert query(project, "select cell from audit.warnings union from (select database from audit.summary)") == [
        ("term",)
    ]


@pytest.mark.slow
def test_a_prior_of_ones_own_shapes_trade_until_it_is_removed(project):
    before = array(project, *TRADE)
    add_models(project, {"trade/prior.sql": EXAMPLES["trade/prior.sql"]})
    assert "trade.prior is the project's own" in str(build_master(project))
    distances = array(project, "national.distances", "origin", "destination")
    assert odds(array(project, *TRADE)[FOOD, 0]) == pytest.approx(odds(distances**-2), rel=1e-6)
    assert odds(before[FOOD, 0]) != pytest.approx(odds(distances**-2), rel=0.1)
    assert "Made by sql/trade/prior.sql\n" in run("lineage", "trade.prior", "--db", project).stdout

    (project / "sql" / "trade" / "prior.sql").unlink()
    assert "own model" not in str(build_master(project))
    assert array(project, *TRADE) == pytest.approx(before, rel=1e-8)


def test_a_failing_audit_keeps_the_last_results_and_has_a_report(project):
    add_models(
        project, {"audit/no_islands.sql": "-- No islands.\nselect region from term.regions where name like '%island%'"}
    )
    result = run("build", project, "--until", "master", "--no-export")
    assert result.exit_code == 1 and "no_islands" in result.stderr and "Gullisle" in result.stderr
    assert value(project, "select bool_and(passed) from audit.summary")
    assert run("report", "--db", project / "target" / "failed.duckdb").exit_code == 0
    assert "The data does not balance." in (project / "target" / "failed.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("my/a.sql", "-- About.\nselect region\nfrom term.regions where (", ", line 3: cannot read the SQL"),
        ("my/a.sql", "select region,\n  nothing\nfrom term.regions", ", line 2: Binder Error"),
        (
            "my/a.sql",
            "select *\nfrom term.regoins",
            ', line 2: there is no table term.regoins (did you mean "term.regi',
        ),
        ("audit/a.sql", "select region\nfrom term.regions\nwhere nothing", ", line 3: Binder Error"),
        ("warning/a.sql", "-- About.\nselect\n  nothing as cell from term.regions", ", line 3: Binder Error"),
        ("warning/a.sql", "select region from term.regions", ": a warning has the column cell"),
        ("my/a.sql", "-- grain: source\nselect source from term.trade", ": the grain is (source)"),
        ("my/a.sql", "select *\nfrom trade.balancing", ", line 2: trade.balancing is private"),
        ("my/a.sql", "-- kind: view\nfrom read_csv('a.csv')", ": other programs could not open"),
        ("my/a.sql", "-- kind: view\nfrom 'a.csv'", ": other programs could not open"),
        ("meta/a.sql", "select 1", ": termwh keeps the schema meta"),
    ],
)
def test_a_broken_model_is_named(project, name, text, message):
    add_models(project, {name: text})
    result = run("build", project, "--until", "master", "--no-export")
    assert result.exit_code == 2
    assert f"{project / 'sql' / name}{message}" in result.stderr
