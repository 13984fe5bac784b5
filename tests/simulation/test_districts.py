import shutil

import numpy as np
import pytest

import termwh
from termwh.inputs.districts import find_districts
from termwh.inputs.mappings import sets_of_master
from termwh.inputs.reading import Reading
from termwh.project.folder import find_project
from termwh.simulation.districts import solve_linear
from tests.support import copy_example, edit, query


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """The example, with twin districts that differ only in their farms, and a drought and a devaluation."""
    folder = copy_example(tmp_path_factory.mktemp("districts") / "project", "[trial]\nrun = false")
    edit(folder / "district_activity.csv", "Stonecross,210,655,700", "Stonecross,840,660,2900")
    termwh.build(folder, export=False)
    (folder / "devaluation.cmf").write_text("shock phi = 10;", encoding="utf-8")
    termwh.simulate([folder / "drought.cmf", folder / "devaluation.cmf"], data=folder)
    return folder


def changes(warehouse, variable, industry):
    own = f"simulation = 'drought' and variable = '{variable}' and industry = '{industry}'"
    return dict(query(warehouse, f"select district, value from sim.districts where {own}"))


def test_districts_add_up_to_their_region(project):
    sums = """
        select variable, industry, sum(base_value * value) / sum(base_value), sum(base_value)
        from sim.districts where simulation = 'drought' group by all
    """
    summed = {(variable, industry): rest for variable, industry, *rest in query(project, sums)}
    regional = "select variable, industry, value from sim.results where simulation = 'drought' and region = 'Plains'"
    names = {"xtot": "output", "xlab_o": "employment", "xlab_io": "employment", "xgdpexp": "gdp"}
    expected = {(names[name], industry): change for name, industry, change in query(project, regional) if name in names}
    assert len(expected) == 2 * 8 + 2
    assert {key: summed[key][0] for key in expected} == pytest.approx(expected, abs=1e-10)
    gdp = query(project, "select sum(value) from agg_totals.gdp where side = 'income' and region = 'Plains'")[0][0]
    assert summed["gdp", None][1] == pytest.approx(gdp)


def test_the_local_multiplier_spreads_a_drought_to_the_services_of_farming_districts(project):
    farming = changes(project, "output", "Farming")
    assert len(farming) == 5 and np.ptp(list(farming.values())) < 1e-10
    for industry in ("Services", "Trade", "Construction"):
        output = changes(project, "output", industry)
        assert output["Stonecross"] < output["Millbrook"] - 0.01


def test_a_devaluation_moves_no_district(project):
    largest = "select count(*), max(abs(value)) from sim.districts where simulation = 'devaluation'"
    count, change = query(project, largest)[0]
    assert count > 0 and change < 1e-6


def test_new_district_inputs_reach_stored_simulations(project, tmp_path):
    folder = shutil.copytree(project, tmp_path / "project")
    sectors = folder / "district_sectors.csv"
    heading, *rows = sectors.read_text(encoding="utf-8").splitlines()
    sectors.write_text("\n".join([f"{heading},local", *(f"{row},no" for row in rows)]), encoding="utf-8")
    assert termwh.build(folder, export=False).steps == ("aggregate", "mart")
    assert np.ptp(list(changes(folder, "output", "Services").values())) < 1e-10
    # Without local industries there is no multiplier, and the twins' GDP differs by less.
    gap = """
        select sum(if(district = 'Millbrook', value, -value)) from sim.districts
        where simulation = 'drought' and variable = 'gdp' and district in ('Millbrook', 'Stonecross')
    """
    assert 0 < query(folder, gap)[0][0] < query(project, gap)[0][0]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("districts.csv", "Dryfield,Wheatvale", "Dryfield,Wheatval", 'did you mean "Wheatvale"'),
        ("districts.csv", "Dryfield,Wheatvale", "longacre,Wheatvale", "repeats"),
        ("district_activity.csv", "Dryfield,740", "Dryfeld,740", 'unknown district "Dryfeld"'),
        ("district_activity.csv", "Dryfield,740", "Dryfield,-740", "Agriculture in Dryfield is -740"),
        ("district_activity.csv", "740,90,500", "0,0,0", "no activity in Dryfield"),
        ("district_activity.csv", "Services", "Servces", 'unknown sector "Servces"'),
        ("district_sectors.csv", "Mining,Industry\n", "", "nothing is given for industry Mining"),
        ("district_sectors.csv", "Mining,Industry\n", "Mining,Industry\nmining,Services\n", "listed twice"),
        ("district_activity.csv", None, None, "also need district_activity"),
    ],
)
def test_faulty_district_inputs_are_named(example, tmp_path, file, old, new, message):
    folder = copy_example(tmp_path / "project")
    edit(folder / file, old, new) if old else (folder / file).unlink()
    with termwh.connect(example) as connection:
        reading = Reading(find_project(folder), sets=sets_of_master(connection))
    assert find_districts(reading) is None
    assert message in "\n".join(reading.faults)


def test_the_linear_solve_gives_the_multiplier_and_refuses_a_closed_loop():
    equations, unknowns = np.array([1, 1, 2]), np.array([0, 2, 1])
    assert solve_linear("Plains", [equations, unknowns, np.array([1, 0.5, 1])]) == pytest.approx([2, 2])
    with pytest.raises(termwh.SolveError, match="Plains"):
        solve_linear("Plains", [equations, unknowns, np.array([1.0, 1, 1])])
