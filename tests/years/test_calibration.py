"""Stocks of capital and their ratios, from the static database and from what the user gives."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import termwh
from termwh.engine.runner import Runner
from termwh.errors import InputError
from termwh.simulation.calibration import calibrate
from termwh.simulation.data import load_data
from termwh.warehouse.contents import read_contents
from termwh.warehouse.headers import Dimension, KeptHeader, pack
from termwh.warehouse.models import library_for
from tests.support import build_master, cells, copy_example

GIVEN = """industry,region,stock,depreciation
Mining,,30000,0.1
Mining,Gullisle,,0.2
Housing,,900000,0.03
Food,,5000,
Food,Wheatvale,1500,
"""
SETTINGS = "[dynamics]\ngrowth_percent = 3\nwage_response = 0.4\n[trial]\nrun = false\n"


def calibrated(warehouse, database, change=lambda data: data):
    with termwh.connect(warehouse) as connection:
        runner = Runner(connection, library_for(read_contents(connection).features))
        return calibrate(runner, change(load_data(connection, database, 0, None)))


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    project = copy_example(tmp_path_factory.mktemp("given") / "project", SETTINGS)
    (project / "industry_capital.csv").write_text(GIVEN, encoding="utf-8")
    return termwh.build(project, export=False)


def test_without_inputs_investment_is_on_its_trend_at_the_normal_return(economy):
    assert economy.investment.sum(0) == approx(0.1 * economy.capital_stock)
    assert economy.capital == approx(economy.normal_return * economy.capital_stock)
    ratios = ("depreciation", "investment_trend", "investment_ceiling", "investment_sensitivity", "expectation_weight")
    for name, usual in zip((*ratios, "wage_response", "employment_ratio"), (0.08, 0.1, 4, 5, 0.8, 0.5, 1), strict=True):
        assert getattr(economy, name) == approx(usual), name


def test_given_stocks_are_kept_as_far_as_investment_allows(given):
    found = calibrated(given.warehouse, "term")
    model = found.data.model
    mining, housing, food, trade = map(model.industries.index, ("Mining", "Housing", "Food", "Trade"))
    stock, growth = model.capital_stock, model.investment.sum(0) / model.capital_stock / model.investment_trend
    assert model.investment_trend == approx(model.depreciation + 0.03) and model.wage_response == approx(0.4)
    assert model.depreciation[mining].tolist() == [0.1] * 5 + [0.2]
    assert growth.min() >= 0.5 - 1e-12 and growth.max() <= 2 + 1e-12
    assert found.given_stock[mining] == approx(30000 * model.capital[mining] / model.capital[mining].sum())
    assert stock[mining].sum() == approx(30000) and stock[mining] != approx(found.given_stock[mining], rel=0.01)
    assert (stock[food].sum(), stock[food, model.regions.index("Wheatvale")]) == approx((5000, 1500))
    assert growth[housing] == approx(0.5) and growth[trade] == approx(1)
    assert model.capital == approx(model.normal_return * stock)

    logged = cells(given.warehouse, "select cell, amount from audit.adjustments where stage = 'Dynamics'")
    moves = np.nan_to_num(stock - found.given_stock)
    assert logged == approx(
        {
            f"capital_stock({model.industries[i]}, {model.regions[d]})": moves[i, d]
            for i, d in np.argwhere(np.abs(moves) > 1e-6)
        }
    )
    assert "capital_stock(Housing, Alderport) moves most" in found.warnings[0]
    assert any("stocks of capital move" in warning for warning in given.warnings)


def test_the_aggregate_sums_stocks_and_weights_ratios(given):
    master, merged = (calibrated(given.warehouse, database).data.model for database in ("term", "agg"))
    for ratio in ("investment_trend", "depreciation", "normal_return"):
        totals = [(model.capital_stock * getattr(model, ratio)).sum() for model in (master, merged)]
        assert totals[0] == approx(totals[1]), ratio
    assert merged.capital_stock[merged.industries.index("Mining")].sum() == approx(30000)
    update = calibrated(given.warehouse, "agg", lambda data: replace(data, name="sim:drought")).data.model
    assert update.capital_stock == approx(merged.capital_stock) and update.depreciation == approx(merged.depreciation)


def test_a_file_s_own_arrays_stay_and_the_rest_are_worked_out(example):
    rates = np.arange(1, 9) / 100
    by_industry = Dimension(8, "IND", None, "industry", tuple(range(7, -1, -1)))
    header = KeptHeader("DPRC", "RE", "", "", (by_industry,), pack(rates, "RE"))

    def as_file(data):
        model = data.model.changed(
            capital_stock=100 * data.model.capital, export_elasticity=-data.model.export_elasticity
        )
        return replace(data, name="own.har", model=model, headers=(header,))

    found = calibrated(example, "agg", as_file)
    model = found.data.model
    assert model.capital_stock == approx(100 * model.capital) and model.normal_return == approx(0.01)
    assert model.investment_trend[:, 0] == approx(rates[::-1] + 0.02)
    assert (model.export_elasticity > 0).all() and not found.data.headers
    assert found.notes[0].startswith("The data lacks TARG, TFRO, QRAT, ALFA, RADJ, EMPN, ELWN")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("industry,depreciation\nMining,8", r"industry_capital.csv: \(Mining, depreciation\) is 8. Give a fraction"),
        ("industry,region,stock\nMining,,30\nMining,Ironridge,40", "regions have 40 of the capital of Mining, and"),
        ("industry,regoin,parameter,value\nMining,Ironridge,stock,40", 'holds the region "Ironridge"; head it'),
        ("industry,stock\nMining,1\nMinig,2", 'did you mean "Mining"'),
    ],
)
def test_capital_that_cannot_be_meant_is_refused(tmp_path, text, words):
    project = copy_example(tmp_path / "project")
    (project / "industry_capital.csv").write_text(text + "\n", encoding="utf-8")
    with pytest.raises(InputError, match=words):
        build_master(project)
