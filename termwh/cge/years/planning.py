"""From one year's statements to its closure and shocks: those of a baseline, and those of a policy on top of one."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from termwh.cge import statements as st
from termwh.cge.closure import Closure, Mask, build_closure
from termwh.cge.database import Array
from termwh.cge.edition import OF_2021
from termwh.cge.experiment import Experiment
from termwh.cge.names import ALL, PUBLIC, require_known
from termwh.cge.selection import Selection, Selector
from termwh.cge.sets import Sets
from termwh.cge.shocks import ShockValues, build_shocks, refuse_money
from termwh.cge.variables import Kind
from termwh.cge.years.forecasts import EMPLOYMENT, GDP, POPULATION, Forecasts, is_forecast, macros_of
from termwh.cge.years.schedule import YearText
from termwh.cge.years.setup import Components, Setup, closure_with, masks_of
from termwh.errors import some_of

# Besides every fixed quantity, these grow with the trend.
_TRENDING = ("emptrend", "natfqexp", "freexp", "fgovtot")
_REAL_MACROS = ("RealHou", "RealInv", "RealGov", "ExpVol", "ImpVolUsed", "ImpsLanded", "RealGNE", "AggCapStock")
_FADING = ("finv4", "invslack")
_A_YEAR = {"delUnity": np.array(1.0)}

Shocked = Mapping[str, Mask]  # the components that a run shocks in any year


@dataclass
class YearPlan:
    setup: Setup
    notes: list[str]
    warnings: list[str] = field(default_factory=list)
    forecasts: Forecasts = field(default_factory=Forecasts)


def shocked_in(experiments: Iterable[Experiment], sets: Sets) -> Shocked:
    """It also refuses every name that is not the model's."""
    shocked: dict[str, Mask] = {}
    for experiment in experiments:
        uses = [(ref.name, each.where) for each in experiment.statements for ref in st.references_of(each)]
        require_known([*uses, *((name, "--report") for name in experiment.report if name.casefold() != ALL)])
        selector = Selector(sets, experiment)
        for shock in shocks_of(experiment):
            refuse_money(shock)
            selection = selector.select(shock.reference, shock.where)
            size = np.prod(sets.shape(selection.variable.indices), dtype=int)
            shocked.setdefault(selection.variable.name, np.zeros(size, bool))[selection.cells] = True
    return shocked


def replaced_shocks(experiment: Experiment, forecasts: Iterable[st.Shock], sets: Sets) -> Iterator[str]:
    """A forecast of one commodity's price outranks the user's own shock to it."""
    selector = Selector(sets, experiment)
    own = [(shock, selector.select(shock.reference, shock.where)) for shock in shocks_of(experiment)]
    for forecast in forecasts:
        taken = selector.select(forecast.reference, forecast.where)
        for shock, selection in own if forecast.layer == "t" else ():
            if selection.variable == taken.variable and np.isin(taken.cells, selection.cells).any():
                yield (
                    f"{shock.where}: the forecast of {forecast.reference} takes the place of this shock to it. To "
                    "keep the shock, remove the forecast."
                )


def shocks_of(experiment: Experiment) -> list[st.Shock]:
    return [each for each in experiment.statements if isinstance(each, st.Shock)]


def plan_baseline(sets: Sets, experiment: Experiment, growth: float | None, shocked: Shocked) -> YearPlan:
    """With `growth`, every fixed quantity that has no shock of its own grows by that percentage."""
    selector = Selector(sets, experiment)
    closure, forecasts = build_closure(experiment, selector), Forecasts()
    inherited = masks_of(closure)
    swaps = tuple(_forecast_swaps(experiment, selector, closure, shocked))
    others = [
        each
        for each in experiment.statements
        if not (isinstance(each, st.Shock) and forecasts.take(each, selector, closure))
    ]
    trends = _trends(closure, growth) if growth else {}
    trends |= forecasts.trends(sets, trends) | _A_YEAR
    beneath = {name: np.asarray(values * closure.mask(name)) for name, values in trends.items()}
    shocks = build_shocks(_without_subtotals(experiment, others), selector, closure, beneath)
    total = dict(shocks.total)
    freed = list(forecasts.impose(closure, total))
    stated = {name: np.asarray(values * closure.mask(name)) for name, values in shocks.stated.items()}
    setup = Setup(masks_of(closure), total, experiment.method, stated, inherited, swaps)
    notes = [*experiment.notes, *closure.notes, *shocks.notes, *freed]
    warnings = list(_doubts(experiment, closure, stated))
    if POPULATION in forecasts.growth and EMPLOYMENT not in forecasts.growth and "emptrend" not in shocked:
        warnings.append(
            "The forecast of population moves households' needs, but not the labour force, which grows by "
            f"{growth or 0:g}% a year. Forecast employment too, or shock emptrend."
        )
    return YearPlan(setup, notes, warnings, forecasts)


def policy_closure(sets: Sets, text: YearText, base: Setup, shocked: Shocked) -> Closure:
    """The policy's own, or the baseline's with its forecasts let go, so that the policy can move them."""
    selector = Selector(sets, text.experiment)
    if text.states_closure:
        return build_closure(text.experiment, selector)
    closure = build_closure(text.experiment, selector, closure_with(sets, base.inherited))
    for forecast, instrument in base.forecast_swaps:
        fixed, freed = (Selection(sets.variables[name], np.array(at), None) for name, at in (forecast, instrument))
        is_steered = forecast.variable in shocked and shocked[forecast.variable][fixed.cells].any()
        if closure.status(fixed).all() and not closure.status(freed).any() and not is_steered:
            closure.assign(fixed, False)
            closure.assign(freed, True)
            closure.notes.append(
                f"The baseline fixes {forecast.variable} and frees {instrument.variable}. The policy does the reverse, "
                f"with the path of {instrument.variable} that the baseline found."
            )
    standard = Closure(sets, "dynamic")
    if held := [
        name for name, mask in base.inherited.items() if ((mask & closure.mask(name)) > standard.mask(name)).any()
    ]:
        closure.notes.append(
            f"The closure that is inherited fixes {some_of(held)}, in whole or in part, so the policy cannot move "
            "that. For the usual rules, begin its file with: closure = dynamic;"
        )
    return closure


def results_needed(closure: Closure, base: Setup) -> list[str]:
    """The variables that a policy fixes where its baseline did not."""
    theirs = closure_with(closure.sets, base.exogenous)
    return [
        name
        for name in closure.exogenous
        if not theirs.is_exogenous(name)
        if (closure.mask(name) > theirs.mask(name)).any()
    ]


def plan_policy(closure: Closure, text: YearText, base: Setup, results: Mapping[str, Array]) -> tuple[YearPlan, Setup]:
    """The policy's year, and the baseline's under the policy's closure and method. `results` are the baseline's."""
    experiment, sets = text.experiment, closure.sets
    paths = base.shocks | {name: results[name] for name in results_needed(closure, base)}
    beneath = {name: np.asarray(values * closure.mask(name)) for name, values in paths.items() if closure.fixed(name)}
    method = experiment.method if text.states_method else base.method
    selector = Selector(sets, experiment)
    build_shocks(_without_subtotals(experiment, experiment.statements), selector, closure)  # refuses a repeat
    on_top = [_on_top(each) if isinstance(each, st.Shock) else each for each in experiment.statements]
    shocks = build_shocks(_without_subtotals(experiment, on_top), selector, closure, beneath)
    masks = masks_of(closure)
    warnings = [*_doubts(experiment, closure, shocks.stated), *_doubts_of_policy(closure, shocks.stated, base.shocks)]
    notes = [*experiment.notes, *closure.notes, *shocks.notes]
    plan = YearPlan(Setup(masks, shocks.total, method, shocks.stated, masks), notes, warnings)
    return plan, Setup(masks, beneath, method)


def _on_top(shock: st.Shock) -> st.Shock:
    is_total = shock.measure == "final_level" or shock.reference.name.casefold() == "delunity"
    return replace(shock, layer=shock.layer or ("t" if is_total else "a"))


def _without_subtotals(experiment: Experiment, statements: Iterable[st.Statement]) -> Experiment:
    return replace(experiment, statements=tuple(each for each in statements if not isinstance(each, st.Subtotal)))


def _trends(closure: Closure, growth: float) -> ShockValues:
    sets = closure.sets
    trends = {
        name: np.full(closure.shape(name), growth)
        for name in closure.exogenous
        if name in _TRENDING or sets.variables[name].kind is Kind.QUANTITY
    }
    is_real = np.isin(sets.labels["k"], (*_REAL_MACROS, GDP, EMPLOYMENT))
    trends |= {"NatMacro": growth * is_real, "MainMacro": growth * is_real[:, None]}
    return {name: values for name, values in trends.items() if (values * closure.mask(name)).any()}


def _forecast_swaps(
    experiment: Experiment, selector: Selector, closure: Closure, shocked: Shocked
) -> Iterator[tuple[Components, Components]]:
    """The swaps that fix a result for the baseline to shock, and free what the dynamic closure fixes."""
    standard = Closure(selector.sets, "dynamic")
    for swap in experiment.statements:
        if isinstance(swap, st.Swap):
            sides = [selector.select(side, swap.where) for side in (swap.left, swap.right)]
            freed, fixed = sorted(sides, key=lambda side: bool(closure.status(side).all()))
            name = fixed.variable.name
            is_target = is_forecast(fixed, selector.sets) or (name in shocked and shocked[name][fixed.cells].any())
            is_numeraire = freed.variable.name == "NatMacro"
            departs = standard.status(freed).all() and not standard.status(fixed).any()
            if is_target and departs and not is_numeraire and not closure.status(freed).any():
                yield Components(name, fixed.cells.tolist()), Components(freed.variable.name, freed.cells.tolist())


def _doubts(experiment: Experiment, closure: Closure, stated: ShockValues) -> Iterator[str]:
    if not closure.fixed("faccum"):
        yield (
            "This closure leaves faccum free, so investment does not add to capital in later years. For the usual "
            "rules, take the closure dynamic."
        )
    if subtotal := next((each for each in experiment.statements if isinstance(each, st.Subtotal)), None):
        yield f"{subtotal.where}: a run over years has no subtotals. Run each group of shocks as a policy of its own."
    for shock in shocks_of(experiment):
        kind = PUBLIC[OF_2021][shock.reference.name.casefold()].kind
        if shock.measure in ("final_level", "change") and kind in (Kind.PRICE, Kind.FOREIGN_PRICE):
            yield f"{shock.where}: the level of a price is 1 as each year opens, and not as the run does."
    for name in _FADING:
        if name in stated and stated[name].any():
            yield (
                f"The next year takes a shock to {name} for a change in the expected return, so it fades. For a "
                "lasting change in investment, shock gtrend or frnorm."
            )


def _doubts_of_policy(closure: Closure, stated: ShockValues, base: ShockValues) -> Iterator[str]:
    for name in ("NatMacro", "MainMacro", "xgdpexp"):
        unshocked = closure.mask(name) & (stated.get(name, np.zeros(())) == 0)
        held = Selection(closure.sets.variables[name], np.flatnonzero(unshocked), None)
        if any(macro == GDP for macro, _ in macros_of(held, closure.sets) or ()):
            yield (
                f"The closure holds real GDP ({name}) to the baseline's path, so the policy cannot move it. To let "
                "it move, begin the policy's file with: closure = dynamic;"
            )
    for name, values in stated.items():
        if name in base and values.any() and np.allclose(values, base[name], rtol=1e-9, atol=0):
            yield (
                f"The policy repeats the baseline's shock to {name}, and so doubles it. A policy's shocks go on top "
                "of the baseline's: leave that one out, or write tshock for a total."
            )
