"""Sequences of yearly databases, which go forward together so that their years can be solved side by side."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from termwh.cge import Database
from termwh.cge.edition import OF_2021
from termwh.cge.experience import Experience
from termwh.cge.sets import Sets
from termwh.cge.years.setup import Setup
from termwh.cge.years.stepping import YearAnswer, YearQuestion, solve_year
from termwh.project.limits import Limits
from termwh.udfs.executor import open_executor


@dataclass(eq=False)
class Track:
    """It holds only its latest year."""

    title: str
    database: Database
    reported: tuple[str, ...]
    tolerance: float
    doubts: Sequence[str] = ()
    experience: Experience = field(default_factory=Experience)

    @property
    def sets(self) -> Sets:
        return Sets(self.database, OF_2021)

    def branch(self, title: str, reported: Sequence[str], doubts: Sequence[str]) -> "Track":
        return replace(self, title=title, reported=tuple(reported), doubts=doubts, experience=self.experience.branch())

    def question(self, year: int, setup: Setup) -> YearQuestion:
        title = f"{self.title}, year {year}"
        return YearQuestion(title, self.database, setup, self.reported, self.experience, self.tolerance, self.doubts)


Advance = Callable[[int, Mapping[Track, Setup]], dict[Track, YearAnswer]]


@contextmanager
def advancing(limits: Limits) -> Iterator[Advance]:
    """Give a function that takes some tracks through a year."""
    with open_executor(limits.cores, limits.scheduler) as executor:

        def advance(year: int, setups: Mapping[Track, Setup]) -> dict[Track, YearAnswer]:
            questions = [track.question(year, setup) for track, setup in setups.items()]
            # A lone year stays in this thread, where Ctrl-C reaches it at once.
            apply = executor.map if len(questions) > 1 or limits.scheduler else map
            answers = dict(zip(setups, apply(solve_year, questions), strict=True))
            for track, answer in answers.items():
                track.database = answer.solution.updated
            return answers

        yield advance
