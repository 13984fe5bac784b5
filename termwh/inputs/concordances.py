"""Linking an indicator's codes to sectors: by a concordance, by their labels or names, or by standard codes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from termwh.errors import InputError, some_of
from termwh.inputs.areas import Links
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.levels import Levels, are_parts, finest_level, nested_codes
from termwh.inputs.ranges import Ranges
from termwh.inputs.sums import Total, is_called_total, is_sum, parts_of
from termwh.vocabulary import plain, says
from termwh.vocabulary.codes import TITLES, Coding, read_codes, read_like


@dataclass
class SectorList:
    """The industries or the commodities."""

    known: LabelSet
    names: Sequence[str] = ()
    is_needed: bool = True  # whether the indicator gives a share that is by these

    @cached_property
    def coding(self) -> Coding | None:
        return read_codes(self.known.labels, self.names)

    @cached_property
    def ranges(self) -> Ranges:
        return Ranges(self.known.labels, self.coding)

    @cached_property
    def by_name(self) -> dict[str, str]:
        names = pd.Series(self.known.labels[: len(self.names)], [plain(name) for name in self.names], dtype=object)
        return dict(names[~names.index.duplicated(keep=False) & (names.index != "")])


@dataclass
class Codes:
    sectors: dict[str, list[str]] = field(default_factory=dict)  # of each code that is used
    totals: list[Total] = field(default_factory=list)
    repeats: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def link_by_concordance(
    table: pd.DataFrame, steps: list[tuple[str, Links]], sets: list[SectorList], name: str
) -> Codes:
    """Follow each code, which is a row of the table, through the concordances."""
    codes, links = Codes(), [(code, code) for code in table.index]
    for at, (origin, step) in enumerate(steps):
        if step and not any(target for _, target in step):
            raise InputError(
                f"{origin} is still to be filled in. In its column sector, give the sectors that each code of the "
                f'indicator {name} covers: a label of {sets[-1].known.origin}, a list such as "1, 4", or a '
                "range such as 5-30. Leave totals blank."
            )
        labels = list(dict.fromkeys(label for _, label in links))
        targets = _targets(step, labels)
        unlisted = [label for label in labels if fold(label) not in targets]
        links = list(dict.fromkeys((code, target) for code, label in links for target in targets.get(fold(label), ())))
        if not links:
            raise InputError(
                f"{origin} lists none of the sectors of the indicator {name} ({some_of(unlisted)}). "
                "Put them in its first column, or name its columns with columns = { code = ..., sector = ... }."
            )
        if unlisted:
            codes.notes.append(f"passed over {some_of(unlisted, 5)}, which {origin} does not list")
        if at + 1 < len(steps):
            following = Ranges([source for source, _ in steps[at + 1][1]])
            links = [(code, own) for code, label in links for own in following.members(label) or [label]]
    members = {label: _members(label, sets) for label in dict.fromkeys(label for _, label in links)}
    if fault := _mismatch(sets, origin, [own for label, found in members.items() for own in found or [label]]):
        raise InputError(fault)
    for code, label in links:
        codes.sectors[code] = list(dict.fromkeys([*codes.sectors.get(code, ()), *members[label]]))
    _count_once(codes, table)
    return codes


def _targets(step: Links, labels: list[str]) -> dict[str, list[str]]:
    """A range among the codes stands for those that have no row of their own, provided that they fill it."""
    known, listed = {fold(label) for label in labels}, {fold(source) for source, _ in step}
    unlisted = [label for label in labels if fold(label) not in listed]
    ranges = Ranges(labels, read_codes(labels) if unlisted else None)
    targets: dict[str, list[str]] = {}
    for source, target in (link for link in step if link[1]):
        members = [source] if fold(source) in known else ranges.members(source) if unlisted else []
        if members != [source] and not (set(members) <= set(unlisted) and ranges.is_filled(source, members)):
            continue
        for member in members:
            targets.setdefault(fold(member), []).append(target)
    return targets


def _members(label: str, sets: list[SectorList]) -> list[str]:
    literal = [found for own in sets if (found := own.known.match(label))]
    return literal or [found for own in sets if own.is_needed for found in own.ranges.members(label)]


def _mismatch(sets: list[SectorList], file: str, labels: list[str]) -> str:
    origins = " or ".join(dict.fromkeys(own.known.origin for own in sets))
    known = LabelSet("sector", [label for own in sets for label in own.known.labels], origins)
    return known.mismatch(file, list(dict.fromkeys(labels)))


def _count_once(codes: Codes, table: pd.DataFrame) -> None:
    """A concordance may list a total beside its parts. Standard codes show that, or else the numbers do."""
    if coding := read_codes(list(table.index)):
        levels = finest_level(table, {code: span for code, span in coding.spans.items() if code in codes.sectors})
        given, wider = dict(codes.sectors), {whole: rest for rest, whole in levels.rests.items()}
        for total in levels.totals:
            finer = {sector for part in total.parts for sector in codes.sectors.get(part, ())}
            left, rest = [sector for sector in given[total.label] if sector not in finer], wider.get(total.label)
            if rest or not left:
                del codes.sectors[total.label]
                codes.sectors |= {rest: left or given[total.label]} if rest else {}
                codes.totals.append(total)
    covered = {code: set(own) for code, own in codes.sectors.items()}
    for code in sorted(covered, key=lambda own: table.loc[own].abs().sum()) if len(covered) < 1000 else ():
        within = [own for own in codes.sectors if own != code and covered[own] <= covered[code]]
        parts = parts_of(code, table, within) if len(within) > 1 and table.loc[code].nunique() > 1 else ()
        if parts and set().union(*map(covered.__getitem__, parts)) == covered[code]:
            del codes.sectors[code]
            codes.totals.append(Total(code, parts))
    rests = [code for code in codes.sectors if " less " in code and coding and code not in coding.spans]
    _note_levels(codes, rests + _take_out_parts(codes, table))


def _take_out_parts(codes: Codes, table: pd.DataFrame) -> list[str]:
    """A code that has all the sectors of others, and more, may hold those others. Return the codes for what is left."""
    rests = []
    for code, inner in nested_codes(codes.sectors, table).items():
        if not are_parts(code, inner, table, list(codes.sectors)):
            share = table.loc[inner].sum().sum() / table.loc[code].sum()
            codes.warnings.append(
                f"{some_of(inner, 3)} is added to {code}, which covers the same sectors and more. If it is a part of "
                f"that code ({share:.0%} of it), it counts twice: take its sectors off the row of {code}"
            )
            continue
        rests.append(rest := f"{code} less {some_of(inner, 3)}")
        table.loc[rest] = table.loc[code] - table.loc[inner].sum(skipna=False)
        finer = {sector for own in inner for sector in codes.sectors[own]}
        codes.sectors[rest] = [sector for sector in codes.sectors.pop(code) if sector not in finer]
        codes.totals.append(Total(code, (*inner, rest)))
    return rests


def _note_levels(codes: Codes, rests: list[str]) -> None:
    if codes.totals:
        codes.notes.append(
            f"used the parts of {some_of((total.label for total in codes.totals), 5)}, and not the whole"
        )
    if rests:
        codes.notes.append(f"worked out {'; '.join(rests)}")


def link_directly(table: pd.DataFrame, sets: list[SectorList], file: str, name: str) -> Codes:
    """Without a concordance, the codes are the sectors' labels or names, or both follow one classification."""
    labels = list(table.index)
    codes = Codes({code: found for code in labels if (found := [s for own in sets if (s := own.known.match(code))])})
    if len(codes.sectors) == len(labels):
        return codes
    needed = [own for own in sets if own.is_needed]
    if derived := _derived(table, needed):
        return derived
    for code in (code for code in labels if code not in codes.sectors):
        named = [own.by_name[plain(code)] for own in needed if plain(code) in own.by_name]
        codes.sectors |= {code: found} if (found := named or _members(code, needed)) else {}
    _count_once(codes, table)
    unknown = [code for code in labels if code not in codes.sectors and code not in (own.label for own in codes.totals)]
    idle = [
        code
        for code in unknown
        if is_called_total(code) or says(code, "unplaced") or parts_of(code, table, list(codes.sectors))
    ]
    if not codes.sectors or len(idle) < len(unknown):
        faulty = [code for code in unknown if code not in idle] or unknown
        fault = _mismatch(sets, file, [*(sector for own in codes.sectors.values() for sector in own), *faulty])
        raise InputError(f"{fault} Or give {name} a concordance.")
    codes.notes += [f"passed over {some_of(idle, 5)}, as totals or as no sector"] if idle else []
    return codes


def _derived(table: pd.DataFrame, sets: list[SectorList]) -> Codes | None:
    labels = list(table.index)
    own = read_codes(labels) or next(
        (like for side in sets if side.coding and (like := read_like(labels, side.coding))), None
    )
    if own is None:
        return None
    codings = [side.coding or read_like(side.known.labels, own) for side in sets]
    spans = [coding.exclusive_spans() for coding in codings if coding and coding.system == own.system]
    if not spans or len(spans) < len(sets):
        return None
    levels: Levels = finest_level(table, own.spans)
    codes = Codes({}, levels.totals, levels.repeats, [f"linked its codes to the sectors as {TITLES[own.system]}"])
    for code, span in levels.spans.items():
        literal = [found for side in sets if span.is_part and (found := side.known.match(code))]
        met = [sector for side in spans for sector, classes in side.items() if not classes.isdisjoint(span.classes)]
        codes.sectors |= {code: list(dict.fromkeys(literal or met))} if literal or met else {}
    for code in (code for code in labels if code not in own.spans):
        codes.sectors |= {code: same} if (same := [s for side in sets if (s := side.known.match(code))]) else {}
    _note_levels(codes, list(levels.rests))
    if unread := [code for code in labels if code not in own.spans and code not in codes.sectors]:
        codes.notes.append(f"passed over {some_of(unread, 5)}, as no code of a sector")
    return codes if codes.sectors else None


def sort_the_rest(codes: Codes, table: pd.DataFrame) -> list[str]:
    """Add the totals among the codes that are not used. Return those whose values no code in use accounts for."""
    used = list(codes.sectors)
    known = {*used, *codes.repeats, *(total.label for total in codes.totals)}
    rest = [code for code in table.index if code not in known]
    if not rest:
        return []
    sizes, values = table.abs().sum(axis=1), table.loc[used].to_numpy()
    coding = read_codes(list(table.index))
    spans = coding.spans if coding else {}
    wholes = [*used, *(total.label for total in codes.totals)]
    classes = frozenset().union(*(spans[code].classes for code in wholes if code in spans))
    unexplained: list[str] = []
    is_complete = False
    for code in sorted(rest, key=sizes.__getitem__):
        whole = table.loc[code].to_numpy()
        is_all = len(used) > 1 and is_sum(whole, values, 0.15) and abs(np.nansum(values) / sizes[code] - 1) < 0.05
        is_complete |= is_all
        if parts := parts_of(code, table, used):
            codes.totals.append(Total(code, parts))
        elif is_called_total(code):
            codes.totals += [Total(code, (*used, *unexplained))] if sizes[code] == sizes.max() else []
        elif not (
            is_all
            or (code in spans and not classes.isdisjoint(spans[code].classes))
            or parts_of(code, table, [*used, *unexplained])
        ):
            unexplained.append(code)
    if is_complete:
        return []
    # Lines that add up to a code in use are its parts.
    parts = tuple(part for code in used for part in parts_of(code, table, unexplained)) if len(unexplained) > 1 else ()
    return [code for code in unexplained if code not in parts]
