from pathlib import Path

import pytest

from termwh.analysis.column_lineage import ColumnTracer
from termwh.engine.model import Model
from termwh.warehouse.models import library_for
from tests.support import query, run

COLUMNS = {"s.a": ["key", "x", "y"], "s.b": ["key", "z"]}


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("select x * z as v from s.a join s.b using (key) where y > 0", "a.x b.z"),
        ("with c (v) as (select y from s.a) from c", "a.y"),
        ("select x as v from s.a union all select z from s.b", "a.x b.z"),
        ("select x + 1 as w, w / sum(y) over (partition by key) as v from s.a", "a.x a.y"),
        ("select (select max(z) from s.b) + other.x as v from s.a as other", "a.x b.z"),
        ("select * replace (y as v) from (select x as v, y from s.a)", "a.y"),
        ("select v from (select key, unnest(kernel(x, y)) from s.a)", "a.x a.y"),
        ("select x.field as v from s.a semi join s.b using (key)", "a.x"),
        ("select exists (from s.b) as v from s.a", ""),
    ],
)
def test_a_column_is_traced_to_the_values_in_it(sql, expected):
    tracer = ColumnTracer({"s.m": Model("s.m", Path("m.sql"), sql, "")}, COLUMNS)
    assert tracer.sources_of("s.m", "v") == {f"s.{name}" for name in expected.split()}


def test_every_value_of_the_mart_and_the_databases_has_a_source(example):
    listing = "select schema_name || '.' || table_name, list(column_name order by column_index) from duckdb_columns()"
    library = library_for({"built", "aggregated", "dynamics", "accounts", "multipliers"})
    absent = {"input.dynamics": ["parameter", "industry", "value"]}
    tracer = ColumnTracer(library, dict(query(example, f"{listing} group by all")) | absent)
    values = "where schema_name in ('mart', 'term', 'agg') and data_type = 'DOUBLE'"
    numbers = [(table, name) for table, names in query(example, f"{listing} {values} group by all") for name in names]
    assert len(numbers) > 50
    assert [pair for pair in numbers if not tracer.sources_of(*pair)] == []


@pytest.mark.parametrize("name", ["term.margin_supply", "SUPPMAR", "mars", "margin_supply"])
def test_a_table_is_traced_to_the_input_files(example, name):
    text = run("lineage", name, "--db", example).stdout
    assert text.startswith("term.margin_supply [SUPPMAR]")
    assert "<- basic.csv" in text and "Read by: agg.margin_supply" in text


def test_a_column_leaves_out_what_only_its_table_reads(example):
    text = run("lineage", "mart.dim_region.population", "--db", example).stdout
    assert "input.population.value <- regions.csv" in text and "mapping" not in text


def test_the_aggregates_totals_read_the_aggregate(example):
    lines = run("lineage", "agg_totals.trade_in", "--db", example, "--depth", 1).stdout.splitlines()
    assert [line.split()[0] for line in lines if line.startswith(" ")] == ["agg.trade"]


def test_tables_need_no_warehouse_but_columns_do(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "input.basic" in run("lineage", "term.trade").stdout
    assert "needs a warehouse" in run("lineage", "term.trade.value").stderr


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("term.trad", 'did you mean "term.trade"'),
        ("trade.flow", 'did you mean "trade.flows"'),
        ("term.trade.valu", 'did you mean "value"'),
        ("gdp", "may mean agg_totals.gdp or totals.gdp"),
        ("", "There is no table"),
    ],
)
def test_a_wrong_name_gets_a_hint(example, name, message):
    result = run("lineage", name, "--db", example)
    assert result.exit_code == 2 and message in result.stderr
