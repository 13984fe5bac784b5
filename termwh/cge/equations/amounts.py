"""Results in money: what there was before a simulation, and by how much it changes at the prices of that time."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from termwh.cge.algebra import ratio
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import Array, Database
from termwh.cge.sets import Sets


class Amount(NamedTuple):
    measure: str
    indices: str
    base: Array
    change: Array


# Each real measure: the quantity that moves it, the flow that values that quantity, and the indices that are kept.
REAL_MEASURES = {
    "real_gdp": ("xgdpexp", "gdp", "d"),
    "real_consumption": ("xhoutot", "consumption", "d"),
    "real_investment": ("xinvitot", "investment", "id"),
    "real_government": ("xgov", "government", "d"),
    "real_exports": ("xexp", "exports", "d"),
    "output": ("xtot", "output", "id"),
    "labour_input": ("xlab_o", "wages", "id"),
}
QUANTITIES = tuple(variable for variable, _, _ in REAL_MEASURES.values())
FOR_WELFARE_AND_TAXES = ("phou", "whouhtot", "nhou", "pgdpexp")


def amounts_of(data: Database, results: Mapping[str, Array], updated: Database | None) -> list[Amount]:
    """`results` are percentage changes. Without `updated` there are only the real measures that they cover."""
    sets = Sets(data)
    k = Coefficients(data, sets, {})
    amounts = []
    for measure, (variable, flow, kept) in REAL_MEASURES.items():
        if variable in results:
            indices = sets.variables[variable].indices
            base = getattr(k, flow).total(indices)
            summed = (np.einsum(f"{indices}->{kept}", own) for own in (base, base * results[variable] / 100))
            amounts.append(Amount(measure, kept, *summed))
    if updated is None:
        return amounts
    deflator = 1 + results["pgdpexp"] / 100
    before, after = _revenue(data), _revenue(updated)
    return [
        *amounts,
        Amount("tax_revenue", "d", before, after / deflator - before),
        Amount("nominal_tax_revenue", "d", before, after - before),
        Amount("equivalent_variation", "hd", k.spending.values, _equivalent_variation(k, results)),
    ]


def _revenue(data: Database) -> Array:
    return data.flow("tax").total("d") + data.production_tax.sum(axis=0)


def _equivalent_variation(k: Coefficients, results: Mapping[str, Array]) -> Array:
    """The sum that would, at the old prices, do as much for the old number of households with their old tastes.

    In the linear expenditure system, utility is spending above subsistence over a geometric mean of prices, which is
    weighted by that spending.
    """
    prices, spending, households = (1 + results[name] / 100 for name in ("phou", "whouhtot", "nhou"))
    luxuries = k.luxuries.total("hd")
    left = k.spending.values * spending / households - np.einsum("chd,cd->hd", k.subsistence.values, prices)
    with np.errstate(invalid="ignore", divide="ignore"):  # one linear step can take a price below 0: then it is NaN
        logs = np.where(k.luxuries.values != 0, np.log(prices)[:, None], 0.0)
    return left / np.exp(ratio((k.luxuries.values * logs).sum(axis=0), luxuries)) - luxuries
