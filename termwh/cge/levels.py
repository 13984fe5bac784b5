"""Shocks that are given in levels: `change`, `percent_change` and `final_level`."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from termwh.cge import statements as st
from termwh.cge.database import EXP, GOV, HOU, INV, Array, Database
from termwh.cge.sets import Sets
from termwh.cge.variables import Kind, Variable
from termwh.errors import InputError


def _share(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole != 0)


# The variables whose level the database fixes beyond doubt. A quantity has no unit, and a shifter has no level.
_LEVELS: dict[str, tuple[str, Callable[[Database], Array | None]]] = {
    "nhou": ("the population", lambda data: data.population),
    "tuser": ("1 plus the tax rate", lambda data: 1 + _share(data.tax, data.use)),
    "delPTXRATE": ("production tax over all other costs", lambda data: _share(data.production_tax, data.costs())),
    "delPTX": ("the revenue", lambda data: data.production_tax),
    "delTAXint": ("the revenue", lambda data: data.tax[:, :, :HOU]),
    "delTAXhou": ("the revenue", lambda data: data.flow("tax").final[HOU]),
    "delTAXinv": ("the revenue", lambda data: data.flow("tax").final[INV]),
    "delTAXgov": ("the revenue", lambda data: data.flow("tax").final[GOV]),
    "delTAXexp": ("the revenue", lambda data: data.flow("tax").final[EXP]),
    "delempratio": ("employment over its trend", lambda data: data.employment_ratio),
}


def as_shocks(
    shock: st.Shock, values: Array, variable: Variable, cells: NDArray[np.intp], sets: Sets, notes: list[str]
) -> Array:
    """The values in the variable's own measure: a percentage change, or an ordinary one."""
    if shock.measure in ("shock", "change" if variable.ordinary else "percent_change"):
        return values
    meaning, find = _LEVELS.get(variable.name, ("", None))
    levels = find(sets.database) if find else None
    if variable.kind in (Kind.PRICE, Kind.FOREIGN_PRICE):
        meaning, level = "an index that is 1 when this simulation starts", np.ones(cells.size)
    elif levels is not None:
        level = levels.flat[cells]
    else:
        wanted = "the change: new - old" if variable.ordinary else "the percentage change: 100 × (new / old - 1)"
        raise InputError(
            f"{shock.where}: the database has no level for {variable.name}, which {shock.keyword} needs. Write "
            f"{shock.layer}shock in its place, and give {wanted}."
        )
    notes.append(f"{shock.where}: the level of {variable.name} is taken to be {meaning}.")
    with np.errstate(over="ignore"):  # the caller refuses what is too large
        change = {"change": values, "percent_change": values / 100 * level, "final_level": values - level}[
            shock.measure
        ]
        if variable.ordinary:
            return change
        if (empty := level <= 0).any():
            component = sets.component(variable.name, variable.indices, cells[empty][0])
            raise InputError(
                f"{shock.where}: the level of {component} is {level[empty][0]:g}, so no percentage change gives "
                "another. Leave it out, or use shock."
            )
        return 100 * change / level
