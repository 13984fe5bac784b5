"""What the user is told of a matching: every mismatch, and every match that is less than plain."""

from collections import Counter
from collections.abc import Iterable, Iterator

import shapely

from termwh.errors import some_of
from termwh.geography.atlas import Chosen
from termwh.geography.matching import Evidence, Matching
from termwh.geography.names import share_a_stem

_MOST_LISTED = 60
_MOST_SPARE_BESIDE_ALL = 12  # where every region has its shape, the others are seldom of interest
_WHOLE_LIST = 'termwh sql "from input.boundary_matches" lists every shape and region.'


class Doubts:
    def __init__(self, matching: Matching, *, has_key: bool) -> None:
        self.matching, self.atlas, self.has_key = matching, matching.atlas, has_key
        self.missing = matching.missing
        keys = Counter(own.key for own in matching.found.values() if own.key in self.atlas.name_keys)
        self._name_keys = [*(key for key, _ in keys.most_common(1)), *self.atlas.name_keys]

    def title(self, index: int) -> str:
        """A shape's name, with its code if the regions' codes are in the file."""
        own = self.atlas.properties[index]
        code, name = own.get(self.matching.code_key), self._name(index)
        return f"{code} ({name})" if code and code != name else name

    def titles(self, shapes: Iterable[int], most: int = 4) -> str:
        return some_of(map(self.title, sorted(shapes)), most)

    def warnings(self) -> Iterator[str]:
        checks = (self._overruled, self._bare_codes, self._far, self._overlaps, self._inside)
        for message in (self._unmatched, *checks, *([self._similar] if self.missing else [])):
            if text := message():
                yield f"{self.atlas.file}: {text}"

    def notes(self) -> Iterator[str]:
        found, spare = self.matching.found, self.matching.spare
        if not self.missing and (text := self._similar()):  # beside a mismatch, it is a warning
            yield f"{self.atlas.file}: {text}"
        coded = [label for label, own in found.items() if own.evidence is Evidence.CODE]
        if renamed := [label for label in coded if self.matching.regions[label].names and not self._is_akin(label)]:
            yield f"{self.atlas.file}: matched by code, though the names differ: {self._pairs(renamed)}."
        unstated = {label: own for label, own in found.items() if own.evidence is not Evidence.CONCORDANCE}
        if several := [label for label, own in unstated.items() if len(own.shapes) > 1]:
            counts = some_of((f"{label} has {len(found[label].shapes)}" for label in several), _MOST_LISTED)
            yield f"{self.atlas.file}: shapes with the same name or code are merged: {counts}."
        if passed := self.matching.passed_over:
            regions = some_of(passed, _MOST_LISTED)
            yield f"{self.atlas.file}: other shapes of the same name are taken for other places than {regions}."
        if spare and not self.missing:
            yield f"{self.atlas.file}: {self._spare(_MOST_SPARE_BESIDE_ALL)}"

    def refusal(self) -> str:
        """For a file in which nothing matches."""
        regions = some_of(map(str, self.missing), 5)
        if self.matching.rival_keys:
            keys = self.matching.rival_keys
            return (
                f"{self.atlas.file}: the regions' codes fit the properties {some_of(keys)}, which give them different "
                f'shapes. Name the right one under [tables]: boundaries = {{ file = "…", key = "{keys[0]}" }}.'
            )
        first = some_of(f'{key} = "{text[:40]}"' for key, text in self.atlas.properties[0].items()) or "no properties"
        return (
            f"{self.atlas.file}: no shape has the label or name of a region ({regions}) to itself. Its first shape "
            f"has {first}. {self._remedy()} If this is a map of another place, remove it."
        )

    def _name(self, index: int) -> str:
        own = self.atlas.properties[index]
        texts = (own[key] for key in (*self._name_keys, *own) if key in own)
        return next(texts, f"feature {self.atlas.layer.shapes[index].number}")

    def _pairs(self, labels: Iterable[str]) -> str:
        found = self.matching.found
        return some_of(
            (f"{self.matching.regions[own]} is {self.titles(found[own].shapes)}" for own in labels), _MOST_LISTED
        )

    def _is_akin(self, label: str) -> bool:
        names, shape = self.matching.regions[label].names, self._name(min(self.matching.found[label].shapes))
        return any(share_a_stem(name, shape) for name in names)

    def _similar(self) -> str:
        labels = [label for label, own in self.matching.found.items() if own.evidence is Evidence.SIMILAR_NAME]
        return f"matched by a similar name: {self._pairs(labels)}." if labels else ""

    def _remedy(self) -> str:
        return (
            "To pair them yourself, list them in a CSV file with the columns region and shape, and name it under "
            '[tables]: boundaries = { file = "…", concordance = "shapes.csv" }.'
        )

    def _spare(self, most: int) -> str:
        """Those come first that have most in common with the matched ones, such as their country."""
        properties = self.atlas.properties
        usual = Counter(pair for index in self.matching.taken for pair in properties[index].items())
        spare = sorted(self.matching.spare, key=lambda index: -sum(usual[pair] for pair in properties[index].items()))
        return (
            f"no region has the shape {some_of(map(self.title, spare), most)}.{f' {_WHOLE_LIST}' * (len(spare) > most)}"
        )

    def _unmatched(self) -> str:
        if not self.missing:
            return ""
        described, spare = [], self.matching.spare
        for region in self.missing[:_MOST_LISTED]:
            if candidates := self.matching.ambiguous.get(region.label):
                described.append(f"{region}, which could be {self._told_apart(candidates)}")
            elif around := self.atlas.around(region.point, spare):
                described.append(f"{region}, whose coordinates lie in {self.titles(around)}")
            else:
                described.append(str(region))
        more = f"; and {len(self.missing) - _MOST_LISTED} more. {_WHOLE_LIST}" if self.missing[_MOST_LISTED:] else "."
        others = f" Also, {self._spare(_MOST_LISTED)}" if spare else ""
        return f"there is no shape for {'; '.join(described)}{more}{others} {self._remedy()}"

    def _told_apart(self, shapes: Chosen) -> str:
        """By a property in which they differ, so that a concordance can name one."""
        values = ([self.atlas.properties[index].get(key, "") for index in sorted(shapes)] for key in self.atlas.keys)
        candidates = [[self._name(index) for index in sorted(shapes)], *values]
        return " or ".join(next((own for own in candidates if len(set(own) - {""}) == len(own)), candidates[0])[:4])

    def _overruled(self) -> str:
        matching, cases = self.matching, []
        for label, shapes in matching.overruled.items():
            outcome = (
                f"is given {self.titles(matching.found[label].shapes)}" if label in matching.found else "gets none"
            )
            cases.append(f"{matching.regions[label]} has the code of the shape {self.titles(shapes)}, but {outcome}")
        if not cases:
            return ""
        return (
            f"the codes in {matching.code_key} disagree with the regions' names or coordinates, which are followed: "
            f"{some_of(cases, _MOST_LISTED)}. Check the map. {self._remedy()}"
        )

    def _bare_codes(self) -> str:
        """Numbers can fit by accident: where they only count the rows, or where some of them do not fit."""
        matching, key = self.matching, self.matching.code_key
        bare = [
            label
            for label, own in matching.found.items()
            if own.evidence is Evidence.CODE
            and not self._is_akin(label)
            and self.atlas.km_off(own.shapes, matching.regions[label].point) is None
            and self.atlas.properties[min(own.shapes)][key].isdecimal()
        ]
        numbers = {int(own[key]) for own in self.atlas.properties if own.get(key, "").isdecimal()}
        counts_rows = max(numbers, default=0) <= len(self.atlas.properties) and not self.has_key
        if not (bare and (counts_rows or self.missing or matching.overruled)):
            return ""
        return (
            f"only the numbers in {key} say that {self._pairs(bare)}. Publishers number regions differently, so check "
            "these. To have them checked, give coordinates in regions.csv, or names both there and in this file."
        )

    def _far(self) -> str:
        cases = [
            f"{self.matching.regions[label]} lies {distance:,.0f} km from {self.titles(own.shapes)}"
            for label, own in self.matching.found.items()
            if (distance := self.atlas.km_off(own.shapes, self.matching.regions[label].point))
        ]
        if not cases:
            return ""
        return (
            f"by the coordinates that you gave, {some_of(cases, _MOST_LISTED)}. Distances follow your coordinates, and "
            "maps the shapes. Correct the coordinates, or leave them blank to take the shape's centre."
        )

    def _overlaps(self) -> str:
        labels, shapes = list(self.matching.found), [own.shapes for own in self.matching.found.values()]
        outlines = [self.atlas.shape(own) for own in shapes]
        cases = [
            f"{labels[one]} and {labels[other]}"
            for one, other in shapely.STRtree(outlines).query(outlines).T
            if one < other
            and _may_cover(outlines[one], outlines[other])
            and self.atlas.overlap(shapes[one], shapes[other])
        ]
        if not cases:
            return ""
        return (
            f"the shapes of {some_of(cases, _MOST_LISTED)} overlap, so that land counts twice. If the file has several "
            "levels, choose one with where = { PROPERTY = VALUE } in boundaries under [tables]."
        )

    def _inside(self) -> str:
        """A province can bear the name of the larger region that was meant."""
        found, spare = self.matching.found, self.matching.spare
        by_name = {label for label, own in found.items() if own.evidence in (Evidence.NAME, Evidence.SIMILAR_NAME)}
        if not (by_name and spare) or len(found) < 2:
            return ""
        outlines = {label: self.atlas.shape(own.shapes) for label, own in found.items()}
        labels, tree = list(found), shapely.STRtree([own.point_on_surface() for own in outlines.values()])
        cases = []
        for index in spare:
            larger = self.atlas.outline(index)
            held = [labels[at] for at in tree.query(larger, predicate="contains")]
            if len(held) == 1 and held[0] in by_name and larger.area > 1.1 * outlines[held[0]].area:
                cases.append(f"{held[0]} is only a part of {self.title(index)}")
        if not cases:
            return ""
        return (
            f"the shape of {some_of(dict.fromkeys(cases), _MOST_LISTED)}. If the larger one is meant, choose its level "
            "with where = { PROPERTY = VALUE } in boundaries under [tables], or name it in a concordance."
        )


def _may_cover(one: shapely.Geometry, other: shapely.Geometry) -> bool:
    """Far quicker than the overlap itself, which two neighbours with a long border make slow."""
    smaller, larger = sorted((one, other), key=shapely.area)
    return larger.contains(smaller.point_on_surface())
