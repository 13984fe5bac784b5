"""The example's master, solved and stored as a large one is: with its margins as factors."""

import duckdb
import numpy as np
import pytest

import termwh
from termwh.cge import read_experiment, size, solve
from termwh.export import tables
from termwh.project.limits import Limits
from termwh.simulation.data import TooLarge, load_data, require_room
from termwh.warehouse.cells import NUMBERED_ARRAYS
from tests.support import altered_copy, array, build_master, cells, commenting, copy_example, run, value

SHOCK = "fpexp = uniform -10"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """Holds `factors`; `cells`, whose shock to single cells breaks one product; and `heir`, which follows the first."""
    project = copy_example(tmp_path_factory.mktemp("cells") / "project")
    (project / "factors.cmf").write_text(f"shock {SHOCK};")
    (project / "cells.cmf").write_text('shock atradmar("Food",SRC,MAR,ORG,DST) = uniform 5;')
    (project / "heir.cmf").write_text("file INFILE = factors.upd; shock phi = 1;")
    with commenting(True), pytest.MonkeyPatch.context() as patch:  # a view without a comment counts as replaced
        patch.setattr(size, "LOGS_FROM_CELLS", 0)
        build_master(project)
        termwh.simulate([project / f"{name}.cmf" for name in ("factors", "cells", "heir")], out=project / "target")
    return project


def rows_in(project, table):
    return cells(project, f"select simulation, count(*) from sim_cells.{table} group by all")


def test_only_what_is_no_product_is_listed(project):
    assert rows_in(project, "listed_trade_margins").keys() == {"cells"}
    assert rows_in(project, "carried").keys() == {"factors", "heir"}
    assert rows_in(project, "listed_margin_supply") == {}


def test_the_views_the_file_and_an_heir_hold_what_the_plain_way_gives(project, example):
    with termwh.connect(example) as connection:
        plain = solve(load_data(connection, "term", 0, None).model, read_experiment(shocks=[SHOCK])).updated
    file = termwh.read_har(project / "target" / "har" / "factors.upd")
    for own in NUMBERED_ARRAYS:
        stored, heirs = (
            array(project, f"(from sim.{own.table} where simulation = '{name}')", *own.keys)
            for name in ("factors", "heir")
        )
        assert np.allclose(stored, getattr(plain, own.name), rtol=1e-6, atol=0), own.name
        assert np.allclose(file[own.header].values, stored, rtol=1e-7, atol=0), own.name
        assert np.allclose(heirs, 1.01 * stored, rtol=1e-9, atol=0), own.name
        assert value(project, f"select count(*) from sim.{own.table} where value = 0") == 0


@pytest.mark.parametrize("table", ["carried", "producer_weights"])
def test_the_audit_sees_a_change_in_a_factor(project, tmp_path, table):
    change = f"update sim_cells.{table} set value = 1.001 * value where simulation = 'heir'"
    report = termwh.audit(altered_copy(project / "target" / "termwh.duckdb", tmp_path, change))
    failed = {(own.database, own.condition) for own in report.conditions if not own.passed}
    assert ("sim:heir", "margin_routes") in failed and {database for database, _ in failed} == {"sim:heir"}


def test_a_huge_view_is_exported_as_its_factors(project, tmp_path, monkeypatch):
    out = altered_copy(project / "target" / "termwh.duckdb", tmp_path).parent
    monkeypatch.setattr(tables, "_MOST_CELLS", 1000)
    assert run("export", "--db", out, "--format", "parquet").exit_code == 0
    monkeypatch.chdir(out / "parquet")
    assert (out / "parquet/sim/use.parquet").exists() and not (out / "parquet/sim/margin_supply.parquet").exists()
    with duckdb.connect() as connection:
        connection.execute((out / "parquet" / "views.sql").read_text(encoding="utf-8"))
        for view in ("sim.trade_margins", "sim.margin_supply"):
            total = f"select sum(value) from {view}"
            assert connection.execute(total).fetchone()[0] == pytest.approx(value(project, total))


def test_the_checksums_are_those_of_every_cell(project):
    with termwh.connect(project) as connection:
        data = load_data(connection, "term", 0, None)
    for own in NUMBERED_ARRAYS:
        whole = getattr(data.model, own.name).ravel()
        sums = np.linalg.norm(whole), np.sin(np.arange(1, whole.size + 1)) @ whole
        assert data.checksums()[own.name] == pytest.approx(sums, rel=1e-11)


def test_a_method_that_needs_every_cell_is_refused_with_the_one_that_fits():
    shapes = {"make": (59, 59, 436), "investment": (59, 59, 436), "use": (59, 2, 63, 436), "tax": (59, 2, 63, 436)}
    shapes |= {"trade": (59, 2, 436, 436), "trade_margins": (59, 2, 4, 436, 436), "margin_supply": (4, 436, 436, 436)}
    stored = {name: int(np.prod(shape)) for name, shape in shapes.items()}
    model = size.ModelSize(shapes, stored, frozenset(("trade_margins", "margin_supply")))
    limits = Limits(16 * 10**9, "this machine", 2)
    require_room(model, limits)
    for experiment in (read_experiment(shocks=["asuppmar = 1"]), read_experiment(text="subtotal phi = A;")):
        assert model.bytes_of_command(size.Demands.of(experiment)) > model.bytes_of_command(size.Demands())
    with pytest.raises(TooLarge, match=r"59 industries in 436 regions needs about \d\d GB.*default method"):
        require_room(model, limits, read_experiment(method="gragg"))
