"""The fits of regional purchases and value added as DuckDB functions. A list of numbers is in the order of regions."""

from typing import Any

import numpy as np

from termwh.kernels.leaning import Purchases, fit_purchases
from termwh.kernels.value_added import fit_value_added
from termwh.udfs.trade import Vectors

CELLS = "struct(good integer, haul integer, plan integer, basic double, paid double)[]"
GOODS = "struct(good integer, leaning double[], supply double[], most_net_trade double)[]"
HAULS = "struct(haul integer, good integer, weights double[])[]"
PLANS = "struct(plan integer, buyer integer, reach double, shares double[])[]"
FACTORS = "struct(goods struct(good integer, factors double[])[], buyers struct(buyer integer, factors double[])[])"
INDUSTRIES = "struct(industry varchar, start double[], least double[], most double[], wanted double[])[]"
FITTED = "struct(industry varchar, fitted double[])[]"


def leaning_factors(cells: Vectors, goods: Vectors, hauls: Vectors | None, plans: Vectors) -> dict[str, Any]:
    """The factors of each good and buyer. The lists are sorted by number; a cell of haul 0 is the good itself."""
    good_ids, leaning, supply, most_net_trade = map(np.array, goods)
    haul_ids, hauled, weights = hauls or (np.zeros(0, int), np.zeros(0, int), [])
    plan_ids, buyer_of_plan, reach, shares = map(np.array, plans)
    buyer_ids, first_plan, buyers = np.unique(buyer_of_plan, return_index=True, return_inverse=True)
    # A final user's plans are mostly the same row, and are fitted as one.
    alike = np.column_stack([buyers, np.log(np.maximum(shares, 1e-300)).round(11)])
    _, distinct, plan_of = np.unique(alike, axis=0, return_index=True, return_inverse=True)

    good, haul, plan, basic, paid = cells
    line = np.where(haul > 0, len(good_ids) + np.searchsorted(haul_ids, haul), np.searchsorted(good_ids, good))
    values = np.zeros((2, len(good_ids) + len(haul_ids), len(distinct)))
    for matrix, amounts in zip(values, (basic, paid), strict=True):
        np.add.at(matrix, (line, plan_of.ravel()[np.searchsorted(plan_ids, plan)]), amounts)
    purchases = Purchases(
        values[0, : len(good_ids)],
        values[1],
        np.searchsorted(good_ids, np.concatenate([good_ids, hauled])),
        np.vstack([np.ones(leaning.shape), *weights]),
        shares[distinct],
        buyers[distinct],
        reach[first_plan],
    )
    good_factors, buyer_factors = fit_purchases(purchases, leaning, supply, most_net_trade)
    return {
        "goods": {"good": good_ids, "factors": good_factors},
        "buyers": {"buyer": buyer_ids, "factors": buyer_factors},
    }


def fitted_value_added(industries: Vectors) -> dict[str, Any]:
    """The value added of industries whose sum is wanted in each region."""
    start, least, most, wanted = map(np.array, industries[1:])
    return {"industry": industries[0], "fitted": fit_value_added(start, least, most, wanted.sum(axis=0))}
