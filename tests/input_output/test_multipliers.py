"""Multipliers and footprints against the dense inverse."""

import numpy as np
import pytest
from pytest import approx

from termwh.kernels import leontief
from termwh.stages import multipliers
from tests.input_output.square import FINAL, Square, assert_same_multipliers
from tests.inputs.economy import write_economy
from tests.support import build_master, built, cells, query, run, value


def test_the_example_equals_a_dense_inverse(example):
    square = Square(example)
    assert set(square.intensities) == {"output", "value_added", "wages", "jobs", "co2"}
    assert_same_multipliers(example, square)


@pytest.mark.parametrize("economy", ["marginless", "odd", "extreme"])
def test_other_economies_equal_a_dense_inverse(economy, tmp_path_factory):
    warehouse = built(economy, tmp_path_factory)
    assert_same_multipliers(warehouse, Square(warehouse))


def test_footprints_follow_final_demand_and_leave_exports_to_no_region(example):
    square = Square(example)
    arising = (square.in_region * square.intensities["co2"]) @ square.inverse[1]
    caused = {user: arising @ square.final[:, :, at] for at, user in enumerate(FINAL)}
    caused["stocks"] = arising @ (square.in_region * square.stocks).T
    expected = {}
    for user, matrix in caused.items():
        for origin, row in zip(square.regions, matrix, strict=True):
            by_region = {None: row.sum()} if user == "exports" else dict(zip(square.regions, row, strict=True))
            expected |= {(region, user, origin): amount for region, amount in by_region.items()}
    rows = "select region, final_user, origin, value from mart.fact_footprints where account = 'co2' and not is_own"
    assert cells(example, rows) == approx(expected, rel=1e-8)
    totals = cells(example, "select account, sum(value) from mart.fact_footprints group by all")
    assert totals == approx({"jobs": 850_000, "co2": 25_000}, rel=1e-9)
    assert value(example, "select sum(value) from mart.fact_footprints where is_own") == approx(3600)


@pytest.mark.slow
def test_a_large_build_waits_to_be_asked_and_takes_the_income_that_is_given(tmp_path, monkeypatch):
    monkeypatch.setattr(multipliers, "MOST_REGIONS", 2)
    settings = "[multipliers]\nhousehold_income = 2000\n"
    folder = write_economy(tmp_path, settings, files={"regional_income.csv": "region,value\nN,900\n"})
    summary = build_master(folder)
    assert "termwh build --multipliers" in summary.text
    assert query(summary.warehouse, "from mart.fact_multipliers") == []

    assert build_master(folder, multipliers=True).steps == ("mart",)
    estimate = Square(summary.warehouse).income
    income = np.array([900, *(1100 * estimate[1:] / estimate[1:].sum())])
    assert_same_multipliers(summary.warehouse, Square(summary.warehouse, income))

    toml = folder / "termwh.toml"
    toml.write_text(toml.read_text().replace("2000", "901"))
    result = run("build", folder, "--until", "master", "--no-export", "--multipliers")
    assert result.exit_code == 2 and "Give a larger household_income" in result.stderr


def two_regions(own, other, wages=0.0):
    """One industry in each, which buys these parts of its output from itself and from the other."""
    origins = np.array([[[own, other], [other, own]]]) / (own + other)
    purchases = np.tile([own + other, 1.0, 0, 0, 0], (2, 1, 1))
    ones = np.ones((2, 1))
    chains = leontief.SupplyChains(purchases, origins, np.array([0]), np.ones((2, 1, 1)), ones, 0 * ones, np.ones(2))
    return chains, np.array([ones, wages * ones])


def test_slow_rounds_are_followed_to_the_end_a_batch_at_a_time(monkeypatch):
    monkeypatch.setattr(leontief, "_CELLS_AT_ONCE", 1)
    found = leontief.effects(*two_regions(0.05, 0.9, wages=0.01), wages=1)
    assert found.all_regions[0, :, 0, 0] == approx([1 / 0.05, 1 / 0.04], rel=1e-8)
    assert found.own_region[0, 0, 0, 0] == approx(0.95 / (0.95**2 - 0.9**2), rel=1e-8)


@pytest.mark.parametrize(("own", "other"), [(1.2, 0.1), (1.0, 0.1), (0.3, 0.8), (0.5, 0.5)])
def test_industries_that_use_up_more_than_they_make_have_no_multipliers(own, other):
    chains, intensities = two_regions(own, other)
    with pytest.raises(leontief.Unproductive):
        leontief.effects(chains, intensities, wages=1)
    with pytest.raises(leontief.Unproductive):
        leontief.impact(chains, np.ones((2, 1)), intensities[1])
