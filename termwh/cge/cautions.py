"""Warnings of shocks that cannot do what their user is likely to expect."""

from collections.abc import Iterator

import numpy as np

from termwh.cge.closure import Closure
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import Array
from termwh.cge.edition import CLASSIC
from termwh.cge.shocks import ShockValues
from termwh.cge.standard_closures import SHIFTERS

# Each of these acts only through a rule that binds where one of its partners is fixed.
_ACTS_THROUGH = {
    "delUnity": ("faccum", "finv4", "delfwage"),
    **dict.fromkeys(("gtrend", "frnorm", "frnorm_id"), ("finv4", "gro", "mratio", "rnorm")),
    **dict.fromkeys(("emptrend", "delfwage_o"), ("delfwage", "delempratio")),
    "flabsup_o": ("flabsupA",),
    "capslack": ("fgret",),
    "labslack": ("flabsup", "flabsupA", "flabsupB"),
}
# The flows of inputs that are reported even where they have none.
_FLOWS = {"atradmar_cs": "margin_routes", "alnd": "land", "acap": "capital", "atot": "output", "aprim": "factors"}
STILL = 1e-9  # of the largest shock: a smaller percentage change is only the solver's rounding


def moves_nothing(shocks: ShockValues, changes: Array, flows: Array) -> bool:
    """Whether there are shocks, and yet no flow changes. A change is the flow times its percentage change."""
    largest = max((float(np.abs(values).max(initial=0)) for values in shocks.values()), default=0)
    return largest > 0 and bool((np.abs(changes) <= STILL * min(largest, 1) * np.abs(flows)).all())


def cautions(closure: Closure, shocks: ShockValues, k: Coefficients) -> Iterator[str]:
    shocked = [name for name, values in shocks.items() if values.any() or not values.size]
    for name in shocked:
        variable = closure.sets.variables[name]
        rules = [rule for rule in _ACTS_THROUGH.get(name, ()) if rule in closure.sets.variables]
        flow = _FLOWS.get(name, variable.flow)
        if flow and not (getattr(k, flow).total(variable.indices) != 0)[shocks[name] != 0].any():
            margins = " A table without margins can be given some by derive_margins." * ("mar" in name)
            yield f"The shock to {name} moves nothing, since the database has no flow in any of its cells.{margins}"
        elif rules and not any(map(closure.fixed, rules)):
            yield f"The shock to {name} moves no flow, since it acts only where {rules[0]} is fixed."
        elif name in ("flab_io", "flab_id", "flab_iod") and not closure.fixed("flab_i"):
            yield f"The shock to {name} moves nothing but flab_i, which absorbs it. Fix flab_i to set real wages."
    for total, parts in SHIFTERS.items():
        if closure.sets.edition is CLASSIC and (moved := [name for name in parts if name in shocked]):
            yield f"In {CLASSIC}, {moved[0]} acts on top of {total}, so the results for {total} leave it out."
    years = float(shocks.get("delUnity", 0))
    if years not in (0, 1):
        yield f"delUnity = {years:g} is not {years:g} years, since nothing compounds. Solve one year at a time."
    if not years and (rules := [name for name in _ACTS_THROUGH["delUnity"] if closure.fixed(name)]):
        yield f"The closure fixes {', '.join(rules)}, but no year passes. For that, add: shock delUnity = 1;"
