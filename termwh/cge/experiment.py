"""An experiment: closure, shocks and method, from a command file, from options, or from both."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path

from termwh.cge import statements as st
from termwh.cge.command_text import find_file, read_commands
from termwh.cge.edition import Edition
from termwh.cge.method import DEFAULT, MOST_SOLVES, Method, choose_method
from termwh.cge.names import ALL
from termwh.cge.parser import parse, parse_option
from termwh.cge.semicolons import statement_in
from termwh.cge.standard_closures import CLOSURES
from termwh.errors import InputError, some_of, suggest


@dataclass(frozen=True)
class Experiment:
    """Elements are matched to a database only when the experiment is solved."""

    name: str
    statements: tuple[st.Statement, ...]
    closure: str | None  # the closure that the statements start from; None where they list their own
    method: Method
    edition: Edition | None = None  # None leaves it to be recognised
    folder: Path = Path()  # where the files that it names are
    files: dict[str, str] = field(default_factory=dict)  # by logical name, in lower case
    updated_file: str | None = None
    description: str = ""
    report: tuple[str, ...] = ()  # large or extra variables to report as well
    notes: tuple[str, ...] = ()
    stem: str = ""  # of the command file, which <cmf> stands for
    guess: str | None = None  # a warning that the file's code page was guessed
    reread: Callable[..., "Experiment"] | None = field(default=None, compare=False)  # set if the text is not ASCII

    @property
    def solves(self) -> int:
        """About how many times the linear system is solved. Each subtotal is solved apart."""
        return self.method.solves * max(1, sum(isinstance(statement, st.Subtotal) for statement in self.statements))

    def for_labels(self, labels: Iterable[str]) -> "Experiment":
        """Read in the code page in which its elements are labels of this database."""
        if self.reread is None:
            return self
        again = self.reread(labels=tuple(labels))
        return replace(again, name=self.name, folder=self.folder, updated_file=self.updated_file)

    @property
    def data_file(self) -> Path | None:
        """The database that `file INFILE` names."""
        return self.find("infile") if "infile" in self.files else None

    @property
    def shocks_text(self) -> str:
        texts = []
        for shock in self.statements:
            if isinstance(shock, st.Shock):
                if isinstance(shock.values, st.HeaderReference):
                    size = str(shock.values)
                else:
                    size = some_of(f"{count}*{value:g}" if count > 1 else f"{value:g}" for count, value in shock.values)
                numbers = ", ".join(f"{span[0]}-{span[-1]}" for span in shock.reference.numbers if span)
                keyword = "" if shock.keyword == "shock" else shock.keyword
                money = " in money" * shock.in_money
                texts.append(f"{keyword} {shock.reference} {numbers}".strip() + f" = {size}{money}")
        return "; ".join(texts)

    def find(self, name: str) -> Path:
        """A file by its logical or real name."""
        return find_file(self.folder, _with_stem(self.files.get(name.casefold(), name), self.stem or self.name))


def _with_stem(file: str, stem: str) -> str:
    return re.sub("(?i)<cmf>", lambda _: stem, file)


def read_experiment(
    path: str | Path | None = None,
    *,
    text: str = "",
    model: str | None = None,
    closure: str | None = None,
    swaps: Iterable[str] = (),
    shocks: Iterable[str] = (),
    method: str | None = None,
    steps: str | int | Sequence[int] | None = None,
    name: str | None = None,
    report: Iterable[str] = (),
    labels: Iterable[str] = (),
) -> Experiment:
    """Read a command file, or its `text`. Swaps and shocks are added to its own; method and steps replace them.

    `labels` are those of the database, which tell the file's code page.
    """
    file = None if path is None else Path(path)
    swaps, shocks, report, guess, reread = tuple(swaps), tuple(shocks), tuple(report), None, None
    if file:
        text, guess = read_commands(file, labels)
        if not text.isascii():
            options = {"model": model, "closure": closure, "method": method, "steps": steps, "name": name}
            reread = partial(read_experiment, file, swaps=swaps, shocks=shocks, report=report, **options)  # type: ignore[arg-type]
    statements = parse(text, str(file or "commands"))
    _refuse_years(statements)
    statements += option_statements(swaps, shocks)
    experiment = assemble(
        statements, file, model=model, closure=closure, method=method, steps=steps, name=name, report=report
    )
    return replace(experiment, guess=guess, reread=reread)


def option_statements(swaps: Iterable[str], shocks: Iterable[str]) -> list[st.Statement]:
    return [parse_option("swap", swap) for swap in swaps] + [parse_option("shock", shock) for shock in shocks]


def _refuse_years(statements: list[st.Statement]) -> None:
    for each in statements:
        if isinstance(each, st.During | st.Include) or (isinstance(each, st.Setting) and each.key == "growth"):
            raise InputError(
                f"{each.where}: year, include and growth belong to a run over years. For a baseline, give "
                "--years 2026-2040. For a policy, give --baseline and the name of one."
            )


def assemble(
    statements: list[st.Statement],
    file: Path | None,
    *,
    model: str | None,
    closure: str | None,
    method: str | None,
    steps: str | int | Sequence[int] | None,
    name: str | None,
    report: tuple[str, ...],
) -> Experiment:
    """The experiment that the statements of `file` and these options make."""
    settings = _with_infile(_settings(statements), statements)
    values = {key: setting.value for key, setting in settings.items()}
    name = name or (file.stem if file else "simulation")
    notes = _doubts(statements)
    passed = [s.key for s in statements if isinstance(s, st.PassedOver)]
    passed += [key for key in settings if "file " in key and not key.endswith(" infile") and not _uses(statements, key)]
    edition = _edition(model, settings.get("model"))
    if "model" in settings and not _edition(None, settings["model"]):
        notes.append(f'Passed over "model = {settings["model"].value[:40]}", which names no edition of TERM.')
    if passed:
        notes.append(f"Passed over statements that only steer GEMPACK: {', '.join(dict.fromkeys(passed))}.")
    updated = values.get("updated file infile")
    closure = _closure(closure, settings.get("closure"), statements, notes)
    shocked = {s.reference.name.casefold() for s in statements if isinstance(s, st.Shock)}
    if closure == "dynamic" and "delunity" not in shocked:
        statements = [*statements, parse_option("shock", "delUnity = 1")]
    if any(isinstance(s, st.Retain) and s.everything for s in statements):
        report += (ALL,)
    experiment = Experiment(
        name=name,
        statements=tuple(s for s in statements if not isinstance(s, st.Setting | st.PassedOver)),
        closure=closure,
        method=_method(method, steps, settings),
        edition=edition,
        folder=file.parent if file else Path(),
        files={key[5:]: value.strip('"') for key, value in values.items() if key.startswith("file ")},
        updated_file=updated and _with_stem(updated.strip('"'), name),
        description=values.get("verbal description", ""),
        report=report,
        notes=tuple(notes),
        stem=file.stem if file else "",
    )
    if experiment.solves > MOST_SOLVES:
        raise InputError(
            f"{file or name}: its steps, subintervals and subtotals come to about {experiment.solves:,} solves, and "
            f"the limit is {MOST_SOLVES:,}. Use fewer, or --method {DEFAULT}, which takes only the steps that it needs."
        )
    return experiment


def _doubts(statements: list[st.Statement]) -> list[str]:
    """Free text that quotes a statement, or has swallowed one."""
    texts: list[tuple[st.Statement, str]] = [(s, s.title) for s in statements if isinstance(s, st.Subtotal)]
    texts += [(s, s.value) for s in statements if isinstance(s, st.Setting) and s.key == "verbal description"]
    return [
        f'{statement.where}: "{found}" is read as free text. If it is a statement, put a semicolon before it.'
        for statement, text in texts
        if (found := statement_in(f" {text}"))
    ]


def _with_infile(settings: dict[str, st.Setting], statements: list[st.Statement]) -> dict[str, st.Setting]:
    """Refuse a misspelt INFILE. Where there is none, the one file that is updated is the database."""
    updated = [key.split()[-1] for key in settings if key.startswith("updated file ")]
    if "file infile" not in settings and len(updated) == 1 and f"file {updated[0]}" in settings:
        renamed = {f"{kind} {updated[0]}": f"{kind} infile" for kind in ("file", "updated file")}
        used = {key: setting for key, setting in settings.items() if key in renamed and _uses(statements, key)}
        settings = {renamed.get(key, key): setting for key, setting in settings.items()} | used
    for key, setting in settings.items():
        kind, _, logical = key.rpartition(" ")
        is_lacking = kind.endswith("file") and f"{kind} infile" not in settings
        if is_lacking and get_close_matches(logical[:40], ["infile"], cutoff=0.8) and not _uses(statements, key):
            raise InputError(f'{setting.where}: the model has no file "{logical}". Its database is called INFILE.')
    return settings


def _settings(statements: list[st.Statement]) -> dict[str, st.Setting]:
    settings: dict[str, st.Setting] = {}
    for setting in statements:
        if isinstance(setting, st.Setting):
            first = settings.setdefault(setting.key, setting)
            if first.value.casefold() != setting.value.casefold() and setting.key != "verbal description":
                raise InputError(f"{setting.where}: {setting.key} is already set on line {first.line}. Keep one.")
    return settings


def _uses(statements: list[st.Statement], key: str) -> bool:
    """Whether a set or shock is read from the logical file."""
    sources = [getattr(statement, part, None) for statement in statements for part in ("values", "elements")]
    return any(isinstance(source, st.HeaderReference) and f"file {source.file.casefold()}" == key for source in sources)


def _edition(option: str | None, setting: st.Setting | None) -> Edition | None:
    """GEMPACK has the statement too, for the name of any model, so `model = term;` tells no edition."""
    name, where = (setting.value, setting.where) if setting and option is None else (option, "--model")
    if name is None:
        return None
    editions = {edition.removeprefix("term-"): edition for edition in Edition}
    if edition := editions.get(re.sub(r"^term[-_ ]?", "", name.strip('"').casefold())):
        return edition
    if option is not None or get_close_matches(name[:40].casefold(), [*Edition, *editions], cutoff=0.75):
        raise InputError(f'{where}: there is no model "{name}". Use {" or ".join(Edition)}.')
    return None


def _closure(
    option: str | None, setting: st.Setting | None, statements: list[st.Statement], notes: list[str]
) -> str | None:
    name, where = (setting.value, setting.where) if setting and option is None else (option, "--closure")
    rest = next((s for s in statements if isinstance(s, st.Rest)), None)
    if name is None:
        if rest or any(isinstance(s, st.Status) for s in statements):
            return None
        notes.append("No closure is given, so the closure starts from long-run.")
        return "long-run"
    if name.casefold() not in CLOSURES:
        hint = suggest(name, CLOSURES)
        raise InputError(f'{where}: there is no closure "{name}"{hint}. Use short-run, long-run or dynamic.')
    if rest:
        raise InputError(f"{where}: {rest.where} completes a closure of its own. Use that one or {name}, not both.")
    return name.casefold()


def _whole_numbers(text: str, where: str) -> tuple[int, ...]:
    words = text.replace(",", " ").split()
    if not words or not all(re.fullmatch("[0-9]{1,9}", word) for word in words):
        raise InputError(f'{where}: expected whole numbers, such as 2 4 6, but found "{text[:40]}".')
    return tuple(map(int, words))


def _method(name: str | None, steps: str | int | Sequence[int] | None, settings: dict[str, st.Setting]) -> Method:
    named, stepped, split = (settings.get(key) for key in ("method", "steps", "subintervals"))
    places, counts, subintervals = [], tuple[int, ...](), 1
    if name is None and steps is None and (automatic := settings.get("automatic accuracy")):
        if automatic.value.casefold() not in ("yes", "no"):
            raise InputError(f"{automatic.where}: automatic accuracy is yes or no.")
        if automatic.value.casefold() == "yes":
            return Method(DEFAULT)
    own_method = name is None or (named is not None and named.value.casefold() == name.casefold())
    if name is not None:
        places.append("--method")
    elif named:
        name = named.value
        places.append(named.where)
    if steps is not None:
        counts = _whole_numbers(str(steps) if isinstance(steps, str | int) else " ".join(map(str, steps)), "--steps")
        places.append("--steps")
        if name and name.casefold() == "johansen" and counts != (1,):
            raise InputError("--steps: johansen takes one step. Use --method euler for more.")
    elif stepped and own_method:
        counts = _whole_numbers(stepped.value, stepped.where)
        places.append(stepped.where)
    if split and own_method:
        subintervals, *others = _whole_numbers(split.value, split.where)
        if others:
            raise InputError(f"{split.where}: give one number of subintervals.")
        places.append(split.where)
    return choose_method(name, counts, subintervals, " and ".join(dict.fromkeys(places)))
