"""When two spellings name one place."""

import re
from functools import lru_cache

from termwh.vocabulary import plain, says

_STROKES = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "æ": "ae", "œ": "oe", "þ": "th", "&": " and "})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_ASIDE = re.compile(r"\s*\(([^()]*)\)")
_COUNTRY_AND_CODE = re.compile(r"[A-Z]{2}[-.](\w{1,3})")  # as in ISO 3166-2
_CAPITAL_INSIDE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LEAST_ALONE, _LEAST_IN_COMPANY = 6, 3  # letters of a shortened word
_LONGEST_HAR_LABEL = 12
_SHARED_STEM = 5
_JOINERS = {"and", "y", "e", "et", "und", "dan"}


def is_code(text: str) -> bool:
    return any(map(str.isdigit, text)) or (len(text) <= 3 and text.isupper())


@lru_cache(maxsize=1 << 16)
def spellings(text: str) -> tuple[str, ...]:
    """The forms in which a text is compared, the fullest first. Spreadsheets drop leading zeros, so these go too."""
    texts = [text, text.casefold().translate(_UMLAUTS)]
    if not any(says(aside, "distinct") for aside in _ASIDE.findall(text)):
        texts.append(_ASIDE.sub("", text))
    if not is_code(text):
        texts += text.split("/")  # a name in two languages
    if code := _COUNTRY_AND_CODE.fullmatch(text):
        texts.append(code[1])
    joined = (re.sub(r"(?<!\d) | (?!\d)", "", _plain(own)) for own in texts)
    return tuple(dict.fromkeys(re.sub(r"^0+(?=\d)", "", own) for own in joined if own))


@lru_cache(maxsize=1 << 16)
def words_of(text: str) -> tuple[str, ...]:
    return tuple(_plain(_CAPITAL_INSIDE.sub(" ", text)).split())


def are_alike(one: str, other: str) -> bool:
    """Whether one shortens the other's words, or leaves out some that tell nothing apart.

    PohjSavo is like Pohjois-Savo, and Madrid like Comunidad de Madrid. Shanxi is not like Shaanxi, nor Virginia like
    West Virginia.
    """
    short, long = sorted((words_of(one), words_of(other)), key=lambda words: (len(words), len("".join(words))))
    joined, whole = "".join(short), "".join(long)
    if len(joined) < 2 or any(map(str.isdigit, joined + whole)):
        return False
    if joined[0] >= "\u1100":  # a script without spaces, in which a word for "province" follows the name
        return whole.startswith(joined)
    if len(joined) == _LONGEST_HAR_LABEL and whole.startswith(joined) and short != long[: len(short)]:
        return not any(says(word, "distinct") for word in long[len(short) :])
    left = list(long)
    for word in short:
        same = [own for own in left if own == word] or [own for own in left if _is_cut(word, own, len(short) > 1)]
        if not same:
            return False
        left.remove(same[0])
    is_only_a_direction = bool(left) and all(says(word, "distinct") for word in short)
    return len(joined) > 3 and not is_only_a_direction and not any(says(word, "distinct") for word in left)


def share_a_stem(one: str, other: str) -> bool:
    """Too little for a match by itself: Valenciana and Valencia, but also Stewart Island and Norfolk Island."""
    if any(says(word, "distinct") for word in set(words_of(one)).symmetric_difference(words_of(other)) - _JOINERS):
        return False
    stems = ({word[:_SHARED_STEM] for word in words_of(text) if len(word) >= _SHARED_STEM} for text in (one, other))
    return bool(set.intersection(*stems))


def _is_cut(one: str, other: str, in_company: bool) -> bool:
    """Whether a word is the start of the other or, beside other words, that word less some vowels."""
    short, long = sorted((one, other), key=len)
    if long.startswith(short):
        is_enough = len(short) >= (_LEAST_IN_COMPANY if in_company else _LEAST_ALONE)
        return is_enough and not says(long.removeprefix(short), "distinct")
    skeleton = "[aeiou]?".join(map(re.escape, short)) if short[0] == long[0] else ""
    return in_company and len(short) >= _LEAST_IN_COMPANY and bool(re.fullmatch(skeleton, long))


def _plain(text: str) -> str:
    return plain(text.casefold().translate(_STROKES))
