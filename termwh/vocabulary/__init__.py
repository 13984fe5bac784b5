"""What the labels of a national table mean, by standard codes and by words. Both are kept as data beside this file."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

SUMS = ("total", "memo", "output", "capital_formation")  # the terms of lines that only repeat others

_SPACELESS = "\u0e00-\u0e7f\u1100-\u11ff\u2e80-\U0003ffff"
_IS_SPACELESS = re.compile(f"[{_SPACELESS}]")
_GAPS = re.compile(f"(?<=[{_SPACELESS}]) +(?=[{_SPACELESS}])")
_BRACKETS = re.compile(r"\([^()]*\)|（[^（）]*）")
_HYPHEN = re.compile(r"(?<=\w)- ?(?=\w)")
_PUNCTUATION = re.compile(r"[^\w%]|_")
_LONGEST = 300


def term_of_code(code: str, side: str) -> str:
    """What a standard code stands for as a `row`, a `column` or a `product`; "" if it is none."""
    return _codes(side).get(re.sub(r"[\W_]", "", code).upper(), "")


@lru_cache(maxsize=1 << 16)
def term_of_name(name: str, side: str) -> str:
    """What a name means as a `row` or a `column`; "" if that is not known."""
    if any(mentions(unit, "people") for unit in _BRACKETS.findall(name)) and side == "row":
        return "memo"
    for text in dict.fromkeys((_BRACKETS.sub(" ", name), name)):
        ideas = frozenset().union(*(_ideas_in(before_qualifier(plain(own))) for own in _spellings(text)))
        for term, needed, barred in _rules(side):
            if needed <= ideas and not barred & ideas:
                return "" if term == "unknown" else term
    return ""


def _spellings(text: str) -> set[str]:
    """A hyphen may join two words or break one at the end of a line, and "CentralGov" is two words."""
    return {text, _HYPHEN.sub("", text), re.sub("(?<=[a-z])(?=[A-Z])", " ", text)}


def mentions(text: str, idea: str) -> bool:
    """Whether a text has one of the words for an idea."""
    return idea in _ideas_in(plain(text))


@lru_cache(maxsize=1 << 16)
def says(text: str, idea: str) -> bool:
    """The same for the ideas of regional statistics, which are in statistics.toml."""
    padded = f" {plain(text)} "
    return any(word in padded for word in _words("statistics.toml")[idea])


def is_called(name: str, idea: str) -> bool:
    """The same for a name, of which "Care without accommodation" is read only as far as "without"."""
    return idea in _ideas_in(before_qualifier(plain(name)))


@lru_cache(maxsize=1 << 16)
def plain(text: str) -> str:
    """Lower case, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text[:_LONGEST].casefold().replace("ı", "i").replace("%", " % "))
    if not letters.isascii():
        letters = "".join(letter for letter in letters if not unicodedata.category(letter).startswith("M"))
    return _GAPS.sub("", " ".join(_PUNCTUATION.sub(" ", letters).split()))


@lru_cache(maxsize=1 << 16)
def _ideas_in(text: str) -> frozenset[str]:
    padded = f" {text} "
    return frozenset(idea for idea, words in _words().items() if any(word in padded for word in words))


def before_qualifier(text: str) -> str:
    """A plain text up to a word such as "except"."""
    padded = f" {text} "
    return padded[: min((at for word in _words()["qualifier"] if (at := padded.find(word)) > 0), default=None)].strip()


@cache
def load_lists(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))


@cache
def _words(file: str = "words.toml") -> dict[str, tuple[str, ...]]:
    return searched_words(load_lists(file))


def searched_words(lists: dict[str, str]) -> dict[str, tuple[str, ...]]:
    """For each idea, what to look for in a plain text that has a space at either end."""

    def searched(entry: str) -> str:
        word = plain(entry)
        if _IS_SPACELESS.search(word):
            return word
        return " " * (not entry.startswith("*")) + word + " " * (not entry.endswith("*"))

    return {idea: tuple(searched(entry.strip()) for entry in text.split(",")) for idea, text in lists.items()}


@cache
def _rules(side: str) -> list[tuple[str, set[str], set[str]]]:
    rules = []
    for rule in load_lists("rules.toml")["names"][side]:
        term, *ideas = rule.replace(":", "").split()
        barred = {idea for idea in ideas if idea.startswith("!")}
        rules.append((term, set(ideas) - barred, {idea[1:] for idea in barred}))
    return rules


@cache
def _codes(side: str) -> dict[str, str]:
    return {code: term for term, codes in load_lists("rules.toml")["codes"][side].items() for code in codes.split()}
