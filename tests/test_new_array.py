"""The additions that docs/developing.md describes, made word for word in a copy of the source."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import termwh
from tests.simulation.results import listing
from tests.support import cells, copy_example, edit, query, value, write_rows

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
GUIDE = (ROOT / "docs" / "developing.md").read_text(encoding="utf-8")
EMISSIONS = {("Farming", "Wheatvale"): 70.0, ("Metals", "Ironridge"): 500.0, ("Food", "Wheatvale"): 30.0}
WORK = """
import sys, termwh
from termwh.commands.export import export
assert termwh.__file__.startswith(sys.argv[1]), termwh.__file__
quick = {"method": "johansen"}

termwh.build("new")
termwh.simulate(data="new", master=True, name="clean", shock=['femit("Metals",DST) = -20', "fpexp = 5"], **quick)
assert termwh.audit("new").passed
termwh.aggregate("new/target/har/clean.upd", regions="new/region_mapping.csv", out="from_har")

assert termwh.audit("old").passed and termwh.audit("old/har/aggmod.har").passed
export("old", "har")
termwh.simulate(data="old", name="later", shock="fpexp = 5", **quick)
termwh.simulate(data="old/har/trial.upd", name="chained", shock="fpexp = 5", **quick)
termwh.aggregate("old", "new/sector_mapping.csv", "new/region_mapping.csv")
"""


def follow_the_guide(source):
    blocks = re.findall(r"```(?:py|diff)\n(.*?)```", GUIDE, re.DOTALL)
    array, variables, table, stage = (re.sub(r"(?m)^\+", "", block) for block in blocks)
    edit(source / "termwh/schema/arrays.py", ")\n# fmt: on", f"{array})\n# fmt: on")
    imports = "from termwh.cge.algebra import ZERO\nfrom termwh.cge.variables import grows\n"
    with (source / "termwh/cge/equations/industries.py").open("a", encoding="utf-8") as module:
        module.write(imports + variables)
    edit(source / "termwh/schema/inputs.py", '        InputTable("tariffs"', f'{table}        InputTable("tariffs"')
    edit(source / "termwh/schema/stages.py", ")}\n# fmt: on", f"{stage})}}\n# fmt: on")
    name, model = re.search(r"`(sql/\S+)`:\n\n```sql\n(.*?)```", GUIDE, re.DOTALL).groups()
    (source / name).parent.mkdir()
    (source / name).write_text(model, encoding="utf-8")


@pytest.fixture(scope="module")
def folder(example, tmp_path_factory):
    """Holds `new`, a project with emissions, and `old`, a warehouse from before there was such an array."""
    folder = tmp_path_factory.mktemp("extended")
    for part in ("termwh", "sql", "seeds"):
        shutil.copytree(ROOT / part, folder / part)
    follow_the_guide(folder)
    new = copy_example(folder / "new", '[resources]\nthreads = 1\n[trial]\nmethod = "johansen"')
    write_rows(new / "emissions.csv", [("industry", "region", "value"), *((*cell, n) for cell, n in EMISSIONS.items())])
    write_rows(new / "land_area.csv", [("region", "value"), ("Wheatvale", 50)])
    shutil.copytree(example.parent, folder / "old")
    termwh.simulate(data=folder / "old", name="earlier", shock="nhou = 2", method="johansen")
    environment = {**os.environ, "PYTHONPATH": str(folder)}
    subprocess.run([sys.executable, "-c", WORK, str(folder)], cwd=folder, env=environment, check=True)
    return folder


def test_the_array_is_read_audited_aggregated_and_exported(folder):
    new = folder / "new"
    assert cells(new, "from term.emissions") == EMISSIONS
    assert value(new, "select sum(value) from agg.emissions where region = 'Plains'") >= 100
    audited = query(new, "select database from audit.summary where condition = 'emissions_cells' and passed")
    assert sorted(audited) == [("agg",), ("sim:clean",), ("sim:trial",), ("term",)]
    for file in ("premod.har", "aggmod.har"):
        assert termwh.read_har(new / "target" / "har" / file)["EMIT"].values.sum() == 600
    assert (new / "target" / "parquet" / "agg" / "emissions.parquet").exists()


def test_its_variable_is_solved_and_updates_it(folder):
    new, results = folder / "new", "from sim.results where simulation = 'clean' and variable"
    output = cells(new, f"select industry, region, value {results} = 'xtot'")
    changes = {cell: output[cell] - 20 * (cell[0] == "Metals") for cell in EMISSIONS}
    assert cells(new, f"select industry, region, value {results} = 'xemit' and has_flow") == pytest.approx(changes)
    regional = value(new, f"select value {results} = 'xemit_i' and region = 'Wheatvale'")
    assert regional == pytest.approx(0.7 * changes["Farming", "Wheatvale"] + 0.3 * changes["Food", "Wheatvale"])
    updated = {cell: tonnes * (1 + changes[cell] / 100) for cell, tonnes in EMISSIONS.items()}
    assert cells(new, "select * exclude simulation from sim.emissions where simulation = 'clean'") == pytest.approx(
        updated
    )
    assert value(folder / "from_har", "select sum(value) from agg.emissions") == pytest.approx(sum(updated.values()))


def test_an_older_warehouse_goes_on_without_it(folder):
    old = folder / "old"
    assert listing(old, "is_stale") == dict.fromkeys(("trial", "earlier", "later", "chained"), False)
    assert all("EMIT" not in termwh.read_har(file) for file in (old / "har").iterdir())
    assert value(old, "select count(*) from sim.results where variable = 'xemit' and has_flow") == 0


def test_the_input_and_the_stage(folder):
    gdp = value(folder / "new", "select sum(value) from mart.fact_gdp_income where region = 'Wheatvale'")
    assert cells(folder / "new", "from density.gdp") == {"Wheatvale": pytest.approx(gdp / 50)}
    assert (folder / "new" / "target" / "parquet" / "density" / "gdp.parquet").exists()
