"""Other programs read the warehouse and its Parquet folder, and do not get in a build's way."""

import json
import os
import subprocess
import sys

import pytest

import termwh
from termwh.commands.init import start_project
from tests.browser import missing
from tests.support import build_master, copy_example, value

# Prints the rows of every relation, the lengths of its texts and the sums of its numbers.
READER = """
import duckdb, importlib.util, json, sys
if sys.argv[1].endswith(".sql"):
    connection = duckdb.connect()
    connection.execute(open(sys.argv[1], encoding="utf-8").read())
else:
    connection = duckdb.connect(sys.argv[1], read_only=True)
connection.execute("set enable_progress_bar = false")
totals = {}
listing = '''select schema_name || '.' || table_name, list((column_name, data_type) order by column_index)
    from duckdb_columns() where not internal group by all'''
for name, columns in connection.execute(listing).fetchall():
    sums = [f'sum(abs("{c}"))' if kind == "DOUBLE" else f'sum(length("{c}"::varchar))::bigint' for c, kind in columns]
    row = connection.execute(f"select count(*), {', '.join(sums)} from {name}").fetchall()[0]
    totals[name] = [total or 0 for total in row]
print(json.dumps([duckdb.__version__, bool(importlib.util.find_spec("termwh")), totals]))
"""
HOLDER = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
for _ in sys.stdin:
    print(connection.execute("select count(*) from term.regions where latitude > 0").fetchall()[0][0], flush=True)
"""


def read_with(python, path):
    command = [python, "-I", "-c", READER, str(path)]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def assert_same(totals, expected):
    for name, row in totals.items():
        assert row == pytest.approx(expected[name], rel=1e-9, abs=1e-9), name


@pytest.fixture(scope="module")
def factored(tmp_path_factory):
    """A warehouse large enough for the variants of models that work on factors. Its Parquet files are factors too."""
    folder = tmp_path_factory.mktemp("factored")
    start_project(folder, example=False, synthetic="6x70x3", seed=0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("termwh.export.tables._MOST_CELLS", 10_000)
        warehouse = termwh.build(folder, until="master").warehouse
    assert not (warehouse.parent / "parquet" / "mart" / "fact_trade.parquet").exists()
    return warehouse


@pytest.mark.parametrize("source", ["example", "factored"])
def test_duckdb_1_4_alone_reads_everything(source, request):
    python = os.environ.get("TERMWH_OLD_PYTHON") or missing("needs TERMWH_OLD_PYTHON, a Python with DuckDB 1.4")
    warehouse = request.getfixturevalue(source)
    version, has_termwh, totals = read_with(python, warehouse)
    assert version.startswith("1.4.") and not has_termwh
    expected = read_with(sys.executable, warehouse)[2]
    assert set(totals) == set(expected)
    assert_same(totals, expected)

    from_parquet = read_with(python, warehouse.parent / "parquet" / "views.sql")[2]
    assert {name for name in totals if name.startswith(("mart.", "term.", "agg.", "sim."))} <= set(from_parquet)
    assert_same(from_parquet, expected)


@pytest.mark.slow
def test_a_build_succeeds_while_another_process_reads(tmp_path):
    project = copy_example(tmp_path / "project")
    warehouse = build_master(project).warehouse
    command = [sys.executable, "-c", HOLDER, str(warehouse)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as holder:

        def northern_regions_seen():
            print(file=holder.stdin, flush=True)
            return int(holder.stdout.readline())

        assert northern_regions_seen() == 0
        regions = project / "regions.csv"
        regions.write_text(regions.read_text(encoding="utf-8").replace(",-3", ",3"), encoding="utf-8")
        build_master(project)
        assert value(warehouse, "select count(*) from term.regions where latitude > 0") == 6
        assert northern_regions_seen() == 0
