"""Choosing a measure and a year, and adding up what is only broken down."""

import re

import numpy as np
import pandas as pd

from termwh.errors import some_of
from termwh.inputs.concordances import SectorList
from termwh.inputs.sums import is_called_total, parts_of
from termwh.recognition.parts import cut
from termwh.recognition.statistics.cells import Field
from termwh.recognition.statistics.slices import Slice, like_sectors, merit, spellings_in
from termwh.recognition.versions import years_in
from termwh.tables.grid import object_array
from termwh.tables.rows import LabelColumn
from termwh.tables.slicing import preferred_unit
from termwh.vocabulary import says

_BAND = re.compile(r"(?<!\d)\d{1,3} ?(?:[-–] ?\d|\+|to \d|or more|and over)")  # of size or age
_PERIOD = re.compile(r"(?i)[QTMKHS]? ?\d{1,2}|[IV]{1,3}")


def _total_of(chosen: Slice, own: Field, at_home: np.ndarray) -> str | None:
    kept = chosen.kept & at_home
    labels = own.distinct(kept)
    frame = pd.DataFrame({"label": own.labels.names[own.labels.codes[kept]], "area": chosen.region.codes[kept]})
    table = frame.assign(value=chosen.cells.values[kept]).groupby(["label", "area"])["value"].sum().unstack()
    largest = table.sum(axis=1).idxmax()
    return largest if is_called_total(own.text(largest)) or parts_of(largest, table, labels) else None


def add_up(chosen: Slice, own: Field, at_home: np.ndarray, by_total: bool = True) -> None:
    if by_total and (total := _total_of(chosen, own, at_home)):
        chosen.choose(own, [total])
    elif chosen.cells.sheet.grid.cube:
        chosen.choose(own, own.distinct(chosen.kept))
    else:
        chosen.is_added = True


def choose_measure(chosen: Slice, own: Field, at_home: np.ndarray) -> None:
    kept = chosen.kept & at_home & np.isfinite(chosen.cells.values)
    labels = own.distinct(kept)
    if not labels:
        return
    ways = spellings_in(chosen.cells, own, at_home)
    texts = {
        label: " ".join(way.text(way.labels[int(own.among([label]).argmax())]) for way in ways) for label in labels
    }
    merits = {label: merit(text) for label, text in texts.items()}
    best = [label for label in labels if merits[label] == max(merits.values())]
    if len(best) > 1:
        total = _total_of(chosen, own, at_home)
        totals = [label for label in best if label == total or is_called_total(texts[label])]
        unit = preferred_unit(best) if chosen.cells.sheet.grid.cube else None
        if not totals and all(says(texts[label], "part") or _BAND.search(label) for label in labels):
            chosen.reasons.append(f"the sum of {some_of(labels)}")
            return add_up(chosen, own, at_home)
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


def choose_year(chosen: Slice, own: Field, at_home: np.ndarray, wanted: int, sectors: SectorList) -> None:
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
    if len(labels) > 2 and not chosen.sectors:
        pattern = r"^\d{4}[\s_:.-]*(.+)" if labels[0][:4].isdecimal() else r"(.+?)[\s_:,.(-]*\d{4}\)?$"
        rests = object_array(cut(pattern, label) for label in labels)
        if like_sectors([Field("row", 0, "", LabelColumn.of(rests))], sectors)[0] > 0 and not any(
            map(_PERIOD.fullmatch, rests)
        ):
            chosen.sectors, chosen.pattern, chosen.where[own] = [own], pattern, labels
            chosen.kept = chosen.kept & own.among(labels)
            return
    shortest = [label for label in labels if len(label) == min(map(len, labels))]
    are_periods = len(shortest) == len(labels) and len(labels) in (2, 4) and max(map(len, labels)) < 10
    if len(labels) > 1 and not are_periods and len(set(map(merit, labels))) == 1 and len(shortest) > 1:
        chosen.doubts.append(f"nothing tells which is best of {some_of(labels, 4)}, so the first is taken")
    chosen.choose(own, labels if are_periods else [max(labels, key=lambda label: (merit(label), -len(label)))])
