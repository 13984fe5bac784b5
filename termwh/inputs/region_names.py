"""Matching the areas of a file to regions, where their names are padded, shortened or spelt otherwise."""

import re
from collections.abc import Callable, Iterable, Sequence

from termwh.inputs.labels import LabelSet, fold
from termwh.vocabulary import mentions, plain, says

_ASIDE = re.compile(r"\s*[(\[（]([^()\[\]（）]*)[)\]）]")
_FOOTNOTE = re.compile(r"\s*(?:\*+|[¹²³]|\d\)|\d/)$")
_CODE_AND_NAME = re.compile(r"(\S*\d\S*?|[A-Z]{2,5})(?:[.:_]|\s+[-–]|\s)\s*(\D.*)|(\d+)([^\x00-\x7f]+)")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_MOST_COMPARISONS = 400_000


class RegionNames:
    def __init__(self, regions: LabelSet, names: Iterable[tuple[str, str]] = ()) -> None:
        """`names` pairs a region with its name."""
        self.regions = regions
        named = [(regions.match(region) or region, name) for region, name in names if name and regions.match(region)]
        self._spellings = [*((label, label) for label in regions.labels), *named]
        self._by_name = _index((fold(name), region) for region, name in named)
        self._by_key = _index((key, region) for region, text in self._spellings for key in _keys(text, False))

    def exact(self, area: str) -> str | None:
        named = self._by_name.get(fold(area), set())
        return self.regions.match(area) or (min(named) if len(named) == 1 else None)

    def loose(self, areas: Sequence[str], taken: Iterable[str] = (), shortened: bool = True) -> dict[str, str]:
        """Match areas to the regions that are left, but only where neither side has a second candidate."""
        found: dict[str, str] = {}
        left = set(self.regions.labels) - set(taken)
        ways: tuple[Callable[[str, set[str]], set[str]], ...] = (self._respelt, self._shortened)
        for way in ways:
            candidates = {area: way(area, left) for area in areas if area not in found}
            claims = _index((region, area) for area, own in candidates.items() for region in own)
            found |= {area: min(own) for area, own in candidates.items() if len(own) == 1 == len(claims[min(own)])}
            left -= set(found.values())
            if not shortened or len(areas) * len(left) > _MOST_COMPARISONS:
                break
        return {area: region for area, region in found.items() if not self._has_rival(area, region, areas, found)}

    def _has_rival(self, area: str, region: str, areas: Sequence[str], found: dict[str, str]) -> bool:
        """Beside "Arden City", "Arden Hills" is only a part of Arden."""
        if region in self._respelt(area, {region}):
            return False
        names = [set(plain(text).split()) for own, text in self._spellings if own == region and len(text) > 3]
        rivals = (set(plain(other).split()) for other in areas if other not in found and not says(other, "unplaced"))
        return any(name < words for words in rivals for name in names)

    def all_of(self, areas: Sequence[str], shortened: bool = True) -> dict[str, str]:
        found = {area: region for area in areas if (region := self.exact(area))}
        return found | self.loose([area for area in areas if area not in found], found.values(), shortened)

    def _respelt(self, area: str, left: set[str]) -> set[str]:
        return left & set().union(*(self._by_key.get(key, ()) for key in _keys(area, True)))

    def _shortened(self, area: str, left: set[str]) -> set[str]:
        if mentions(area, "total") or says(area, "whole") or says(area, "unplaced"):
            return set()
        parts = _CODE_AND_NAME.fullmatch(area)
        name = (parts[2] or parts[4]) if parts and not area[0].isalpha() else area
        return {region for region, text in self._spellings if region in left and _are_alike(name, text)}


def _index(pairs: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    index: dict[str, set[str]] = {}
    for key, value in pairs:
        index.setdefault(key, set()).add(value)
    return index


def _keys(text: str, in_parts: bool) -> set[str]:
    """Without spaces, accents, leading zeros and footnote marks. An area may also give a code beside its name."""
    texts = [text, _FOOTNOTE.sub("", text)]
    asides = _ASIDE.findall(text)
    if not any(says(aside, "distinct") for aside in asides):
        texts.append(_ASIDE.sub("", text))
    if " / " in text:
        texts += text.split(" / ")  # a name in two languages
    if in_parts and (parts := _CODE_AND_NAME.fullmatch(text)):
        texts += filter(None, parts.groups())
    texts += [own.casefold().translate(_UMLAUTS) for own in texts]
    return {plain(own.replace("&", " and ")).replace(" ", "").lstrip("0") for own in texts} - {""}


def _are_alike(one: str, other: str) -> bool:
    short, long = sorted((plain(one), plain(other)), key=len)
    if len(short) < 2 or any(map(str.isdigit, short + long)):
        return False
    if short[0] >= "\u1100":  # a script without spaces, in which 省, 県 or 도 follows the name
        return long.startswith(short)
    words, extra = short.split(), long.split()
    is_abbreviated = "." in one + other
    for word in words:
        same = [own for own in extra if own == word] or [
            own for own in extra if is_abbreviated and own.startswith(word)
        ]
        if not same:
            return False
        extra.remove(same[0])
    return len(short) > 3 and not any(says(word, "distinct") for word in extra)
