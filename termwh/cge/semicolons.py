"""Find a statement inside another. After a lost semicolon, free text would swallow it without a word."""

import re
from collections.abc import Iterator

from termwh.cge.keywords import SHOCKS, UNSUPPORTED, pattern
from termwh.cge.names import PUBLIC
from termwh.cge.scanner import Fault, brief

_GAP = r"\s{1,200}+"
_EQUALS = r"\s{0,200}+="
_REFERENCE = r"[^\W\d][\w@]{0,40}+(?:\s{0,9}+\([^=]{0,400}?\))?[\d\s,-]{0,400}+"
_STATUS = pattern("exogenous", "endogenous")
_SHAPES = (
    rf"{pattern(*SHOCKS, 'swap')}{_GAP}{_REFERENCE}=",
    rf"{pattern('subtotal')}(?:{_GAP}[^=]{{1,1000}}+)=",
    rf"{pattern('method', 'steps', 'subintervals', 'closure', 'model')}{_EQUALS}",
    rf"{pattern('automatic')}{_GAP}{pattern('accuracy')}{_EQUALS}",
    rf"(?:{pattern('updated')}{_GAP})?{pattern('file')}{_GAP}\w{{1,40}}+{_EQUALS}",
    rf"{pattern('rest')}{_GAP}{_STATUS}\s{{0,200}}+(?:$|\n)",
    rf"{pattern('xset', 'xsubset')}[\s(]",
    rf"{pattern('cumulatively-retained')}{_GAP}{_STATUS}\s",
    rf"(?:{'|'.join(word for word in UNSUPPORTED if word.startswith('x'))})\b",
    rf"(?:use{_GAP}(?:env|equ|lu\b)|modify{_GAP}clo|complementarity{_GAP}steps)",
    rf"{_STATUS}{_GAP}(?=(?P<variable>\w{{1,40}}+))",
)
_STATEMENT = re.compile(rf"(?<=\s)(?:{'|'.join(_SHAPES)})", re.I)
# At the start of a line, even a faulty statement is likelier than prose.
_LINE = re.compile(r"\n[ \t]{0,200}+(?:[at]?shock|swap|subtotal|method|steps|closure)\b[^\n=]{0,200}=", re.I)
# Prose often ends like these, so they count only in a value, or in a run over years.
_OF_A_RUN = re.compile(
    rf"(?<=\s)(?:years?{_GAP}(?:all|\d[\d\s,–-]{{0,200}}+)|growth{_EQUALS}[-+\d.\s]{{1,20}}+"
    rf"|include{_GAP}\S{{1,200}}\.(?:cls|bsh|psh|cmf))$",
    re.I,
)
_VARIABLES = {name for variables in PUBLIC.values() for name in variables}


def statement_in(prose: str, *, begins_line: bool = False) -> str | None:
    """The part of a description or title that reads as a statement."""
    for start in _starts(prose):
        if not begins_line or prose[max(start - 200, 0) : start].rstrip(" \t").endswith("\n"):
            return brief(prose[start:])
    return None


def ending_of_a_run(text: str) -> str | None:
    """The end of a text, if it reads as year, growth or include."""
    match = _OF_A_RUN.search(text)
    return brief(match[0]) if match else None


def _starts(text: str) -> Iterator[int]:
    """Words such as "end" and "exogenous" are common, and so count only before a variable."""
    for match in _STATEMENT.finditer(text):
        if not match["variable"] or match["variable"].casefold() in _VARIABLES:
            yield match.start()


def check_prose(text: str) -> None:
    """Prose may well quote a shock, so only one that begins a line is refused."""
    line = _LINE.search(text)
    if found := brief(text[line.start() :]) if line else statement_in(text, begins_line=True):
        raise Fault(f'a semicolon is missing before "{found}". Mind that ! hides the rest of its line.')


def check_value(text: str, *, may_hold_equals: bool = False) -> None:
    """The value of a setting, or the name of a file. What is in quotes is safe."""
    bare = re.sub(r'"[^"\n]*"', lambda quoted: '"' * len(quoted.group()), text)
    start = next(_starts(bare), None)
    if start is None and (last := _OF_A_RUN.search(bare)) and "\n" in bare[: last.start()].lstrip():
        start = last.start()
    before, equals, _ = bare.partition("=")
    if start is None and equals and not may_hold_equals and len(words := before.split(None, 1)) > 1:
        start = len(before) - len(words[1])
    if start is not None:
        raise Fault(f'a semicolon is missing before "{brief(text[start:])}". Add it, or put a file\'s name in quotes.')
