"""Codes at several levels: the finest are used, and a wider one for whatever they leave of it."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from termwh.errors import some_of
from termwh.inputs.sums import Total, is_sum
from termwh.vocabulary.codes import CodeSpan


@dataclass
class Levels:
    spans: dict[str, CodeSpan] = field(default_factory=dict)  # of the codes to use, none of which holds another
    totals: list[Total] = field(default_factory=list)
    rests: dict[str, str] = field(default_factory=dict)  # the code for what is left of a wider one, and that one
    repeats: list[str] = field(default_factory=list)


def finest_level(table: pd.DataFrame, spans: dict[str, CodeSpan]) -> Levels:
    """`table` has a row for each code, and gains one for each rest."""
    levels, sizes = Levels(), table.abs().sum(axis=1)
    order = sorted(
        spans,
        key=lambda code: (
            len(spans[code].classes),
            not spans[code].is_part,
            -len(code) * spans[code].is_part,
            -sizes[code],
        ),
    )
    seen: dict[frozenset[int], str] = {}
    for code in order:
        span, whole = spans[code], table.loc[code].to_numpy()
        if not span.is_part and seen.setdefault(span.classes, code) != code:
            levels.repeats.append(code)
            continue
        met = [own for own, other in levels.spans.items() if not other.classes.isdisjoint(span.classes)]
        if span.is_part:
            met = [own for own in met if own.startswith(code)]
        parts = table.loc[met].to_numpy()
        if not met or _falls_short(whole, parts):
            levels.spans[code] = span
        elif any(not levels.spans[own].classes <= span.classes for own in met):
            levels.repeats.append(code)  # it cuts across a finer code, so its rest is not known
        else:
            left = span.classes.difference(*(levels.spans[own].classes for own in met if not levels.spans[own].is_part))
            if left and not is_sum(whole, parts):
                rest = f"{code} less {some_of(met, 3)}"
                table.loc[rest] = whole - parts.sum(axis=0)
                levels.spans[rest], levels.rests[rest] = replace(span, classes=left), code
                met.append(rest)
            levels.totals.append(Total(code, tuple(met)))
    return levels


def _falls_short(whole: np.ndarray, parts: np.ndarray) -> bool:
    """Then the code stands only for the rest, as where 25 is listed beside 25.4."""
    known = ~np.isnan(whole)
    return bool(np.nansum(whole) < 0.9 * np.nansum(parts[:, known]) and len(parts) < 3)
