"""`--vary`: which elasticities range how far, and the database at one point of those ranges."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from termwh.cge.algebra import ratio
from termwh.cge.coefficients import INTERMEDIATE_ELASTICITY
from termwh.cge.database import HOU, INDICES, Array, Database
from termwh.cge.names import ALL
from termwh.cge.scanner import brief
from termwh.cge.sets import Sets
from termwh.errors import InputError, some_of, suggest
from termwh.schema.arrays import ARRAYS

_ENGEL, _FRISCH = "expenditure_elasticity", "frisch"
_IN_ALL = tuple(array.name for array in ARRAYS if array.parameter)
_NAMES = (*_IN_ALL, _ENGEL, _FRISCH)
_SPELLINGS = {
    **{
        spelling.casefold(): array.name
        for array in ARRAYS
        if array.name in _NAMES
        for spelling in (array.name, array.parameter or array.name, array.coefficient, array.header)
    },
    **{"sigmadomimp": "armington", "1arm": "armington", "household_elasticities": _ENGEL},
    **{"sigmalab": "labour_substitution", "sigmaprim": "factor_substitution", ALL: ALL},
}
_FORM = re.compile(r"(\w+) ?(?:\((.+)\))? ?= ?([0-9]+(?:\.[0-9]*)?|\.[0-9]+) ?% ?(each)?", re.I)


@dataclass(frozen=True)
class Variation:
    """One option, as it was written."""

    where: str
    parameter: str
    member: str | None
    percent: float
    is_each: bool  # its members move independently, and not together


@dataclass(frozen=True)
class Range:
    """Some members of a parameter that move together, by the same percentage."""

    parameter: str
    members: tuple[int, ...]
    label: str | None  # of its only member, where the parameter was not varied as a whole
    percent: float

    def __str__(self) -> str:
        return self.parameter if self.label is None else f"{self.parameter}({self.label})"


def read_variation(text: str) -> Variation:
    where = f"--vary '{brief(text)}'"
    if not (match := _FORM.fullmatch(" ".join(text.split()))):
        raise InputError(
            f'{where}: give an elasticity and a percentage, as in "regional_armington=50%", "armington(Farming)=30%" '
            'or "armington=50% each".'
        )
    name, member, percent = match[1], match[2] and match[2].strip("\"' "), float(match[3])
    if not (parameter := _SPELLINGS.get(name.casefold())):
        raise InputError(
            f'{where}: there is no elasticity "{name[:40]}"{suggest(name[:40], _NAMES)}. '
            f"Use {', '.join(_NAMES)} or all."
        )
    if not 0 < percent <= 100:
        fault = "would take the elasticity past 0, to the wrong sign" if percent else "varies nothing"
        raise InputError(f"{where}: a range of {percent:g}% {fault}. Give one above 0% and up to 100%.")
    if parameter == ALL and member is not None:
        raise InputError(f"{where}: all has no members. Name one elasticity, as in armington({member}).")
    if parameter == _ENGEL and member is None and not match[4]:
        raise InputError(
            f"{where}: expenditure elasticities average 1 over a budget, so they cannot all rise together. Write "
            f'"{_ENGEL}={percent:g}% each", or name one commodity.'
        )
    return Variation(where, parameter, member, percent, bool(match[4]))


def ranges_of(variations: Sequence[Variation], sets: Sets) -> tuple[list[Range], list[str]]:
    """The independent ranges, and notes. `all` covers only what no other option names."""
    ranges: list[Range] = []
    notes: list[str] = []
    for variation in (each for each in variations if each.parameter != ALL):
        members = _members(variation, sets)
        if not (live := [at for at in members if _values(sets, variation.parameter)[at]]):
            raise InputError(
                f"{variation.where}: {_why_idle(variation.parameter, sets)}, so a range about it changes nothing. "
                "Leave it out, or give it a value in the inputs and build again."
            )
        if reason := _nothing_to_choose(variation.parameter, sets.database):
            raise InputError(f"{variation.where}: it has no effect, since {reason}. Leave it out.")
        if _taken(ranges, variation.parameter).intersection(live):
            raise InputError(f"{variation.where}: an earlier --vary covers the same elasticity. Keep one of them.")
        if idle := [_labels(sets, variation.parameter)[at] for at in members if at not in live]:
            notes.append(f"{variation.where}: it is 0 for {some_of(idle)}, and stays so.")
        if variation.parameter == _FRISCH:
            _check_frisch(variation, sets.database, live)
        ranges += _split(variation, live, sets)
    general = [each for each in variations if each.parameter == ALL]
    if len(general) > 1:
        raise InputError(f"{general[1].where}: all is given twice. Keep one.")
    for variation in general:
        ranges += _of_all(variation, ranges, sets, notes)
    if not ranges:
        raise InputError(f"{general[0].where}: every elasticity of this database is 0, so there is none to vary.")
    return ranges, notes


def database_at(sets: Sets, ranges: Sequence[Range], point: Array) -> Database:
    """`point` places each range between -1, its lower end, and 1."""
    data, factors = sets.database, dict[str, Array]()
    for own, place in zip(ranges, point, strict=True):
        factor = factors.setdefault(own.parameter, np.ones(len(_labels(sets, own.parameter))))
        factor[list(own.members)] = 1 + place * own.percent / 100
    changes = {name: factor * _values(sets, name) for name, factor in factors.items() if name != _ENGEL}
    if _FRISCH in factors and data.household_frisch is not None:
        changes["household_frisch"] = factors[_FRISCH] * data.household_frisch
    if _ENGEL in factors:
        budget = data.purchases(HOU).sum(axis=1)
        changes[_ENGEL] = _with_same_mean(data.expenditure_elasticity, factors[_ENGEL][:, None], budget)
        if data.household_elasticity is not None:
            by_type = budget[:, None] if data.household_purchases is None else data.household_purchases
            factor = factors[_ENGEL][:, None, None]
            changes["household_elasticity"] = _with_same_mean(data.household_elasticity, factor, by_type)
    return data.changed(**changes)


def _with_same_mean(elasticities: Array, factor: Array, budget: Array) -> Array:
    """More income must still be spent in full."""
    moved = factor * elasticities
    return moved * ratio((budget * elasticities).sum(axis=0), (budget * moved).sum(axis=0), empty=1.0)


def _of_all(variation: Variation, named: list[Range], sets: Sets, notes: list[str]) -> list[Range]:
    ranges, idle = list[Range](), []
    for name in _IN_ALL:
        live = np.flatnonzero(_values(sets, name)).tolist()
        if not live or _nothing_to_choose(name, sets.database):
            idle.append(name)
        elif left := [at for at in live if at not in _taken(named, name)]:
            ranges += _split(replace(variation, parameter=name), left, sets)
    if idle:
        notes.append(f"{variation.where} leaves out what is 0, absent or without effect here: {', '.join(idle)}.")
    return ranges


def _split(variation: Variation, members: list[int], sets: Sets) -> Iterator[Range]:
    name = variation.parameter
    if variation.is_each or variation.member is not None:
        yield from (Range(name, (at,), _labels(sets, name)[at], variation.percent) for at in members)
    else:
        yield Range(name, tuple(members), None, variation.percent)


def _taken(ranges: list[Range], parameter: str) -> set[int]:
    return {at for own in ranges if own.parameter == parameter for at in own.members}


def _labels(sets: Sets, parameter: str) -> tuple[str, ...]:
    return sets.labels[INDICES[parameter][0]]


def _values(sets: Sets, parameter: str) -> Array:
    """One for each member. An expenditure elasticity has many, of which the largest tells whether all are 0."""
    values = getattr(sets.database, parameter)
    if values is None:
        return np.full(len(_labels(sets, parameter)), INTERMEDIATE_ELASTICITY[sets.edition])
    return np.abs(values).max(axis=1) if parameter == _ENGEL else values


def _members(variation: Variation, sets: Sets) -> list[int]:
    labels = _labels(sets, variation.parameter)
    if variation.member is None:
        return list(range(len(labels)))
    positions = sets.positions(INDICES[variation.parameter][0])
    if variation.member.casefold() not in positions:
        raise InputError(
            f'{variation.where}: {variation.parameter} has no member "{variation.member[:80]}"'
            f"{suggest(variation.member[:80], labels)}. In the database that is solved, it has "
            f"{some_of(labels) or 'none'}."
        )
    return [positions[variation.member.casefold()]]


def _why_idle(parameter: str, sets: Sets) -> str:
    if getattr(sets.database, parameter) is None:
        return f"the database has no {parameter}, which is then 0 in {sets.edition}"
    return "that elasticity is 0" if _labels(sets, parameter) else "the database has no margins"


def _nothing_to_choose(parameter: str, data: Database) -> str:
    """Why an elasticity of substitution has no two things to stand between."""
    if parameter == "labour_substitution" and len(data.occupations) < 2:
        return "the database has one occupation"
    if parameter in ("regional_armington", "margin_substitution") and len(data.regions) < 2:
        return "the database has one region"
    if parameter == "output_transformation" and _most_products(data) < 2:
        return "no industry makes two products"
    return ""


def _check_frisch(variation: Variation, data: Database, regions: list[int]) -> None:
    values = data.frisch if data.household_frisch is None else data.household_frisch
    least = float(np.abs(values[..., regions]).min())
    if least * (1 - variation.percent / 100) < 1 - 1e-9:
        remedy = f"Give at most {int(100 * (1 - 1 / least))}%." if least > 1.02 else "Leave it out."
        raise InputError(
            f"{variation.where}: that would take a Frisch parameter of {-least:.3g} above -1, where households' basic "
            f"needs are negative. {remedy}"
        )


def _most_products(data: Database) -> float:
    """Of any industry in any region."""
    make = data.flow("make")
    return float(make.add_up((make.values != 0).astype(float), "id").max())
