"""Shocks that are stated in money: the percentages that they come to, and the swaps that they need."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from termwh.cge import statements as st
from termwh.cge.closure import Closure
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import Array
from termwh.cge.edition import OF_2021
from termwh.cge.experiment import Experiment
from termwh.cge.selection import Selection, Selector
from termwh.cge.shock_values import values_of
from termwh.cge.variables import Kind
from termwh.errors import InputError, some_of

# The real quantities that have a flow of money, and the shifters of which one usually gives way to each.
_SHIFTERS = {
    "xinvitot": ("finv1", "ggro", "finv4", "finv2"),
    "xgov": ("fgov",),
    "xexpd": ("fqexp", "fqexp_cd"),
    "xhoutot": ("fhou",),
    "xhouhtot": ("fhou", "fhou2", "fhouh"),
    "xtot": (),
    "xgdpexp": (),
}
# A national total that a closure may fix, and the variable that usually steers it.
_TOTALS = {
    "xinvitot": ("RealInv", "investment", "invslack"),
    "xgov": ("RealGov", "government demand", "fgovgen"),
    "xexpd": ("ExpVol", "exports", "natfqexp"),
    **dict.fromkeys(("xhoutot", "xhouhtot"), ("RealHou", "consumption", "houslack")),
}
_MOST_TIMES_THE_BASE = 1000


class MoneyShock(NamedTuple):
    component: str
    base: float
    amount: float
    percent: float
    swap: str | None


@dataclass
class Conversion:
    experiment: Experiment  # with percentages in place of money
    shocks: list[MoneyShock] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def convert_money(experiment: Experiment, selector: Selector, closure: Closure) -> Conversion:
    """It makes the usual swaps in `closure`."""
    conversion = Conversion(experiment)
    if not any(map(_is_money, experiment.statements)):
        return conversion
    k = Coefficients(selector.sets.database, selector.sets, {})
    statements = [
        _converted(each, selector, closure, k, conversion) if isinstance(each, st.Shock) and each.in_money else each
        for each in experiment.statements
    ]
    conversion.experiment = replace(experiment, statements=tuple(statements))
    conversion.warnings = list(dict.fromkeys([*conversion.warnings, *_limits_of(closure)]))
    return conversion


def _is_money(statement: st.Statement) -> bool:
    return isinstance(statement, st.Shock) and statement.in_money


def _converted(shock: st.Shock, selector: Selector, closure: Closure, k: Coefficients, into: Conversion) -> st.Shock:
    sets, reference = selector.sets, shock.reference
    _require_a_flow(shock, selector)
    selection = selector.select(reference, shock.where)
    variable, cells = selection.variable, selection.cells
    into.notes += selector.namesakes(reference, selection)
    flows = getattr(k, variable.flow or "").total(variable.indices)
    bases, amounts = flows.flat[cells], values_of(shock, selection, np.ones(cells.size, bool), selector)

    def component(at: int) -> str:
        return sets.component(variable.name, variable.indices, cells[at])

    is_total = isinstance(shock.values, tuple) and sum(repeats for repeats, _ in shock.values) == 1
    if is_total:
        moved = bases > 0
        name = component(0) if cells.size == 1 else _spelt(reference)
        parts = [(name, float(bases[moved].sum()), float(amounts[:1].sum()))]
    else:
        moved = amounts != 0
        parts = [(component(int(at)), float(bases[at]), float(amounts[at])) for at in np.flatnonzero(moved)]
    if not parts:
        raise InputError(f"{shock.where}: every amount is 0. Give one that is not, or leave the shock out.")
    percents = [_percent(shock.where, *part, into.warnings) for part in parts]
    target = Selection(variable, cells[moved], None)
    values = np.broadcast_to(percents, target.cells.shape)
    if variable.name == "xhoutot" and sets.edition is OF_2021 and not closure.status(target).any():
        target, values = _for_every_type(target, values, closure)
        flows = k.spending.values
    freed = _swap(shock, target, closure)
    if variable.name == "xexpd":
        into.notes.append("The region of xexpd is the port through which exports leave. Any region may supply them.")
    into.warnings += _displacement(shock, target, flows, closure)

    for at, (part, percent) in enumerate(zip(parts, percents, strict=True)):
        own = range(at, target.cells.size, len(parts))
        if is_total and len(own) > 1 and len(set(freed)) == 1 and freed[0] and not reference.numbers:
            swap = _swap_of_all(reference, target, freed[0]) + ", where there is a flow" * (not moved.all())
        else:
            swap = some_of(_swap_of(target, place, freed[place], closure) for place in own if freed[place])
        into.shocks.append(MoneyShock(*part, percent, swap or None))
    numbered = st.Reference(target.variable.name, numbers=_numbers(target.cells, flows.shape))
    return replace(shock, reference=numbered, values=tuple((1, x) for x in values), select=False, in_money=False)


def _require_a_flow(shock: st.Shock, selector: Selector) -> None:
    variable = selector.variable(shock.reference.name, shock.where)
    if variable.kind is Kind.MONEY:
        raise InputError(f'{shock.where}: {variable.name} is a change in money already. Leave out "in money".')
    if variable.name not in _SHIFTERS:
        raise InputError(
            f"{shock.where}: {variable.name} cannot be shocked in money. Give a percentage, or shock investment by "
            "xinvitot(IND,DST), government demand by xgov(COM,SRC,DST), exports by xexpd(COM,DST), or household "
            "consumption by xhoutot(DST)."
        )


def _percent(where: str, name: str, base: float, amount: float, warnings: list[str]) -> float:
    if base <= 0 or amount > _MOST_TIMES_THE_BASE * base:
        raise InputError(
            f"{where}: {name} is {base:g} in the database, and the model can only scale what is there, up to "
            f"{_MOST_TIMES_THE_BASE:,} times. Check that {amount:g} is in the unit of the national table, or shock "
            "a larger flow of a like kind."
        )
    if amount <= -base:
        raise InputError(
            f"{where}: {name} is only {base:g} in the database, so it cannot fall by {-amount:g}. Give a smaller fall, "
            "in the unit of the national table."
        )
    if amount > base:
        warnings.append(
            f"{where}: {amount:g} is {amount / base:,.1f} times the {base:g} that {name} was. The new spending buys "
            "the same things from the same places as that small flow. Check that this suits, and check the unit."
        )
    return 100 * amount / base


def _for_every_type(regions: Selection, values: Array, closure: Closure) -> tuple[Selection, Array]:
    """The 2021 edition has no shifter of a whole region's consumption."""
    types, size = closure.shape("xhouhtot")
    cells = (np.arange(types)[:, None] * size + regions.cells).ravel()
    return Selection(closure.sets.variables["xhouhtot"], cells, None), np.tile(values, types)


def _swap(shock: st.Shock, target: Selection, closure: Closure) -> list[str]:
    """Fix the components that are still endogenous. Returns what was freed for each, if anything."""
    variable, variables = target.variable, closure.sets.variables
    freed = np.full(target.cells.size, "", object)
    for name in _SHIFTERS[variable.name]:
        if name in variables and variables[name].indices == variable.indices:
            due = ~closure.status(target) & closure.mask(name).flat[target.cells]
            closure.assign(Selection(variables[name], target.cells[due], None), False)
            closure.assign(Selection(variable, target.cells[due], None), True)
            freed[due] = name
    if not closure.status(target).all():
        raise InputError(
            f"{shock.where}: {shock.reference} is endogenous, and has no usual swap in this closure. "
            f"{closure.way_to_fix(shock.reference, target)}"
        )
    return list(freed)


def _swap_of(target: Selection, at: int, freed: str, closure: Closure) -> str:
    variable = target.variable
    sides = (closure.sets.component(name, variable.indices, target.cells[at]) for name in (variable.name, freed))
    return " = ".join(sides)


def _swap_of_all(reference: st.Reference, target: Selection, freed: str) -> str:
    arguments = reference.arguments
    if 0 < len(arguments) < len(target.variable.indices):
        arguments = (st.Argument("HOU", quoted=False), *arguments)
    return f"{st.Reference(target.variable.name, arguments)} = {st.Reference(freed, arguments)}"


def _spelt(reference: st.Reference) -> str:
    numbers = ", ".join(f"{span[0]}-{span[-1]}" for span in reference.numbers)
    return f"{reference} {numbers}".strip()


def _numbers(cells: NDArray[np.intp], shape: tuple[int, ...]) -> tuple[range, ...]:
    """As command files count components."""
    numbers = 1 + np.ravel_multi_index(np.unravel_index(cells, shape), shape, order="F")
    return tuple(range(number, number + 1) for number in numbers)


def _is_fixed(closure: Closure, macro: str) -> bool:
    return bool(closure.mask("NatMacro")[closure.sets.labels["k"].index(macro)])


def _displacement(shock: st.Shock, target: Selection, flows: Array, closure: Closure) -> Iterator[str]:
    name = target.variable.name
    if name not in _TOTALS or not _is_fixed(closure, _TOTALS[name][0]):
        return
    macro, spending, slack = _TOTALS[name]
    remedy = _way_to_free(closure, macro, slack)
    if closure.mask(name)[flows > 0].all():
        raise InputError(f"{shock.where}: the closure fixes national {spending}, and this shocks all of it. {remedy}")
    if macro != "RealHou":  # which is told of any shock in money
        yield f"The closure fixes national {spending}, so the money only displaces {spending} elsewhere. {remedy}"


def _way_to_free(closure: Closure, macro: str, slack: str) -> str:
    if closure.fixed(slack):
        return f'To let it move, free NatMacro("{macro}").'
    return f'To let it move, give --swap "NatMacro({macro}) = {slack}".'


def _limits_of(closure: Closure) -> Iterator[str]:
    """What else a closure settles in advance for someone who asks what new spending brings."""
    variables = closure.sets.variables
    if _is_fixed(closure, "AggEmploy") or closure.is_exogenous("xlab_id") or closure.is_exogenous("xlab_io"):
        yield (
            "The closure fixes national employment, so jobs only move between regions and industries. For jobs that "
            "new spending creates, take --closure short-run."
        )
    if _is_fixed(closure, "RealHou"):
        yield (
            "The closure fixes national consumption, so more household spending in one region only displaces it "
            f"elsewhere. {_way_to_free(closure, 'RealHou', 'houslack')}"
        )
    if any(name in variables and closure.fixed(name) for name in ("shrBoT", "shrBoTnom", "shrBoTnom2")):
        yield "The closure fixes the balance of trade, so households across the nation pay for any new spending."
