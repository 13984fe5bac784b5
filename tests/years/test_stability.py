"""Swings of investment that grow from year to year are foreseen, and the default sensitivity is lowered for them."""

import numpy as np
import pytest
from pytest import approx

import termwh
from termwh.cge.closure import Closure
from termwh.cge.edition import OF_2021
from termwh.cge.sets import Sets
from termwh.cge.stability import doubts_about_swings, swings
from termwh.errors import SolveError
from termwh.simulation.years import tracks
from tests.simulation.results import listing
from tests.support import cells, copy_example, query, run, value
from tests.years.runs import baseline, level

# Capital that wears out this fast makes investment overshoot in the example.
SHORT_LIVED = "[trial]\nrun = false\n[dynamics]\ndepreciation = 0.5\n"
NUDGE = 'year 2026; shock bprim("Farming","Gullisle") = -0.01;'


def dynamic(data):
    return Closure(Sets(data, OF_2021), "dynamic")


def test_a_swing_grows_as_foreseen(economy):
    assert doubts_about_swings(dynamic(economy)) == []
    sensitivity = economy.investment_sensitivity.copy()
    sensitivity[:, economy.regions.index("Gullisle")] = 20
    data = economy.changed(investment_sensitivity=sensitivity)
    (swing,) = swings(dynamic(data))
    assert swing.region == "Gullisle" and "in Gullisle" in doubts_about_swings(dynamic(data))[0]

    years = baseline(data, 'year 1; shock bprim("Farming","Gullisle") = -0.0001;', 12)
    cell = data.industries.index(swing.industry), data.regions.index(swing.region)
    gaps = [level(years[:count], "xinvitot")[cell] / 1.02**count - 1 for count in range(9, 13)]
    # A cycle x(t) = a·x(t−1) − b·x(t−2) grows by √b a year.
    growth = np.sqrt((gaps[2] ** 2 - gaps[1] * gaps[3]) / (gaps[1] ** 2 - gaps[0] * gaps[2]))
    assert swing.growth == approx(growth, rel=0.03) and growth > 1.5


@pytest.mark.slow
def test_the_default_is_lowered_only_where_swings_grow_and_policies_keep_it(tmp_path, write):
    project = copy_example(tmp_path / "project", SHORT_LIVED)
    warehouse = termwh.build(project, export=False).warehouse
    result = run("simulate", "--data", project, "--years", "2026-2033")
    assert "would be unstable" in result.stderr and "in Farming in Gullisle" in result.stderr
    result = run("simulate", write("nudge.cmf", NUDGE), "--data", project, "--baseline", "base")
    assert result.exit_code == 0 and "unstable" not in result.stderr
    used = cells(warehouse, "select simulation, max(investment_sensitivity) from sim.calibration group by all")
    assert used["nudge"] == used["base"] < 5
    output = "from sim.yearly_industries where simulation = 'nudge' and variable = 'output'"
    assert 0.005 < value(warehouse, f"select max(abs(deviation)) {output}") < 0.02  # a swing would pass 1

    termwh.build(project, export=False, force=True)
    assert not any(listing(warehouse, "is_stale").values())


def test_a_chosen_sensitivity_stays_with_a_warning_that_explains_a_failure(tmp_path, write, monkeypatch):
    project = copy_example(tmp_path / "project", SHORT_LIVED + "investment_sensitivity = 6\n")
    warehouse = termwh.build(project, export=False).warehouse
    assert "unstable" not in run("simulate", "--data", project, "--years", "2026").stderr  # nothing sets a swing off
    assert query(warehouse, "select distinct round(investment_sensitivity, 9) from sim.calibration") == [(6,)]

    solve_year = tracks.solve_year

    def fail(*_):
        raise SolveError("No solution.")

    def fail_in_the_policy(question):
        if question.title.startswith("Policy"):
            monkeypatch.setattr("termwh.cge.years.stepping.solve_bound", fail)
        return solve_year(question)

    monkeypatch.setattr(tracks, "solve_year", fail_in_the_policy)
    with pytest.raises(SolveError, match=r"No solution\. Investment is unstable.* Halve investment_sensitivity"):
        termwh.simulate(write("nudge.cmf", NUDGE), data=project, baseline="base")
