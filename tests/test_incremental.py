"""A rebuild redoes only what changed, and ends where a fresh build does."""

import hashlib
import json

import numpy as np
import pytest

import termwh
from termwh.engine.database import attach, relations
from termwh.engine.draft import open_draft
from termwh.project.folder import find_project
from termwh.schema.stages import STEPS
from termwh.stages.planning import plan_build
from termwh.warehouse.formats import FORMAT_VERSION
from tests.support import altered_copy, assert_same_rows, built, cells, copy_built, edit, published, query, run, value

# These record when and how a result was reached, down to its last digits.
UNREPEATABLE = ("meta.build", "meta.fingerprints", "audit.summary", "audit.adjustments", "trade.ras_errors")
COMPARED = ("term", "agg", "agg_totals", "mapping", "mart", "audit", "meta", "own")


@pytest.fixture
def project(tmp_path_factory, tmp_path):
    return copy_built("random0", tmp_path_factory, tmp_path / "project")


def assert_same_results(ours, fresh):
    assert published(ours.parent).keys() == published(fresh.parent).keys()
    with termwh.connect(ours) as connection, termwh.connect(fresh) as other:
        assert relations(connection) == relations(other)
        attach(connection, fresh, "fresh", read_only=True)
        for name in relations(connection) - set(UNREPEATABLE):
            if name.partition(".")[0] in COMPARED:
                assert_same_rows(connection, name, f"fresh.{name}")
        for name in ("term/make", "agg/make", "mapping/regions"):
            file = ours.parent / "parquet" / f"{name}.parquet"
            assert_same_rows(connection, f"'{file.as_posix()}'", f"fresh.{name.replace('/', '.')}")
    assert len({value(file, "select count(*) from audit.summary") for file in (ours, fresh)}) == 1
    for name in ("premod.har", "aggmod.har"):
        np.testing.assert_allclose(
            *(termwh.read_har(f.parent / "har" / name)["TRAD"].values for f in (ours, fresh)), 1e-6
        )


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


CHANGES = {
    "input": (lambda folder: write(folder / "tariffs.csv", "commodity,value\nGood1,3\n"), "master"),
    "setting": (
        lambda folder: edit(folder / "termwh.toml", "[trial]", "[trade]\nmethod = 'classic'\n[trial]"),
        "master",
    ),
    "added file": (lambda folder: write(folder / "national_parameters.csv", "parameter,value\nfrisch,3\n"), "master"),
    "mapping": (lambda folder: edit(folder / "region_mapping.csv", "Zeta", "Alpha"), "aggregate"),
    "removed file": (lambda folder: (folder / "region_mapping.csv").unlink(), "aggregate"),
    "model": (lambda folder: write(folder / "sql" / "own" / "big.sql", "from agg.make where value > 9"), "mart"),
}


def rebuild_and_compare(project, kind, fresh):
    change, first = CHANGES[kind]
    master = project / "target" / "har" / "premod.har"
    written = master.stat().st_mtime_ns
    change(project)
    rebuilt = termwh.build(project)
    assert rebuilt.steps == STEPS[STEPS.index(first) :]
    assert (master.stat().st_mtime_ns != written) == (first == "master")
    assert_same_results(rebuilt.warehouse, termwh.build(project, fresh).warehouse)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["input", "mapping", "removed file"])
def test_a_rebuild_agrees_with_a_fresh_build(project, tmp_path, kind):
    rebuild_and_compare(project, kind, tmp_path / "fresh")


@pytest.mark.parametrize("kind", ["setting", "added file"])
def test_other_changes_to_the_master_start_afresh_as_a_changed_input_does(project, kind):
    def plan():
        found = find_project(project)
        with open_draft(found.out) as draft:
            job = plan_build(draft, found, (), stops_at_master=False, force=False)
        return job.steps, job.start_from

    assert plan()[0] == ()
    CHANGES[kind][0](project)
    assert plan() == (STEPS, None)


@pytest.mark.slow
def test_so_does_an_added_model_and_removing_it_takes_its_table_and_file(project, tmp_path, tmp_path_factory):
    rebuild_and_compare(project, "model", tmp_path / "fresh")
    assert "parquet/own/big.parquet" in published(project / "target")
    (project / "sql" / "own" / "big.sql").unlink()
    assert_same_results(termwh.build(project).warehouse, built("random0", tmp_path_factory))


@pytest.mark.slow
def test_the_master_and_then_the_rest_make_a_whole_build(project, tmp_path, tmp_path_factory):
    assert termwh.build(project, tmp_path / "out", until="master").steps == STEPS
    assert not (tmp_path / "out" / "har" / "aggmod.har").exists()
    whole = termwh.build(project, tmp_path / "out")
    assert whole.steps == STEPS[1:]
    assert_same_results(whole.warehouse, built("random0", tmp_path_factory))


def test_an_unchanged_project_only_gets_back_its_deleted_exports(project):
    before = published(project / "target")
    for name in ("har/aggmod.har", "parquet/term/make.parquet"):
        (project / "target" / name).unlink()
    (project / "basic.csv").touch()
    edit(project / "termwh.toml", "[trial]", "[resources]\nthreads = 1\n[trial]")
    assert termwh.build(project).steps == ()
    assert published(project / "target") == before


@pytest.mark.slow
def test_csv_files_are_kept_up_once_they_have_been_exported(project):
    def csv_files():
        return {name for name in published(project / "target") if name.startswith("csv/")}

    assert run("export", "--db", project, "--format", "csv").exit_code == 0
    before, regions = csv_files(), project / "target" / "csv" / "agg" / "regions.csv"
    CHANGES["mapping"][0](project)
    termwh.build(project, export=False)
    termwh.build(project)
    assert csv_files() == before and "Zeta" not in regions.read_text(encoding="utf-8")
    merged = run("aggregate", project)
    assert csv_files() == before and "Note: without --regions" in merged.stderr
    for name in ("csv/agg/regions.csv", "har/aggmod.har"):
        (project / "target" / name).unlink()
    assert run("export", "--db", project).stdout == f"Wrote 2 files under {project / 'target'}.\n"


def test_a_users_own_files_among_the_exports_are_left_alone(project):
    own = [project / "target" / name for name in ("csv/raw/a.csv", "csv/term/edited.csv", "parquet/agg/mine.parquet")]
    for path in own:
        write(path, "mine")
    termwh.build(project, until="master", export=False, force=True)
    assert {name for name in published(project / "target") if name.startswith(("csv", "parquet"))} == {
        path.relative_to(project / "target").as_posix() for path in own
    }


def test_a_file_in_place_of_a_folder_is_refused_with_the_folder(project):
    assert f'termwh build "{project}"' in run("build", project / "termwh.toml").stderr
    assert f'--out "{project}"' in run("build", project, "--out", project / "basic.csv").stderr
    assert "It is not a DuckDB file." in run("audit", project / "basic.csv").stderr


def test_a_rebuild_without_exports_removes_those_that_it_outdates(project):
    CHANGES["mapping"][0](project)
    files = published(termwh.build(project, export=False).warehouse.parent)
    assert "har/premod.har" in files
    assert [name for name in files if "agg" in name] == []


@pytest.mark.parametrize("command", ["build {}", "audit {}", "export --format har --db {}", "aggregate {}"])
def test_a_newer_format_is_refused_by_name(project, tmp_path, command):
    newer = f"update meta.build set version = '99.0', format_version = {FORMAT_VERSION + 1}"
    warehouse = project / "target" / "termwh.duckdb"
    altered_copy(warehouse, tmp_path, newer).replace(warehouse)
    before = published(project / "target")
    result = run(*(project if word == "{}" else word for word in command.split()))
    assert result.exit_code == 2
    assert f"made by termwh 99.0 in warehouse format {FORMAT_VERSION + 1}" in result.stderr
    assert published(project / "target") == before


def test_meta_holds_the_version_the_settings_and_the_hashes(project):
    assert query(project, "select version, format_version from meta.build") == [(termwh.__version__, FORMAT_VERSION)]
    settings = {name: json.loads(text) for name, text in query(project, "from meta.settings")}
    assert (settings["trial.run"], settings["method.share_floor"]) == (False, 1e-5)
    hashes = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in project.glob("*.csv")}
    assert cells(project, "select file, sha256 from meta.inputs") == hashes
