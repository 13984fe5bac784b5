"""The dimensions of a regional statistic: its regions, its sectors, and one choice from each of the others."""

import numpy as np

from termwh.inputs.concordances import SectorList
from termwh.recognition.statistics.cells import Field, LabelledCells, Matcher
from termwh.recognition.statistics.choices import add_up, choose_measure, choose_year
from termwh.recognition.statistics.slices import Slice, count_of, is_final, like_sectors, spellings_in
from termwh.recognition.versions import years_in
from termwh.vocabulary import says


def select(cells: LabelledCells, match: Matcher, sectors: SectorList, year: int) -> Slice | None:
    places = {own: found for own in cells.fields if (found := match(own.distinct(), own.heading))}
    if not places:
        return None
    region = max(
        places,
        key=lambda own: (
            _is_named(places[own]),
            _of_work(own),
            len(places[own]),
            len(places[own]) / len(own.distinct()),
            -own.place,
        ),
    )
    at_home = region.among(places[region])
    chosen = Slice(cells, region, np.ones(len(at_home), dtype=bool))
    needed = _needed(cells, region, at_home)
    times = [own for own in needed if _is_time(own)]
    homes = [own for own in needed if own in places and _is_named(places[own])]
    others = [own for own in needed if own not in (*times, *homes)]
    if homes and not (others or _of_work(region)):
        return None  # distances, or trade between regions
    ranked = [(like_sectors(spellings_in(cells, own, at_home), sectors), own) for own in others if own.kind != "block"]
    likeness, sector = max(ranked, key=lambda own: own[0], default=((0, 0), None))
    if sector and likeness[0] > 0:
        chosen.sectors = [sector]
        _spell_sectors(chosen, at_home)
        others.remove(sector)
        _leave_out_other_accounts(chosen, at_home)
    for own in homes:
        add_up(chosen, own, at_home)
        chosen.reasons.append(f'regions by "{region.heading}", over all of "{own.heading}"')
        chosen.doubts += (
            [] if _of_work(region) > _of_work(own) else [f'check that "{region.heading}" is the place of work']
        )
    for own in others:
        if chosen.sectors and count_of([own, *chosen.sectors[:1]], at_home) < 1.5 * count_of(
            chosen.sectors[:1], at_home
        ):
            add_up(chosen, own, at_home, by_total=False)  # a wider level of the sectors
        else:
            choose_measure(chosen, own, at_home)
    for own in times:
        choose_year(chosen, own, at_home, year, sectors)
    if not (chosen.kept & at_home & np.isfinite(cells.values)).any():
        return None
    if chosen.sectors and not chosen.pattern:
        _spell_sectors(chosen, chosen.kept & at_home)  # each measure may have its own names for the codes
    return chosen


def _spell_sectors(chosen: Slice, kept: np.ndarray) -> None:
    """The shortest of the fields that tell all sectors apart comes first."""
    ways = spellings_in(chosen.cells, chosen.sectors[0], kept)
    chosen.sectors = sorted(ways, key=lambda own: (-len(own.distinct(kept)), max(map(len, own.distinct(kept)))))


def _is_named(labels: set[str]) -> bool:
    return any(map(str.isalpha, "".join(labels)))


def _of_work(own: Field) -> int:
    return says(own.heading, "work") - says(own.heading, "home")


def _needed(cells: LabelledCells, region: Field, kept: np.ndarray) -> list[Field]:
    """The fewest fields that tell the cells apart. Flags and serial numbers go first."""
    fields = [own for own in cells.fields if own is not region and len(own.distinct(kept)) > 1]
    count = count_of([region, *fields], kept)
    for own in sorted(
        fields,
        key=lambda own: (
            "" not in own.distinct(kept),
            -len(own.distinct(kept)),
            _is_named(set(own.distinct(kept))),
            own.place if own.kind == "row" else -own.place,
        ),
    ):
        if count_of([region, *(other for other in fields if other is not own)], kept) == count:
            fields.remove(own)
    return fields


def _is_time(own: Field) -> bool:
    labels = [own.text(label) for label in own.distinct()]
    dated = [label for label in labels if years_in(label)]
    return (len(dated) >= 0.6 * len(labels) and len({min(years_in(label)) for label in dated}) > 1) or (
        len(dated) == len(labels) and max(map(len, labels)) < 10
    )


def _leave_out_other_accounts(chosen: Slice, kept: np.ndarray) -> None:
    """One list may hold production by industry, and then spending and incomes, with a column that says which."""
    sector = chosen.sectors[0]
    for own in chosen.cells.fields:
        groups = own.distinct(kept)
        if own in chosen.sectors or not 1 < len(groups) < 6 or count_of([sector, own], kept) > count_of([sector], kept):
            continue
        finals = {
            group: max(
                np.mean([is_final(way.text(label)) for label in way.distinct(kept & own.among([group]))])
                for way in chosen.sectors
            )
            for group in groups
        }
        if len(left := [group for group in groups if finals[group] < 0.5]) == 1:
            chosen.choose(own, left)
            chosen.reasons.append(f'"{left[0]}", since the other lines are of spending or income')
