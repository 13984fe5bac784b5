"""Bind an experiment to a database, in the edition that it states or that it can only mean."""

from dataclasses import dataclass, field

from termwh.cge import statements as st
from termwh.cge.closure import Closure, build_closure
from termwh.cge.database import Database
from termwh.cge.edition import CLASSIC, OF_2021, Edition
from termwh.cge.experiment import Experiment
from termwh.cge.money import MoneyShock, convert_money
from termwh.cge.names import ALL, is_from_2021, require_known
from termwh.cge.selection import Selector
from termwh.cge.sets import Sets
from termwh.cge.shocks import Shocks, build_shocks
from termwh.errors import InputError, some_of

_SET_UP = st.Status | st.Swap | st.Shock  # a request for results never chooses the equations
# What a name means in the classic edition and in that of 2021, where a statement could fit both.
_MEANINGS = {
    "labslack": ("a rise in employment", "a rise in the wage that each occupation asks"),
    "natfhou": ("real consumption over real GDP", "nominal consumption over nominal GDP"),
    "xtrad_r": ("users' demand", "the basic volume that is sent"),
}
_MEANINGS_BY_POSITION = {
    "fpexp": ("by commodity and source", "by commodity and region"),
    "fqexp": ("by commodity and source", "by commodity and region"),
    "natmacro": ("numbered among 15 rows", "numbered among 21 rows"),
    "mainmacro": ("numbered among 15 rows", "numbered among 21 rows"),
}


@dataclass
class Binding:
    closure: Closure
    shocks: Shocks
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    money: list[MoneyShock] = field(default_factory=list)


def is_of_2021(database: Database) -> bool:
    """Earlier dynamic editions have stocks of capital too, but not these national rules for occupations."""
    return database.employment_ratio is not None and database.wage_response is not None


def bind(database: Database, experiment: Experiment) -> Binding:
    """Names come first, then a closure that fits one edition alone, then the database. The default is the classic."""
    uses = [(reference.name, where) for reference, where in _references(experiment)]
    require_known([*uses, *((name, "--report") for name in experiment.report if name.casefold() != ALL)])
    if experiment.edition:
        return _bind(database, experiment, experiment.edition)
    usual = OF_2021 if is_of_2021(database) else CLASSIC
    misfits = {edition: _misfits(database, experiment, edition) for edition in Edition}
    likelier = min((usual, usual.other), key=lambda edition: len(misfits[edition]))
    if telling := [name for name in misfits[likelier.other] if name not in misfits[likelier]]:
        reason = "" if likelier is usual else f"only that edition has {some_of(telling, 3)}"
        return _bind(database, experiment, likelier, reason)
    return _bind_either(database, experiment, usual)


def _bind_either(database: Database, experiment: Experiment, usual: Edition) -> Binding:
    """The names fit both editions equally."""
    set_up = _references(experiment, _SET_UP)
    in_money = [each.reference for each in experiment.statements if isinstance(each, st.Shock) and each.in_money]
    new = list(dict.fromkeys(own.name for own, _ in set_up if is_from_2021(own.name) and own not in in_money))
    try:
        binding = _bind(database, experiment, usual, "the database is of that edition" * (usual is OF_2021))
    except InputError as error:
        if not _fits(database, experiment, usual.other):
            if usual is CLASSIC and new and experiment.closure is None:
                return _bind(database, experiment, OF_2021, f"it names {some_of(new)}, of that later edition")
            raise
        if usual is CLASSIC and not new:  # as likely a slip
            raise _with(error, f"It would run as it is in the other edition of TERM, with --model {OF_2021}.") from None
        return _bind(database, experiment, usual.other, "its closure and shocks fit only that edition")

    clashes = _clashes(experiment)
    if clashes and _fits(database, experiment, usual.other):
        if usual is CLASSIC and new:
            raise InputError(
                f"{experiment.name} could mean either edition of TERM. It names {some_of(new)}, from 2021, and "
                f"{'; '.join(clashes)}. Say which, with --model {CLASSIC} or --model {OF_2021}."
            )
        binding.warnings.append(f"{experiment.name} is solved as {usual}. Mind that {'; '.join(clashes)}.")
    elif usual is CLASSIC and (later := [name for name in new if not name.casefold().endswith("_cd")]):
        binding.notes.append(
            f"{experiment.name} names {some_of(later)}, from the later edition of 2021, and is solved with the "
            f"equations of {CLASSIC}. For those of 2021, give --model {OF_2021}."
        )
    elif usual is CLASSIC and database.capital_stock is not None:
        binding.notes.append(
            f"The database has stocks of capital, but not both EMPN and ELWN, so it is solved as {CLASSIC}. If it is "
            f"of the 2021 edition, give --model {OF_2021}."
        )
    return binding


def _bind(database: Database, experiment: Experiment, edition: Edition, reason: str = "") -> Binding:
    """`reason` says why this edition, where the user may not expect it."""
    choice = f"{experiment.name} is read as {edition}, since {reason}."
    if edition is CLASSIC and is_of_2021(database):
        choice += f" Its database is of {OF_2021}, whose equations would give other results."
    try:
        selector = Selector(Sets(database, edition), experiment)
        closure = build_closure(experiment, selector)
        money = convert_money(experiment, selector, closure)
        shocks = build_shocks(money.experiment, selector, closure)
    except InputError as error:
        if not reason:
            raise
        raise _with(error, f"({choice} To choose, give --model.)") from None
    binding = Binding(closure, shocks, money.notes, money.warnings, money.shocks)
    if reason:
        (binding.notes if edition is OF_2021 else binding.warnings).append(choice)
    return binding


def _with(error: InputError, remark: str) -> InputError:
    return InputError(*error.faults[:-1], f"{error.faults[-1]} {remark}")


def _fits(database: Database, experiment: Experiment, edition: Edition) -> bool:
    try:
        _bind(database, experiment, edition)
    except InputError:
        return False
    return True


def _references(experiment: Experiment, kinds: object = st.Statement) -> list[tuple[st.Reference, str]]:
    statements = [each for each in experiment.statements if isinstance(each, kinds)]  # type: ignore[arg-type]
    return [(reference, statement.where) for statement in statements for reference in st.references_of(statement)]


def _misfits(database: Database, experiment: Experiment, edition: Edition) -> list[str]:
    """What the experiment names and this edition lacks: variables, their indices and elements, or a closure."""
    misfits = ["the closure dynamic"] if experiment.closure == "dynamic" and edition is CLASSIC else []
    try:
        selector = Selector(Sets(database, edition), experiment)
    except InputError:
        return [*misfits, "a set"]
    for reference, where in _references(experiment, _SET_UP):
        try:
            selector.variable(reference.name, where)
            if reference.arguments:
                selector.select(reference, where)
        except InputError:
            misfits.append(str(reference))
    return list(dict.fromkeys(misfits))


def _clashes(experiment: Experiment) -> list[str]:
    """The names in use whose meaning depends on the edition."""
    meanings = {}
    for statement in experiment.statements:
        is_list = isinstance(statement, st.Shock) and not st.is_uniform(statement)
        for reference in st.references_of(statement):
            key = reference.name.casefold()
            by_position = reference.numbers or (is_list and not reference.arguments)
            if meaning := _MEANINGS.get(key) or (by_position and _MEANINGS_BY_POSITION.get(key)):
                meanings[reference.name] = meaning
    return [f"{name} is {old} in {CLASSIC}, but {new} in {OF_2021}" for name, (old, new) in meanings.items()]
