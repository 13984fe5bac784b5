"""Which edition is solved, what each reports, and what users are told where the two differ."""

import re

import numpy as np
import pytest

from termwh.cge import read_experiment, solve
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.standard_closures import BASE_OF_2021
from termwh.errors import InputError, SolveError
from tests.cge.economies import economy
from tests.cge.uneven import with_dynamics

OLD = economy()
NEW = with_dynamics(OLD)
LISTED = f"exogenous {' '.join(BASE_OF_2021)}; rest endogenous;"


def solved(text, data=OLD, **options):
    return solve(data, read_experiment(text=text, method="johansen", **options))


def said(solution):
    return " ".join([*solution.notes, *solution.warnings])


def refusal(text, data=OLD, **options):
    with pytest.raises(InputError) as caught:
        solved(text, data, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "data", "edition", "note"),
    [
        ("shock fpexp = -5;", OLD, CLASSIC, ""),
        ("model = term; shock fpexp = -5;", OLD, CLASSIC, '"model = term", which names no edition'),
        ("model = term; shock fpexp = -5;", NEW, OF_2021, "since the database is of that edition"),
        ("model = TERM-AUS; shock fpexp = -5;", OLD, CLASSIC, "names no edition"),
        ("shock fpexp = -5;", NEW.changed(wage_response=None), CLASSIC, "not both EMPN and ELWN"),
        ("model = TERM-2021; shock fpexp = -5;", OLD, OF_2021, ""),
        ("model = term-classic; shock fpexp = -5;", NEW, CLASSIC, ""),
        ('shock fpexp(COM,"R2") = 4;', OLD, OF_2021, 'only that edition has fpexp(COM,"R2")'),
        ('shock fpexp(COM,"dom") = 4;', NEW, CLASSIC, "Its database is of term-2021"),
        ("shock aprim = 1;", NEW, CLASSIC, "Its database is of term-2021"),
        ("shock flabsupA = 1;", OLD, OF_2021, "only that edition has flabsupA"),
        ("shock xlab_id = 1;", OLD, OF_2021, "fit only that edition"),
        (LISTED + "shock phi = 1;", OLD, OF_2021, "only that edition has"),
        ("shock atrad = 1;", OLD, CLASSIC, "names atrad, from the later edition"),
        ("closure = short-run; shock labslack = 1;", OLD, CLASSIC, "labslack is a rise in employment in term-classic"),
        ("closure = short-run; shock labslack = 1;", NEW, OF_2021, "but a rise in the wage"),
    ],
)
def test_the_edition_is_the_one_that_is_stated_or_that_must_be_meant(text, data, edition, note):
    solution = solved(text, data)
    assert solution.edition is edition
    assert note in said(solution)
    assert note or "term-" not in said(solution)


def test_the_option_overrules_the_file():
    assert solved("model = term-2021; shock phi = 1;", model="term-classic").edition is CLASSIC


@pytest.mark.parametrize(
    ("text", "data", "message"),
    [
        ("model = term-2012; shock phi = 1;", OLD, "Use term-classic or term-2021"),
        ("model = term21; shock phi = 1;", OLD, "Use term-classic or term-2021"),
        ("model = clasic; shock phi = 1;", NEW, "Use term-classic or term-2021"),
        ("cumulatively-retained endogenous flabsupA; shock phi = 1;", OLD, "has no flabsupA to report"),
        ("shock tuser_ud = 10; final_level tuser = 1.3;", OLD, "since tuser_ud changes the same tax"),
        ('model = term-classic; shock ahou_s(COM,HOU,"R1") = 1;', OLD, "That many are for term-2021"),
        ("closure = short-run; shock labslack = 1; shock bprimnat = 1;", OLD, "could mean either edition"),
        ("shock fpexp = 5*1 5*2; shock atrad = 1;", economy(regions=2), "by commodity and region in term-2021"),
        ("closure = short-run; shock houslack = 1;", OLD, "with --model term-2021"),
        ("model = term-classic; shock flabsupA = 1;", OLD, "a variable of term-2021, and not of term-classic"),
        ("model = term-2021; shock aprim = 1;", OLD, "one of bprim, bprim_d, bprimnat in its place"),
        ("exogenous capslack fgovgen tuser_ud tuser_su;", OLD, "names capslack, fgovgen, tuser_ud, tuser_su"),
        ("closure = dynamic;", OLD, "needs the headers STOC, DPRC, TARG, TFRO, QRAT, RADJ"),
        ("closure = dynamic;", NEW.changed(investment_ceiling=np.ones((5, 3))), "above 1"),
        ("shock phi = 1;", NEW.changed(export_elasticity=-NEW.export_elasticity), "without its minus sign"),
        ('shock xcap("I1","R2") = -10;', OLD, 'swap xcap("I1","R2") = gret("I1","R2"); Or take --closure short-run'),
        ("shock xcap = -10;", NEW.changed(), "swap xcap = fgret;"),
        ("swap phi = pnatgdpexp;", NEW, 'Use NatMacro("GDPPI")'),
    ],
)
def test_what_cannot_be_meant_is_refused_with_a_remedy(text, data, message):
    assert message in refusal(text, data)


def test_every_unknown_variable_is_listed_at_once():
    message = refusal("exogenous xwater phi;\nswap fgovtut = pwater;\nshock aprm = 1; shock xwater = 1;")
    assert message.startswith("4 faults")
    assert 'line 2: the model has no variable "fgovtut" (did you mean "fgovtot"?)' in message
    assert "added to your own TAB file" in message


def test_a_list_that_is_older_than_its_model_is_completed():
    left_out = ("blab", "blab_d", "blabnat", "fpexp_d", "fqexp_d", "natfqexp", "fgov", "atrad", "atradmar", "srctwist")
    listed = " ".join(name for name in BASE_OF_2021 if name not in left_out)
    older = solved(f"exogenous alab_o {listed}; rest endogenous; shock alab_o = -2;")
    assert "leaves out fpexp_d, fqexp_d, natfqexp, fgov, atrad, atradmar, srctwist, blab_d, blabnat," in said(older)
    assert older["xtot"].values == pytest.approx(solved(LISTED + "shock blabnat = -2;")["xtot"].values)
    assert "1 too few" in refusal(LISTED.replace(" phi ", " "))


def test_the_classic_edition_shifts_the_exports_of_one_region():
    exports = solved('shock fqexp_cd(COM,"R2") = 10;')["MainMacro"]
    assert exports.at("ExpVol", "R2") > 5 and exports.at("ExpVol", "R1") < 0
    everywhere, as_before = (solved(f"shock {name} = 4;")["xtot"].values for name in ("fpexp_cd", "fpexp"))
    assert everywhere == pytest.approx(as_before)


def test_extra_results_of_the_classic_edition_come_only_when_wanted_and_change_no_other():
    plain = solve(OLD, read_experiment(shocks=["fpexp = -20"]))
    assert not {"xfin", "xlab_i", "atrad", "contCPI"} & plain.results.keys()
    asked = solve(OLD, read_experiment(shocks=["fpexp = -20"], text="cumulatively-retained endogenous XFIN;"))
    assert asked.results.keys() - plain.results.keys() == {"xfin"}
    everything = solve(OLD, read_experiment(shocks=["fpexp = -20"], report=["all"]))
    assert {"xfin", "pfin", "xlab_i", "xcap_i", "delINDTAX", "xdomexp", "contCPI"} < everything.results.keys()
    assert all(np.array_equal(everything[name].values, result.values) for name, result in plain.results.items())


@pytest.mark.parametrize("target", ['delBUDG1("R1")', 'delVGDPEXP("R1","Gov")', 'delINDTAX("R1")'])
def test_a_sum_of_money_can_be_a_target_in_any_unit(target):
    def spending(unit):
        flows = {name: unit * values for name, values in OLD.updated_arrays().items() if values.size > 3}
        data = OLD.changed(**flows | {"expenditure_elasticity": OLD.expenditure_elasticity})
        text = f'swap fgovtot("R1") = {target}; shock {target} = {0.5 * unit};'
        return solve(data, read_experiment(text=text, closure="short-run"))["fgovtot"].at("R1")

    assert spending(1e10) == pytest.approx(spending(1), rel=1e-6) != 0


@pytest.mark.parametrize(
    ("text", "data", "note"),
    [
        ("shock flab_io = 1;", NEW, "nothing but flab_i, which absorbs it"),
        ("closure = short-run; shock labslack = 2;", OLD, "only where flabsup is fixed"),
        ("shock invslack = 2;", OLD, "The shocks move no flow"),
        ("shock blabnat = -1;", OLD, "the results for alab_o leave it out"),
        ("swap ggro = finv4; shock phi = 1;", NEW.changed(capital_stock=1000 * NEW.capital_stock), "0.1% of its trend"),
        ("closure = dynamic; shock delUnity = 2;", NEW, "is not 2 years"),
        ("closure = dynamic;", NEW.changed(investment_sensitivity=None), "no ALFA by industry and region"),
        ("shock delUnity = 1;", NEW, "only where faccum is fixed"),
        ("swap fgret = faccum; shock phi = 1;", NEW, "no year passes"),
        ("shock atradmar_cs = -5;", economy(margins=0), "derive_margins"),
        ('shock alnd("I4",DST) = 5;', OLD, "no flow in any of its cells"),
        ("shock phi = 1;", NEW.changed(expenditure_elasticity=1.1 * NEW.expenditure_elasticity), "average 1.100"),
    ],
)
def test_a_shock_that_cannot_do_what_is_expected_has_a_note(text, data, note):
    assert note in said(solved(text, data))


def test_a_year_without_a_solution_names_investment_above_its_ceiling():
    with pytest.raises(SolveError, match=r"at or above its ceiling.*capital_stock\(I1, R1\)"):
        solved("closure = dynamic;", NEW.changed(capital_stock=NEW.capital_stock / 9))


def test_a_year_passes_with_empty_cells_and_with_balanced_trade():
    data = with_dynamics(economy(6, 5, seed=3, awkward=True))
    solution = solved("closure = dynamic;", data)
    assert all(np.isfinite(result.values).all() for result in solution.results.values())
    trend = 100 * (data.investment_trend - data.depreciation)
    assert solution["xcap"].values[2] == pytest.approx(trend[2])

    closed = solve(OLD, read_experiment(text="swap natfhou = shrBoTnom;", shocks=[f"shrBoTnom = {-balance(OLD)}"]))
    assert abs(balance(closed.updated)) < 1e-5
    levels, ratios = (f"model = term-2021; {swap} shock natfpexp = 5;" for swap in ("", "swap shrBoTnom = shrBoTnom2;"))
    assert solved(ratios, closed.updated)["xtot"].values == pytest.approx(solved(levels, closed.updated)["xtot"].values)


@pytest.mark.parametrize("method", ["runge-kutta", "gragg"])
def test_the_ratio_of_the_trade_balance_to_gdp_is_right_where_it_changes_sign(method):
    nearly = solve(OLD, read_experiment(text="swap natfhou = shrBoTnom;", shocks=[f"shrBoTnom = {0.3 - balance(OLD)}"]))
    text = "model = term-2021; closure = short-run; shock fpexp = uniform -10;"
    solution = solve(nearly.updated, read_experiment(text=text, method=method))
    before, after = balance(nearly.updated), balance(solution.updated)
    assert after < 0 < before
    assert solution["shrBoTnom2"].values == pytest.approx(100 * (after / before - 1), rel=1e-5)


def balance(data):
    """Of trade, in percent of GDP."""
    exports, imports = (data.use + data.tax)[:, :, -1].sum(), data.trade[:, 1].sum()
    gdp = sum(part.sum() for part in (data.labour, data.capital, data.land, data.tax, data.production_tax))
    return 100 * (exports - imports) / gdp


def test_a_region_whose_spending_feeds_on_itself_is_named_and_the_remedy_works():
    data = economy(margins=0, dependent=True)
    data = data.changed(regional_armington=data.regional_armington / 4, armington=data.armington / 4)
    text = "model = term-2021; shock natfqexp = 0.001;"
    assert re.search(r"moves its GDP by -?[0-9.]+ in R1\.", said(solved(text, data)))
    assert not solved(text + "swap fgovtot = fgovtot2;", data).warnings
    assert not solved(text).warnings


def test_a_region_may_be_called_national():
    solution = solved("shock natfqexp = 3;", NEW.changed(regions=("National", "R2", "R3")))
    assert solution["MainMacro"].at("RealGDP", "National (all)") == pytest.approx(solution["NatMacro"].at("RealGDP"))
