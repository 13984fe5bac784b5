"""Which components of which variables are exogenous."""

from math import prod

import numpy as np
from numpy.typing import NDArray

from termwh.cge import statements as st
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.experiment import Experiment
from termwh.cge.selection import Selection, Selector
from termwh.cge.sets import Sets
from termwh.cge.standard_closures import BASE_OF_2021, OFTEN_LEFT_OUT, PARTNERS, SHIFTERS, STANDARD, Standard
from termwh.cge.variables import public
from termwh.errors import InputError, some_of

Mask = NDArray[np.bool_]


class Closure:
    """A named closure, or the unlisted shifters alone. Most endogenous variables have no entry in `exogenous`."""

    def __init__(self, sets: Sets, name: str | None) -> None:
        self.sets = sets
        self.notes: list[str] = []
        self.exogenous: dict[str, Mask] = {}
        standard = STANDARD[sets.edition][name] if name else Standard(())
        listed = BASE_OF_2021 if sets.edition is OF_2021 else ()
        self.fix(*(each.name for each in sets.variables.values() if each.unlisted and each.name not in listed))
        self.fix(*standard.variables)
        if standard.macros:
            self.exogenous["NatMacro"] = np.isin(sets.labels["k"], standard.macros)

    def shape(self, name: str) -> tuple[int, ...]:
        return self.sets.shape(self.sets.variables[name].indices)

    def mask(self, name: str) -> Mask:
        """Read only. That of a variable with one status throughout takes no memory, however large."""
        return self.exogenous[name] if name in self.exogenous else np.broadcast_to(False, self.shape(name))

    def fixed(self, name: str) -> int:
        """How many components are exogenous."""
        mask = self.mask(name)
        return int(np.count_nonzero(mask)) if any(mask.strides) or not mask.size else mask.size * int(mask.flat[0])

    def is_exogenous(self, name: str) -> bool:
        """Whether every component is."""
        return name in self.exogenous and self.fixed(name) == self.exogenous[name].size

    def status(self, selection: Selection) -> Mask:
        return self.mask(selection.variable.name).flat[selection.cells]

    def fix(self, *names: str) -> None:
        self.exogenous |= {name: np.broadcast_to(True, self.shape(name)) for name in names}

    def assign(self, selection: Selection, exogenous: bool) -> None:
        name = selection.variable.name
        self.exogenous[name] = np.array(self.mask(name), order="C")
        self.exogenous[name].reshape(-1)[selection.cells] = exogenous

    def count(self) -> int:
        return sum(map(self.fixed, self.exogenous))

    def equals(self, other: "Closure") -> bool:
        return self._differences_from(other) == ([], [])

    def standard_name(self) -> str | None:
        """The named closure that this one equals."""
        return next((name for name in STANDARD[self.sets.edition] if self._differences(name) == ([], [])), None)

    def departures(self) -> str:
        """A sentence on how this closure differs from the nearest standard one."""
        differences = {name: self._differences(name) for name in STANDARD[self.sets.edition]}
        name = min(differences, key=lambda name: sum(map(len, differences[name])))
        fixed, freed = differences[name]
        clauses = [f"{verb} {some_of(names)}" for verb, names in (("fixes", fixed), ("frees", freed)) if names]
        return f"Compared with {name}, it {' and '.join(clauses)}." if clauses else f"It is the {name} closure."

    def way_to_fix(self, reference: st.Reference, selection: Selection) -> str:
        """Advice on an endogenous selection that a user wants to shock."""
        variable, variables = selection.variable, self.sets.variables
        if self.sets.edition is OF_2021 and variable.name in SHIFTERS:
            return f"In {OF_2021} it is a sum: shock one of {', '.join(SHIFTERS[variable.name])} in its place."
        partners = [
            st.Reference(name, reference.arguments)
            for group in PARTNERS
            for name in group
            if variable.name in group and name in variables and variables[name].indices == variable.indices
            if self.mask(name).flat[selection.cells].all() and not reference.numbers
        ]
        advice = "Swap it to make it exogenous" + (f": swap {reference} = {partners[0]};" if partners else ".")
        if "faccum" in variables and self.fixed("faccum"):  # another closure would stop capital from accumulating
            return advice
        for name in STANDARD[self.sets.edition]:
            if name != "dynamic" and Closure(self.sets, name).status(selection).all():
                return f"{advice} Or take --closure {name}, which fixes it."
        return advice

    def _differences(self, name: str) -> tuple[list[str], list[str]]:
        return self._differences_from(Closure(self.sets, name))

    def _differences_from(self, standard: "Closure") -> tuple[list[str], list[str]]:
        """What this closure fixes and the other frees, and the reverse."""
        fixed: list[str] = []
        freed: list[str] = []
        for variable in self.exogenous | standard.exogenous:
            if self.is_exogenous(variable) and standard.is_exogenous(variable):
                continue
            ours, theirs, indices = self.mask(variable), standard.mask(variable), self.sets.variables[variable].indices
            for names, cells in ((fixed, np.flatnonzero(ours > theirs)), (freed, np.flatnonzero(theirs > ours))):
                if cells.size > 3:
                    names.append(f"{variable} ({cells.size} components)")
                else:
                    names += [self.sets.component(variable, indices, cell) for cell in cells]
        return fixed, freed


def build_closure(experiment: Experiment, selector: Selector, start: Closure | None = None) -> Closure:
    """Apply the experiment's closure statements in order, to `start` if that is given, and check the count."""
    sets = selector.sets
    if experiment.closure and experiment.closure not in STANDARD[sets.edition]:
        raise InputError(f"{experiment.name}: the closure {experiment.closure} is for model = {OF_2021}.")
    closure = start or Closure(sets, experiment.closure)
    listed_endogenous = Closure(sets, None)  # its marks are the components that were declared endogenous
    listed_endogenous.exogenous.clear()
    where = experiment.name
    for statement in experiment.statements:
        if isinstance(statement, st.Status):
            for reference in statement.references:
                if statement.exogenous and not (reference.arguments or reference.numbers):
                    name = selector.variable(reference.name, statement.where).name
                    closure.fix(name)
                    listed_endogenous.exogenous.pop(name, None)
                    continue
                selection = selector.select(reference, statement.where)
                closure.assign(selection, statement.exogenous)
                listed_endogenous.assign(selection, not statement.exogenous)
        elif isinstance(statement, st.Rest):
            if statement.exogenous:
                _fix_the_rest(closure, listed_endogenous)
        elif isinstance(statement, st.Swap):
            _swap(closure, statement, selector)
            continue
        else:
            continue
        where = statement.where
    needed = Closure(sets, "long-run").count()
    if sets.edition is OF_2021 and closure.count() < needed:
        _fix_what_is_left_out(closure, experiment, needed)
    if surplus := closure.count() - needed:
        amount, remedy = ("many", "endogenous") if surplus > 0 else ("few", "exogenous")
        unlisted = Closure(sets, None).exogenous
        hidden = sum(prod(closure.shape(name)) for name in unlisted if sets.variables[name].extra)
        raise InputError(
            f"{where}: the closure has {abs(surplus)} too {amount} exogenous components ({closure.count() - hidden}, "
            f"where the model needs {needed - hidden}). {closure.departures()} Make {abs(surplus)} more {remedy}."
        )
    return closure


def _fix_the_rest(closure: Closure, listed_endogenous: Closure) -> None:
    """A list for the classic edition need not know its extra results."""
    for variable in public(closure.sets.edition).values():
        if not (closure.sets.edition is CLASSIC and variable.extra and variable.equation):
            closure.exogenous[variable.name] = np.array(~listed_endogenous.mask(variable.name))


def _fix_what_is_left_out(closure: Closure, experiment: Experiment, needed: int) -> None:
    """Complete a list that is older than its model, if the shifters that it never names are just what it lacks."""
    closing = [each for each in experiment.statements if isinstance(each, st.Status | st.Swap)]
    named = {reference.name.casefold() for statement in closing for reference in st.references_of(statement)}
    if closure.is_exogenous("alab_o"):
        named.add("blab")
    left_out = [name for name in OFTEN_LEFT_OUT if name.casefold() not in named and not closure.fixed(name)]
    if closure.count() + sum(prod(closure.shape(name)) for name in left_out) == needed:
        closure.fix(*left_out)
        closure.notes.append(f"The closure leaves out {', '.join(left_out)}, which are taken to be exogenous.")


def _swap(closure: Closure, swap: st.Swap, selector: Selector) -> None:
    left, right = (selector.select(side, swap.where) for side in (swap.left, swap.right))
    if left.cells.size != right.cells.size:
        raise InputError(
            f"{swap.where}: {swap.left} has {left.cells.size} components and {swap.right} has {right.cells.size}, "
            f"a difference of {abs(left.cells.size - right.cells.size)}. A swap needs the same number on each side."
        )
    for reference, selection in ((swap.left, left), (swap.right, right)):
        if (status := closure.status(selection)).any() and not status.all():
            raise InputError(f"{swap.where}: {reference} is partly exogenous. Name the components to swap.")
    left_exogenous = bool(closure.status(left).all())
    if left.cells.size and left_exogenous == closure.status(right).all():
        both = "exogenous" if left_exogenous else "endogenous"
        raise InputError(f"{swap.where}: {swap.left} and {swap.right} are both {both} here. A swap needs one of each.")
    closure.assign(left, not left_exogenous)
    closure.assign(right, left_exogenous)
