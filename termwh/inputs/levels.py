"""Codes at several levels: the finest are used, and a wider one for whatever they leave of it."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from termwh.errors import some_of
from termwh.inputs.sums import Total, is_sum
from termwh.vocabulary import mentions
from termwh.vocabulary.classifications import ISIC, Contradiction, span_of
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


def nested_codes(sectors: dict[str, list[str]], table: pd.DataFrame) -> dict[str, list[str]]:
    """For each code, the others that cover some of its sectors and no more, and that it exceeds in every area."""
    covered = {code: set(own) for code, own in sectors.items()}
    nested: dict[str, list[str]] = {}
    for code in sorted((own for own in covered if len(covered[own]) > 1), key=lambda own: -len(covered[own])):
        within = [own for own in covered if covered[own] < covered[code]]
        inner = [own for own in within if not any(covered[own] < covered[other] for other in within)]
        if not inner or set().union(*map(covered.__getitem__, inner)) == covered[code]:
            continue
        whole, parts = table.loc[code], table.loc[inner].sum()
        if whole.count() > 1 and parts.sum() > 0.05 * whole.sum() > 0 and not (parts > 1.002 * whole).any():
            nested[code] = inner
    return nested


def are_parts(code: str, inner: list[str], table: pd.DataFrame, used: list[str]) -> bool:
    """Whether the labels say that these lie within the code, or a total of the file adds up without them."""
    if all(mentions(own, "part") for own in inner):
        return True
    with suppress(Contradiction):
        whole, *parts = (span_of(own, ISIC) for own in (code, *inner))
        if whole and len(whole.divisions) > 1 and all(own and own.classes < whole.classes for own in parts):
            return True
    others = table.loc[[own for own in used if own not in inner]].to_numpy()
    return any(is_sum(table.loc[own].to_numpy(), others) for own in table.index if own not in used)
