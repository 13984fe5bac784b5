"""Limits on memory and cores, a container's too, hold in every command."""

import math
import shutil

import duckdb
import pytest

import termwh
from termwh.engine.database import scalar
from termwh.engine.draft import Draft
from termwh.project import limits, machine
from termwh.project.limits import limits_of
from termwh.project.settings import ResourcesSection, parse_bytes
from tests.simulation.results import listing
from tests.support import edit, run, value

pytestmark = pytest.mark.usefixtures("every_core")

MEMORY = "select current_setting('memory_limit')"
GIB = 2**30


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Writes control groups for a process in /outer/inner."""
    monkeypatch.setattr(machine, "_GROUP_ROOT", tmp_path / "groups")
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")

    def make(files, own="0::/outer/inner\n"):
        (tmp_path / "own").write_text(own, encoding="utf-8")
        for name, text in files.items():
            (tmp_path / "groups" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "groups" / name).write_text(f"{text}\n", encoding="utf-8")

    return make


@pytest.mark.parametrize(
    ("files", "memory", "cores"),
    [
        ({}, math.inf, math.inf),
        ({"memory.max": "max", "cpu.max": "max 100000"}, math.inf, math.inf),
        ({"memory.max": GIB, "cpu.max": "150000 100000"}, GIB, 2),
        ({"outer/memory.max": GIB, "outer/inner/memory.max": 2 * GIB, "outer/inner/cpu.max": "5000 100000"}, GIB, 1),
        ({"memory/old/memory.limit_in_bytes": GIB, "cpu/cpu.cfs_quota_us": 300, "cpu/cpu.cfs_period_us": 100}, GIB, 3),
        ({"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100, "other/memory.max": 1}, math.inf, math.inf),
    ],
)
def test_a_containers_limits_are_found(container, files, memory, cores):
    container(files, "4:memory:/old\n0::/outer/inner\n")
    assert (machine.container_memory(), machine.container_cores()) == (memory, cores)


def test_no_setting_gets_past_a_container(container):
    container({"memory.max": GIB, "cpu.max": "100000 100000"})
    for resources in (ResourcesSection(), ResourcesSection(memory_limit="8GB", threads=4)):
        found = limits_of(resources)
        assert (found.memory, found.cores, found.memory_owner) == (int(0.8 * GIB), 1, "this container")
    assert limits_of(ResourcesSection(memory_limit="600MB")).memory == 600_000_000


@pytest.mark.parametrize("owner", ["settings", "container"])
@pytest.mark.slow
def test_duckdb_is_limited_in_every_command(project, tmp_path, monkeypatch, container, owner):
    if owner == "settings":
        edit(project / "termwh.toml", "[trial]", '[resources]\nmemory_limit = "1GB"\nthreads = 1\n[trial]')
    else:
        container({"memory.max": GIB, "cpu.max": "100000 100000"})
    seen, save = [], Draft._save

    def note_and_save(draft):
        if draft._connection:
            seen.append((scalar(draft._connection, MEMORY), scalar(draft._connection, "select getvariable('cores')")))
        save(draft)

    monkeypatch.setattr(Draft, "_save", note_and_save)
    termwh.simulate(data=project, shock="phi = 1", method="johansen")  # before any build has stored the new limits
    (project / "region_mapping.csv").unlink()
    termwh.build(project, export=False)
    merged = termwh.aggregate(project, out=tmp_path / "elsewhere" / "merged")
    assert len(seen) == 3
    for warehouse in (project, merged):
        seen.append((value(warehouse, MEMORY), value(warehouse, "select current_setting('threads')")))
    for memory, cores in seen:
        assert parse_bytes(memory, "") <= 0.8 * GIB and cores == 1


def test_limits_that_cannot_be_read_are_not_passed_over_in_silence(project):
    edit(project / "termwh.toml", "[trial]", '[resources]\nthreads = "one"\n[trial]')
    result = run("simulate", "--data", project, "--shock", "phi = 1", "--method", "johansen")
    assert result.exit_code == 0
    assert "[resources] threads" in result.stderr and result.stderr.count("as in the last build") == 1


def test_a_warehouse_parted_from_its_project_keeps_the_limits_of_its_build(project, tmp_path):
    edit(project / "termwh.toml", "[trial]", '[project]\nname = "x"\n[resources]\nthreads = 3\n[trial]')
    termwh.build(project, export=False)
    moved = shutil.copytree(project / "target", tmp_path / "moved" / "target")
    assert value(moved, "select current_setting('threads')") == min(3, machine.container_cores())


@pytest.mark.slow
def test_allowing_more_memory_is_a_remedy_that_works(project, monkeypatch):
    monkeypatch.setattr(limits, "machine_memory", lambda: 600_000_000)
    monkeypatch.setattr("termwh.cge.size._BYTES_OF_A_MARKET", 10**9)
    edit(project / "termwh.toml", "run = false", 'method = "johansen"')
    assert "No trial simulation" in str(termwh.build(project, export=False))
    simulate = ("simulate", "--data", project, "--shock", "phi = 1", "--method", "johansen")
    assert "this machine allows 0.48 GB. Allow more" in run(*simulate).stderr
    edit(project / "termwh.toml", "[trial]", '[resources]\nmemory_limit = "2000GB"\n[trial]')
    assert run(*simulate).exit_code == 0
    assert "No trial simulation" not in str(termwh.build(project, export=False))
    assert set(listing(project, "method")) == {"trial", "simulation"}


def test_work_that_outgrows_a_small_cache_is_done_again_with_all_the_memory():
    allowed = limits_of(ResourcesSection(memory_limit="2GB"))
    connection = limits.apply_limits(duckdb.connect(config={"temp_directory": ""}), allowed)
    whole, tried = scalar(connection, MEMORY), []

    def work(rows):
        tried.append(scalar(connection, MEMORY))
        return scalar(connection, f"select len(list(range)) from range({rows})")

    assert limits.with_small_cache(connection, allowed, 16 * 2**20, lambda: work(10)) == 10
    assert limits.with_small_cache(connection, allowed, 16 * 2**20, lambda: work(3_000_000)) == 3_000_000
    assert tried == ["16.0 MiB", "16.0 MiB", whole] and scalar(connection, MEMORY) == whole
