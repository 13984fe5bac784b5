"""The parts of a statement: variables, lists of numbers, files, and sets."""

import re

from termwh.cge import statements as st
from termwh.cge.keywords import SHOCKS, pattern, stands_for
from termwh.cge.scanner import Fault, Repeats, brief, number
from termwh.cge.semicolons import check_prose, check_value

_TOKEN = re.compile(r'"[^"\n]*"|#[^#]*#|[(),=]|[^\s(),="#]+|\S')
_SET_TOKEN = re.compile(r'"[^"\n]*"|[^\s(),"+\\-]+|\S')
_NAME = re.compile(r"[^\W\d][\w@]*")
_COMPONENTS = re.compile(r"([0-9]{1,12})(?:-([0-9]{1,12}))?")
_SLICE = re.compile(r'(?<=") ?slice "([^"]{1,40})"$', re.I)
_FILE = re.compile(r'("[^"]+"|[^"]+?)(?: hea(?:d|de|der)? ?"([^"]{1,4})")?', re.I)
_DECIMAL_COMMA = re.compile(r"(?:[0-9]+\*)?[-+−]?[0-9]+(?:,[0-9]+|(?:,[0-9]{3})+(?:\.[0-9]*)?)")
_OPERATORS = ("+", "-", "\\", "union", "intersect")
_STATEMENT_WORD = re.compile(
    "|".join((pattern("exogenous", "endogenous"), *SHOCKS, "rest", "swap", "subtotal", "xset", "xsubset")), re.I
)
_SET_FORMS = 'write a set as "xset COAST (North, East);" or "xset INLAND = DST - COAST;".'
_DEEPEST = 30  # brackets within brackets
_LONGEST_PATH = 1000


def sides(text: str, example: str) -> tuple[str, str]:
    for match in _TOKEN.finditer(text):
        if match.group() == "=" and text[match.end() :].strip():
            return text[: match.start()], text[match.end() :].strip()
    raise Fault(f"expected an = sign with something on each side, as in: {example}")


def references(text: str) -> tuple[st.Reference, ...]:
    tokens = _joined_ranges(_TOKEN.findall(text))[::-1]
    found = []
    while tokens:
        name = tokens.pop()
        if not _NAME.fullmatch(name) or _STATEMENT_WORD.fullmatch(name):
            raise Fault(f"expected the name of a variable, but found {brief(name)}. Is a semicolon missing?")
        arguments = _bracketed(tokens) if tokens and tokens[-1] == "(" else ()
        numbers = []
        while tokens and (tokens[-1] == "," or (not arguments and _COMPONENTS.fullmatch(tokens[-1]))):
            if match := _COMPONENTS.fullmatch(tokens.pop()):
                numbers.append(range(int(match[1]), int(match[2] or match[1]) + 1))
        found.append(st.Reference(name, arguments, tuple(numbers)))
    if not found:
        raise Fault("the name of a variable is missing.")
    return tuple(found)


def one_reference(text: str) -> st.Reference:
    first, *others = references(text)
    if others:
        raise Fault(f'expected one variable, but found "{brief(text)}". Is a semicolon missing?')
    return first


def numbers(text: str) -> tuple[Repeats, ...]:
    """Numbers with spaces or commas between."""
    words = [word.removesuffix(",") for word in text.split() if word != ","]
    joined = [word for word in words if "," in word]
    if joined and all(map(_DECIMAL_COMMA.fullmatch, joined)):
        raise Fault(
            f'"{brief(joined[0])}" is not a number, and may be one or several. Write one like 1500.25, without '
            "commas, or put spaces between several."
        )
    values = []
    for word in words:
        for part in word.split(","):
            if (value := number(part)) is None:
                raise Fault(f'"{brief(word)}" is not a number. Write shocks like -2.5, and end them with a semicolon.')
            values.append(value)
    return tuple(values)


def file_reference(text: str) -> st.HeaderReference:
    """What follows the word `file`."""
    check_value(text)
    text = " ".join(text.split())
    sliced = _SLICE.search(text[-_LONGEST_PATH:])
    text = text.removesuffix(sliced[0]) if sliced else text
    match = _FILE.fullmatch(text) if len(text) <= _LONGEST_PATH else None
    if not match or (not match[2] and re.search(r'(?i)( header( \S*)?|\.har"?)$', match[1])):
        raise Fault(
            "name a text file, or a HAR file and a header of up to four letters in quotes, as in: "
            'file drought.har header "LAND"'
        )
    return st.HeaderReference(match[1].strip('"'), match[2] or "", sliced[1] if sliced else "")


def set_definition(text: str) -> tuple[str, st.Members]:
    """The name and the members of a new set."""
    tokens = []
    for token in _TOKEN.findall(text):
        if len(token) > 1 and token.startswith("#"):
            check_prose(token.replace(";", "\n"))
        else:
            tokens.append(token)
    if len(tokens) > 4 and stands_for(tokens[1], "maximum") and tokens[2].casefold() == "size":
        del tokens[1:4]
    if len(tokens) > 2 and _NAME.fullmatch(name := tokens[0]):
        if tokens[1] == "(":
            left = _joined_ranges(tokens[1:])[::-1]
            elements = tuple(argument.text for argument in _bracketed(left))
            if not left:
                return name, elements
        elif tokens[1] == "=":
            if "".join(tokens[2:5]).casefold() == "(all,":
                raise Fault("termwh cannot choose elements by a condition. List them, as in: xset COAST (North, East);")
            left = _SET_TOKEN.findall(" ".join(tokens[2:]))[::-1]
            expression = _expression(left, 0)
            if not left:
                return name, expression
        elif len(tokens) > 5 and all(map(stands_for, tokens[1:5], ("read", "elements", "from", "file"))):
            return name, file_reference(_after_word_file(text))
    raise Fault(_SET_FORMS)


def _after_word_file(text: str) -> str:
    """Tokens would pull a path with brackets apart."""
    unlabelled = _TOKEN.sub(lambda token: " " if token.group().startswith("#") else token.group(), text)
    return re.split(r"(?i)\sfrom?\s+file?(?=[\s\"])", unlabelled, maxsplit=1)[-1]


def _expression(tokens: list[str], depth: int) -> st.SetExpression:
    """Take sets and operators from the end of a reversed list of tokens."""
    first, operations = _operand(tokens, depth), []
    while tokens and tokens[-1].casefold() in _OPERATORS:
        operations.append((tokens.pop().casefold(), _operand(tokens, depth)))
    return st.SetExpression(first, tuple(operations))


def _operand(tokens: list[str], depth: int) -> st.Operand:
    if len(tokens) > 2 and tokens[-1] == "(" and tokens[-3] == ",":
        return tuple(argument.text for argument in _bracketed(tokens))
    token = tokens.pop() if tokens else ""
    if len(token) > 1 and token.startswith('"'):
        return (token[1:-1].strip(),)
    if _NAME.fullmatch(token) and token.casefold() not in _OPERATORS:
        return token
    if token == "(" and depth < _DEEPEST:
        inner = _expression(tokens, depth + 1)
        if tokens and tokens.pop() == ")":
            return inner
    raise Fault(_SET_FORMS)


def _joined_ranges(tokens: list[str]) -> list[str]:
    """`1 - 3` is `1-3`, and `R1 - R3` is `R1-R3`."""
    joined: list[str] = []
    for token in tokens:
        first = joined[-2] if len(joined) > 1 and joined[-1] == "-" else "-"
        if "-" not in first and first[-1].isdigit() and token[-1].isdigit():
            token = f"{first}-{token}"
            del joined[-2:]
        joined.append(token)
    return joined


def _bracketed(tokens: list[str]) -> tuple[st.Argument, ...]:
    """Take `(a, "b")` from the end of a reversed list of tokens."""
    arguments, separator = [], tokens.pop()
    while separator != ")":
        if len(tokens) < 2 or tokens[-1] in ("(", ")", ",", "=", '"') or tokens[-2] not in (",", ")"):
            raise Fault('write sets and elements in brackets, with commas between, like (IND,"North").')
        token, separator = tokens.pop(), tokens.pop()
        quoted = token.startswith('"')
        arguments.append(st.Argument(token[1:-1].strip() if quoted else token, quoted))
    return tuple(arguments)
