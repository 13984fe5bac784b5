"""The methods of estimating trade, and what improves them, through whole builds of the example."""

import numpy as np
import pytest

import termwh
from termwh.errors import InputError
from termwh.kernels.methods import METHODS
from termwh.kernels.scoring import local_share, misallocated_share
from tests.sql.trade_projects import REGIONS, cell_rows, domestic, notices, project, steep_trade, totals_of
from tests.support import array, build_master, query

NAN = np.nan


def build(tmp_path, *arguments, **tables):
    return build_master(project(tmp_path / "project", *arguments, **tables)).warehouse


def estimate(warehouse, commodity, method, **known):
    distance = array(warehouse, "national.distances", "origin", "destination")
    return termwh.estimate_trade(*totals_of(warehouse, commodity), distance, method=method, **known)


@pytest.mark.parametrize(
    "method", [pytest.param(own, marks=[] if own in ("term", "gravity") else pytest.mark.slow) for own in METHODS]
)
def test_each_method_balances_and_agrees_with_estimate_trade(tmp_path, method):
    held = np.full((6, 6), NAN)
    held[0, 1], held[2, 0], held[1, 3] = 60.0, 45.0, 0.0
    prior = np.random.default_rng(0).lognormal(0, 1, (6, 6))
    prior[0, 5] = 0
    whole = prior.copy()
    prior[4] = 0
    warehouse = build(
        tmp_path,
        f'method = "{method}"\nhold_observed = true',
        parameters={("Machinery", "local_share"): 0.4, ("Transport", "local_share"): 0.6, ("Food", "own_share"): 0.5},
        observed_trade=cell_rows("Metals", held),
        prior_trade=cell_rows("Farming", prior) + cell_rows("Food", whole),
    )
    assert termwh.audit(warehouse).passed
    metals, machinery, farming = (domestic(warehouse, name) for name in ("Metals", "Machinery", "Farming"))
    np.testing.assert_allclose(metals[~np.isnan(held)], held[~np.isnan(held)], rtol=1e-9)
    assert local_share(machinery) == pytest.approx(0.4, abs=1e-8)
    assert local_share(domestic(warehouse, "Transport")) == pytest.approx(0.6, abs=0.1)
    assert farming[0, 5] == 0 and farming[4].all()
    np.testing.assert_allclose(domestic(warehouse, "Food"), estimate(warehouse, "Food", method, prior=whole), rtol=1e-7)
    if method != "gravity":  # which also carries what it learns of metals to the other goods
        np.testing.assert_allclose(metals, estimate(warehouse, "Metals", method, observed=held), rtol=1e-7)
        np.testing.assert_allclose(machinery, estimate(warehouse, "Machinery", method, local_share=0.4), rtol=1e-7)
    said = notices(warehouse)
    assert "local_share of Transport is met only roughly" in said
    assert "no sales of Farming (dom) in Ironridge" in said
    assert ("no effect on Food" in said) == (method != "indoterm")


def test_gravity_without_observations_publishes_its_parameters(tmp_path):
    warehouse = build(tmp_path, 'method = "gravity"\nhold_observed = true', parameters={("Food", "local_share"): 0.25})
    np.testing.assert_allclose(domestic(warehouse, "Metals"), estimate(warehouse, "Metals", "gravity"), rtol=1e-7)
    expected = estimate(warehouse, "Food", "gravity", local_share=0.25)
    np.testing.assert_allclose(domestic(warehouse, "Food"), expected, rtol=1e-7)
    bias = dict(query(warehouse, "select commodity, home_bias from trade.gravity_parameters where source = 'dom'"))
    assert bias["Food"] < bias["Metals"] == 1.5 < bias["Business"] < bias["Housing"]
    assert "there is no table observed_trade" in notices(warehouse)


@pytest.mark.parametrize("method", ["gravity", "term"])
def test_flows_in_other_units_draw_the_build_towards_them(tmp_path, example, method):
    truth = {name: steep_trade(example, name) for name in ("Food", "Metals", "Machinery", "Mining")}
    noise = np.random.default_rng(1).lognormal(0, 0.1, (6, 6))
    group = truth["Metals"] + truth["Machinery"]
    warehouse = build(
        tmp_path,
        f'method = "{method}"',
        observed_trade=[
            *cell_rows("Food", 1000 * truth["Food"] * noise),
            *cell_rows("Factories", group / 50),
            ("Public", REGIONS[0], REGIONS[1], 5),
            *cell_rows("Business", np.where(np.eye(6), NAN, 1.0)),
        ],
        observed_sectors=[("Metals", "Factories"), ("Machinery", "Factories")],
    )
    gains = {
        name: misallocated_share(domestic(warehouse, name), flows)
        / misallocated_share(estimate(warehouse, name, method), flows)
        for name, flows in truth.items()
    }
    assert max(gains["Food"], gains["Metals"], gains["Machinery"]) < 0.7
    assert gains["Mining"] < 0.7 if method == "gravity" else gains["Mining"] == pytest.approx(1)
    assert "flows of Public have no effect" in notices(warehouse, "survey_notices")
    assert "flows of Business include none within a region" in notices(warehouse, "survey_notices")
    if method == "gravity":
        listing = "select source, decay, is_observed from trade.gravity_parameters where commodity = 'Food'"
        (_, decay, is_observed), imported = query(warehouse, f"{listing} order by source")
        assert decay > 0.5 and is_observed and imported == ("imp", 0.3, False)


def test_a_group_is_held_together_with_one_of_its_members(tmp_path):
    warehouse = build(
        tmp_path,
        "hold_observed = true",
        observed_trade=[("Food", *REGIONS[:2], 150), ("Farming", *REGIONS[:2], 4), ("Trade", *REGIONS[:2], 50)],
        observed_sectors=[("Farming", "Food")],
    )
    assert domestic(warehouse, "Farming")[0, 1] == pytest.approx(4, rel=1e-9)
    assert domestic(warehouse, "Food")[0, 1] == pytest.approx(146, rel=1e-4)
    assert "flows of Trade are met only roughly" in notices(warehouse, "survey_notices")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"observed_trade": [("Food", "Gullisle", "Fernhill", 1e6)]},
            r"Food \(dom\).*from Gullisle add up to 1000000, more than the supply.*Food in observed_trade.csv",
        ),
        (
            {
                "observed_trade": [("Factories", "Gullisle", "Fernhill", 1e6)],
                "observed_sectors": [("Metals", "Factories"), ("Machinery", "Factories")],
            },
            r"summed over its group.*from Gullisle add up to 1000000.*Factories in observed_trade.csv",
        ),
        ({"parameters": {("Mining", "local_share"): 0.99}}, r"Mining \(dom\).*0.99 is out of reach.*local_share"),
        ({"prior_trade": cell_rows("Food", np.eye(6))}, r"Food \(dom\).*Alderport can only meet each other.*prior"),
    ],
)
def test_what_contradicts_the_totals_is_named(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        build(tmp_path, "hold_observed = true", **tables)
