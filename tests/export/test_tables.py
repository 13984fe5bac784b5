import shutil

import duckdb
import pytest

from termwh.engine.database import attach, relations
from termwh.export import tables
from termwh.schema.arrays import ARRAYS
from tests.economies import ODD_REGIONS
from tests.support import assert_same_rows, built, read_rows, run

LARGE = ("trade", "trade_margins", "margin_supply")


@pytest.fixture
def warehouse(tmp_path_factory, tmp_path):
    return shutil.copy(built("odd", tmp_path_factory), tmp_path / "termwh.duckdb")


def export(warehouse, form, *options):
    assert run("export", "--db", warehouse, "--format", form, *options).exit_code == 0
    return warehouse.parent / form


def assert_views_give_the_warehouse(folder, warehouse, monkeypatch):
    monkeypatch.chdir(folder)
    with duckdb.connect() as connection:
        connection.execute((folder / "views.sql").read_text(encoding="utf-8"))
        names = {f"{schema}.{entry.table}" for schema in ("term", "agg") for entry in ARRAYS}
        names |= {name for name in relations(connection) if name.startswith("mart.")}
        attach(connection, warehouse, "built", read_only=True)
        for name in names:
            assert_same_rows(connection, name, f"built.{name}")


def test_a_builds_parquet_folder_is_the_warehouse(tmp_path_factory, monkeypatch):
    warehouse = built("odd", tmp_path_factory)
    assert all((warehouse.parent / "parquet" / "term" / f"{name}.parquet").exists() for name in LARGE)
    assert_views_give_the_warehouse(warehouse.parent / "parquet", warehouse, monkeypatch)


@pytest.mark.slow
def test_large_views_stay_factored_unless_expanded(warehouse, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_CELLS", 100)
    monkeypatch.setattr(tables, "_MOST_WORKING_CELLS", 10)
    folder = export(warehouse, "parquet")
    assert not any((folder / "term" / f"{name}.parquet").exists() for name in LARGE)
    assert_views_give_the_warehouse(folder, warehouse, monkeypatch)
    export(warehouse, "parquet", "--expand")
    assert all((folder / "term" / f"{name}.parquet").exists() for name in LARGE)
    assert_views_give_the_warehouse(folder, warehouse, monkeypatch)


def test_csv_opens_in_a_spreadsheet_with_accents_and_without_formulas(warehouse):
    folder = export(warehouse, "csv")
    assert (folder / "term" / "regions.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    labels = [row[0] for row in read_rows(folder / "term" / "regions.csv")[1:]]
    assert labels == [label.replace("=", "'=") for label in ODD_REGIONS]
    heading, *rows = read_rows(folder / "term" / "stocks.csv")
    assert heading == ["industry", "region", "value"]
    assert sum(float(row[2]) for row in rows if row[0] == "Farm") == pytest.approx(-5, rel=1e-12)


def test_the_csv_folder_is_the_warehouse_too(warehouse, monkeypatch):
    assert_views_give_the_warehouse(export(warehouse, "csv"), warehouse, monkeypatch)


def test_a_failed_warehouse_never_replaces_the_good_exports(warehouse):
    failed = shutil.copy(warehouse, warehouse.with_name("failed.duckdb"))
    for command in (("export", "--db", failed, "--format", "csv"), ("aggregate", failed)):
        result = run(*command)
        assert result.exit_code == 2
        assert "would replace those of termwh.duckdb" in result.stderr
