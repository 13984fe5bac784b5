"""Link accounts of jobs, emissions and the like to industries and regions. sql/master/satellite shares them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from termwh.errors import InputError, about, some_of
from termwh.inputs.account_files import TABLE, Account, read_account_files
from termwh.inputs.account_totals import Reconciliation
from termwh.inputs.concordances import SectorList
from termwh.inputs.indicator_files import Indicator
from termwh.inputs.indicators import region_names, sectors_of
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.linking import Linked, link_indicator
from termwh.inputs.reading import Reading, Stored
from termwh.inputs.region_names import RegionNames
from termwh.inputs.sums import is_called_total
from termwh.schema.features import Feature
from termwh.vocabulary import plain

_MEASURES = ("output", "value_added", "wages")  # which stand beside the accounts among the multipliers
_HOUSEHOLDS = ("households", "household", "hou")
_NATION = "the nation"
_TABLES = {
    "account_units": ("account unit follows read_from", "The accounts."),
    "account_figures": ("account figure value", "Each amount that is given, or that a total leaves for blank cells."),
    "account_cells": (
        "account figure industry region",
        "What each amount covers. The industry is NULL for households, and the region for the nation.",
    ),
}

Cell = tuple[str | None, str | None]  # industry and region


@dataclass(frozen=True)
class _Figure:
    value: float
    cells: list[Cell]


def read_accounts(reading: Reading) -> None:
    """The sets must be settled."""
    if reading.broken & {"industries", "regions"} or not reading.sets["region"].labels:
        return
    rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in _TABLES}
    for account in read_account_files(reading):
        name, file = account.figures.name, account.figures.file
        with reading.collecting(TABLE):
            if fold(name).replace(" ", "_") in _MEASURES:
                raise InputError(f'{file}: termwh works out "{name}" by itself. Give the account another name.')
            figures = list(_figures(reading, account))
            if not figures:
                raise InputError(f"{file} has no figure of {name} for any industry. Add a row for each industry.")
            rows["account_units"].append((name, account.unit, account.follows, file))
            for number, figure in enumerate(figures, start=1):
                rows["account_figures"].append((name, number, figure.value))
                rows["account_cells"] += [(name, number, *cell) for cell in figure.cells]
    if rows["account_units"]:
        reading.features.add(Feature.ACCOUNTS)
        for table, (columns, description) in _TABLES.items():
            frame = pd.DataFrame(rows[table], columns=columns.split())
            listed = frame.assign(position=frame.index + 1) if table == "account_units" else frame
            reading.stored[table] = Stored(listed, description)


def _figures(reading: Reading, account: Account) -> Iterator[_Figure]:
    """The regional figures and the national ones are linked apart, since each may have its own detail."""
    industries = sectors_of(reading, "industry")
    households = _household_codes(reading, account, industries.known)
    sets = [SectorList(households, is_needed=False), industries]
    given = account.figures
    # A concordance of industries need not list households.
    own_rows = [(code, code) for code in households.labels]
    steps = [(origin, [*links, *_unlisted(own_rows, links)]) for origin, links in given.concordances]
    the_nation = RegionNames(LabelSet("region", [_NATION], given.file))
    for is_national in (False, True):
        values, totals = (own[(own["region"] == "") == is_national] for own in (given.values, given.totals))
        if not is_national and _are_totals_alone(values, industries):
            if len(values) or len(totals):
                reading.warnings.append(
                    f"{given.file}: the regions' totals of {given.name} are not used, since they are not by industry. "
                    "Regions share each national figure by their output."
                )
            continue
        if values.empty:
            continue
        if not given.concordances:
            _refuse_two_names(given, values, industries)
        part = replace(given, values=values, totals=totals, concordances=steps)
        if is_national:
            values, totals = values.assign(region=_NATION), totals.assign(region=_NATION)
            part = replace(part, values=values, totals=totals, region_links=[])
        linked = _link(part, the_nation if is_national else region_names(reading), sets)
        linked, doubts = Reconciliation(part, linked, households.labels).settled()
        reading.warnings += [f"{given.file}: {doubt}" for doubt in doubts]
        _tell(reading, account, linked)
        yield from _figures_of(linked, households, is_national)


def _are_totals_alone(values: pd.DataFrame, industries: SectorList) -> bool:
    return all(is_called_total(code) and not industries.known.match(code) for code in values["sector"].unique())


def _refuse_two_names(given: Indicator, values: pd.DataFrame, industries: SectorList) -> None:
    labels = {code: industries.known.match(code) or industries.by_name.get(plain(code)) for code in values["sector"]}
    named = values.assign(industry=values["sector"].map(labels)).dropna(subset="industry")
    if len(twice := named[named.duplicated(["industry", "region"])]):
        industry = twice["industry"].iloc[0]
        codes = " and as ".join(code for code, label in labels.items() if label == industry)
        raise InputError(f"{given.file}: {given.name} is given twice for one industry, as {codes}. Keep one of them.")


def _link(part: Indicator, regions: RegionNames, sets: list[SectorList]) -> Linked:
    try:
        return link_indicator(part, regions, sets)
    except InputError as error:
        faults = [fault.replace("the indicator", "the account") for fault in error.faults]
        hint = " For households' own amount, use the label households."
        raise InputError(*(fault + hint * ("unknown sector" in fault) for fault in faults)) from None


def _unlisted(rows: list[tuple[str, str]], links: list[tuple[str, str]]) -> list[tuple[str, str]]:
    listed = {fold(code) for code, _ in links}
    return [row for row in rows if fold(row[0]) not in listed] if any(target for _, target in links) else []


def _household_codes(reading: Reading, account: Account, industries: LabelSet) -> LabelSet:
    """An industry that is called Households keeps its name. Codes that the account does not use are left out."""
    given = account.figures
    if taken := [code for code in account.households if industries.match(code)]:
        raise InputError(f"{given.file}: {taken[0]} is an industry, so it cannot stand for households in {given.name}.")
    used = {fold(label) for label in given.values["sector"]}
    used |= {fold(target) for _, links in given.concordances for _, target in links}
    if absent := [code for code in account.households if fold(code) not in used]:
        raise InputError(f"{given.file} has no row for {some_of(absent)}. Correct households for {given.name}.")
    codes = [*account.households, *_HOUSEHOLDS, *reading.project.settings.supply_use.households]
    found = [code for code in codes if fold(code) in used and not industries.match(code)]
    return LabelSet("sector", found, industries.origin)


def _figures_of(linked: Linked, households: LabelSet, is_national: bool) -> Iterator[_Figure]:
    industries: dict[str, list[str | None]] = {}
    for code, sector in linked.sectors:
        industries.setdefault(code, []).append(None if households.match(sector) else sector)
    regions: dict[str, list[str | None]] = {}
    for area, region in linked.regions:
        regions.setdefault(area, []).append(None if is_national else region)

    def cells(code: str, area: str) -> list[Cell]:
        return [(industry, region) for industry in dict.fromkeys(industries[code]) for region in regions[area]]

    for code, area, value in linked.values:
        yield _Figure(value, cells(code, area))
    hidden: dict[str, _Figure] = {}
    for code, area, total, remainder, _ in linked.gaps:
        if code in industries and area in regions:
            hidden.setdefault(total, _Figure(remainder, [])).cells.extend(cells(code, area))
    yield from (replace(figure, cells=list(dict.fromkeys(figure.cells))) for figure in hidden.values())


def _tell(reading: Reading, account: Account, linked: Linked) -> None:
    name, file = account.figures.name, account.figures.file
    reading.notes += linked.notes
    used = sum(abs(value) for _, _, value in linked.values)
    if lost := sum(abs(value) for _, _, value in linked.left_out):
        codes = dict(linked.sectors)
        labels = dict.fromkeys(area if code in codes else code for code, area, value in linked.left_out if value)
        reading.warnings.append(
            f"{file}: {about(lost)} of {name} ({lost / (used + lost):.1%}) is left out, since no industry or region "
            f"takes {some_of(labels)}. Add it to a concordance; or, if it is a total or is not wanted, to skip."
        )
    if remainders := {total: remainder for _, _, total, remainder, _ in linked.gaps if remainder}:
        reading.shown.append(
            f"{file}: published totals leave {about(sum(remainders.values()))} of {name} for {len(linked.gaps)} blank "
            "cells. It is shared among them by output."
        )
