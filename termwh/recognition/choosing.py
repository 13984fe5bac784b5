"""Choose among the tables that a folder holds: the year and country wanted, at current prices, in most detail."""

import re
from collections.abc import Iterable

import numpy as np

from termwh.errors import money, some_of
from termwh.recognition.assembly import assemble
from termwh.recognition.blocks import CellBlock
from termwh.recognition.candidates import Candidate
from termwh.recognition.refinements import refine
from termwh.recognition.roles import Meaning, meaning_of
from termwh.recognition.versions import Choice, Wanted, version_of

_SAME_ECONOMY = 0.02
_SMALL_GAPS = 0.01
_NEAR_ENOUGH = 0.5  # a reading with wider gaps is no help to the user


def find_table(blocks: list[CellBlock], wanted: Wanted, *, with_unknown: bool) -> Meaning | None:
    """The best table that balances. Trying the lines of no known meaning in every reading takes far longer."""
    if not with_unknown:
        return _choose(assemble(blocks, is_named=True, unknown_within=_SMALL_GAPS), wanted)
    chosen = (_choose(assemble(blocks, is_named=own, unknown_within=np.inf), wanted) for own in (True, False))
    return next(filter(None, chosen), None)


def nearest_table(blocks: list[CellBlock]) -> Meaning | None:
    candidates = assemble(blocks, is_named=True, unknown_within=0)
    near = [own for own in candidates if own.relative_gap < _NEAR_ENOUGH or own.has_few_gaps]
    nearest = min(near, key=lambda own: (not own.has_few_gaps, own.relative_gap), default=None)
    return meaning_of(nearest) if nearest else None


def _choose(candidates: Iterable[Candidate], wanted: Wanted) -> Meaning | None:
    if not (balanced := [candidate for candidate in candidates if candidate.balances]):
        return None
    for candidate in balanced:
        refine(candidate)
    meanings = [meaning_of(candidate) for candidate in balanced]
    first = max(meanings, key=lambda own: (_fitness(own, wanted), _detail(own)))
    alike = [
        own
        for own in meanings
        if _is_same_economy(own, first) and _fitness(own, wanted)[:3] == _fitness(first, wanted)[:3]
    ]
    best = max(alike, key=_detail)
    rank = _fitness(first, wanted), _detail(first)
    rivals = [own for own in meanings if own not in alike and (_fitness(own, wanted), _detail(own)) == rank]
    # The same cells under the other decimal mark are no other table.
    if rivals := [own for own in rivals if {one.candidate.use.sheet.decimal for one in (own, first)} != {".", ","}]:
        places = (f"{describe_place(own)} (value added {money(own.value_added)})" for own in (first, *rivals))
        raise Choice(
            f"Which of these tables is yours: {some_of(dict.fromkeys(places))}? "
            "Add --year or --country if its file or sheet is named for one; or else remove the others, in a copy."
        )
    return best


def describe_place(meaning: Meaning) -> str:
    use = meaning.candidate.use
    lines = use.columns if use.is_transposed else use.rows
    where = ", ".join(use.where.values()) if use.value_column is not None else f"from row {lines.places[0] + 1}"
    return ", ".join(filter(None, (use.sheet.source, where)))


def _is_same_economy(one: Meaning, other: Meaning) -> bool:
    versions = [version_of(own.candidate.use) for own in (one, other)]
    are_other_years = min(own.certainty for own in versions) > 1 and not versions[0].years & versions[1].years
    gap = abs(one.value_added - other.value_added)
    is_twin = _detail(one) == _detail(other)
    return not are_other_years and gap <= (1e-4 if is_twin else _SAME_ECONOMY) * abs(other.value_added)


def _fitness(meaning: Meaning, wanted: Wanted) -> tuple[int, ...]:
    use = meaning.candidate.use
    version = version_of(use)
    is_country = any(map(wanted.names_country, (*use.facets, use.sheet.name, use.sheet.path.stem, use.title)))
    if wanted.year:
        year = (2 + version.certainty) * (wanted.year in version.years) or int(not version.years)
    else:
        year = max(version.years, default=0)
    has_short_year = bool(wanted.year) and f"{wanted.year % 100:02}" in re.findall(
        r"\d+", f"{use.sheet.name} {use.sheet.path.stem}"
    )
    return (
        not version.is_at_past_prices,
        not meaning.unknown,
        is_country,
        year,
        not meaning.is_incomplete,
        has_short_year,
    )


def _detail(meaning: Meaning) -> tuple[int, ...]:
    candidate = meaning.candidate
    return (
        int(np.sum(candidate.inputs.shape)),
        candidate.is_exact,
        candidate.make is not None,
        bool(meaning.having("column", "margins")),
        not meaning.is_domestic,
        meaning.prices == "purchasers",
        candidate.output is None,
        len(set(meaning.roles.values())),
    )
