"""The shapes that a user's own list gives to regions. It may call a shape by any of its properties."""

from collections.abc import Sequence

from termwh.errors import InputError, some_of, suggest
from termwh.geography.atlas import Atlas, Chosen
from termwh.geography.matching import Evidence, ShapeMatch

_NAME_THE_KEY = 'Say which is meant with key = "…" in boundaries under [tables].'


def stated_matches(atlas: Atlas, pairs: Sequence[tuple[str, str]], key: str, file: str) -> dict[str, ShapeMatch]:
    """`pairs` are of a region and a shape, from `file`. The property that has most of the shapes is tried first."""
    pairs = [(region, text) for region, text in pairs if text]
    counts = {own: sum(bool(atlas.having(own, [text])) for _, text in pairs) for own in atlas.keys}
    likeliest = [key] if key else [own for own, count in counts.items() if count == max(counts.values())]
    matches: dict[str, ShapeMatch] = {}
    faults = []
    for region, text in pairs:
        hits = _hits(atlas, likeliest, text) or _hits(atlas, atlas.keys, text)
        if not hits:
            hint = suggest(text, {value for own in atlas.properties for value in own.values()})
            faults.append(f'{file}: no shape in {atlas.file} is called "{text}"{hint}. Give its name or code as there.')
        elif len(set(hits.values())) > 1:
            faults.append(f'{file}: "{text}" is a different shape in each of {some_of(hits)}. {_NAME_THE_KEY}')
        else:
            (own_key, shapes), *_ = hits.items()
            if rivals := [label for label, match in matches.items() if label != region and match.shapes & shapes]:
                faults.append(f'{file}: "{text}" is given to both {rivals[0]} and {region}. Keep it for one.')
            earlier = matches[region].shapes if region in matches else frozenset()
            matches[region] = ShapeMatch(earlier | shapes, Evidence.CONCORDANCE, own_key)
            if len(shapes) > 1 and atlas.are_stacked(shapes) and not atlas.are_copies(shapes):
                faults.append(
                    f'{file}: "{text}" is the {own_key} of {len(shapes)} shapes that cover each other. Give a code '
                    "that only one has, or choose a level with where = { PROPERTY = VALUE } in boundaries."
                )
    if faults:
        raise InputError(*faults[:20])
    return matches


def _hits(atlas: Atlas, keys: Sequence[str], text: str) -> dict[str, Chosen]:
    return {key: shapes for key in keys if (shapes := atlas.having(key, [text]))}
