"""The equations that the 2021 edition adds or changes, spelt out, hold under a random shock to everything."""

from types import SimpleNamespace

import numpy as np
import pytest

from termwh.cge.edition import CLASSIC, OF_2021
from tests.cge import textbook
from tests.cge.economies import imbalance, run
from tests.cge.textbook import DOM, EXP, GOV, HOU, IMP, INV, mean, paid
from tests.cge.uneven import uneven, with_dynamics, with_types

DATA = with_dynamics(uneven())
CASES = {
    "short run": (DATA, OF_2021, "short-run"),
    "long run with types": (with_types(DATA, own_behaviour=True), OF_2021, "long-run"),
    "own elasticities": (DATA.changed(intermediate_substitution=[0, 0.3, 0.8, 1.2]), OF_2021, "dynamic"),
    "classic": (DATA, CLASSIC, "long-run"),
    "classic with substitution": (DATA.changed(intermediate_substitution=[0.5, 0, 0.2, 1]), CLASSIC, "short-run"),
}


@pytest.fixture(scope="module", params=CASES)
def case(request):
    data, model, closure = CASES[request.param]
    options = {"closure": closure, "model": model, "method": "johansen", "report": ["all"]}
    rng, shocks = np.random.default_rng(0), []
    for name, result in run(data, **options).results.items():
        if count := result.exogenous.sum():
            values = rng.uniform(-1, 1, count) / (100 if result.ordinary else 1)
            shocks.append(f"{name} = {' '.join(map(str, values))}")
    solution = run(data, *shocks, **options)
    v = SimpleNamespace(**{name: result.values for name, result in solution.results.items()})
    return SimpleNamespace(data=data, v=v, solution=solution, is_classic=model is CLASSIC)


def assert_hold(v, **right_sides):
    for name, expected in right_sides.items():
        found = getattr(v, name)
        assert np.abs(found).max() > 1e-5, f"{name} does not move, so its equation is not put to the test"
        assert np.abs(found - expected).max() < 1e-8 * max(1, np.abs(found).max()), name


def totals(case):
    """The power of tax, and the two technical changes, to which the classic edition adds the shifters."""
    v = case.v
    sums = {
        "tuser": (v.tuser_ud + v.tuser_sud[:, None])[:, :, None, None] + v.tuser_su[:, None, None],
        "aprim": v.bprimnat + v.bprim_d[:, None] + v.bprim,
        "alab_o": v.blabnat + v.blab_d[:, None] + v.blab_i + v.blab,
    }
    if not case.is_classic:
        assert_hold(v, **sums)
    return SimpleNamespace(**{name: total + case.is_classic * getattr(v, name) for name, total in sums.items()})


def test_trade(case):
    v, data = case.v, case.data
    delivered = data.trade + data.trade_margins.sum(2)
    margins, prices = v.atradmar + v.atradmar_cs, v.pdom[textbook.margin_goods(data), None, None] + v.asuppmar
    carriage = (data.trade_margins * (v.psuppmar_p + margins)).sum(2)
    sigma, margin_sigma = (each[:, None, None, None] for each in (data.regional_armington, data.margin_substitution))
    twist = v.srctwist - v.avesrctwist[:, :, None]
    assert_hold(
        v,
        pimp=(v.pfimp if case.is_classic else v.pfimp[:, None]) + v.phi,
        ppur=v.puse[:, :, None] + totals(case).tuser,
        psuppmar_p=mean(prices, data.margin_supply, 3),
        pdelivrd=(data.trade * v.pbasic[..., None] + carriage) / delivered,
        puse=mean(v.pdelivrd + v.atrad, delivered, 2),
        xuse=mean(textbook.demands(v), data.use, 2),
        avesrctwist=mean(v.srctwist, delivered, 2),
        xtrad=v.xuse[:, :, None] + v.atrad + twist - sigma * (v.pdelivrd + v.atrad - v.puse[:, :, None]),
        xtradmar=v.xtrad[:, :, None] + margins,
        xsuppmar_p=mean(v.xtradmar, data.trade_margins, (0, 1)),
        xsuppmar=v.xsuppmar_p[..., None] + v.asuppmar - margin_sigma * (prices - v.psuppmar_p[..., None]),
        xsuppmar_rd=mean(v.xsuppmar, data.margin_supply, (1, 2)),
        xtrad_d=mean(v.xtrad, data.trade, 3),
        xtrad_r=v.xuse if case.is_classic else mean(v.xtrad, data.trade, 2),
    )


def test_industries(case):
    v, data, change = case.v, case.data, totals(case)
    sigma = data.intermediate_substitution
    sigma = (0 if case.is_classic else 0.15) if sigma is None else sigma[:, None]
    price, purchases = v.ppur_s[:, :HOU] + v.aint_s, paid(data, slice(HOU)).sum(1)
    assert_hold(
        v,
        aint_s=v.bint_scd[:, None] + v.bint_s,
        aint_cs=mean(v.aint_s, purchases, 0),
        pint=mean(price, purchases, 0),
        xint_s=v.xtot + v.atot + v.aint_s - sigma * (price - v.pint),
        xprim=v.xtot + v.atot + change.aprim,
        xlab_o=change.alab_o + v.xprim - data.factor_substitution[:, None] * (v.plab_o + change.alab_o - v.pprim),
        xstocks=v.xtot + v.fxstocks,
        wprim=mean(np.stack([v.wlab_o, v.pcap + v.xcap, v.plnd + v.xlnd]), textbook.factors(data), 0),
    )


def test_final_demand(case):
    v, elasticity = case.v, case.data.export_elasticity[:, None]
    quantity, price = (own[:, :1] if case.is_classic else own for own in (v.fqexp, v.fpexp))
    quantity = quantity + v.natfqexp + v.fqexp_d[:, None] + v.fqexp_cd
    price = price + v.natfpexp + v.fpexp_d[:, None] + v.fpexp_cd
    assert_hold(
        v,
        gret=v.fgret + v.capslack,
        xinvitot=v.finv2 + v.xgdpexp,
        xgov=v.fgovgen + v.fgovtot + v.fgov_s[:, None] + v.fgov,
        fgovtot=v.fgovtot3 + v.xgdpexp,
        pfexp=v.ppur[:, DOM, EXP] - v.phi,
        xexpd=quantity - elasticity * (v.pfexp - price),
        whouhtot=v.wgdpexp + v.fhou2 + v.houslack,
    )
    if not case.is_classic:
        assert_hold(v, xexp=np.stack([v.xexpd, v.freexp], 1))


def test_households_and_labour(case):
    v, data = case.v, case.data
    assert_hold(
        v,
        realwage=v.flab + v.flab_i + v.flab_io + v.flab_id[:, None] + v.flab_iod,
        plab=v.realwage + v.phoutot,
        xlab_i=mean(v.xlab, data.labour, 0),
        xlab_id=mean(v.xlab, data.labour, (0, 2)),
        realwage_i=mean(v.realwage, data.labour, 0),
        realwage_id=mean(v.realwage, data.labour, (0, 2)),
        wlab_i=v.xlab_i + v.plab_i,
    )
    if case.is_classic:
        return
    has_types = bool(data.households)
    budget = data.household_purchases if has_types else paid(data, HOU).sum(1)[:, None]
    elasticity = data.household_elasticity if has_types else data.expenditure_elasticity[:, None]
    assert_hold(
        v,
        whouhtot=v.whouhinc + v.fhou + v.fhouh + v.houslack,
        asub=v.ahou_s - mean(v.ahou_s, budget, 0),
        alux=v.asub - mean(elasticity * v.asub, budget, 0),
        xsub=v.nhouh + v.asub,
        xlux=v.wlux + v.alux - v.phou[:, None],
        xhouhtot=mean(v.xhouh_s, budget, 0),
        flabsup_id=v.realwage_id - v.xlab_id / 0.5,
        flabsupA=v.realwage_i - v.xlab_i / 1.1 - v.labslack[:, None] - v.flabsup_o,
        flabsupB=v.realwage_i - v.labslack[:, None],
        natfhou=case.solution["NatMacro"].at("NomHou") - case.solution["NatMacro"].at("NomGDPexp"),
    )


def test_no_shifter_unbalances_the_data_or_escapes_the_accounts(case):
    v, data, updated, macro = case.v, case.data, case.solution.updated, case.solution["NatMacro"]
    assert imbalance(updated) < 1e-10
    tax = updated.tax - data.tax
    spending = (paid(updated, GOV) - paid(data, GOV)).sum((0, 1))
    production_tax = updated.production_tax - data.production_tax
    assert_hold(
        v,
        delTAXint=tax[:, :, :HOU],
        delTAXinv=tax[:, :, INV],
        delPTX=production_tax,
        delBUDG1=tax.sum((0, 1, 2)) + production_tax.sum(0) - spending,
        delBUDG2=tax.sum((0, 1, 2)) - spending,
        wgdpinc=v.wgdpexp,
        wgdpexp=100 * (textbook.regional_gdp(updated) / textbook.regional_gdp(data) - 1),
        phouhtot=v.contCPI.sum(0),
        xprim_i=v.contxprim_i.sum(0),
        natxtot=v.contnatxtot.sum(1),
        ximps=mean(v.xtrad[:, IMP], data.trade[:, IMP], 1),
    )
    gdp = pytest.approx(macro.at("RealGDP"), abs=1e-9)
    assert (v.contincagg.sum(), v.contxnatgdpexp.sum()) == (gdp, gdp)
    assert v.contTrmsTrad.sum((0, 1)) == pytest.approx([macro.at("ExportPI"), macro.at("ImpsLandedPI")])
    assert v.contComMacro.sum(0) == pytest.approx(list(map(macro.at, case.solution["contComMacro"].labels[1])))


def rate_of_growth(data):
    return data.investment.sum(0) / data.capital_stock


def expected_return(data):
    room = data.investment_ceiling * data.investment_trend / rate_of_growth(data) - 1
    return data.normal_return * ((data.investment_ceiling - 1) / room) ** (1 / data.investment_sensitivity)


def test_a_year_obeys_its_rules():
    solution = run(DATA, "emptrend = 1", "blabnat = -2", "gtrend = 1", "frnorm_id = 2", closure="dynamic")
    after, close = solution.updated, lambda values: pytest.approx(values, rel=1e-5)
    level = {name: 1 + result.values / 100 for name, result in solution.results.items()}
    assert (solution.edition, solution.closure) == (OF_2021, "dynamic")
    assert level["xcap"] == close(1 + rate_of_growth(DATA) - DATA.depreciation)
    assert after.capital_stock == close(DATA.capital_stock * level["xcap"] * level["pinvitot"])
    weight = DATA.expectation_weight
    learnt = (1 - weight) * expected_return(DATA) + weight * after.capital / after.capital_stock
    assert expected_return(after) == close(learnt)
    assert after.employment_ratio == close(DATA.employment_ratio * level["xlab_id"] / 1.01)
    assert level["realwage_id"] == close(1 + DATA.wage_response * (after.employment_ratio - 1))


def test_contributions_add_up_over_a_chain_where_the_data_carries_their_levels():
    ones = {"RCPI": np.ones((1, 3)), "RPRM": np.ones(3), "RGDE": np.ones(3), "RGDP": np.ones(()), "RTOT": np.ones(2)}
    first = run(DATA.changed(index_levels=ones), "bprimnat = -10", "pfimp = 20", method="euler", steps=2)
    second = run(first.updated, "natfpexp = 10", "pfimp = -5", method="euler", steps=2)
    parts = {
        "RCPI": ("contCPI", 0),
        "RPRM": ("contxprim_i", 0),
        "RGDE": ("contxgdpexp", 0),
        "RGDP": ("contincagg", None),
        "RTOT": ("contTrmsTrad", (0, 1)),
    }
    for header, (name, axis) in parts.items():
        total = (first[name].values + second[name].values).sum(axis)
        assert total == pytest.approx(100 * (second.updated.index_levels[header] - 1)), header
