"""Solve one year from the last year's data, and check that the new data balances."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from termwh.cge.balance import worst_gap
from termwh.cge.database import Database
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
    gap, condition = worst_gap(solution.updated)  # loading each year for the SQL would take longer than solving
    if not gap <= question.tolerance:
        raise SolveError(
            f"{question.title}: the new data does not balance. The condition {condition} fails by {gap:.2g} of its "
            "total, as when a flow has all but vanished. Use smaller shocks, or end the run a year earlier."
        )
    return YearAnswer(solution, gap)
