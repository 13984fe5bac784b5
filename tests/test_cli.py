import json
import os
import shutil
import subprocess
import sys

import duckdb
import pytest

from tests.economies import ECONOMIES
from tests.support import altered_copy, built, published, run


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    return built("random0", tmp_path_factory)


@pytest.mark.slow
def test_a_path_with_spaces_accents_and_quotes_and_what_goes_to_each_stream(tmp_path):
    project = ECONOMIES["marginless"].write(tmp_path / "l'été à São [1] {} 100%")
    result = run("build", project)
    assert result.exit_code == 0
    assert "\nMaster " in result.stdout
    assert "REG0: simplify" in result.stderr
    assert "REG0: simplify" not in result.stdout
    assert "GDP" not in result.stderr
    assert run("-q", "build", project).stderr == ""
    assert run("export", "--db", project, "--format", "csv").exit_code == 0
    assert run("audit", project / "target" / "har" / "premod.har").exit_code == 0
    result = run("sql", "select region from term.regions order by position", "--db", project, "--format", "csv")
    assert (result.stdout.split(), result.stderr) == (["region", "East", "West", "North"], "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("build nowhere", "no such folder"),
        ("build notes.txt", "this is a file"),
        ("build empty", "no national table"),
        ("build empty --out notes.txt", "notes.txt"),
        ("build --until mart", "--until"),
        ("audit", "no warehouse here"),
        ("audit notes.txt", "cannot open this as a termwh warehouse"),
        ("audit other.duckdb", "not made by termwh"),
        ("audit cut.duckdb", "warehouse"),
        ("audit nowhere.har", "nowhere.har"),
        ("audit --tolerance nan", "between 0 and 1"),
        ("export --format har --db empty", "no warehouse here"),
        ("export --format xml", "--format"),
        ("aggregate nowhere.har", "--out"),
        ("aggregate nowhere.har --out empty", "nowhere.har"),
        ("init --example --synthetic 5x5x1", "either"),
    ],
)
def test_bad_usage_gets_a_message_and_status_2(warehouse, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    (tmp_path / "notes.txt").write_text("notes", encoding="utf-8")
    (tmp_path / "cut.duckdb").write_bytes(warehouse.read_bytes()[:100_000])
    duckdb.connect("other.duckdb").close()
    result = run(*arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert "could not finish writing" not in result.stderr or "--out notes.txt" in arguments


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        (" ; ", "empty"),
        ("selec 1", "syntax error"),
        ("from term.trades", "term.trade"),
        ("select 'S\udce3o'", "encoding"),
        ("select region::integer from term.regions", "Conversion Error"),
        ("delete from term.make", "read-only"),
        ("drop view term.trade", "read-only"),
        ("create table mine as select 1", "read-only"),
    ],
)
def test_bad_sql_and_writes_are_refused(warehouse, tmp_path, sql, message):
    shutil.copy(warehouse, tmp_path)
    before = published(tmp_path)
    result = run("sql", sql, "--db", tmp_path)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert published(tmp_path) == before


def test_a_failed_audit_prints_strict_json_and_exits_1(warehouse, tmp_path):
    result = run("audit", altered_copy(warehouse, tmp_path, "update agg.capital set value = 'nan'"), "--json")
    report = json.loads(result.stdout, parse_constant=pytest.fail)
    assert (result.exit_code, report["passed"]) == (1, False)
    assert {row["database"] for row in report["conditions"] if not row["passed"]} == {"agg"}
    assert "agg: industry_costs fails" in result.stderr


def test_a_reader_that_stops_early_does_not_hide_a_failure(warehouse, tmp_path):
    command = [sys.executable, "-m", "termwh", "audit", altered_copy(warehouse, tmp_path, "delete from agg.land")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8") as child:
        child.stdout.close()
        messages = child.stderr.read()
    assert child.returncode == 1
    assert "does not balance" in messages
    assert "Traceback" not in messages
    assert "Broken pipe" not in messages


@pytest.mark.parametrize("arguments", [["sql", "from range(100000)"], ["lineage", "term.trade"]], ids=["rows", "text"])
def test_a_reader_that_stops_early_is_no_failure(warehouse, arguments):
    command = [sys.executable, "-m", "termwh", *arguments, "--db", warehouse]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8") as child:
        child.stdout.close()
        messages = child.stderr.read()
    assert (child.returncode, messages) == (0, "")


def redirected(*arguments):
    """Standard output and standard error of the program, in pipes that start with the code page of Windows."""
    command = [sys.executable, "-m", "termwh", *arguments]
    variables = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    result = subprocess.run(command, env=variables, capture_output=True, encoding="utf-8")
    return result.stdout, result.stderr


@pytest.mark.parametrize(
    ("form", "expected"), [("table", "city  n\n----  -\nŁódź  1\n"), ("csv", "city,n\nŁódź,1\n")], ids=["table", "csv"]
)
def test_redirected_rows_are_utf_8(warehouse, form, expected):
    assert redirected("sql", "select 'Łódź' as city, 1 as n", "--db", warehouse, "--format", form) == (expected, "")


@pytest.mark.parametrize(("command", "stream"), [(["init"], 0), (["init"], 1), (["build"], 1), ([], 1)])
def test_redirected_messages_are_utf_8(tmp_path, command, stream):
    assert "Łódź" in redirected(*command, tmp_path / "Łódź")[stream]


def test_brackets_and_doubled_signs_reach_the_program_as_typed(warehouse, tmp_path):
    (tmp_path / "run1").mkdir()
    redirected("init", tmp_path / "run[1]")
    assert [path.parent.name for path in tmp_path.glob("*/termwh.toml")] == ["run[1]"]
    assert redirected("sql", "select $$5%%$$ as a", "--db", warehouse, "--format", "csv") == ("a\n5%%\n", "")


def test_ctrl_c_that_duckdb_swallows_is_still_an_interruption(warehouse, monkeypatch):
    def interrupted(*arguments, **options):
        raise RuntimeError("Query interrupted")

    monkeypatch.setattr("termwh.cli.query._print_report", interrupted)
    result = run("audit", warehouse)
    assert (result.exit_code, result.stderr) == (130, "Interrupted. The last good results stand.\n")


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "termwh", "build", "--help"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert "--until" in result.stdout
    assert not {"duckdb", "numpy", "pandas"} & set(result.stderr.split())
