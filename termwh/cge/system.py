"""The model's linear system under one closure, as an operator. Its matrix is never assembled."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from termwh.cge.algebra import ZERO, Change
from termwh.cge.closure import Closure
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import Array
from termwh.cge.variables import Kind, Values, Variable
from termwh.progress.recall import stop_if_recalled

# These stay unknown in every closure; fixing one adds a condition. The preconditioner is built around them.
ALWAYS_UNKNOWN = ("pdom", "xtot")
EQUILIBRIUM = ("market_gap", "profit_gap")


@dataclass(frozen=True)
class Block:
    """Some components of one variable, and their place in a vector."""

    name: str
    shape: tuple[int, ...]
    cells: NDArray[np.intp]  # positions in the flattened variable
    span: slice
    whole: bool

    def take(self, values: Array) -> Array:
        return values.reshape(-1) if self.whole else values.reshape(-1)[self.cells]


def _blocks(masks: Mapping[str, NDArray[np.bool_]]) -> list[Block]:
    blocks, start = [], 0
    for name, mask in masks.items():
        if mask.any():
            cells = np.flatnonzero(mask)
            blocks.append(Block(name, mask.shape, cells, slice(start, start + cells.size), cells.size == mask.size))
            start += cells.size
    return blocks


def _by_rows(variables: Mapping[str, Variable], arrays: Mapping[str, NDArray]) -> dict[str, NDArray]:
    """Split the variables whose rows are cheaper to calculate alone."""
    split: dict[str, NDArray] = {}
    for name, values in arrays.items():
        rows = variables[name].rows
        split |= {row: values[at, ...] for at, row in enumerate(rows)} if rows else {name: values}
    return split


class System:
    """The unknowns are the endogenous inputs. The conditions are equilibrium and the other exogenous variables."""

    def __init__(self, closure: Closure) -> None:
        self.variables = variables = closure.sets.variables
        self._given = [name for name, each in variables.items() if each.equation is None and name not in ALWAYS_UNKNOWN]
        everywhere = {name: np.ones(closure.shape(name), bool) for name in ALWAYS_UNKNOWN + EQUILIBRIUM}
        free = {name: ~closure.mask(name) for name in self._given if not closure.is_exogenous(name)}
        fixed = {name: mask for name, mask in closure.exogenous.items() if name not in self._given}
        self.unknowns = _blocks({name: everywhere[name] for name in ALWAYS_UNKNOWN} | free)
        self.conditions = _blocks({name: everywhere[name] for name in EQUILIBRIUM} | _by_rows(variables, fixed))
        self.size = self.unknowns[-1].span.stop
        self.applications = 0

    def values(self, k: Coefficients, unknown: Array | None, shocks: Mapping[str, Array]) -> Values:
        given: dict[str, Change] = {name: shock for name, shock in shocks.items() if name in self._given}
        if unknown is not None:
            for block in self.unknowns:
                if block.whole:
                    given[block.name] = unknown[block.span].reshape(block.shape)
                else:
                    full = np.array(given[block.name]) if block.name in given else np.zeros(block.shape)
                    full.reshape(-1)[block.cells] = unknown[block.span]
                    given[block.name] = full
        return Values(k, given)

    def gaps(self, values: Values, shocks: Mapping[str, Array]) -> Array:
        """By how much each condition is missed."""
        stop_if_recalled()
        self.applications += 1
        targets = _by_rows(self.variables, shocks)
        gaps = np.empty(self.size)
        for block in self.conditions:
            gap = values.weighed(block.name, targets.get(block.name, ZERO))
            gaps[block.span] = 0.0 if gap is ZERO else block.take(gap)
        return gaps

    def devalued(self, shocks: Mapping[str, Array]) -> Array | None:
        """A first guess, where the exchange rate is shocked: the prices follow it."""
        if "phi" not in shocks:
            return None
        unknown = np.zeros(self.size)
        for block in self.unknowns:
            unknown[block.span] = shocks["phi"] * (self.variables[block.name].kind is Kind.PRICE)
        return unknown

    def apply(self, k: Coefficients, unknown: Array) -> Array:
        return self.gaps(self.values(k, unknown, {}), {})
