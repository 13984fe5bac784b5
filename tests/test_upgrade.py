"""A warehouse that an earlier release made goes through every command of this one, and loses nothing."""

import io
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import termwh
from termwh.engine.database import relations
from termwh.schema.arrays import SELDOM_ARRAYS
from termwh.warehouse.cells import NUMBERED_ARRAYS
from termwh.warehouse.contents import read_contents
from termwh.warehouse.formats import FORMAT_VERSION
from termwh.warehouse.simulations import LEVEL_TABLES, SIMULATION_TABLES, YEARLY_TABLES
from tests.export.test_har_names import NAMES, regions_in, write_project
from tests.simulation.results import listing, national
from tests.support import altered_copy, cells, lacking, published, query, run, value

pytestmark = pytest.mark.slow

RELEASES = {1: "3b8dc18", 2: "d1024af"}  # the commit of each earlier format
OWN_MODELS = {
    "study/gdp.sql": "select simulation, value from sim.macro where variable = 'RealGDP' and region is null",
    "district/local_sales.sql": "-- kind: private table\n"
    "select region, industry, 'households' as role, '' as buyer, 0.0::double as share from district.cells group by all",
}
EARLIER_WORK = """
import sys, termwh
assert termwh.__file__.startswith(sys.argv[1]), termwh.__file__
termwh.build(".")
termwh.simulate("drought.cmf", data=".")
termwh.simulate(data=".", master=True, name="fine", shock="nhou = 2", method="johansen")
termwh.simulate(data="target/har/drought.upd", name="after", shock="fpexp = 3", method="johansen")
"""
USERS = ("drought", "fine", "after")
KEPT = [table for table in SIMULATION_TABLES if table not in LEVEL_TABLES]  # as those are worked out on migrating
KEPT += [array.table for array in NUMBERED_ARRAYS]
EMPTY = ("subtotals", "har_headers", *YEARLY_TABLES, *(array.table for array in SELDOM_ARRAYS))


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    """The format and the source of an earlier release."""
    command = ["git", "archive", "--format=zip", RELEASES[request.param], "termwh", "sql", "seeds"]
    try:
        archive = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        lacking("git, and the project's history")
    release = tmp_path_factory.mktemp("release")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(release)
    return request.param, release


def run_earlier(release, work, folder):
    environment = {**os.environ, "PYTHONPATH": str(release)}
    subprocess.run([sys.executable, "-c", work, str(release)], cwd=folder, env=environment, check=True)


@pytest.fixture(scope="module")
def earlier(release):
    """The example project with three simulations, as an earlier release left it."""
    format_version, release = release
    project = shutil.copytree(release / "seeds", release / "project")
    for name, text in OWN_MODELS.items():
        (project / "sql" / name).parent.mkdir(parents=True)
        (project / "sql" / name).write_text(text, encoding="utf-8")
    run_earlier(release, EARLIER_WORK, project)
    assert value(project, "select format_version from meta.build") == format_version
    return project


@pytest.fixture
def project(earlier, tmp_path):
    return shutil.copytree(earlier, tmp_path / "project")


def stored(warehouse):
    """Every row of the user's simulations. A build works their districts out again, so those are rounded."""
    own = f"simulation in {USERS}"
    tables = {table: f"from sim.{table} where {own}" for table in KEPT}
    tables["districts"] = f"select * exclude (base_value, value), round(value, 6) from sim.districts where {own}"
    tables["verdicts"] = f"from audit.summary where database in {tuple(f'sim:{name}' for name in USERS)}"
    # An older warehouse lacks the newer tables and columns, and has no rows for them.
    solved = "simulation, description, database, shocks, closure, method, steps, residual, solved_at, is_stale"
    tables["simulations"] = f"select {solved} from sim.simulations where {own}"
    with termwh.connect(warehouse) as connection:
        present = {*(name.removeprefix("sim.") for name in relations(connection)), "verdicts"}
        return {
            name: connection.execute(f"{sql} order by all").fetchall() if name in present else []
            for name, sql in tables.items()
        }


def test_it_is_read_as_it_is(project, earlier):
    report = termwh.audit(project)
    assert report.passed
    assert {condition.database for condition in report.conditions} >= {"term", "agg", "sim:fine", "sim:after"}
    exports = [f"export --format {form}" for form in ("har", "csv", "parquet", "xlsx", "pymrio")]
    for command in (*exports, "report", "lineage USE", "impact --spend Food,Fernhill=10"):
        assert run(*command.split(), "--db", project).exit_code == 0
    before, after = published(earlier / "target"), published(project / "target")
    assert before.keys() <= after.keys() and before["termwh.duckdb"] == after["termwh.duckdb"]
    for file in (earlier / "target" / "har").iterdir():
        old, new = termwh.read_har(file), termwh.read_har(project / "target" / "har" / file.name)
        assert list(old) == list(new)
        for header in old:
            np.testing.assert_array_equal(old[header].values, new[header].values)


def test_it_takes_new_simulations_and_is_rebuilt(project, earlier, release):
    before, updates = stored(project), {name: hashed for name, hashed in published(project).items() if ".upd" in name}
    del updates["target/har/trial.upd"]
    assert len(updates) == 3 and all(before[table] for table in KEPT if table not in EMPTY)

    termwh.simulate(project / "drought.cmf", data=project, name="again")
    assert value(project, "select format_version from meta.build") == FORMAT_VERSION
    assert national(project, "again") == pytest.approx(national(earlier, "drought"), abs=1e-10)
    levels = (
        "select concat_ws(' ', measure, region, industry), change from mart.fact_simulation_levels where simulation"
    )
    assert cells(project, f"{levels} = 'drought'") == pytest.approx(cells(project, f"{levels} = 'again'"), abs=1e-7)
    with_welfare = cells(project, "select simulation, count(*) from mart.fact_simulation_welfare group by all")
    assert with_welfare.keys() == {"trial", "again", *USERS}
    assert set(listing(project, "model").values()) == {"term-classic"}
    assert cells(project, "from study.gdp").keys() == {"trial", "again", *USERS}
    assert {name: rows for name, rows in stored(project).items() if rows != before[name]} == {}
    with termwh.connect(project) as connection:
        migrated = read_contents(connection)

    summary = termwh.build(project)
    assert summary.steps == ("master", "aggregate", "mart") and str(summary).count("project's own model") == 1
    assert listing(project, "is_stale") == dict.fromkeys(("trial", "again", *USERS), False)
    # The release of format 1 passed over the project's own district model when it simulated.
    assert [name for name, rows in stored(project).items() if rows != before[name]] == ["districts"] * (release[0] == 1)
    assert len(stored(project)["districts"]) == len(before["districts"])
    assert updates.items() <= published(project).items()
    assert termwh.audit(project).passed
    with termwh.connect(project) as connection:
        rebuilt = read_contents(connection)
    # Multipliers come only with a build.
    assert (migrated.features | {"multipliers": "mart"}, migrated.notices) == (rebuilt.features, rebuilt.notices)


def test_it_is_aggregated_anew(project):
    termwh.aggregate(project, project / "sector_mapping.csv", project / "region_mapping.csv")
    assert listing(project, "is_stale") == dict.fromkeys(("trial", *USERS), False)
    assert termwh.audit(project).passed


def test_files_with_names_by_position_are_written_again(release, tmp_path, caplog):
    if release[0] != max(RELEASES):
        pytest.skip("every earlier release named labels alike")
    project = write_project(tmp_path / "project")
    work = (
        "import termwh; termwh.build('.'); termwh.simulate(data='.', name='old', shock='nhou = 2', method='johansen')"
    )
    run_earlier(release[1], work, project)
    assert regions_in(project, "old.upd") == ["x", "x_2", "x_3"]
    rebuilt = shutil.copytree(project, tmp_path / "rebuilt")
    shutil.copy(project / "target" / "har" / "distgone.har", rebuilt)

    termwh.simulate(data=project, name="new", shock="nhou = 2", method="johansen")
    assert '"北方" from x to North' in caplog.text
    termwh.build(rebuilt)
    for folder in (project, rebuilt):
        assert regions_in(folder, "premod.har") == NAMES
        assert regions_in(folder, "old.upd") == regions_in(folder, "aggmod.har") == NAMES[::-1]
        assert (folder / "target" / "har" / "har_names.csv").exists() and not any(listing(folder, "is_stale").values())


def test_it_runs_over_years_without_a_rebuild(project):
    termwh.simulate(data=project, years="2026")
    growth = "select min(change), max(change) from mart.fact_yearly_industries where variable = 'output'"
    assert query(project, growth) == [pytest.approx((2, 2))]


def test_a_run_of_format_4_gains_its_levels(example, tmp_path):
    """Format 4 differs only by lacking the ledgers of levels, and the views of them."""
    (tmp_path / "out").mkdir()
    shutil.copy(example, tmp_path / "out")
    termwh.simulate(data=tmp_path / "out", years="2026", method="johansen")
    views = ("sim.cell_changes", "sim.levels", "sim.level_spreads")
    views += tuple(f"mart.fact_simulation_{name}" for name in ("levels", "welfare", "spreads", "yearly_levels"))
    drops = [*(f"drop view {view}" for view in views), *(f"drop table sim.{table}" for table in LEVEL_TABLES)]
    altered_copy(tmp_path / "out" / "termwh.duckdb", tmp_path, *drops, "update meta.build set format_version = 4")
    assert run("report", "--db", tmp_path).exit_code == 0
    termwh.simulate(data=tmp_path, shock="phi = 1", method="johansen")
    assert value(tmp_path, "select format_version from meta.build") == FORMAT_VERSION
    jobs = "from mart.fact_simulation_yearly_levels where measure = 'jobs' and region is null and industry is null"
    assert query(tmp_path, f"select base, change {jobs}") == [pytest.approx((850_000, 17_000))]
