"""What a correct recursive model shows, with the default calibration."""

import numpy as np
import pytest
from pytest import approx

from termwh.cge import read_experiment, solve
from termwh.cge.balance import worst_gap
from tests.cge.economies import imbalance
from tests.years.runs import baseline, deviation, level, policy

UNEVEN = """
shock blabnat = -1.5; shock emptrend = 1 0.5 -0.2; shock delfwage_o = 0.01;
year 1; shock bprim("Mining","Ironridge") = -4; shock faccum("Food","Plains") = 50;
year 2; shock gtrend("Trade",DST) = uniform 5; shock frnorm_id = 1;
"""


@pytest.fixture(scope="module")
def uneven(economy):
    return baseline(economy, UNEVEN, 3)


def test_balanced_growth_moves_every_output_alike_and_no_price(economy):
    years = baseline(economy, "", 4)
    for _, solution in years:
        for name in ("xtot", "xcap", "xinvitot", "xlab_o", "xhouhtot"):
            assert solution[name].values == approx(2, abs=1e-7), name
        for name in ("pdom", "pcap", "plab_o", "phi"):
            assert solution[name].values == approx(0, abs=1e-7), name
    assert years[-1][1].updated.trade == approx(economy.trade * 1.02**4, rel=1e-8)


def expected_return(data):
    room = data.investment_ceiling * data.investment_trend * data.capital_stock / data.investment.sum(0) - 1
    return data.normal_return * ((data.investment_ceiling - 1) / room) ** (1 / data.investment_sensitivity)


def test_the_rules_hold_at_the_end_of_each_year(economy, uneven):
    before = economy
    for _, solution in uneven:
        after, ratio = solution.updated, {name: 1 + own.values / 100 for name, own in solution.results.items()}
        stock, weight, ceiling = before.capital_stock, before.expectation_weight, before.investment_ceiling
        added = before.investment.sum(0) - before.depreciation * stock + solution["faccum"].values
        expected = (1 - weight) * expected_return(before) + weight * after.capital / after.capital_stock
        odds = (expected / after.normal_return) ** before.investment_sensitivity
        pairs = [
            (ratio["xcap"], 1 + added / stock),
            (after.capital_stock, stock * ratio["xcap"] * ratio["pinvitot"]),
            (expected_return(after), expected),
            (expected_return(before) * ratio["gretxp"], expected),
            (
                after.investment.sum(0) / after.capital_stock,
                after.investment_trend * ceiling * odds / (ceiling - 1 + odds),
            ),
            (after.employment_ratio, before.employment_ratio * ratio["xlab_id"] / ratio["emptrend"]),
            (ratio["realwage_id"], 1 + before.wage_response * (after.employment_ratio - 1) + 0.01),
        ]
        for number, (left, right) in enumerate(pairs):
            assert left == approx(right, rel=1e-6), number
        assert imbalance(after) < 1e-9
        before = after


def test_the_numeraire_moves_every_price_and_no_output(economy, uneven):
    dearer = policy(economy, 'year 2; shock NatMacro("GDPPI") = 10;', uneven)
    # The path of a year changes with it, and faccum is in opening prices, so only the method's error remains.
    assert deviation(dearer, uneven, "xtot") == approx(0, abs=1e-5)
    assert deviation(dearer, uneven, "pdom") == approx(10, abs=1e-5)


def test_a_policy_moves_no_capital_in_its_first_year(economy, uneven):
    mine = policy(economy, 'year 2; shock bprim("Mining",DST) = uniform -5;', uneven)
    assert deviation(mine[:2], uneven[:2], "xcap") == approx(0, abs=1e-6)
    assert np.abs(deviation(mine[:2], uneven[:2], "xtot")).max() > 1
    assert np.abs(deviation(mine, uneven, "xcap")).max() > 0.5


@pytest.mark.slow
def test_a_lasting_shock_tends_to_the_long_run(economy):
    shock = 'shock fpexp_d("Mining") = -3;'
    years = baseline(economy, f"year 1; {shock}", 60)
    swaps = ["faccum = fgret", "finv4 = ggro", "delfwage = xlab_id"]
    # The baseline's growth of 2% is beneath the shock in year 1, but only scales the economy.
    static = solve(economy, read_experiment(text=f"{shock} shock delUnity = 0;", closure="dynamic", swaps=swaps))
    gaps = [np.abs(100 * (level(years[:n], "xtot") / 1.02**n - 1) - static["xtot"].values).max() for n in (1, 20, 60)]
    assert gaps[0] > 1 and gaps[1] < 0.25 and gaps[2] < 0.015


def test_the_yearly_check_of_balance_sees_a_gap_in_any_flow(economy):
    assert worst_gap(economy)[0] < 1e-9
    for name in (
        "make",
        "use",
        "trade",
        "trade_margins",
        "margin_supply",
        "investment",
        "labour",
        "household_purchases",
    ):
        values = getattr(economy, name).copy()
        values.flat[values.argmax()] *= 1.00001
        assert worst_gap(economy.changed(**{name: values}))[0] > 1e-7, name


def test_an_industry_without_investment_grows_at_the_trend(economy):
    investment, stock, normal = economy.investment.copy(), economy.capital_stock.copy(), economy.normal_return.copy()
    investment[:, 1, 0] += investment[:, 0, 0]
    stock[1, 0] += stock[0, 0]
    normal[1, 0] = economy.capital[1, 0] / stock[1, 0]
    investment[:, 0, 0] = stock[0, 0] = normal[0, 0] = 0
    data = economy.changed(investment=investment, capital_stock=stock, normal_return=normal)
    years = baseline(data, 'shock fpexp_d("Farming") = 5;', 2)
    assert [solution["xcap"].values[0, 0] for _, solution in years] == approx([2, 2])
    assert years[1][1]["xcap"].values[0, 1] > 2.1
