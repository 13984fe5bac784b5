"""The likely kind of each commodity, from its standard code, its name, or its place in the list."""

from collections import Counter
from collections.abc import Collection, Mapping
from functools import cache

from termwh.vocabulary import before_qualifier, is_called, load_lists, plain, searched_words, term_of_code
from termwh.vocabulary.codes import Coding, read_codes

_LEAST_ORDERED = 12  # a shorter list says little by its order


def propose_kinds(names: Mapping[str, str], only: Collection[str] | None = None) -> dict[str, str]:
    """The kind of each label, given with its name in the table's order; "" where nothing tells."""
    if only is not None and not only:
        return {}
    coding = read_codes(list(names), list(names.values()))
    kinds = {
        label: _by_code(label, coding) or _by_name(names[label] or label)
        for label in names
        if only is None or label in only
    }
    return _by_order(kinds, names) if only is None and coding is None and len(kinds) >= _LEAST_ORDERED else kinds


def is_retail(label: str, name: str) -> bool:
    return term_of_code(label, "product") == "retail" or (
        is_called(name, "retail") and not is_called(name, "wholesale")
    )


def _by_code(label: str, coding: Coding | None) -> str:
    """A code that spans several kinds is goods if most of it is, and otherwise services."""
    if coding is None or label not in coding.spans:
        return ""
    table = _classes(coding.system)
    counts = Counter(table.get(number, "services") for number in coding.spans[label].classes)
    ((kind, count),) = counts.most_common(1)
    return kind if kind == "goods" or count >= 0.75 * counts.total() else "services"


def _by_name(name: str) -> str:
    ideas = _ideas_in(name)
    for rule in load_lists("kinds.toml")["rules"]:
        kind, *wanted = rule.replace(":", "").split()
        if all((idea.lstrip("!") in ideas) != idea.startswith("!") for idea in wanted):
            return kind
    return ""


def _ideas_in(name: str) -> set[str]:
    text = f" {before_qualifier(plain(name))} "
    ideas = {idea for idea, words in _words().items() if any(word in text for word in words)}
    return ideas | {"trade" for idea in ("retail", "wholesale") if is_called(name, idea) and "large" not in ideas}


def _by_order(kinds: dict[str, str], names: Mapping[str, str]) -> dict[str, str]:
    """Most tables list goods first. "Ships and their repair" among them is a good, and what follows them is none."""
    known = [(at, kind == "goods") for at, kind in enumerate(kinds.values()) if kind]
    if 4 * len(known) < len(kinds):
        return kinds
    misfits = {end: sum((at < end) != is_good for at, is_good in known) for end in (0, *(at + 1 for at, _ in known))}
    end = min(misfits, key=misfits.__getitem__)
    if misfits[end] > 0.15 * len(known):
        return kinds
    first_service = next((at for at, _ in known if at >= end), len(kinds))
    ordered = {}
    for at, (label, kind) in enumerate(kinds.items()):
        stands_out = kind in ("local", "trade") or "utility" in _ideas_in(names[label] or label)
        if at < end and not (kind and stands_out):
            kind = "goods"
        ordered[label] = kind or ("goods" if at < first_service else "services")
    return ordered


@cache
def _classes(system: str) -> dict[int, str]:
    table: dict[int, str] = {}
    for kind, ranges in load_lists("kinds.toml")["codes"][system].items():
        for first, _, last in (entry.partition("-") for entry in ranges.split()):
            table |= dict.fromkeys(range(int(first.ljust(4, "0")), int((last or first).ljust(4, "9")) + 1), kind)
    return table


@cache
def _words() -> dict[str, tuple[str, ...]]:
    return searched_words(load_lists("kinds.toml")["words"])
