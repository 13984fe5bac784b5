"""The dimensions of a regional statistic: its regions, its sectors, and one choice from each of the others."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from termwh.errors import some_of
from termwh.inputs.concordances import SectorList
from termwh.inputs.sums import is_called_total, parts_of
from termwh.recognition.statistics.cells import Field, LabelledCells, Matcher
from termwh.recognition.versions import years_in
from termwh.tables.slicing import preferred_unit
from termwh.tables.totals import group_numbers
from termwh.vocabulary import mentions, plain, says
from termwh.vocabulary.codes import ideas_of, read_codes

_FINAL = ("consumption", "investment", "stocks", "exports", "imports", "labour", "surplus", "taxes")


@dataclass
class Slice:
    cells: LabelledCells
    region: Field
    kept: np.ndarray
    sectors: list[Field] = field(default_factory=list)  # one dimension, by code and by name
    where: dict[Field, list[str]] = field(default_factory=dict)
    is_added: bool = False
    year: int = 0
    reasons: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def choose(self, own: Field, labels: list[str]) -> None:
        self.where[own] = labels
        self.kept = self.kept & own.among(labels)
        self.is_added |= len(labels) > 1


def merit(text: str) -> float:
    """How well a measure serves for shares of output. It is below -2 if it cannot be added up."""
    is_product = says(text, "product") or mentions(text, "value_added") or mentions(text, "output")
    kind = (
        3
        if is_product
        else 2
        if says(text, "jobs")
        else 1
        if mentions(text, "labour")
        else 0.5 * says(text, "population")
    )
    return (
        kind
        + 0.4 * says(text, "current")
        + 0.2 * says(text, "work")
        - 0.5 * says(text, "volume")
        - 7 * says(text, "rate")
    )


def select(cells: LabelledCells, match: Matcher, sectors: SectorList, year: int) -> Slice | None:
    places = {
        own: found for own in cells.fields if own.kind != "block" and (found := match(own.distinct(), own.heading))
    }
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
    ranked = [(_like_sectors(_spellings(cells, own, at_home), sectors), own) for own in others if own.kind != "block"]
    likeness, sector = max(ranked, key=lambda own: own[0], default=((0, 0), None))
    if sector and likeness[0] > 0:
        chosen.sectors = sorted(
            _spellings(cells, sector, at_home),
            key=lambda own: (-len(own.distinct(at_home)), max(map(len, own.distinct()))),
        )
        others.remove(sector)
        _leave_out_other_accounts(chosen, at_home)
    for own in homes:
        _add_up(chosen, own, at_home)
        chosen.reasons.append(f'regions by "{region.heading}", over all of "{own.heading}"')
        chosen.doubts += (
            [] if _of_work(region) > _of_work(own) else [f'check that "{region.heading}" is the place of work']
        )
    for own in others:
        _choose_measure(chosen, own, at_home)
    for own in times:
        _choose_year(chosen, own, at_home, year)
    return chosen if (chosen.kept & at_home & np.isfinite(cells.values)).any() else None


def _is_named(labels: set[str]) -> bool:
    return any(map(str.isalpha, "".join(labels)))


def _of_work(own: Field) -> int:
    return says(own.heading, "work") - says(own.heading, "home")


def _count(fields: list[Field], kept: np.ndarray) -> int:
    return int(group_numbers([own.codes[kept] for own in fields], int(kept.sum())).max(initial=-1)) + 1


def _needed(cells: LabelledCells, region: Field, kept: np.ndarray) -> list[Field]:
    """The fewest fields that tell the cells apart. Flags and serial numbers go first."""
    fields = [own for own in cells.fields if own is not region and len(own.distinct(kept)) > 1]
    count = _count([region, *fields], kept)
    for own in sorted(
        fields,
        key=lambda own: (
            "" not in own.distinct(kept),
            -len(own.distinct(kept)),
            _is_named(set(own.distinct(kept))),
            own.place if own.kind == "row" else -own.place,
        ),
    ):
        if _count([region, *(other for other in fields if other is not own)], kept) == count:
            fields.remove(own)
    return fields


def _spellings(cells: LabelledCells, own: Field, kept: np.ndarray) -> list[Field]:
    """A dimension, and the fields that name nearly each of its labels in another way."""
    count = len(own.distinct(kept))
    return [own] + [
        other
        for other in cells.fields
        if other is not own and len(other.distinct(kept)) > max(0.7 * count, 1) and _count([own, other], kept) == count
    ]


def _is_time(own: Field) -> bool:
    labels = [own.text(label) for label in own.distinct()]
    dated = [label for label in labels if years_in(label)]
    return (len(dated) >= 0.6 * len(labels) and len({min(years_in(label)) for label in dated}) > 1) or (
        len(dated) == len(labels) and max(map(len, labels)) < 10
    )


def _like_sectors(spellings: list[Field], sectors: SectorList) -> tuple[int, int]:
    """2 if there is evidence, 1 if nothing speaks against it, and then the number of labels."""
    count, against = len(spellings[0].distinct()), False
    for own in spellings:
        labels = own.distinct()
        texts = [own.text(label) for label in labels]
        known = [
            label
            for label in labels
            if (not label.isdecimal() and sectors.known.match(label)) or plain(label) in sectors.by_name
        ]
        named = sum(bool(ideas_of(text)) for text in texts)
        if len(known) * 2 >= count or read_codes(labels) or named >= max(2, 0.3 * count) or says(own.heading, "sector"):
            return 2, count
        against |= sum(merit(text) != 0 or says(text, "part") or _is_final(text) for text in texts) >= 0.3 * count
    is_unit = any(word in plain(own.heading) for own in spellings for word in ("unit", "currenc", "age", "sex", "size"))
    return int(count > 2 and not against and not is_unit), count


def _is_final(text: str) -> bool:
    return any(mentions(text, idea) for idea in _FINAL) and not ideas_of(text) - {"government"}


def _leave_out_other_accounts(chosen: Slice, kept: np.ndarray) -> None:
    """One list may hold production by industry, and then spending and incomes, with a column that says which."""
    sector = chosen.sectors[0]
    for own in chosen.cells.fields:
        groups = own.distinct(kept)
        if own in chosen.sectors or not 1 < len(groups) < 6 or _count([sector, own], kept) > _count([sector], kept):
            continue
        finals = {
            group: max(
                np.mean([_is_final(way.text(label)) for label in way.distinct(kept & own.among([group]))])
                for way in chosen.sectors
            )
            for group in groups
        }
        if len(left := [group for group in groups if finals[group] < 0.5]) == 1:
            chosen.choose(own, left)
            chosen.reasons.append(f'"{left[0]}", since the other lines are of spending or income')


def _total_of(chosen: Slice, own: Field, at_home: np.ndarray) -> str | None:
    kept = chosen.kept & at_home
    labels = own.distinct(kept)
    frame = pd.DataFrame({"label": own.labels.names[own.labels.codes[kept]], "area": chosen.region.codes[kept]})
    table = frame.assign(value=chosen.cells.values[kept]).groupby(["label", "area"])["value"].sum().unstack()
    largest = table.sum(axis=1).idxmax()
    return largest if is_called_total(own.text(largest)) or parts_of(largest, table, labels) else None


def _add_up(chosen: Slice, own: Field, at_home: np.ndarray) -> None:
    if total := _total_of(chosen, own, at_home):
        chosen.choose(own, [total])
    elif chosen.cells.sheet.grid.cube:
        chosen.choose(own, own.distinct(chosen.kept))
    else:
        chosen.is_added = True


def _choose_measure(chosen: Slice, own: Field, at_home: np.ndarray) -> None:
    kept = chosen.kept & at_home & np.isfinite(chosen.cells.values)
    labels = own.distinct(kept)
    if not labels:
        return
    ways = _spellings(chosen.cells, own, at_home)
    texts = {
        label: " ".join(way.text(way.labels[int(own.among([label]).argmax())]) for way in ways) for label in labels
    }
    merits = {label: merit(text) for label, text in texts.items()}
    best = [label for label in labels if merits[label] == max(merits.values())]
    if len(best) > 1:
        total = _total_of(chosen, own, at_home)
        totals = [label for label in best if label == total or is_called_total(texts[label])]
        unit = preferred_unit(best) if chosen.cells.sheet.grid.cube else None
        if not totals and all(says(texts[label], "part") for label in labels):
            chosen.reasons.append(f"the sum of {some_of(labels)}")
            return _add_up(chosen, own, at_home)
        best = [total] if total in totals else totals[:1] or ([unit] if unit else best)
    label = max(best, key=lambda one: (kept & own.among([one])).sum())
    chosen.choose(own, [label])
    if len(labels) > 1:
        rivals = some_of((f'"{other}"' for other in labels if other != label), 3)
        (chosen.doubts if len(best) > 1 else chosen.reasons).append(
            f'nothing tells whether "{label}" is a better measure than {rivals}'
            if len(best) > 1
            else f'"{label}" and not {rivals}'
        )
    return None


def _choose_year(chosen: Slice, own: Field, at_home: np.ndarray, wanted: int) -> None:
    """The nearest year that is nearly as full as any. Its quarters are added, unless it has a figure of its own."""
    kept = chosen.kept & at_home & np.isfinite(chosen.cells.values)
    counts = {label: (kept & own.among([label])).sum() for label in own.distinct(kept) if years_in(own.text(label))}
    if not counts:
        return
    years = {
        label: min(years_in(own.text(label))) for label, count in counts.items() if count >= 0.8 * max(counts.values())
    }
    chosen.year = min(years.values(), key=lambda year: (abs(year - (wanted or 9999)), year))
    labels = [label for label, year in years.items() if year == chosen.year]
    shortest = [label for label in labels if len(label) == min(map(len, labels))]
    are_periods = len(shortest) == len(labels) and len(labels) in (2, 4) and max(map(len, labels)) < 10
    chosen.choose(own, labels if are_periods else [max(labels, key=lambda label: (merit(label), -len(label)))])
