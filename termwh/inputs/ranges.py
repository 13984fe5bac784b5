"""Lists and ranges of labels, such as "A, C", "B-E", "M_N" and "1-36"."""

import re
from collections.abc import Sequence

from termwh.inputs.labels import LabelSet
from termwh.vocabulary.classifications import Contradiction, span_of
from termwh.vocabulary.codes import CodeSpan, Coding

_LIST = re.compile(r"\s*(?:[,;&+]|\band\b)\s*")
_DASH = re.compile(r"\s*(?:[-–—:_]|\.\.+|\bto\b)\s*")
_NUMBERED = re.compile(r"(\D*)(\d{1,9})")


class Ranges:
    """Finds what a text stands for among some labels. A label itself is never read as a range."""

    def __init__(self, labels: Sequence[str], coding: Coding | None = None) -> None:
        self.known, self.coding = LabelSet("", labels, ""), coding

    def members(self, text: str) -> list[str]:
        """Nothing unless every item of a list, and both ends of a range, are known."""
        if label := self.known.match(text):
            return [label]
        items = [item for item in _LIST.split(text) if item]
        found = [self._item(item, len(items) > 1) for item in items]
        return list(dict.fromkeys(label for own in found for label in own)) if all(found) else []

    def is_filled(self, text: str, members: list[str]) -> bool:
        """Whether the members leave out no division of a range of standard codes, as C alone does of B-E."""
        span = self._span(text)
        if span is None or self.coding is None:
            return True
        return set(span.divisions) <= {division for member in members for division in self.coding.divisions(member)}

    def _span(self, text: str) -> CodeSpan | None:
        try:
            return span_of(text, self.coding.system) if self.coding else None
        except Contradiction:
            return None

    def _item(self, text: str, is_listed: bool) -> list[str]:
        if label := self._end(text) if is_listed else self.known.match(text):
            return [label]
        covered = self._covered(text)
        for dash in _DASH.finditer(text):
            first, last = self._end(text[: dash.start()]), self._end(text[dash.end() :])
            if first and not last and (start := _NUMBERED.fullmatch(first)):
                last = self._end(start[1] + text[dash.end() :])
            if first and last:
                return covered if {first, last} <= set(covered) else self._between(first, last)
        return covered

    def _end(self, text: str) -> str | None:
        if label := self.known.match(text):
            return label
        alike = [label for label in self.known.labels if _numbered(text) and _numbered(label) == _numbered(text)]
        return alike[0] if len(alike) == 1 else None

    def _between(self, first: str, last: str) -> list[str]:
        """Numbers and single letters go by their own order, since a table may list them in any."""
        labels, start, end = self.known.labels, _numbered(first), _numbered(last)
        if start and end and start[0] == end[0]:
            return [label for label in labels if (own := _numbered(label)) and start <= own <= end]
        if len(first) == len(last) == 1 and all(len(label) == 1 for label in labels):
            return [label for label in labels if first.upper() <= label.upper() <= last.upper()]
        return labels[labels.index(first) : labels.index(last) + 1]

    def _covered(self, text: str) -> list[str]:
        """Among standard codes, C stands for all of manufacturing."""
        span = self._span(text)
        if self.coding is None or span is None or span.is_part:
            return []
        return [label for label, own in self.coding.spans.items() if own.classes <= span.classes]


def _numbered(label: str) -> tuple[str, int] | None:
    match = _NUMBERED.fullmatch(label.strip())
    return (match[1].casefold(), int(match[2])) if match else None
