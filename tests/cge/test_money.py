"""Shocks in money, and results in money."""

import numpy as np
import pytest
from pytest import approx

from termwh.cge import read_experiment
from termwh.cge.binding import bind
from termwh.cge.database import EXP, GOV, HOU
from termwh.cge.equations.amounts import amounts_of
from termwh.errors import InputError
from tests.cge.economies import economy, run, shares, with_households

EDITIONS = ("term-classic", "term-2021")
QUICK = {"method": "euler", "steps": 2}


@pytest.fixture(scope="module")
def typed(small):
    split = np.random.default_rng(0).uniform(0.2, 1, (5, 2))
    data = with_households(small, split, household_frisch=np.array([[-3.0] * 3, [-1.6] * 3]))
    own = small.expenditure_elasticity[:, None] * split[::-1, :, None]
    return data.changed(household_elasticity=own / (shares(data.household_purchases, 0) * own).sum(axis=0))


def changes(data, solution):
    return {own.measure: own.change for own in amounts_of(data, solution.changes, solution.updated)}


def bound(data, *shocks, closure="long-run", **options):
    return bind(data, read_experiment(closure=closure, shocks=shocks, **options))


@pytest.mark.parametrize("model", EDITIONS)
@pytest.mark.parametrize("closure", ["short-run", "long-run"])
def test_each_sum_of_money_comes_out_as_it_went_in(typed, model, closure):
    shocks = ['xinvitot("I2","R1") = 3', 'xgov(COM,SRC,"R2") = -4', 'xhoutot("R3") = 5', 'xexpd("C1","R2") = 2']
    solution = run(typed, *(f"{shock} in money" for shock in shocks), closure=closure, model=model, **QUICK)
    found = changes(typed, solution)
    assert found["real_investment"][1, 0] == approx(3)
    assert found["real_government"][1] == approx(-4)
    assert found["real_consumption"][2] == approx(5)
    assert solution["xexp"].at("C1", "dom", "R2") / 100 * (typed.use + typed.tax)[0, 0, EXP, 1] == approx(2)
    assert all(own.swap for own in solution.money) and solution.edition == model


def test_it_equals_the_swap_and_the_percentage_that_it_shows(small):
    solution = run(small, 'xinvitot("I2","R1") = 3 in money', **QUICK)
    (shown,) = solution.money
    assert shown.swap == 'xinvitot("I2","R1") = ggro("I2","R1")'
    assert shown.percent == approx(300 / small.investment[:, 1, 0].sum())
    by_hand = run(small, f'xinvitot("I2","R1") = {shown.percent!r}', swaps=[shown.swap], **QUICK)
    np.testing.assert_array_equal(solution["xtot"].values, by_hand["xtot"].values)


def test_the_user_s_own_swap_is_left(small):
    own = bound(small, 'xinvitot("I2","R1") = 3 in money', swaps=['xinvitot("I2","R1") = gret("I2","R1")'])
    assert own.money[0].swap is None and own.closure.is_exogenous("ggro")


def test_one_sum_is_shared_and_a_list_gives_each_its_own(small):
    use, tax = small.use.copy(), small.tax.copy()
    use[0, 1, GOV] = tax[0, 1, GOV] = 0
    base = (use + tax)[:, :, GOV, 0]
    shared = bound(small.changed(use=use, tax=tax), 'xgov(COM,SRC,"R1") = 6 in money')
    np.testing.assert_allclose(shared.shocks.total["xgov"][..., 0], (base > 0) * 600 / base.sum())
    assert shared.money[0].swap == 'xgov(COM,SRC,"R1") = fgov(COM,SRC,"R1"), where there is a flow'
    listed = bound(small, 'xinvitot(IND,"R2") = 1 0 2*2 0 in money', 'ashock xinvitot("I1","R2") = 3 in money')
    amounts = listed.shocks.total["xinvitot"] / 100 * small.investment.sum(axis=0)
    np.testing.assert_allclose(amounts[:, 1], [4, 0, 2, 2, 0])
    assert listed.closure.fixed("xinvitot") == 3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"closure": "long-run"}, "fixes national employment"),
        ({"closure": "long-run", "model": "term-2021"}, "fixes national employment"),
        ({"closure": "long-run", "model": "term-2021"}, "fixes the balance of trade"),
        ({"closure": "short-run"}, "only displaces investment"),
        ({"closure": "short-run"}, "fixes national consumption"),
    ],
)
def test_a_closure_that_settles_the_answer_is_named(small, options, words):
    assert words in " ".join(bound(small, 'xinvitot("I2","R1") = 1 in money', **options).warnings)


def test_the_remedies_leave_nothing_displaced_and_a_small_base_is_named(small):
    swaps = ['NatMacro("RealInv") = invslack', 'NatMacro("RealHou") = houslack']
    free = {"closure": "short-run", "swaps": swaps}
    solution = run(small, 'xinvitot("I2","R1") = 1 in money', **free, **QUICK)
    assert solution.warnings == () and solution["NatMacro"].at("AggEmploy") > 0
    assert "times the" in bound(small, 'xinvitot("I2","R1") = 500 in money', **free).warnings[0]


@pytest.mark.parametrize(
    ("shock", "words"),
    [
        ('xinvitot("I3","R2") = 1 in money', "is 0 in the database"),
        ('xinvitot(IND,"R2") = 5*1 in money', r'xinvitot\("I3","R2"\) is 0'),
        ('xinvitot("I2","R2") = 1e8 in money', "unit of the national table"),
        ('xinvitot("I2","R2") = -1e4 in money', "cannot fall by 10000"),
        ("xinvitot = 1 in money", "shocks all of it"),
        ('xinvitot(IND,"R2") = uniform 1 in money', "could mean"),
        ('xinvitot(IND,"R2") = 5*0 in money', "every amount is 0"),
        ('change xinvitot("I2","R2") = 1 in money', "Write shock in place of change"),
        ('xtot("I2","R2") = 1 in money', "no usual swap"),
        ("phi = 1 in money", "cannot be shocked in money"),
        ("delPTX = 1 in money", "in money already"),
    ],
)
def test_faulty_sums_are_refused(shock, words):
    with pytest.raises(InputError, match=f"^--shock .*{words}"):
        bound(economy(awkward=True), shock, closure="short-run")


@pytest.mark.parametrize("model", EDITIONS)
def test_the_numeraire_changes_only_nominal_revenue(typed, model):
    found = changes(typed, run(typed, "phi = 10", model=model))
    revenue = typed.tax.sum() + typed.production_tax.sum()
    assert found.pop("nominal_tax_revenue").sum() == approx(revenue / 10)
    assert "equivalent_variation" in found and max(np.abs(own).max() for own in found.values()) < 1e-6


@pytest.mark.parametrize("model", EDITIONS)
def test_equivalent_variation_buys_the_utility_of_the_quantities_that_are_consumed(typed, model):
    """From the direct utility function, where the product works from prices and spending."""
    solution = run(typed, "fpexp = -5", 'atot("I1",DST) = 5', 'nhou("R1") = 5', model=model, closure="short-run")
    budget = typed.household_purchases
    luxuries = budget * typed.household_elasticity / -typed.household_frisch
    each = budget * (1 + solution["xhouh_s"].values / 100) / (1 + solution["nhou"].values / 100)
    utility = (((each - (budget - luxuries)) / luxuries) ** (luxuries / luxuries.sum(axis=0))).prod(axis=0)
    found = changes(typed, solution)["equivalent_variation"]
    np.testing.assert_allclose(found, (utility - 1) * luxuries.sum(axis=0), rtol=1e-5)
    assert np.abs(found).min() > 0.01


def test_a_change_of_tastes_counts_only_through_prices_and_spending(small):
    results = run(small, 'ahou_s("C1",DST) = 20', **QUICK).changes
    still = {name: 0 * results[name] for name in ("phou", "whouhtot")}
    (welfare,) = (own for own in amounts_of(small, results | still, small) if own.measure == "equivalent_variation")
    np.testing.assert_allclose(welfare.change, 0, atol=1e-10)
    np.testing.assert_allclose(welfare.base[0], (small.use + small.tax)[:, :, HOU].sum(axis=(0, 1)))
