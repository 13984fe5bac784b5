"""The words that begin a statement, their short forms, and which of GEMPACK's statements are safe to pass over."""

import re
from collections.abc import Iterable

SHORTEST = 3  # letters of a keyword
# With a before it, a shock goes on top of another; with t, it takes the other's place.
SHOCKS = (
    *("shock", "ashock", "tshock", "change", "achange", "tchange"),
    *("percent_change", "apercent_change", "tpercent_change", "final_level", "tfinal_level"),
)
METHOD_SETTINGS = ("method", "steps", "subintervals", "automatic accuracy")
SETTINGS = (*METHOD_SETTINGS, "closure", "model", "verbal description", "growth")
# fmt: off
_GEMPACK_ONLY = (
    "auxiliary files", "start with", "iz1", "kz2", "nwz", "m28", "ma48", "cpu", "log file", "log only",
    "solution file", "check-on-read", "set elements read style", "lu decompose", "extrapolation accuracy file",
    "display file", "display width", "display length", "display decimals", "equations file", "version",
    "identifier", "save environment", "save lu", "range test", "assertions", "accuracy figures", "accuracy percent",
    "accuracy criterion", "minimum subinterval", "markowitz", "harwell parameter", "iterative refinement",
    "individually-retained", "xac-retained", "dws", "nds", "nwr", "nud", "nir", "nrp", "sui", "sup", "ssl", "ssi",
    "levels results", "scale equations", "postsim", "intermediate", "servants", "zerodivide reports", "warn",
    "structurally singular", "xwrite", "xdisplay", "xtransfer", "xfile", "xpostsim", "random numbers", "randomize",
)
# fmt: on
_ADDS_TO_THE_MODEL = "adds to the model's equations or data, which termwh cannot do from a command file. Put its "
_SAVED = "reads what GEMPACK saved in a file of its own. In its place, list the closure with exogenous and swap."
# Statements that change the experiment, and what to do about each.
UNSUPPORTED = {
    **dict.fromkeys(
        ("xformula", "xcoefficient", "xread", "xmapping", "xzerodivide", "xassertion"),
        f"{_ADDS_TO_THE_MODEL}numbers in a shock, or in a file of shocks, and then take it out.",
    ),
    **dict.fromkeys(
        ("xequation", "xvariable", "xupdate", "xsubstitute", "xbacksolve", "xomit"),
        f"{_ADDS_TO_THE_MODEL}equation in the model, as docs/developing.md shows, and then take it out.",
    ),
    **dict.fromkeys(
        ("complementarity", "xcomplementarity"),
        "sets a bound, which termwh cannot solve for. In its place, fix what is bound with swap and shock.",
    ),
    **dict.fromkeys(("use", "modify"), _SAVED),
    "simulation": "turns the simulation on or off, and termwh always solves. Take it out to solve the file.",
}
# A file of these kinds would be read, where any other is only written.
_INPUTS = ("closure", "shocks", "swaps", "include", "input", "infile", "data", "base", "initial", "updated", "read")


def stands_for(word: str, keyword: str) -> bool:
    """Whether a word is the keyword, or a short form of it."""
    word = word.casefold()
    return word == keyword or (len(word) >= SHORTEST and keyword.startswith(word))


def expand(word: str, keywords: Iterable[str]) -> str | None:
    return next((keyword for keyword in keywords if stands_for(word, keyword)), None)


def pattern(*keywords: str) -> str:
    """A regular expression for these keywords and their short forms."""
    forms = {keyword[:size] for keyword in keywords for size in range(SHORTEST, len(keyword) + 1)}
    return f"(?:{'|'.join(sorted(forms))})"


def setting(words: list[str]) -> str | None:
    """The full key of `words = …`, if termwh reads it."""
    for phrase in ("file", "updated file"):
        if len(words) == len(phrase.split()) + 1 and _begins(words, phrase):
            return f"{phrase} {words[-1]}"
    return next((key for key in SETTINGS if len(words) == len(key.split()) and _begins(words, key)), None)


def only_steers(words: list[str], value: str) -> str | None:
    """The name of a statement that changes no result: a known one, an output file, or one of the short switches."""
    if known := next((phrase for phrase in _GEMPACK_ONLY if _begins(words, phrase)), None):
        return known
    if not value or len(words) > 4 or not all(re.fullmatch(r"[a-z][a-z0-9-]{0,19}", word) for word in words):
        return None
    is_file = len(words) > 1 and words[-1] in ("file", "files")
    is_output = is_file and (words[-2] == "information" or not any(expand(word, _INPUTS) for word in words))
    is_switch = len(words) == 1 and len(words[0]) <= 4 and value.split()[0].casefold() in ("yes", "no")
    return " ".join(words) if is_output or is_switch else None


def _begins(words: list[str], phrase: str) -> bool:
    parts = phrase.split()
    return len(words) >= len(parts) and all(map(stands_for, words, parts))
