"""The shocks of an experiment as arrays, in the parts that its subtotals need."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from termwh.cge import statements as st
from termwh.cge.closure import Closure
from termwh.cge.database import Array
from termwh.cge.edition import CLASSIC
from termwh.cge.experiment import Experiment
from termwh.cge.levels import as_shocks
from termwh.cge.selection import Selector
from termwh.cge.shock_values import values_of
from termwh.cge.standard_closures import SHIFTERS
from termwh.cge.variables import Kind
from termwh.errors import InputError

ShockValues = dict[str, Array]
LARGEST_SHOCK = 1e9
_LAYERS = ("", "a", "t")  # plain shocks, then those that go on top, then those that take their place
_MOST_FAULTS = 20


@dataclass(frozen=True)
class Shocks:
    """The parts share no component and are solved one by one, so subtotals add up to the total exactly."""

    total: ShockValues
    parts: list[ShockValues]
    subtotals: dict[str, list[int]]  # the parts in each
    notes: list[str]
    ordinary: frozenset[str]  # the shocked variables that are ordinary changes
    stated: ShockValues  # those that the user wrote, apart from any that a trend or a baseline adds

    def rates(self, shocks: ShockValues, time: float) -> ShockValues:
        """The current rates of change, as each shocked level moves along a straight line."""
        return {
            name: shock if name in self.ordinary else shock / (1 + time / 100 * shock) for name, shock in shocks.items()
        }


def build_shocks(
    experiment: Experiment, selector: Selector, closure: Closure, beneath: ShockValues | None = None
) -> Shocks:
    """`beneath` holds shocks that apply unless a statement replaces them. An ashock adds to them."""
    beneath = beneath or {}
    total = {name: np.array(values, order="C") for name, values in beneath.items()}  # else NaN until shocked
    faults: list[str] = []
    notes = list(selector.notes)
    # The last layer that each component was shocked in.
    layers = {name: np.full(values.size, -1, np.int8) for name, values in total.items()}
    shocks = [statement for statement in experiment.statements if isinstance(statement, st.Shock)]
    for shock in sorted(shocks, key=lambda shock: _LAYERS.index(shock.layer)):
        try:
            _add(shock, total, layers, selector, closure, notes)
        except InputError as error:
            faults += error.faults
            if len(faults) >= _MOST_FAULTS:
                break
    faults += _levels_out_of_reach(shocks, total, closure)
    notes = list(dict.fromkeys(notes))
    if faults:
        raise InputError(*faults)
    total = {name: np.where(np.isnan(values), 0.0, values) for name, values in total.items()}
    if not any(values.any() for values in total.values()):
        notes.append("Nothing is shocked, so every result is zero.")
    ordinary = frozenset(name for name in total if selector.sets.variables[name].ordinary)
    stated = total | {name: total[name] - values for name, values in beneath.items()}
    subtotals = [statement for statement in experiment.statements if isinstance(statement, st.Subtotal)]
    if not subtotals:
        return Shocks(total, [total], {}, notes, ordinary, stated)
    parts = _partition(total, subtotals, selector, closure)
    if () in parts:
        notes.append("Some shocks are in no subtotal, so the subtotals do not add up to the total.")
    members = {s.title: [at for at, titles in enumerate(parts) if s.title in titles] for s in subtotals}
    return Shocks(total, list(parts.values()), members, notes, ordinary, stated)


def refuse_money(shock: st.Shock) -> None:
    """A single simulation has turned its money into percentages by now. A run over years cannot."""
    if shock.in_money:
        raise InputError(
            f"{shock.where}: a run over years takes no shock in money, since its shocks are growth from one year to "
            "the next. Give a percentage, with the swap that it needs, as docs/dynamics.md shows. A single simulation "
            "prints both for a sum of money."
        )


def _levels_out_of_reach(shocks: list[st.Shock], total: ShockValues, closure: Closure) -> list[str]:
    """In the classic edition tuser is only a part of the power of tax, so it sets a level only if no other moves."""
    others = [name for name in SHIFTERS["tuser"] if name in total or not closure.is_exogenous(name)]
    return [
        f"{shock.where}: {shock.keyword} cannot set the level of tuser, since {others[0]} changes the same tax. Give "
        f"the whole change through tuser, or write shock in place of {shock.keyword}."
        for shock in shocks
        if others and closure.sets.edition is CLASSIC and shock.reference.name.casefold() == "tuser"
        if shock.measure in ("change", "final_level")
    ]


def _add(
    shock: st.Shock,
    total: ShockValues,
    layers: dict[str, NDArray[np.int8]],
    selector: Selector,
    closure: Closure,
    notes: list[str],
) -> None:
    where, reference = shock.where, shock.reference
    refuse_money(shock)
    selection = selector.select(reference, where)
    variable = selection.variable

    def component(cells: NDArray[np.intp]) -> str:
        return selector.sets.component(variable.name, variable.indices, int(cells[0]))

    exogenous = closure.status(selection)
    if not exogenous.all():
        if reference.arguments or reference.numbers or not exogenous.any():
            culprit = component(selection.cells[~exogenous]) if exogenous.any() else reference
            advice = closure.way_to_fix(reference, selection)
            raise InputError(f"{where}: {culprit} is endogenous, so it cannot be shocked. {advice}")
        notes.append(f"{where}: only the {exogenous.sum()} exogenous components of {variable.name} are shocked.")
    cells = selection.cells[exogenous]
    values = as_shocks(shock, values_of(shock, selection, exogenous, selector), variable, cells, selector.sets, notes)
    notes += selector.namesakes(reference, selection)
    if variable.name not in total:
        total[variable.name] = np.full(closure.shape(variable.name), np.nan)
        layers[variable.name] = np.full(total[variable.name].size, -1, np.int8)
    shocked, layer, earlier = total[variable.name].reshape(-1), _LAYERS.index(shock.layer), layers[variable.name][cells]
    if shock.layer != "a" and (bad := earlier >= min(layer, 1)).any():
        raise InputError(
            f"{where}: {component(cells[bad])} is shocked twice. Keep one of the shocks"
            + (", since a total leaves no room for another." if layer else ", or write ashock for one to add them.")
        )
    if shock.layer == "a":
        below = np.nan_to_num(shocked[cells])
        if not variable.ordinary and (both := (earlier >= 0) & (below != 0) & (values != 0)).any():
            notes.append(
                f"{where}: {shock.keyword} adds percentages and does not compound them, so {component(cells[both])} "
                f"changes by {(below + values)[both][0]:g}%. For another total, use tshock."
            )
        values = below + values
    largest = LARGEST_SHOCK**2 if variable.kind is Kind.MONEY else LARGEST_SHOCK
    if (bad := ~(np.abs(values) <= largest)).any():
        raise InputError(
            f"{where}: the shock to {component(cells[bad])} is {values[bad][0]:g}. Give a moderate number."
        )
    if not variable.ordinary and (bad := values <= -100).any():
        raise InputError(
            f"{where}: a shock of {values[bad][0]:g}% takes {component(cells[bad])} to zero or below. "
            "A percentage shock must be above -100."
        )
    shocked[cells], layers[variable.name][cells] = values, layer


def _partition(
    total: ShockValues, subtotals: list[st.Subtotal], selector: Selector, closure: Closure
) -> dict[tuple[str, ...], ShockValues]:
    """Group the shocked components by the titles of the subtotals that hold them."""
    parts: dict[tuple[str, ...], ShockValues] = {(): total}
    titles = set()
    for subtotal in subtotals:
        if subtotal.title in titles:
            raise InputError(f'{subtotal.where}: there is already a subtotal "{subtotal.title}". Give it another name.')
        titles.add(subtotal.title)
        inside = {name: np.zeros(values.shape, bool) for name, values in total.items()}
        for reference in subtotal.references:
            selection = selector.select(reference, subtotal.where)
            if selection.cells.size and not closure.status(selection).any():
                raise InputError(f"{subtotal.where}: {reference} is endogenous. A subtotal lists shocked variables.")
            if selection.variable.name in inside:
                inside[selection.variable.name].reshape(-1)[selection.cells] = True
        split = {}
        for key, part in parts.items():
            for new_key, keep in (((*key, subtotal.title), True), (key, False)):
                piece = {name: np.where(inside[name] == keep, values, 0.0) for name, values in part.items()}
                if piece := {name: values for name, values in piece.items() if values.any()}:
                    split[new_key] = piece
        parts = split
    return parts
