"""Helpers that tests of whole builds share."""

import csv
import hashlib
import os
import shutil
import warnings
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from filelock import FileLock

import termwh
from termwh.cli import main
from termwh.engine.arrays import fetch_array
from termwh.engine.database import CATALOG, attach, open_session
from termwh.project import limits
from termwh.project.machine import machine_cores
from termwh.resources import SEEDS_FOLDER
from termwh.warehouse import workspace
from termwh.warehouse.descriptions import describe
from termwh.warehouse.labels import read_labels

_SHARED_FOLDERS = set()


def run(*arguments):
    """The command line, in this process. An exception that it does not turn into a message fails the test."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def copy_example(folder, settings=None):
    shutil.copytree(SEEDS_FOLDER, folder)
    if settings is not None:
        (folder / "termwh.toml").write_text(settings, encoding="utf-8")
    return folder


def add_models(project, models):
    for name, text in models.items():
        path = project / "sql" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def lacking(what):
    """Skip a test that needs what an outsider may not have. The project's own CI must have it."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def build_master(folder, **options):
    return termwh.build(folder, until="master", export=False, **options)


_kept_open = lru_cache(maxsize=8)(termwh.connect)


def _connect(warehouse):
    """Connecting costs more than most queries, so the warehouses that tests share, and never change, stay open."""
    if isinstance(warehouse, Path) and not _SHARED_FOLDERS.isdisjoint(warehouse.parents):
        return _kept_open(warehouse).cursor().execute(f"use {CATALOG}")
    return termwh.connect(warehouse)


def query(warehouse, sql):
    with _connect(warehouse) as connection:
        return connection.execute(sql).fetchall()


def value(warehouse, sql):
    return query(warehouse, sql)[0][0]


def array(warehouse, relation, *keys, schema="term"):
    with _connect(warehouse) as connection:
        labels = read_labels(connection, schema)
        return fetch_array(connection, relation, {key: labels[key] for key in keys})


def altered_copy(warehouse, folder, *statements):
    """A copy of a warehouse on which `statements` have been run."""
    copy = Path(shutil.copyfile(warehouse, folder / "termwh.duckdb"))
    with open_session() as connection:
        attach(connection, copy, read_only=False)
        connection.execute(f"use {CATALOG}")
        for statement in statements:
            connection.execute(statement)
    return copy


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def write_rows(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def harpy_headers(path):
    """A HAR file as GEMPACK's own Python reader sees it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from harpy import HarFileObj

        file = HarFileObj.loadFromDisk(str(path))
        return {name: file.getHeaderArrayObj(name) for name in file.getHeaderArrayNames()}


def distance(ours, theirs):
    """The sum of absolute differences over the sum of absolute values."""
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    assert ours.shape == theirs.shape
    return np.abs(ours - theirs).sum() / (np.abs(theirs).sum() or 1)


@contextmanager
def machine_with(cores):
    """Commands in this process find that many cores. A project's own `threads` still counts for more."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "machine_cores", lambda: cores)
        yield


@contextmanager
def commenting(wanted):
    """Whether commands in this process describe the tables and columns that they make."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workspace, "describe", describe if wanted else lambda *_: None)
        yield


def once(name, tmp_path_factory, make):
    """A folder that `make` fills once for the whole run, on every core, however many processes share the tests."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with FileLock(shared / f"{name}.lock"):
        if not (shared / f"{name}.done").exists():
            (shared / name).mkdir(exist_ok=True)
            with machine_with(machine_cores()), commenting(True):
                make(shared / name)
            (shared / f"{name}.done").touch()
    _SHARED_FOLDERS.add(shared / name)
    return shared / name


def built(name, tmp_path_factory):
    """The warehouse of one of `tests.economies`, built once, in `target` beside its inputs. Tests only read it."""
    from tests.economies import ECONOMIES, RANDOM

    def make(folder):
        termwh.build(ECONOMIES[name].write(folder), export=name not in (*RANDOM[1:], "marginless"))

    return once(f"economy-{name}", tmp_path_factory, make) / "target" / "termwh.duckdb"


def copy_built(name, tmp_path_factory, folder):
    """A project of one's own, with its results."""
    return shutil.copytree(built(name, tmp_path_factory).parents[1], folder)


def published(out):
    """The hash of each file that a user sees in an output folder."""
    files = {path.relative_to(out).as_posix(): path for path in out.rglob("*") if path.is_file()}
    return {name: hashlib.sha256(path.read_bytes()).digest() for name, path in files.items() if name[0] != "."}


def cells(warehouse, sql):
    """The last column of a query by the others."""
    return {row[0] if len(row) == 2 else row[:-1]: row[-1] for row in query(warehouse, sql)}


def assert_same_rows(connection, ours, theirs):
    """Two relations, or queries in brackets, agree but for order and the last digits."""
    listings = []
    for relation in (ours, theirs):
        result = connection.sql(f"from {relation}")
        is_number = np.array(["DOUBLE" in str(kind) for kind in result.types])
        rows = [np.fromiter(row, object) for row in result.fetchall()]
        listings.append(
            sorted((str(row[~is_number]), np.hstack([0, *row[is_number]]).astype(float).tolist()) for row in rows)
        )
    assert [keys for keys, _ in listings[0]] == [keys for keys, _ in listings[1]], ours
    numbers = [[number for _, row in listing for number in row] for listing in listings]
    np.testing.assert_allclose(*numbers, rtol=1e-8, atol=1e-9, err_msg=ours)
