"""What one year asks of the model, as plain arrays that can be stored, and sent to another machine."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import numpy as np

from termwh.cge.closure import Closure, Mask
from termwh.cge.edition import OF_2021
from termwh.cge.method import Method
from termwh.cge.sets import Sets
from termwh.cge.shocks import Shocks, ShockValues
from termwh.cge.variables import VARIABLES

Masks = Mapping[str, Mask]  # of the variables whose status is not that of the closure `dynamic`


class Components(NamedTuple):
    variable: str
    positions: list[int]  # in the flattened variable


@dataclass(frozen=True)
class Setup:
    exogenous: Masks
    shocks: ShockValues
    method: Method
    stated: ShockValues = field(default_factory=dict)  # the user's own part of the shocks; never stored
    # For a policy on top of this run: the closure before termwh freed any instrument, and the user's own swaps of a
    # forecast (first) for an instrument.
    inherited: Masks = field(default_factory=dict)
    forecast_swaps: tuple[tuple[Components, Components], ...] = ()

    def bound(self, sets: Sets) -> tuple[Closure, Shocks]:
        ordinary = frozenset(name for name in self.shocks if VARIABLES[OF_2021][name].ordinary)
        stated = self.stated | {name: values for name, values in self.shocks.items() if name == "delUnity"}
        return closure_with(sets, self.exogenous), Shocks(self.shocks, [self.shocks], {}, [], ordinary, stated)

    def to_json(self) -> str:
        arrays = {name: getattr(self, name) for name in ("exogenous", "shocks", "inherited")}
        packed = {kind: {name: _packed(own[name]) for name in sorted(own)} for kind, own in arrays.items()}
        return json.dumps(packed | {"method": asdict(self.method), "forecast_swaps": self.forecast_swaps})

    @classmethod
    def from_json(cls, text: str, sets: Sets) -> "Setup":
        stored = json.loads(text)

        def arrays(kind: str, dtype: type) -> dict[str, Any]:
            shapes = {name: sets.shape(sets.variables[name].indices) for name in stored[kind]}
            return {name: _unpacked(own, shapes[name], dtype) for name, own in stored[kind].items()}

        return cls(
            exogenous=arrays("exogenous", bool),
            shocks=arrays("shocks", float),
            method=Method(**stored["method"] | {"steps": tuple(stored["method"]["steps"])}),
            inherited=arrays("inherited", bool),
            forecast_swaps=tuple((Components(*fixed), Components(*freed)) for fixed, freed in stored["forecast_swaps"]),
        )


def masks_of(closure: Closure) -> dict[str, Mask]:
    standard = Closure(closure.sets, "dynamic")
    return {
        name: np.array(closure.mask(name))
        for name in closure.exogenous | standard.exogenous
        if not (closure.is_exogenous(name) and standard.is_exogenous(name))
        if not np.array_equal(closure.mask(name), standard.mask(name))
    }


def closure_with(sets: Sets, masks: Masks) -> Closure:
    closure = Closure(sets, "dynamic")
    closure.exogenous |= masks
    return closure


def _packed(values: np.ndarray) -> Any:
    """One number if all cells have it; otherwise the cells that are not 0, and their values."""
    flat = np.ravel(values).astype(float)
    if not flat.size or (flat == flat[0]).all():
        return float(flat[0]) if flat.size else 0.0
    return [np.flatnonzero(flat).tolist(), flat[flat != 0].tolist()]


def _unpacked(packed: Any, shape: tuple[int, ...], dtype: type) -> np.ndarray:
    if not isinstance(packed, list):
        return np.full(shape, packed, dtype)
    values: np.ndarray = np.zeros(shape, dtype)
    values.reshape(-1)[packed[0]] = packed[1]
    return values
