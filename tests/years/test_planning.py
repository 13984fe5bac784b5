"""Forecasts in a baseline, and what a policy takes from it."""

import numpy as np
import pytest
from pytest import approx

from termwh.cge.edition import OF_2021
from termwh.cge.sets import Sets
from termwh.errors import InputError
from tests.years.runs import baseline, deviation, policy

MINE = 'shock bprim("Mining","Ironridge") = -5;'
EXPLICIT = 'swap NatMacro("RealGDP") = blabnat; shock NatMacro("RealGDP") = 3;'


def macro(years, name, region="National"):
    return years[-1][1]["MainMacro"].at(name, region)


def gdp_deviation(ours, theirs):
    return deviation(ours, theirs, "NatMacro")[ours[0][1]["NatMacro"].labels[0].index("RealGDP")]


@pytest.mark.parametrize(
    ("text", "met"),
    [
        (
            'shock NatMacro("RealGDP") = 3; shock xgdpexp("Plains") = 1; shock NatMacro("AggEmploy") = 0.5;'
            'shock MainMacro("AggEmploy","Gullisle") = -1; shock NatMacro("Population") = 1;'
            'shock MainMacro("Population","Coast") = 1.5;',
            {"RealGDP": (3, "Plains", 1), "AggEmploy": (0.5, "Gullisle", -1), "Population": (1, "Coast", 1.5)},
        ),
        (
            "shock xgdpexp = 3 3 3 3; shock xlab_io = 1 1 1 1;",
            {"RealGDP": (3, "Coast", 3), "AggEmploy": (1, "Coast", 1)},
        ),
    ],
    ids=["some regions", "every region"],
)
def test_forecasts_are_met_and_a_policy_without_shocks_repeats_them(economy, text, met):
    base = baseline(economy, text, 2)
    for name, (national, region, regional) in met.items():
        assert (macro(base, name), macro(base, name, region)) == approx((national, regional), abs=1e-6)
    assert base[-1][1].updated.employment_ratio == approx(1, abs=0.01)
    assert not base[-1][0].warnings
    again = policy(economy, "", base)
    assert again[-1][1].closure == "dynamic"
    for name in ("xtot", "pdom", "MainMacro"):
        # The path within each year differs. In a warehouse, the rerun takes even that out.
        assert deviation(again, base, name) == approx(0, abs=1e-3), name


def test_a_national_forecast_that_the_regions_contradict_is_told(economy):
    ((plan, solution),) = baseline(economy, 'shock xgdpexp = 3 3 3 3; shock NatMacro("RealGDP") = 2;', 1)

    (miss,) = plan.forecasts.misses(Sets(economy, OF_2021), solution["MainMacro"].values)
    assert "RealGDP of National grows 3.0000%, and not the 2%" in miss


@pytest.fixture(scope="module")
def explicit(economy):
    return baseline(economy, EXPLICIT, 1)


def test_a_policy_moves_the_gdp_that_its_baseline_fixed(economy, explicit):
    forms = ["", "closure = dynamic;", 'swap blabnat = NatMacro("RealGDP");']
    found = [gdp_deviation(policy(economy, f"{form} {MINE}", explicit), explicit) for form in forms]
    assert found[0] > 0.3 and found == approx([found[0]] * 3)


def test_a_policy_that_holds_gdp_is_warned(economy, explicit):
    held = policy(economy, f'closure = dynamic; swap NatMacro("RealGDP") = blabnat; {MINE}', explicit)
    assert gdp_deviation(held, explicit) == approx(0, abs=1e-9)
    assert "the policy cannot move it" in held[0][0].warnings[0]


def test_a_policy_may_shock_what_its_baseline_fixed(economy, explicit):
    faster = policy(economy, 'shock NatMacro("RealGDP") = 1;', explicit)
    assert macro(faster, "RealGDP") == approx(4)
    assert "The closure that is inherited fixes NatMacro" in policy(economy, MINE, faster)[0][0].notes[-1]


def test_shocks_go_on_top_of_the_baseline_unless_they_are_totals(economy):
    base = baseline(economy, 'shock pfimp = uniform 3; shock nhou("Coast") = 1; ashock xlnd("Farming",DST) = 1;', 1)
    assert base[0][1]["nhou"].values.tolist() == [1, 2, 2, 2]
    assert base[0][1]["xlnd"].values[:2, 0].tolist() == [3, 2]
    text = 'shock pfimp("Food") = 5; ashock pfimp("Mining") = 4; tshock pfimp("Farming") = 1; shock delUnity = 1;'
    ((plan, solution),) = policy(economy, text, base)
    assert [solution["pfimp"].at(name) for name in ("Food", "Mining", "Farming", "Trade")] == [8, 7, 1, 3]
    assert solution["delUnity"].values == 1 and not plan.warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("shock natfqexp = 2;", "repeats the baseline's shock to natfqexp"),
        ('shock finv4("Mining","Ironridge") = 5;', "so it fades"),
        ('final_level pfimp("Mining") = 1.1;', "is 1 as each year opens"),
        (f"{MINE} subtotal bprim = mine;", "has no subtotals"),
    ],
)
def test_likely_slips_in_a_policy_are_warned_of(economy, explicit, text, words):
    assert [words in warning for warning in policy(economy, text, explicit)[0][0].warnings] == [True]


def test_population_alone_does_not_pass_for_a_labour_force(economy):
    base = baseline(economy, 'shock NatMacro("Population") = 0.5;', 1)
    assert "not the labour force, which grows by 2%" in base[0][0].warnings[0]
    assert np.allclose(base[0][1]["nhou"].values, 0.5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('shock NatMacro("RealGDP") = 3; year 1; shock MainMacro("RealGDP","National") = 2;', "is forecast twice"),
        ('swap delfwage = flabsup_id; shock NatMacro("AggEmploy") = 1;', "leaves no part to play"),
        ('shock NatMacro("RealHou") = 1;', "is endogenous"),
        ("shock blabnat = -1; year 1; shock blabnat = -2;", "shocked twice"),
    ],
)
def test_a_baseline_that_contradicts_itself_is_refused(economy, text, words):
    with pytest.raises(InputError, match=words):
        baseline(economy, text, 1)


def test_a_run_is_neither_advised_nor_quietly_allowed_to_stop_accumulating_capital(economy):
    with pytest.raises(InputError, match="is endogenous") as refusal:
        baseline(economy, "shock phi = 1;", 1)
    assert "--closure" not in str(refusal.value)
    ((plan, _),) = baseline(economy, "closure = short-run; method = johansen;", 1)
    assert "investment does not add to capital" in plan.warnings[0]
