"""A project's own models hold in every command, and are redone with whatever they read."""

import shutil

import duckdb
import pytest

import termwh
from termwh.schema import features
from termwh.simulation.data import load_data
from tests.simulation.results import listing
from tests.support import add_models, array, build_master, cells, copy_example, edit, published, query, value

pytestmark = pytest.mark.slow

QUICK = {"method": "johansen"}
CPI = "select simulation, round(value, 6) as cpi from sim.macro where variable = 'CPI' and region is null"


def own_verdicts(warehouse):
    return {row.condition: row.passed for row in termwh.audit(warehouse).conditions if row.database == "project"}


def test_audit_names_the_own_audits_that_it_cannot_run(project, tmp_path, caplog):
    (tmp_path / "most.csv").write_text("most\n9\n", encoding="utf-8")
    add_models(project, {
        "study/hidden.sql": "-- kind: private table\nselect 1 as n",
        "audit/private.sql": "from study.hidden where n > 1",
        "audit/outside.sql": f"from read_csv('{tmp_path.as_posix()}/most.csv') where most > 9",
    })  # fmt: skip
    termwh.build(project, export=False)
    (tmp_path / "most.csv").unlink()
    assert own_verdicts(project) == {}
    assert "sql/audit/private.sql reads study.hidden" in caplog.text and "outside.sql" in caplog.text


def test_a_replaced_district_model_serves_simulate_as_it_does_a_build(example, tmp_path):
    project = copy_example(tmp_path / "project")
    shutil.copytree(example.parent, project / "target")
    cell = "(simulation, variable, industry, district) = ('drought', 'output', 'Services', 'Dryfield')"
    services = f"select value from sim.districts where {cell}"
    termwh.simulate(project / "drought.cmf", data=project)
    with_multiplier = value(project, services)
    sales = "select region, industry, 'households' as role, '' as buyer, none.share from district.cells, study.none"
    add_models(project, {
        "district/local_sales.sql": f"-- kind: private table\n{sales} group by all",
        "study/none.sql": "-- kind: private table\nselect 0.0::double as share",
    })  # fmt: skip
    assert termwh.build(project, export=False).steps == ("aggregate", "mart")
    without = value(project, services)
    assert with_multiplier < without - 1
    termwh.simulate(project / "drought.cmf", data=project)
    assert value(project, services) == pytest.approx(without)


def test_simulate_renews_what_reads_simulations_and_nothing_else(project):
    add_models(project, {
        "term/cpi.sql": CPI,
        "study/dearest.sql": "select max(cpi) as cpi from term.cpi",
        "study/once.sql": "select random() as drawn",
        "warning/inflation.sql": "select simulation as cell from term.cpi where cpi > 5",
        "audit/modest.sql": "from study.dearest where cpi > 50",
    })  # fmt: skip
    assert termwh.build(project).steps == ("mart",)
    drawn = value(project, "from study.once")
    for size in (10, 20):
        termwh.simulate(data=project, shock=f"phi = {size}", name="rise", **QUICK)
        assert value(project, "from study.dearest") == size
    assert cells(project, f"from '{project.as_posix()}/target/parquet/term/cpi.parquet'") == {"rise": 20}
    assert query(project, "select cell from audit.warnings where warning = 'inflation'") == [("rise",)]
    verdicts = "select condition from audit.summary where database = 'project'"
    assert query(project, verdicts) == [("modest",)]
    assert value(project, "from study.once") == drawn
    assert termwh.build(project).steps == ()
    assert own_verdicts(project) == {"modest": True}

    termwh.simulate(data=project, shock="phi = 60", name="rise", **QUICK)
    assert value(project, "from study.dearest") == 60 and query(project, verdicts) == []
    assert "sql/audit/modest.sql fails" in value(
        project, "select message from audit.notices where message like 'sql/%'"
    )
    with pytest.raises(termwh.AuditError, match="modest"):
        termwh.build(project)
    assert own_verdicts(project) == own_verdicts(project / "target" / "failed.duckdb") == {"modest": False}
    shutil.rmtree(project / "sql")
    assert "modest" not in str(termwh.build(project))
    assert "parquet/term/cpi.parquet" not in published(project / "target")


def test_aggregate_uses_and_renews_the_projects_models(project, tmp_path, caplog):
    frisch = "select region, -size as value from agg.regions, study.size"
    add_models(project, {
        "agg/frisch.sql": frisch,
        "study/size.sql": "select 3.0::double as size",
        "study/regions.sql": "select count(*) as n from agg.regions",
        "study/fragile.sql": "select if(n in (select count(*) from term.regions), error('x'), n) from study.regions",
    })  # fmt: skip
    termwh.build(project, export=False)
    edit(project / "sql" / "study" / "size.sql", "3.0", "4.0")
    assert termwh.build(project, export=False).steps == ("aggregate", "mart")
    assert value(project, "select max(value) from agg.frisch") == -4

    whole = termwh.aggregate(project, out=tmp_path / "whole")
    assert value(whole, "select max(value) from agg.frisch") == -4
    assert value(whole, "from study.regions") == value(project, "select count(*) from term.regions")
    assert "sql/study/fragile.sql fails" in caplog.text and "sql/study/fragile.sql fails" in str(whole)


def test_a_replaced_large_array_is_what_is_audited(project, monkeypatch):
    monkeypatch.setattr(features, "FACTORED_FROM_CELLS", 0)
    doubled = """
        select commodity, source, origin, destination, 2 * value as value from trade.flows
        join term.commodities on commodities.position = commodity_id join term.sources on sources.position = source_id
        join trade.origins using (origin_id) join trade.destinations using (destination_id)
    """
    add_models(project, {"term/trade.sql": doubled})
    with pytest.raises(termwh.AuditError, match="delivered_use"):
        termwh.build(project, until="master")


def test_reserved_words_serve_as_names(project, monkeypatch):
    add_models(project, {
        "check/order.sql": "-- The regions; all of them;\n-- grain: region\nselect region from term.regions;",
        "check/group.sql": '-- kind: view\nfrom "check"."order"',
    })  # fmt: skip
    termwh.build(project)
    regions = query(project, "select region from term.regions order by 1")
    assert query(project, 'from "check"."group" order by 1') == regions
    monkeypatch.chdir(project / "target" / "parquet")
    with duckdb.connect() as plain:
        plain.execute((project / "target" / "parquet" / "views.sql").read_text(encoding="utf-8"))
        assert plain.execute('from "check"."order" order by 1').fetchall() == regions
    monkeypatch.chdir(project)
    shutil.rmtree(project / "sql")
    termwh.build(project)
    assert query(project, "from duckdb_schemas() where schema_name = 'check'") == []


@pytest.mark.parametrize("schema", ["temp", "memory", "system", "termwh"])
def test_duckdbs_own_names_are_refused(project, schema):
    add_models(project, {f"{schema}/regions.sql": "from term.regions"})
    with pytest.raises(termwh.InputError, match=f"regions.sql: DuckDB reserves the name {schema}; move"):
        termwh.build(project)


def test_a_model_that_an_input_file_overrules_is_named(project):
    add_models(project, {"input/make.sql": "select 1 as n"})
    assert any("sql/input/make.sql is not used" in warning for warning in termwh.build(project).warnings)


def test_staleness_follows_the_chain_and_not_the_clock(project):
    def simulate(name, start=None):
        data = project / "target" / "har" / f"{start}.upd" if start else project
        termwh.simulate(data=data, shock="nhou = 2", name=name, **QUICK)

    simulate("first")
    simulate("second", "first")
    simulate("third", "second")
    simulate("First")  # the same again, so that it is now the youngest
    assert listing(project, "database") == {"First": "agg", "second": "sim:First", "third": "sim:second"}
    assert not any(listing(project, "is_stale").values())
    mapping = (project / "region_mapping.csv").read_bytes()
    (project / "region_mapping.csv").unlink()
    termwh.build(project, export=False)
    assert all(listing(project, "is_stale").values())
    (project / "region_mapping.csv").write_bytes(mapping)
    termwh.build(project, export=False)
    assert not any(listing(project, "is_stale").values())


def test_a_replaced_view_of_suppmar_is_what_is_solved(project):
    """Its producers serve all routes alike, which balances but is no product of the built factors."""
    pooled = """
        with cells as (
            select margin_id, origin_id, destination_id, one.producer_id,
                routes.value * (one.value + other.value) * if(one.producer_id = destination_id, local_tendency, 1) as v
            from trade.route_factors as routes
            join (select * rename (region_id as origin_id) from trade.producer_weights) as one
                using (margin_id, origin_id)
            join (select * rename (region_id as destination_id) from trade.producer_weights) as other
                using (margin_id, destination_id, producer_id)
        )
        select margin_id, origin_id, destination_id, producer_id,
            sum(v) over (partition by margin_id, origin_id, destination_id)
            * sum(v) over (partition by margin_id, producer_id) / sum(v) over (partition by margin_id) as value
        from cells
    """
    add_models(project, {"trade/margin_production.sql": pooled})
    build_master(project)
    with termwh.connect(project) as connection:
        solved = load_data(connection, "term", 0, None).model.margin_supply
    shown = array(project, "term.margin_supply", "margin", "origin", "destination", "producer")
    assert solved == pytest.approx(shown)
