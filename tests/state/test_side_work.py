"""What a spare core does ahead of time makes no difference to what is published."""

import errno
from contextlib import contextmanager

import pytest

import termwh
from termwh.engine.database import another_cursor
from termwh.errors import InputError
from termwh.export import tables
from termwh.project import limits
from termwh.resources import SEEDS_FOLDER
from termwh.stages import finishing
from tests.support import commenting, edit, machine_with, published, query

COMMENTS = """
    select schema_name, table_name, null, comment from duckdb_tables() where not internal
    union all select schema_name, view_name, null, comment from duckdb_views() where not internal
    union all select schema_name, table_name, column_name, comment from duckdb_columns() where not internal
    order by all
"""


@pytest.fixture
def started(monkeypatch):
    """Two cores, and side work that goes to its end at once. Lists each piece of it that starts."""
    found = []

    @contextmanager
    def all_at_once(connection, pieces):
        found.append(pieces)
        with another_cursor(connection) as cursor:
            list(pieces(cursor))
        yield

    monkeypatch.setattr(finishing, "head_start", all_at_once)
    monkeypatch.setattr(limits, "container_cores", lambda: 2)
    with machine_with(2):
        yield found


@pytest.mark.slow
def test_the_same_is_published_as_on_one_core(tmp_path, started, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_CELLS", 1000)  # so that some views stay factored
    copied, copy_rows = [], tables.copy_rows
    monkeypatch.setattr(tables, "copy_rows", lambda *given: (copied.append(given[-1]), copy_rows(*given)))
    with commenting(True):
        ahead = termwh.build(SEEDS_FOLDER, tmp_path / "ahead")
        with machine_with(1):
            plain = termwh.build(SEEDS_FOLDER, tmp_path / "plain")
    assert len(started) == 4
    assert len(copied) == len(set(copied))
    assert query(ahead, COMMENTS) == query(plain, COMMENTS)
    ours, theirs = published(tmp_path / "ahead"), published(tmp_path / "plain")
    assert ours.keys() == theirs.keys()
    # The others hold the time of the build, or rows in the order in which they were collected.
    untimed = ("har/", "parquet/term/", "parquet/agg/", "parquet/mapping/", "parquet/sim/results", "parquet/sim/trade")
    assert [name for name in ours if name.startswith(untimed) and ours[name] != theirs[name]] == []


def test_a_full_disk_in_side_work_changes_nothing(project, started, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = published(project / "target")
    (project / "region_mapping.csv").unlink()
    monkeypatch.setattr(tables, "copy_rows", full)
    with pytest.raises(InputError, match=r"last good results stand.*No space"):
        termwh.build(project)
    assert started and published(project / "target") == before


@pytest.mark.parametrize("limit", ["threads = 2", 'memory_limit = "4GB"'])
@pytest.mark.slow
def test_there_is_none_under_a_limit_that_the_user_has_set(project, started, limit):
    edit(project / "termwh.toml", "[trial]", f"[resources]\n{limit}\n[trial]")
    (project / "region_mapping.csv").unlink()
    termwh.build(project, export=False)
    assert not started
