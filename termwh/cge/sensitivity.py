"""An experiment solved again with other elasticities, and the mean and spread of its results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from termwh.cge import statements as st
from termwh.cge.database import Array, Database
from termwh.cge.edition import CLASSIC, Edition
from termwh.cge.equations.amounts import Amount, amounts_of
from termwh.cge.experiment import Experiment
from termwh.cge.sets import Sets
from termwh.cge.solution import solve
from termwh.cge.variation import Range, database_at
from termwh.errors import SolveError, some_of


@dataclass(frozen=True)
class SolvedPoint:
    """What comes back from one point. The updated flows stay where they were solved."""

    results: dict[str, Array]
    amounts: list[Amount]
    warnings: tuple[str, ...]


class Spread:
    """Weighted moments of each result. They are summed as distances from the centre, which keeps their digits."""

    def __init__(self, central: Mapping[str, Array]) -> None:
        self._names = tuple(central)
        self.central = self._joined(central)
        self._first, self._second = np.zeros_like(self.central), np.zeros_like(self.central)
        self.lowest, self.highest = self.central.copy(), self.central.copy()

    def add(self, weight: float, results: Mapping[str, Array]) -> None:
        values = self._joined(results)
        self._first += weight * (values - self.central)
        self._second += weight * (values - self.central) ** 2
        self.lowest, self.highest = np.minimum(self.lowest, values), np.maximum(self.highest, values)

    @property
    def mean(self) -> Array:
        return self.central + self._first

    @property
    def standard_deviation(self) -> Array:
        return np.sqrt(np.maximum(self._second - self._first**2, 0))

    def _joined(self, results: Mapping[str, Array]) -> Array:
        return np.concatenate([np.ravel(results[name]) for name in self._names])


def for_points(experiment: Experiment, edition: Edition, reported: Iterable[str]) -> Experiment:
    """With the edition and the results of the central solution, and without the cost of subtotals."""
    statements = tuple(each for each in experiment.statements if not isinstance(each, st.Subtotal))
    return replace(experiment, statements=statements, edition=edition, report=tuple(reported))


def solve_at(database: Database, experiment: Experiment, ranges: Sequence[Range], point: Array) -> SolvedPoint:
    data = database_at(Sets(database, experiment.edition or CLASSIC), ranges, point)
    try:
        solution = solve(data, experiment)
    except SolveError as error:
        moves = sorted(zip(point, ranges, strict=True), key=lambda move: move[0] * move[1].percent)
        places = some_of(f"{own} {place * own.percent:+.0f}%" for place, own in moves if abs(place) > 1e-9)
        raise SolveError(
            f'Simulation "{experiment.name}" solves with the database\'s own elasticities, but not with {places}, so '
            f"it has no spread. Give --vary a narrower range, or leave it out. The cause: {error}"
        ) from None
    results = solution.changes
    return SolvedPoint(results, amounts_of(data, results, solution.updated), solution.warnings)
