"""What a command asks of a run over years, and what its files say once the data is known."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from termwh.cge import Experiment
from termwh.cge.closure import Closure
from termwh.cge.semicolons import ending_of_a_run
from termwh.cge.solution import reported_variables
from termwh.cge.years.schedule import RunOptions, Schedule, span_text
from termwh.errors import some_of
from termwh.simulation.data import Data


@dataclass(frozen=True)
class RunRequest:
    files: tuple[Path, ...]
    options: RunOptions
    years: range
    baseline: str | None = None
    forecasts: Path | None = None

    def schedule(self, data: Data) -> Schedule:
        return Schedule(self.files, self.options, {label for members in data.labels.values() for label in members})


def doubts_about(schedule: Schedule, years: range) -> Iterator[str]:
    yield from (f"{guess}." for guess in schedule.guesses)
    if swallowed := ending_of_a_run(schedule.head.description):
        yield f'The description ends in "{swallowed}". If that is a statement, put a semicolon before it.'
    if unused := schedule.unused(years):
        yield f"The run has the years {span_text(years)}, and so passes over those of {some_of(unused)}."


def yearly_variables(experiment: Experiment, closure: Closure) -> list[str]:
    """Those with up to two indices, and any other that is asked for or freed."""
    return reported_variables(experiment, closure, largest=0)
