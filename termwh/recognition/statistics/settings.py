"""Drafted indicators as lines of termwh.toml, in order of merit, with the concordances that they need."""

import os
import re
import textwrap
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from termwh.inputs.indicators import ALL_SECTORS, POPULATION
from termwh.recognition.drafting import entries, toml_value
from termwh.recognition.statistics.drafts import IndicatorDraft
from termwh.vocabulary import plain

_OTHER_SHARES = ("households", "government", "investment", "exports", "imports")


@dataclass
class IndicatorSettings:
    shares: dict[str, list[str]] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    accounts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    concordances: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)  # by file, with their headings
    files: set[Path] = field(default_factory=set)
    is_complete: bool = True

    def share_lines(self) -> list[str]:
        return [f"{share} = {toml_value(names)}" for share, names in self.shares.items()]


def settings_for(
    drafts: list[IndicatorDraft], folder: Path, year: int, has_population: bool, taken: Collection[str]
) -> IndicatorSettings:
    """Files are named from `folder`. `taken` has the names of the indicators that are defined already."""
    found, names = IndicatorSettings(), {POPULATION, ALL_SECTORS, *taken}
    for own in (own for own in drafts if own.merit < -2):
        found.warnings.append(
            f"{own.path.name} seems to hold rates or indices, which cannot be shares, so it is not used."
        )
    drafts = sorted(
        (own for own in drafts if own.merit >= -2),
        key=lambda own: (
            not own.count,
            -round(own.merit),
            abs(own.year - year) if own.year and year else 0,
            -own.count,
        ),
    )
    of_output = [own for own in drafts if own.measure not in _OTHER_SHARES]
    gross = next((own for own in of_output if own.is_gross and own.covered), None)
    added = next((own for own in of_output if own.measure == "gdp" and not own.is_gross), None) if gross else None
    drafts.sort(key=lambda own: (not _refines(own, of_output), own is not gross))
    stand_in = (
        []
        if any(own.count for own in of_output)
        else [own for own in drafts if own.measure == "investment" and own.count][:1]
    )
    has_sectors = False
    for own in drafts:
        shares = [own.measure] if own.measure in _OTHER_SHARES else ["output"]
        if own in stand_in:
            shares = ["output", "investment"]
            own.doubts.append("it is of investment, and stands in for output; value added or jobs would serve better")
        elif (
            shares == ["output"]
            and "output" in found.shares
            and not (own.is_linked and not own.areas and (own.count or own.measure))
        ):
            continue  # a fall-back is not worth a concordance, nor a guess
        elif shares != ["output"] and not _is_sound(own):
            continue
        shares += ["value_added"] if own is added else []
        name = _name(own, names)
        names.add(name)
        for share in shares:
            found.shares.setdefault(share, []).append(name)
        has_sectors = has_sectors or ("output" in shares and own.count > 0)
        _add(found, own, name, shares, folder, year)
    output = found.shares.get("output", [])
    if output and (has_population or has_sectors):
        output.append(POPULATION if has_population else ALL_SECTORS)
    return found


def _refines(own: IndicatorDraft, of_output: list[IndicatorDraft]) -> bool:
    """One that has a part of the economy in more detail goes first, since it would otherwise never be reached."""
    if not (any(own is other for other in of_output) and own.covered and own.measure) or own.areas:
        return False
    best = of_output[0]
    return own.covered < 0.8 * best.covered and own.count / own.covered > 1.25 * best.count / best.covered


def _is_sound(own: IndicatorDraft) -> bool:
    """An optional share must not hold up the build. One total of exports or investment would misplace each product."""
    return own.is_linked and not own.areas and (own.count > 0 or own.measure in ("households", "government"))


def _name(own: IndicatorDraft, taken: Collection[str]) -> str:
    stem = "_".join(re.findall("[a-z0-9]+", plain(own.path.stem))[:3])
    name = {POPULATION: "people", "": stem or "statistic"}.get(own.measure, own.measure)
    name = "output" if own.is_gross else name
    return next(
        free for free in (name, *(f"{name}_{count}" for count in range(2, len(taken) + 3))) if free not in taken
    )


def _add(found: IndicatorSettings, own: IndicatorDraft, name: str, shares: list[str], folder: Path, year: int) -> None:
    options = {"file": Path(os.path.relpath(own.path, folder)).as_posix(), **own.options}
    when = f" for {own.year}" if own.year else ""
    if own.year and year and own.year != year:
        when += f" (the nearest to {year} that it has)"
    elif own.year and not year:
        when += " (the table's year is not known; --year gives it)"
    extent = f"by region and {own.count} sectors" if own.count else "by region, without sectors"
    reasons = "".join(f" {reason[0].upper()}{reason[1:]}." for reason in own.reasons)
    account = f'Indicator "{name}", for {" and ".join(shares)}: {own.path.name}{when}, {extent}.{reasons}'
    found.accounts.append(account)
    found.warnings += [f"{own.path.name}: {doubt}." for doubt in own.doubts]
    if own.areas:
        options["region_concordance"] = file = f"{name}_regions.csv"
        found.concordances[file] = [("area", "region"), *((area, "") for area in own.areas)]
        found.is_complete = False
        found.warnings.append(f"Fill in the column region of {file}. Leave it blank for an area that is in no region.")
    if own.concordance:
        options["concordance"] = file = f"{name}_sectors.csv"
        found.concordances[file] = [("code", "sector", "name"), *own.concordance]
        found.is_complete &= own.is_linked
        found.warnings.append(
            f"Check {file}, which links the sectors of {own.path.name} to the industries by their names."
            if own.is_linked
            else f"Fill in the column sector of {file}: the industries that each code covers, as labels, lists or "
            "ranges such as 5-30. Leave totals blank."
        )
    comments = [
        f"# {line}" for line in textwrap.wrap(" ".join([account, *(f"Check: {doubt}." for doubt in own.doubts)]), 116)
    ]
    found.lines += [
        "",
        *comments,
        f"[indicators.{name}]",
        *(line for key, value in options.items() for line in entries(key, value)),
    ]
    found.files.add(own.path)
