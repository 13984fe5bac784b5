"""What an edition or a closure needs of the database as a simulation opens."""

from collections.abc import Iterator

import numpy as np

from termwh.cge.algebra import ratio
from termwh.cge.binding import is_of_2021
from termwh.cge.capital import USUAL_SENSITIVITY, Capital
from termwh.cge.closure import Closure
from termwh.cge.database import HOU, Database
from termwh.cge.edition import OF_2021
from termwh.cge.variables import Variable
from termwh.errors import InputError, some_of
from termwh.schema.arrays import ARRAYS

NOTABLE_GAP = 0.001
LEAST_SHARE_OF_TREND = 1 / 3


def check_opening(closure: Closure) -> tuple[list[str], list[str]]:
    """Refuse data that cannot serve. Return notes on the rest, and warnings."""
    data = closure.sets.database
    for name in closure.exogenous:
        if closure.fixed(name):
            require_arrays(data, closure.sets.variables[name])
    warnings = list(_check_investment_rule(data, closure)) if closure.fixed("finv4") else []
    if closure.sets.edition is not OF_2021:
        return [], warnings
    if is_of_2021(data) and (data.export_elasticity < 0).any():
        raise InputError(
            f"{data.cell('export_elasticity', int(data.export_elasticity.argmin()))} is "
            f"{data.export_elasticity.min():g}. In {OF_2021}, header P018 holds the elasticity without its minus sign."
        )
    return list(_check_expenditure_elasticities(data)), warnings


def lacking(data: Database, variable: Variable) -> list[str]:
    """The headers that a variable needs and the database lacks."""
    return [array.header for array in ARRAYS if array.name in variable.needs and getattr(data, array.name) is None]


def require_arrays(data: Database, variable: Variable) -> None:
    if headers := lacking(data, variable):
        raise InputError(
            f"{variable.name} links one year to the next, and needs the headers {', '.join(headers)}, which the "
            "database lacks, or has over other sets. Add them to its HAR file as docs/har-files.md describes, or use "
            "the closure dynamic, for which `termwh simulate` works them out."
        )


def _check_investment_rule(data: Database, closure: Closure) -> Iterator[str]:
    capital = Capital(data)
    binds = closure.mask("finv4") & capital.has_rule
    least = {"investment_ceiling": 1, "investment_trend": 0, "normal_return": 0, "investment_sensitivity": 0}
    for name, bound in least.items():
        if (values := getattr(data, name)) is not None and (wrong := np.flatnonzero(binds & (values <= bound))).size:
            raise InputError(
                f"{data.cell(name, int(wrong[0]))} is {values.flat[wrong[0]]:g}. The rule for investment needs it to "
                f"be above {bound}. Correct it in the database."
            )
    if data.investment_sensitivity is None:
        yield f"The database has no ALFA by industry and region, so it is taken to be {USUAL_SENSITIVITY:g}."
    invested = data.flow("investment").total("id")[binds].sum()
    on_trend = (data.investment_trend * data.capital_stock)[binds].sum()
    if invested < LEAST_SHARE_OF_TREND * on_trend:
        yield (
            f"Investment is only {invested / on_trend:.1%} of its trend, TFRO times STOC, so capital will shrink. "
            "Check that STOC is in the unit of the other flows, and that TFRO is a fraction."
        )
    if (cells := np.flatnonzero(binds & capital.is_at_ceiling)).size:
        yield (
            f"Investment is at or above its ceiling, QRAT times TFRO times the stock, in "
            f"{some_of(data.cell('capital_stock', int(cell)) for cell in cells)}. There it falls as the expected "
            "return rises. Raise the stock or the ceiling."
        )


def _check_expenditure_elasticities(data: Database) -> Iterator[str]:
    budget = data.purchases(HOU).sum(axis=1)
    means = ratio((budget * data.expenditure_elasticity).sum(axis=0), budget.sum(axis=0), empty=1.0)
    worst = int(np.abs(means - 1).argmax())
    if abs(means[worst] - 1) > NOTABLE_GAP:
        yield (
            f"The expenditure elasticities of {data.regions[worst]} average {means[worst]:.3f} over its budget, "
            "where they should average 1. They are used as they are."
        )
