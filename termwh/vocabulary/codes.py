"""Which standard classification a list of labels follows, and what each label covers.

coding = read_codes(["A", "B-E", "F", "G47", "Used"])
coding.system            # "isic", which is also NACE, CPA and their national versions; or "naics" or "anzsic"
coding.divisions("B-E")  # (5, 6, ..., 39); () for "Used"
coding.sections("G47")   # ("G",)
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from termwh.vocabulary import plain
from termwh.vocabulary.classifications import (
    ANZSIC,
    ISIC,
    NAICS,
    SYSTEMS,
    CodeSpan,
    Contradiction,
    all_classes,
    data,
    sections,
    span_of,
    title_key,
)

__all__ = [
    "ANZSIC",
    "IMPUTED_RENT",
    "ISIC",
    "NAICS",
    "TITLES",
    "CodeSpan",
    "Coding",
    "ideas_of",
    "read_codes",
    "read_like",
]

TITLES = {ISIC: "ISIC rev. 4 or NACE rev. 2", NAICS: "NAICS", ANZSIC: "ANZSIC"}
IMPUTED_RENT = 6899  # ISIC has no class for owner-occupied dwellings, so they take one that is free

_IMPUTED = re.compile(r"68(?:A|IMP)\b|imputed|owner.occup|imputad|imputé|unterstellt", re.IGNORECASE)
_WITHOUT = re.compile(r"68B|exclu|except|without|\bhors\b|\bohne\b|\bsin\b", re.IGNORECASE)
_WITH = re.compile(r"inclu|\bwith\b|y compris|einschl", re.IGNORECASE)
# The national accounts' usual groups of NACE's sections, which other classifications have no reason to form.
_USUAL_GROUPS = ("B-E", "G-I", "G-J", "M-N", "O-Q", "O-U", "O-T", "R-U", "R-T", "K-N")


@dataclass(frozen=True)
class Coding:
    system: str
    spans: dict[str, CodeSpan]  # of the labels that are codes; a total or "Used goods" has none

    def divisions(self, label: str) -> tuple[int, ...]:
        """The first two digits of the codes that a label covers."""
        return self.spans[label].divisions if label in self.spans else ()

    def sections(self, label: str) -> tuple[str, ...]:
        """The sections that a label touches: letters, or for NAICS "11", "31-33", "42", "44-45", "92" and so on."""
        classes = self.spans[label].classes if label in self.spans else frozenset()
        return tuple(code for code, own in sections(self.system).items() if not classes.isdisjoint(own.span.classes))

    def exclusive_spans(self) -> dict[str, frozenset[int]]:
        """For labels that cannot overlap, such as a table's sectors: 25 beside 25.4 is the rest of 25."""
        wholes = [span.classes for span in self.spans.values() if not span.is_part]
        return {
            label: span.classes.difference(*(own for own in wholes if own < span.classes)) or span.classes
            for label, span in self.spans.items()
        }


def read_like(labels: Sequence[str], other: Coding) -> Coding | None:
    """Labels that show too little by themselves may follow a related list, unless they are just a run from 1 or A."""
    spans, wrong = _spans(list(labels), other.system)
    single = [label for label in spans if len(label) == 1 or label.isdecimal()]
    places = sorted(int(label) if label.isdecimal() else ord(label) for label in single)
    is_run = len(single) >= 0.8 * len(spans) and places == list(
        range(min(places, default=0), max(places, default=0) + 1)
    )
    if wrong or len(spans) < max(2, 0.6 * len(labels)) or (is_run and not {"A", "S"} <= set(spans)):
        return None
    return Coding(other.system, _refined(spans, dict.fromkeys(labels, ""), other.system))


def read_codes(labels: Sequence[str], names: Sequence[str] = ()) -> Coding | None:
    """None unless there is evidence for one classification, since serial numbers look like codes too.

    `names` go with the labels, and may be blank. A list of the sections' standard titles counts as codes.
    """
    named = dict(zip(labels, names or [""] * len(labels), strict=True))
    for read in (_by_codes, _by_titles):
        found = sorted((own for system in SYSTEMS if (own := read(named, system))), key=lambda own: -own[0])
        if found and (len(found) == 1 or found[0][0] > found[1][0]):
            return found[0][1]
    return None


def _spans(labels: list[str], system: str) -> tuple[dict[str, CodeSpan], int]:
    """The labels that are codes, and the number that look like codes but cannot be."""
    spans, wrong = {}, 0
    for label, code in _padded(labels, system).items():
        try:
            if span := span_of(code, system):
                spans[label] = span
        except Contradiction:
            wrong += 1
    return spans, wrong


def _refined(spans: dict[str, CodeSpan], named: dict[str, str], system: str) -> dict[str, CodeSpan]:
    return _with_dwellings(spans, named) if system == ISIC else _with_unlisted(spans) if system == ANZSIC else spans


def _by_codes(named: dict[str, str], system: str) -> tuple[float, Coding] | None:
    spans, wrong = _spans(list(named), system)
    if len(spans) < max(2, 0.6 * len(named)):
        return None
    agreeing, disagreeing = _test_by_names(spans, named, system)
    by_names = agreeing >= 4 and agreeing >= 4 * disagreeing
    lettered = [span for span in spans.values() if span.is_lettered]
    by_letters = bool(lettered) and max(max(span.classes) for span in lettered) >= 1000 and not _is_serial(list(spans))
    if wrong > (0.1 * len(spans) if by_names or len(lettered) > 0.5 * len(spans) else 0):
        return None
    if disagreeing > max(1, 0.5 * agreeing):
        return None
    by_form = _has_the_gaps(spans, system) or _has_the_sections(spans, system)
    if not (by_names or by_letters or by_form):
        return None
    spans = _refined(spans, named, system)
    return agreeing - disagreeing + len(lettered) + by_form + len(spans) / len(named), Coding(system, spans)


def _by_titles(named: dict[str, str], system: str) -> tuple[float, Coding] | None:
    titles = {title: section.span for section in sections(system).values() for title in section.titles}
    found = {label: titles.get(title_key(name)) or titles.get(title_key(label)) for label, name in named.items()}
    spans = {label: span for label, span in found.items() if span}
    return (len(spans), Coding(system, spans)) if len(spans) >= max(8, 0.6 * len(named)) else None


def _padded(labels: list[str], system: str) -> dict[str, str]:
    """Spreadsheets turn 0101 into 101."""
    lengths = [len(label) for label in labels if label.isdecimal()]
    longest = max(lengths, default=0)
    is_cut = (
        system != NAICS and longest > 3 and min(lengths) == longest - 1 and lengths.count(longest) * 2 > len(labels)
    )
    if not is_cut or any(label.startswith("0") for label in labels):
        return {label: label for label in labels}
    return {label: label.zfill(longest) if label.isdecimal() else label for label in labels}


def _is_serial(labels: list[str]) -> bool:
    """One letter before every number, as in C10, C11, C12, may stand for "commodity"."""
    return len({re.sub(r"\d", "", label) for label in labels}) == 1


def _has_the_gaps(spans: dict[str, CodeSpan], system: str) -> bool:
    """Whether the numbers run through most of the classification and leave out just what it leaves out."""
    numbered = [span.divisions for label, span in spans.items() if re.search(r"\d", label)]
    starts = {divisions[0] for divisions in numbered}
    covered = {division for divisions in numbered for division in divisions}
    known = {number // 100 for number in all_classes(system)}
    gaps = [gap for gap in range(min(starts, default=0), max(starts, default=0)) if gap not in known]
    return len(starts) >= 12 and len(gaps) >= 6 and len(covered) >= 0.5 * len(known)


def _has_the_sections(spans: dict[str, CodeSpan], system: str) -> bool:
    if system != ISIC:
        return False
    usual = {span.classes for group in _USUAL_GROUPS if (span := span_of(group, ISIC))}
    own = {span.classes for label, span in spans.items() if not re.search(r"\d", label)}
    return len(usual & own) >= 2 or all(section.span.classes in own for section in sections(ISIC).values())


def _test_by_names(spans: dict[str, CodeSpan], named: dict[str, str], system: str) -> tuple[int, int]:
    """Count the sections whose labels' names mostly suit them, and those whose names mostly belong elsewhere."""
    votes: dict[tuple[str, ...], int] = {}
    coding = Coding(system, spans)
    for label in spans:
        ideas = ideas_of(f"{label} {named[label]}")
        own = coding.sections(label)
        expected = frozenset().union(*(sections(system)[code].ideas for code in own))
        # Goods are often named after their use, as "mining machinery" is.
        if ideas and expected and (ideas & expected or "making" not in expected or len(spans) < 30):
            votes[own] = votes.get(own, 0) + (1 if ideas & expected else -1)
    return sum(vote > 0 for vote in votes.values()), sum(vote < 0 for vote in votes.values())


def ideas_of(name: str) -> set[str]:
    """The kinds of activity that a name speaks of, as listed under [words] in codes.toml."""
    text = f" {plain(name)}"
    return {idea for idea, starts in _words().items() if any(start in text for start in starts)}


@cache
def _words() -> dict[str, list[str]]:
    starts = {idea: [plain(word) for word in words.split(",")] for idea, words in data()["words"].items()}
    return {idea: [" " * (word < "\u1100") + word for word in words] for idea, words in starts.items()}


def _with_dwellings(spans: dict[str, CodeSpan], named: dict[str, str]) -> dict[str, CodeSpan]:
    """Real estate is often split into the imputed rents of owner-occupiers and the rest."""
    spans = dict(spans)
    for label, span in spans.items():
        text = f"{label} {named[label]}"
        if IMPUTED_RENT not in span.classes or span.divisions != (68,) or _WITH.search(text):
            continue
        if _WITHOUT.search(text) and (_IMPUTED.search(text) or "68B" in label):
            spans[label] = replace(span, classes=span.classes - {IMPUTED_RENT})
        elif _IMPUTED.search(text):
            spans[label] = replace(span, classes=frozenset({IMPUTED_RENT}), is_part=False)
    return spans


def _with_unlisted(spans: dict[str, CodeSpan]) -> dict[str, CodeSpan]:
    """An ABS group is numbered after its first subdivision: 3301 is all of wholesale trade, 33 to 38."""
    listed = {division for span in spans.values() for division in span.divisions}
    widened = dict(spans)
    for label, span in spans.items():
        whole = next(own.span for own in sections(ANZSIC).values() if min(span.classes) in own.span.classes)
        last = span.divisions[-1]
        while span.is_part and last + 1 in whole.divisions and last + 1 not in listed:
            last += 1
            widened[label] = replace(span, classes=frozenset(range(min(span.classes), last * 100 + 100)))
    return widened
