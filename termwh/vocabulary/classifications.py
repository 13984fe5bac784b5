"""The standard classifications, and what one label would cover if it were a code of each."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from termwh.vocabulary import plain

ISIC, NAICS, ANZSIC = SYSTEMS = ("isic", "naics", "anzsic")

_PREFIX = re.compile(r"(?:CPA|TTL|DOM|IMP|NACE|ISIC4?|WZ08|A(?:10|17|21|38|64|88)(?=[._-][A-Z]))[ _.-]*(?=.)")
_LIST = re.compile(r"\s*(?:[,;&+/]|\bAND\b)\s*")
_RANGE = re.compile(r"\s*(?:[-–—]|\bTO\b)\s*|(?<=\d)T(?=[A-Z]?\d)|(?<=^[A-Z])T(?=[A-Z]$)")
_NUMBERED = re.compile(r"([A-Z]{0,2})[ _.]?(\d[\d.]*)([A-Z][A-Z\d]*)?")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_LEADING = re.compile(
    r"((?:[A-Z\d][A-Z\d._]*(?:\s?[-–,&+]\s?(?=[A-Z\d]+\b))?)+?)[:.)]?\s+(?:[-–]\s+)?(?=\S*[^\W\dA-Z])"
)
_LONGEST = 60


@dataclass(frozen=True)
class CodeSpan:
    """Four-digit classes, as numbers: division 05 is 500 to 599."""

    classes: frozenset[int]
    is_part: bool = False  # whether the code covers only some of these, as C20A does, without saying which
    is_lettered: bool = False  # whether its form alone suggests the classification, as in C10 or 311FT

    @property
    def divisions(self) -> tuple[int, ...]:
        return tuple(sorted({number // 100 for number in self.classes}))


@dataclass(frozen=True)
class Section:
    span: CodeSpan
    ideas: frozenset[str]
    titles: tuple[str, ...]


class Contradiction(Exception):
    """A label has the form of a code, but the classification has no such code."""


@cache
def data() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("codes.toml").read_text(encoding="utf-8"))


@cache
def sections(system: str) -> dict[str, Section]:
    return {
        code: Section(CodeSpan(_listed(divisions)), frozenset(ideas.split()), tuple(map(title_key, titles)))
        for code, (divisions, ideas, *titles) in data()["sections"][system].items()
    }


@cache
def all_classes(system: str) -> frozenset[int]:
    return frozenset().union(*(section.span.classes for section in sections(system).values()))


def title_key(name: str) -> str:
    return " ".join(word for word in plain(name).split() if word != "and")


def _listed(text: str) -> frozenset[int]:
    ends = (item.strip().split("-") for item in text.split(","))
    return frozenset(n for end in ends for n in range(int(end[0].ljust(4, "0")), int(end[-1].ljust(4, "9")) + 1))


@lru_cache(maxsize=1 << 14)
def span_of(label: str, system: str) -> CodeSpan | None:
    """Read a code that stands alone, in brackets, or before its name. Raises Contradiction."""
    label = label.strip()
    leading = _LEADING.match(label[: _LONGEST * 2])
    for text in (label, *reversed(_BRACKETED.findall(label)), *([leading[1]] if leading else ())):
        if len(text) <= _LONGEST and (span := _read(text.replace(" and ", ",").replace(" to ", "-"), system)):
            before = label.partition("(")[0].strip()
            is_section = (
                text != label
                and system == ISIC
                and (own := sections(system).get(before[:1]))
                and (before.isupper() and len(before) < 6 and span.classes <= own.span.classes)
            )
            return CodeSpan(span.classes, span.is_part, True) if is_section else span
    return None


def _read(text: str, system: str) -> CodeSpan | None:
    if (prefix := _PREFIX.match(text)) and not _NUMBERED.fullmatch(text):
        text = text[prefix.end() :]
    spans = []
    for item in filter(None, _LIST.split(text)):
        span = _item(item.removeprefix("CPA_"), system)
        if span is None:
            return None
        spans.append(span)
    if not spans:
        return None
    classes = frozenset().union(*(span.classes for span in spans))
    return CodeSpan(classes, any(span.is_part for span in spans), any(span.is_lettered for span in spans))


def _item(text: str, system: str) -> CodeSpan | None:
    if short := data()["short"][system].get(text):
        return CodeSpan(_listed(short), text in ("HS", "ORE") or short == "92", system == NAICS and text[0].isdigit())
    ends = _RANGE.split(text)
    if len(ends) == 1 and not _NUMBERED.fullmatch(text):
        ends = text.split("_")
        if system == ISIC and re.fullmatch("[A-U]Z", text):
            ends = [text[0]]
        elif system == ISIC and text in ("BE", "GI", "MN", "OQ", "RU", "RS", "RT", "ST"):
            ends = list(text)
    if len(ends) == 1:
        return _single(ends[0], system)
    spans, digits = [], ""
    for end in ends:
        # The end of a range may leave out what it shares with the start, as in C241_3 and 11.01-6.
        is_short = end.isdecimal() and len(end) < len(digits) > 2 and (len(end) == 1 or len(digits) - len(end) > 1)
        end = digits[: -len(end)] + end if is_short else end
        digits = re.sub(r"\D", "", end)
        if (span := _item(end, system) if end and end != text else None) is None:
            return None
        spans.append(span)
    first, last = min(spans[0].classes), max(spans[-1].classes)
    if first > last:
        raise Contradiction(text)
    classes = frozenset(range(first, last + 1)) & all_classes(system)
    if len(spans) > 2:
        classes = frozenset().union(*(span.classes for span in spans))
    return CodeSpan(classes, False, any(span.is_lettered for span in spans))


def _single(text: str, system: str) -> CodeSpan | None:
    if system != NAICS and re.fullmatch("[A-Z]", text):
        if text not in sections(system):
            raise Contradiction(text)
        return sections(system)[text].span
    if not (match := _NUMBERED.fullmatch(text)):
        return None
    letters, digits, suffix = match[1], match[2].replace(".", ""), match[3]
    if system == NAICS:
        if letters not in ("", "BS", "GS", "NP"):  # Statistics Canada's business, government and non-profit sectors
            return None
        digits = digits if len(digits) < 4 else digits.rstrip("0").ljust(2, "0")
    elif len(digits) == 1 or match[2].find(".") == 1:
        digits = "0" + digits
    # The ABS numbers its input-output groups within a subdivision in its own way.
    known = digits[: 2 if system == ANZSIC and len(digits) > 3 else 4]
    if system == ISIC and len(known) == 4:
        known = known[:2] + known[2:].rstrip("0")
    classes = _listed(known) & all_classes(system) if known.isascii() else frozenset()
    own = sections(system).get(letters[:1])
    agrees = own is not None and classes <= own.span.classes
    if not classes or (system != NAICS and letters and not agrees and letters != "D"):  # D is the OECD's for division
        raise Contradiction(text)
    if system == NAICS and len(digits) == 2:
        whole = next(section.span for section in sections(system).values() if classes <= section.span.classes)
        classes = whole.classes if digits[0] in "49" and digits not in ("44", "45", "48", "49") else classes
    return CodeSpan(classes, bool(suffix) or len(digits) > 4 or (system == ANZSIC and len(digits) > 3), agrees)
