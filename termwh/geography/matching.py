"""Which shapes are which region. Names count for more than codes, since codes differ between publishers."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from termwh.geography.atlas import Atlas, Chosen
from termwh.geography.names import are_alike, is_code, share_a_stem, words_of

_Hits = dict[str, Chosen]  # by the label of a region


class Evidence(StrEnum):
    CONCORDANCE = "concordance"
    NAME = "name"
    CODE_AND_NAME = "code and name"
    CODE = "code"
    SIMILAR_NAME = "similar name"


@dataclass(frozen=True)
class SoughtRegion:
    label: str
    name: str = ""
    point: tuple[float, float] | None = None  # the longitude and latitude that the user gave

    @property
    def codes(self) -> list[str]:
        return [text for text in dict.fromkeys((self.label, self.name)) if is_code(text)]

    @property
    def names(self) -> list[str]:
        return [text for text in dict.fromkeys((self.name, self.label)) if text and not is_code(text)]

    def __str__(self) -> str:
        return (
            f"{self.label} ({self.name})" if is_code(self.label) and self.name not in ("", self.label) else self.label
        )


@dataclass(frozen=True)
class ShapeMatch:
    shapes: Chosen
    evidence: Evidence
    key: str  # the property that gave it


@dataclass
class Matching:
    """The outcome, with all that was doubtful on the way. Everything is by the label of a region."""

    atlas: Atlas
    regions: Mapping[str, SoughtRegion]
    found: dict[str, ShapeMatch] = field(default_factory=dict)
    code_key: str = ""
    rival_keys: list[str] = field(default_factory=list)  # that fit the codes as well as each other, but differently
    overruled: _Hits = field(default_factory=dict)  # the shapes that a region's code, or else its name, pointed to
    ambiguous: _Hits = field(default_factory=dict)
    passed_over: _Hits = field(default_factory=dict)  # namesakes of the shape that was taken

    @property
    def taken(self) -> Chosen:
        return frozenset().union(*(match.shapes for match in self.found.values()))

    @property
    def spare(self) -> list[int]:
        return sorted(set(range(len(self.atlas.properties))) - self.taken)

    @property
    def missing(self) -> list[SoughtRegion]:
        return [region for label, region in self.regions.items() if label not in self.found]


def match_shapes(
    atlas: Atlas, regions: Sequence[SoughtRegion], key: str = "", stated: Mapping[str, ShapeMatch] = {}
) -> Matching:
    """`key` is the property that the user chose. `stated` holds the matches of a concordance, which always stand."""
    matching = Matching(atlas, {region.label: region for region in regions}, dict(stated))
    named = _hits_by_key(matching, atlas.keys, lambda region: region.names)
    named = dict(sorted(named.items(), key=lambda item: (item[0] != key, -len(item[1]))))
    coded = _hits_of_codes(matching, named, key)
    _match_codes_that_names_confirm(matching, coded, named)
    for name_key, hits in named.items():
        _take(matching, hits, Evidence.NAME, name_key, is_stated=name_key == key)
    _match_similar_names(matching, are_alike)
    free = {label: shapes for label, shapes in coded.items() if _may_rest_on_code(matching, label, shapes)}
    _take(matching, free, Evidence.CODE, matching.code_key, is_stated=bool(key))
    _match_similar_names(matching, share_a_stem, needs_point=True)
    for label, shapes in coded.items():
        if label not in matching.ambiguous and not (label in matching.found and matching.found[label].shapes & shapes):
            matching.overruled[label] = shapes
    return matching


def _hits_by_key(
    matching: Matching, keys: Iterable[str], texts_of: Callable[[SoughtRegion], list[str]]
) -> dict[str, _Hits]:
    regions = matching.missing
    found = {key: {own.label: matching.atlas.having(key, texts_of(own)) for own in regions} for key in keys}
    found = {key: {label: shapes for label, shapes in hits.items() if shapes} for key, hits in found.items()}
    return {key: hits for key, hits in found.items() if hits}


def _hits_of_codes(matching: Matching, named: Mapping[str, _Hits], key: str) -> _Hits:
    """By the one property that holds the regions' codes. Row numbers, and others' codes, can fit by accident."""
    candidates = _hits_by_key(matching, [key] if key else matching.atlas.keys, lambda region: region.codes)
    coded = sum(bool(region.codes) for region in matching.missing)
    scores = {}
    for own, hits in candidates.items():
        verdicts = Counter(_is_borne_out(matching, label, shapes, named) for label, shapes in hits.items())
        if key or (verdicts[False] <= verdicts[True] / 2 and (verdicts[True] or 2 * len(hits) >= coded)):
            scores[own] = (verdicts[True] - verdicts[False], len(hits))
    best = [own for own, score in scores.items() if score == max(scores.values())]
    if any(candidates[own] != candidates[best[0]] for own in best) and not scores[best[0]][0]:
        matching.rival_keys = best
    elif best:
        matching.code_key = best[0]
        return candidates[best[0]]
    return {}


def _is_borne_out(matching: Matching, label: str, shapes: Chosen, named: Mapping[str, _Hits]) -> bool | None:
    """Whether a region's name, or else its coordinates, agree with these shapes. None where neither can tell."""
    if by_name := [hits[label] for hits in named.values() if label in hits]:
        return any(own & shapes for own in by_name) or any(matching.atlas.overlap([one], shapes) for one in by_name[0])
    distance = matching.atlas.km_off(shapes, matching.regions[label].point)
    return None if distance is None else distance == 0


def _match_codes_that_names_confirm(matching: Matching, coded: _Hits, named: Mapping[str, _Hits]) -> None:
    atlas, confirmed = matching.atlas, {}
    for label, shapes in coded.items():
        region = matching.regions[label]
        if by_name := next((hits[label] for hits in named.values() if label in hits), None):
            # A namesake far from the region's coordinates does not count against its code.
            is_elsewhere = atlas.km_off(shapes, region.point) == 0 and atlas.km_off(by_name, region.point)
            is_confirmed = _is_borne_out(matching, label, shapes, named) or is_elsewhere
        else:
            is_confirmed = any(_resembles(atlas, region, index, are_alike) for index in shapes)
        if is_confirmed:
            confirmed[label] = shapes
    _take(matching, confirmed, Evidence.CODE_AND_NAME, matching.code_key, is_stated=True)


def _may_rest_on_code(matching: Matching, label: str, shapes: Chosen) -> bool:
    return label not in matching.found and not matching.atlas.km_off(shapes, matching.regions[label].point)


def _resembles(atlas: Atlas, region: SoughtRegion, index: int, test: Callable[[str, str], bool]) -> str:
    """The property in which a shape's name is like the region's, if any."""
    own = atlas.properties[index]
    return next((key for key in atlas.name_keys for name in region.names if key in own and test(name, own[key])), "")


def _match_similar_names(matching: Matching, test: Callable[[str, str], bool], *, needs_point: bool = False) -> None:
    """Only where neither the region nor the shape has a second candidate, and the coordinates do not gainsay it."""
    atlas, spare = matching.atlas, matching.spare
    regions = [region for region in matching.missing if region.names and region.label not in matching.ambiguous]
    by_start: dict[str, set[int]] = {}
    for index in spare if regions else ():
        for word in (word for key in atlas.name_keys for word in words_of(atlas.properties[index].get(key, ""))):
            by_start.setdefault(word[:2], set()).add(index)
    hits: _Hits = {}
    for region in regions:
        near = set().union(*(by_start.get(word[:2], ()) for name in region.names for word in words_of(name)))
        alike = frozenset(index for index in near if _resembles(atlas, region, index, test))
        if needs_point:
            alike = atlas.around(region.point, alike)
        hits[region.label] = frozenset(index for index in alike if not atlas.km_off([index], region.point))
    claims = Counter(index for shapes in hits.values() for index in shapes)
    for label, shapes in hits.items():
        own = _like_its_peers(matching, shapes) if len(shapes) > 1 and atlas.are_stacked(shapes) else shapes
        if len(own) == 1 == claims[min(own)]:
            key = _resembles(atlas, matching.regions[label], min(own), test)
            matching.found[label] = ShapeMatch(own, Evidence.SIMILAR_NAME, key)
        elif shapes:
            matching.ambiguous[label] = shapes


def _take(matching: Matching, hits: _Hits, evidence: Evidence, key: str, *, is_stated: bool) -> None:
    """Match the regions that are left. Those with one shape go first, and show the others what to look for."""
    atlas, taken = matching.atlas, matching.taken
    hits = {label: shapes - taken for label, shapes in hits.items() if label not in matching.found and shapes - taken}
    claims = Counter(index for shapes in hits.values() for index in shapes)
    groups = [own for own in hits.values() if len(own) > 1 and not atlas.are_stacked(own) and atlas.are_adjacent(own)]
    is_of_groups = 2 * len(groups) > len(hits)  # as when each county's shape names its state
    for label, shapes in sorted(hits.items(), key=lambda item: len(item[1])):
        point = matching.regions[label].point
        if any(claims[index] > 1 for index in shapes):  # several regions have this name
            own = atlas.around(point, shapes - matching.taken)
        elif len(shapes) == 1 or ((is_of_groups or is_stated) and not atlas.are_stacked(shapes)):
            own = shapes
        else:
            own = _among_namesakes(matching, shapes, point)
        if own:
            matching.found[label] = ShapeMatch(own, evidence, key)
            matching.ambiguous.pop(label, None)
            if own != shapes and not atlas.are_stacked(shapes):
                matching.passed_over[label] = shapes - own
        else:
            matching.ambiguous.setdefault(label, shapes)


def _among_namesakes(matching: Matching, shapes: Chosen, point: tuple[float, float] | None) -> Chosen:
    """Shapes of one name may be a region's islands, the same place at several levels, or different places."""
    atlas = matching.atlas
    shapes = _like_its_peers(matching, shapes)
    if len(shapes) == 1:
        return shapes
    if atlas.are_stacked(shapes):
        return frozenset([min(shapes)] if atlas.are_copies(shapes) else [])
    words = {tuple(text for text in atlas.properties[index].values() if not _is_number(text)) for index in shapes}
    return shapes if len(words) == 1 else atlas.around(point, shapes)


def _like_its_peers(matching: Matching, shapes: Chosen) -> Chosen:
    """Those that have what nearly all the matched shapes have, such as their country or their level."""
    properties, peers = matching.atlas.properties, matching.taken
    counts = Counter(pair for index in peers for pair in properties[index].items())
    least = len(peers) * (2 / 3 if matching.atlas.are_stacked(shapes) else 1)
    usual: Collection[tuple[str, str]] = [pair for pair, count in counts.items() if count >= max(least, 2)]
    likeness = {index: sum(properties[index].get(key) == text for key, text in usual) for index in shapes}
    return frozenset(index for index in shapes if likeness[index] == max(likeness.values()))


def _is_number(text: str) -> bool:
    """Areas and row numbers differ among the parts of one region. A code with a leading zero is no such number."""
    return text.lstrip("-").replace(".", "", 1).isdecimal() and not (text[0] == "0" and text[1:2].isdigit())
