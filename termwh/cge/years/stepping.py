"""Solve one year from the last year's data, and check that the new data balances."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from termwh.cge.algebra import ratio
from termwh.cge.database import HOU, INV, Array, Database
from termwh.cge.edition import OF_2021
from termwh.cge.experience import Experience
from termwh.cge.sets import Sets
from termwh.cge.solution import Solution, solve_bound
from termwh.cge.years.setup import Setup
from termwh.errors import InputError, SolveError


@dataclass(frozen=True)
class YearQuestion:
    title: str  # names the run and the year in an error
    database: Database
    setup: Setup
    reported: tuple[str, ...]
    experience: Experience
    tolerance: float  # of the balance
    doubts: Sequence[str] = ()  # likely causes, should the year have no solution


class YearAnswer(NamedTuple):
    solution: Solution
    worst_gap: float


def solve_year(question: YearQuestion) -> YearAnswer:
    closure, shocks = question.setup.bound(Sets(question.database, OF_2021))
    try:
        solution = solve_bound(closure, shocks, question.setup.method, question.reported, question.experience)
    except (SolveError, InputError) as error:
        raise type(error)(" ".join([f"{question.title}: {error}", *question.doubts])) from None
    gap, condition = max(_gaps(solution.updated))
    if not gap <= question.tolerance:
        raise SolveError(
            f"{question.title}: the new data does not balance. The condition {condition} fails by {gap:.2g} of its "
            "total, as when a flow has all but vanished. Use smaller shocks, or end the run a year earlier."
        )
    return YearAnswer(solution, gap)


def _gaps(data: Database) -> Iterator[tuple[float, str]]:
    """The identities of sql/checks/audit. Loading every year's flows for that SQL would take longer than solving."""
    purchases = data.use + data.tax
    inputs = purchases[:, :, :HOU].sum(axis=(0, 1)) + data.labour.sum(axis=1) + data.capital + data.land
    final = purchases[:, :, HOU:].sum(axis=1)
    sales = data.trade[:, 0].sum(axis=2)
    sales[[data.commodities.index(margin) for margin in data.margins]] += data.margin_supply.sum(axis=(1, 2))
    delivered = data.trade.sum(axis=2) + data.trade_margins.sum(axis=(2, 3))
    yield _gap(inputs + data.production_tax - data.stocks, data.make.sum(axis=0), inputs), "industry_costs"
    yield _gap(data.use.sum(axis=2), delivered), "delivered_use"
    yield _gap(data.make.sum(axis=1), sales), "commodity_sales"
    yield _gap(data.trade_margins.sum(axis=(0, 1)), data.margin_supply.sum(axis=3)), "margin_routes"
    yield _gap(data.investment.sum(axis=1), final[:, INV]), "investment"
    if data.household_purchases is not None:
        yield _gap(data.household_purchases.sum(axis=1), final[:, HOU]), "household_purchases"


def _gap(left: Array, right: Array, scale: Array | float = 0.0) -> float:
    gaps = ratio(np.abs(left - right), np.maximum(np.maximum(np.abs(left), np.abs(right)), np.abs(scale)))
    return float(np.nan_to_num(gaps, nan=np.inf).max(initial=0))
