"""The register of the model's variables, and their evaluation on demand.

A variable is either an input or has one equation that gives it from other variables. That order has nothing to do
with the closure: the solver finds the inputs that are endogenous, so that the exogenous results meet their shocks.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np

from termwh.cge.algebra import CELLS, ZERO, Change, Terms, dense
from termwh.cge.database import Array
from termwh.cge.edition import Edition

# Any stands for the coefficients, whose class rests on this register.
Equation = Callable[["Values", Any], Change]
GrowthRule = Callable[["Values", Any], tuple[Change, Change] | Terms]


class Kind(Enum):
    """What a variable measures. All are percentage changes, but for the last three."""

    PRICE = auto()  # in local currency
    QUANTITY = auto()
    VALUE = auto()  # a price times a quantity
    FOREIGN_PRICE = auto()
    RATIO = auto()  # a shifter, a technical change, a real wage, a rate of return
    MIXED = auto()  # its rows are of several kinds
    ORDINARY = auto()  # an ordinary change, as in a contribution or a tax rate
    MONEY = auto()  # an ordinary change, in the unit of the database
    INTERNAL = auto()  # a step in the calculation, which users never see


@dataclass(frozen=True)
class Variable:
    name: str
    indices: str
    kind: Kind
    description: str
    equation: Equation | None = None
    flow: str | None = None  # the coefficient whose empty cells make this variable meaningless
    unlisted: bool = False  # a shifter that users' closures do not list, and that starts exogenous in all of them
    rows: tuple[str, ...] = ()  # variables that give each row alone, far more cheaply than the whole
    extra: bool = False  # the classic edition works it out only when wanted, and it never sets the length of a step
    needs: tuple[str, ...] = ()  # optional arrays, without which it does not exist
    brings: tuple[str, ...] = ()  # extra variables to work out with it, such as those whose results so far it reads
    unit: Callable[[Any], Array] | None = None  # a change that weighs like 1%, for when it is fixed

    @property
    def ordinary(self) -> bool:
        return self.kind in (Kind.ORDINARY, Kind.MONEY)


VARIABLES: dict[Edition, dict[str, Variable]] = {edition: {} for edition in Edition}
GROWTH_RULES: dict[str, GrowthRule] = {}


def register(variable: Variable, only: Edition | None = None) -> None:
    """A variable serves both editions, unless its name or its equation clashes."""
    for edition in [only] if only else Edition:
        VARIABLES[edition][variable.name] = variable


def declare(name: str, indices: str, kind: Kind, description: str, only: Edition | None = None, **traits: Any) -> None:
    """Register an input. The traits are fields of Variable."""
    register(Variable(name, indices, kind, description, **traits), only)


def shifter(name: str, indices: str, description: str, kind: Kind = Kind.RATIO, **traits: Any) -> None:
    """Register an input that the classic edition holds at zero unless it is named."""
    declare(name, indices, kind, description, unlisted=True, extra=True, **traits)


def equation(
    indices: str, kind: Kind, flow: str | None = None, *, only: Edition | None = None, name: str = "", **traits: Any
) -> Callable[[Equation], Equation]:
    """Register a function as the equation of the variable it is named after. Its first line describes the variable."""

    def decorate(function: Equation) -> Equation:
        description = (function.__doc__ or "").partition("\n")[0].rstrip(".")
        register(Variable(name or function.__name__, indices, kind, description, function, flow, **traits), only)
        return function

    return decorate


def extra(indices: str, kind: Kind, flow: str | None = None, **traits: Any) -> Callable[[Equation], Equation]:
    """Register the equation of a variable that the classic edition works out only when it is wanted."""
    return equation(indices, kind, flow, extra=True, **traits)


def synonym(name: str, original: str, only: Edition | None = None, **changes: Any) -> None:
    """Register another name for a variable."""
    variable = VARIABLES[only or Edition.CLASSIC][original]
    register(replace(variable, name=name, equation=lambda v, k: getattr(v, original), **changes), only)


def public(edition: Edition) -> dict[str, Variable]:
    """The variables that users can name, by their names in lower case."""
    return {name.casefold(): each for name, each in VARIABLES[edition].items() if each.kind is not Kind.INTERNAL}


def grows(array: str, rule: GrowthRule) -> None:
    """Register the percentage growth of an array of the database, as two terms: for a flow, its price and quantity.

    A large array gives its terms by their indices instead, so that none need be as large as the array.
    """
    GROWTH_RULES[array] = rule


class Values:
    """Every variable as an attribute, calculated when first read. Inputs that are not given are ZERO."""

    def __init__(self, coefficients: Any, given: Mapping[str, Change]) -> None:
        self.__dict__.update(given)
        self._coefficients = coefficients

    def __getattr__(self, name: str) -> Change:
        coefficients = self._coefficients
        variable = coefficients.sets.variables[name]
        value = variable.equation(self, coefficients) if variable.equation else ZERO
        if value is not ZERO and variable.indices != CELLS:
            shape = coefficients.sets.shape(variable.indices)
            if value.shape != shape:
                # The largest, such as tax_power, are read only in the cells with a flow.
                value = np.broadcast_to(value, shape) if len(shape) > 3 else dense(value, shape)
        self.__dict__[name] = value
        return value

    def weighed(self, name: str, target: Change = ZERO) -> Change:
        """How far a variable lies from a target, in a unit that compares with percentage points."""
        unit, gap = self._coefficients.sets.variables[name].unit, getattr(self, name) - target
        return gap / unit(self._coefficients) if unit else gap
