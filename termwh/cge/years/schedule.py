"""The command files of one run over years, and the experiment that they make for each year."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from termwh.cge import statements as st
from termwh.cge.command_text import exists, find_file, read_commands
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.experiment import Experiment, assemble, option_statements
from termwh.cge.keywords import METHOD_SETTINGS
from termwh.cge.parser import parse
from termwh.errors import InputError, some_of

RUNDYNAM_SUFFIXES = (".cls", ".bsh", ".psh")  # closures, and the shocks of a baseline and of a policy
MOST_YEARS = 200
LEAST_GROWTH, MOST_GROWTH = -5.0, 20.0
_YEAR_MARK = re.compile(r"<year(?:([-+][0-9]{1,3}))?>", re.I)
_FOR_THE_WHOLE_RUN = ("growth", "model", "file infile", "updated file infile")
_DEEPEST = 8  # files that include each other


@dataclass(frozen=True)
class RunOptions:
    """What the command line adds to the files."""

    name: str
    model: str | None = None
    closure: str | None = None
    swaps: tuple[str, ...] = ()
    shocks: tuple[str, ...] = ()
    method: str | None = None
    steps: str | int | Sequence[int] | None = None
    report: tuple[str, ...] = ()
    growth: float | None = None


@dataclass(frozen=True)
class YearText:
    """One year's experiment. Its closure is `dynamic`, and its method the default, where it states none."""

    experiment: Experiment
    states_closure: bool
    states_method: bool


def read_years(text: str | Sequence[int], option: str = "--years") -> range:
    """Such as 2026-2040, or a pair of years, or a range. Both ends are solved."""
    words = text if isinstance(text, str) else f"{text[0]}-{text[-1]}" if len(text) else ""
    match = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:(?:[-–:]|\.\.)\s*([0-9]{1,4})\s*)?", words)
    if not match or (last := int(match[2] or match[1])) < int(match[1]):
        raise InputError(f'{option} is "{words}". Give the first and the last year in full, as in 2026-2040.')
    if last - int(match[1]) >= MOST_YEARS:
        raise InputError(f"{option} is {words}, and a run has at most {MOST_YEARS} years. Give fewer.")
    return range(int(match[1]), last + 1)


def span_text(years: Iterable[int]) -> str:
    """Such as "2026-2028, 2031"."""
    spans: list[list[int]] = []
    for year in sorted(years):
        if spans and spans[-1][-1] == year - 1:
            spans[-1][1:] = [year]
        else:
            spans.append([year])
    return ", ".join("-".join(map(str, span)) for span in spans)


class Schedule:
    """`files` are at most one command file, and any of RunDynam's. `labels` tell their code pages."""

    def __init__(self, files: Sequence[Path], options: RunOptions, labels: Iterable[str] = ()) -> None:
        self.options, self._labels = options, tuple(labels)
        self.guesses: list[str] = []
        self._read: dict[Path, list[st.Statement]] = {}
        main = [file for file in files if not is_of_rundynam(file)]
        self._file = next(iter([*main, *files]), None)
        self._statements = [each for file in main for each in self._parsed(file)]
        self._statements += _in_years([file for file in files if is_of_rundynam(file)])
        self._statements += [st.During("options", None, ()), *option_statements(options.swaps, options.shocks)]
        self.has_files = bool(files)
        self.head = self.of(None).experiment  # what holds in every year

    @property
    def growth(self) -> float | None:
        """The trend that the option or a statement states, in percent a year."""
        stated = next((each for each in self._of_year(None) if _is_setting(each, "growth")), None)
        growth, where = self.options.growth, "--growth"
        if growth is None and isinstance(stated, st.Setting):
            where = stated.where
            growth = float(match[1]) if (match := re.fullmatch(r"([-+]?\d*\.?\d+) ?%?", stated.value)) else float("nan")
        if growth is not None and not LEAST_GROWTH <= growth <= MOST_GROWTH:
            raise InputError(f"{where}: give growth in percent a year, from {LEAST_GROWTH:g} to {MOST_GROWTH:g}.")
        return growth

    def of(self, year: int | None) -> YearText:
        statements, options = list(self._of_year(year)), self.options
        has_list = any(isinstance(each, st.Rest) for each in statements)
        has_name = bool(options.closure) or any(_is_setting(each, "closure") for each in statements)
        experiment = assemble(
            statements,
            self._file,
            model=options.model,
            closure=options.closure if has_list or has_name else "dynamic",
            method=options.method,
            steps=options.steps,
            name=options.name,
            report=options.report,
        )
        if experiment.edition is CLASSIC:
            raise InputError(f"{options.name}: a run over years is of {OF_2021}. Leave the model {CLASSIC} out.")
        # The run itself lets a year pass, so only a shock that the user wrote is kept.
        known = set(map(id, statements))
        written = tuple(each for each in experiment.statements if id(each) in known)
        has_method = any(_is_setting(each, *METHOD_SETTINGS) for each in statements)
        return YearText(
            replace(experiment, statements=written, edition=OF_2021),
            states_closure=has_list or has_name,
            states_method=has_method or options.method is not None or options.steps is not None,
        )

    def unused(self, years: range) -> list[str]:
        """Where the blocks are whose years all lie outside the run."""
        blocks = [each for file in (self._statements, *self._read.values()) for each in file]
        outside = (each for each in blocks if isinstance(each, st.During) and not any(map(each.covers, years)))
        return list(dict.fromkeys(each.where for each in outside))

    def _of_year(
        self, year: int | None, statements: list[st.Statement] | None = None, depth: int = 0, in_block: bool = False
    ) -> Iterator[st.Statement]:
        applies, is_dated = True, in_block
        for each in self._statements if statements is None else statements:
            if isinstance(each, st.During):
                applies, is_dated = each.covers(year), in_block or bool(each.spans)
            elif is_dated and _is_setting(each, *_FOR_THE_WHOLE_RUN):
                raise InputError(f"{each.where}: this holds for the whole run. Move it before the first `year`.")
            elif applies and not isinstance(each, st.Include):
                yield _dated(each, year)
            elif applies and isinstance(each, st.Include) and (year is not None or not _YEAR_MARK.search(each.file)):
                if depth == _DEEPEST:
                    raise InputError(f"{each.where}: these files include each other without end. Take one out.")
                yield from self._of_year(year, self._included(each, year), depth + 1, is_dated)

    def _included(self, include: st.Include, year: int | None) -> list[st.Statement]:
        folder = Path() if include.line is None else Path(include.source).parent
        file = find_file(folder, _with_year(include.file, year))
        if not exists(file):
            hint = " Or put the statement under a `year` that has only the years with a file." * (year is not None)
            raise InputError(f"{include.where}: {file} does not exist. Correct the name.{hint * bool(include.line)}")
        return self._parsed(file)

    def _parsed(self, file: Path) -> list[st.Statement]:
        if file not in self._read:
            text, guess = read_commands(file, self._labels)
            self._read[file] = parse(text, str(file))
            self.guesses += filter(None, [guess])
        return self._read[file]


def is_of_rundynam(file: Path) -> bool:
    return file.suffix.casefold() in RUNDYNAM_SUFFIXES


def _in_years(files: list[Path]) -> Iterator[st.Statement]:
    """A name that ends in a year belongs to that year, and comes after the common file of its kind."""
    dated = {file: re.search(r"(?:19|20|21)[0-9]{2}$", file.stem) for file in files}
    for suffix in RUNDYNAM_SUFFIXES:
        own = [file for file in dated if file.suffix.casefold() == suffix]
        if len(common := [file.name for file in own if not dated[file]]) > 1:
            raise InputError(
                f"{some_of(common)} have no year at the end of their names, so each would hold in every year. Name "
                f'them as in base2027{suffix}, or list them in a command file: "year 2027; include {common[0]};"'
            )
        for file in sorted(own, key=lambda file: dated[file] is not None):
            year = dated[file]
            yield st.During(str(file), None, (range(int(year[0]), int(year[0]) + 1),) if year else ())
            yield st.Include(str(file), None, str(file))


def _is_setting(statement: st.Statement, *keys: str) -> bool:
    return isinstance(statement, st.Setting) and statement.key in keys


def _dated(statement: st.Statement, year: int | None) -> st.Statement:
    """With the year in place of <year>. As in RunDynam, the slice of 2027 is Y2027."""
    if isinstance(statement, st.Shock) and isinstance(source := statement.values, st.HeaderReference):
        element = _with_year(source.element, year, "Y" * bool(_YEAR_MARK.fullmatch(source.element)))
        return replace(statement, values=replace(source, file=_with_year(source.file, year), element=element))
    if isinstance(statement, st.Setting) and statement.key.startswith("file "):
        return replace(statement, value=_with_year(statement.value, year))
    return statement


def _with_year(text: str, year: int | None, prefix: str = "") -> str:
    return text if year is None else _YEAR_MARK.sub(lambda mark: f"{prefix}{year + int(mark[1] or 0)}", text)
