"""Command files: text in, statements with line numbers out. Nothing here knows the database."""

import re
from collections.abc import Callable
from functools import partial

from termwh.cge import keywords, phrases
from termwh.cge import statements as st
from termwh.cge.keywords import expand, stands_for
from termwh.cge.scanner import Fault, brief, split
from termwh.cge.semicolons import check_prose, check_value
from termwh.errors import InputError, suggest

MOST_FAULTS = 20
_YEARS = re.compile(r"([0-9]{1,4})(?: ?([-–]) ?([0-9]{1,4})?)?")
_LAST_YEAR = 9999
_IN_MONEY = re.compile(r"\s+in\s+money$", re.I)
_LONGEST_ENDING = 200


def parse(text: str, source: str) -> list[st.Statement]:
    """Every statement of a command file, or an InputError that lists the faulty ones."""
    statements, faults = [], []
    for line, body, closed in split(text, source):
        try:
            if not closed:
                raise Fault(f'"{brief(body)}" has no semicolon at its end. Add one.')
            statements.append(_statement(body, source, line))
        except Fault as fault:
            faults.append(f"{source}, line {line}: {fault}")
            if len(faults) == MOST_FAULTS:
                break
    if faults:
        raise InputError(*faults)
    return statements


def parse_option(keyword: str, text: str) -> st.Statement:
    """One statement given without its keyword, as `--shock TEXT` gives it. A shock may bring a keyword of its own."""
    source = f"--{keyword} '{brief(text)}'"
    bodies = [body for _, body, _ in split(text, source)]
    try:
        if len(bodies) != 1:
            raise Fault(f"give exactly one {keyword} each time.")
        has_keyword = bodies[0].split()[0].casefold() in (keywords.SHOCKS if keyword == "shock" else (keyword,))
        return _statement(bodies[0] if has_keyword else f"{keyword} {bodies[0]}", source, None)
    except Fault as fault:
        raise InputError(f"{source}: {fault}") from None


def _statement(body: str, source: str, line: int | None) -> st.Statement:
    word, rest = _first_word(body)
    before, equals, value = body.partition("=")
    words = before.casefold().replace("(", " (").split()
    if equals and (key := keywords.setting(words)):
        (check_prose if key == "verbal description" else check_value)(value)
        if not value.strip() and key != "verbal description":
            raise Fault(f'"{brief(key)}" needs a value after the = sign.')
        return st.Setting(source, line, key, " ".join(value.split()))
    if keyword := expand(word, _READERS):
        return _READERS[keyword](source, line, rest)
    if words and (keyword := expand(words[0], keywords.UNSUPPORTED)):
        raise Fault(f'"{brief(body)}" {keywords.UNSUPPORTED[keyword]}')
    if known := keywords.only_steers(words, value.strip()):
        _check_passed_over(body, known)
        return st.PassedOver(source, line, known)
    hint = suggest(" ".join(words)[:40], keywords.SETTINGS) or suggest(word[:40], _READERS)
    remedy = "Correct it." if hint else "Correct it, or put ! before it if it changes no result."
    raise Fault(f'"{brief(body)}" is not a statement that termwh knows{hint}. {remedy}')


def _check_passed_over(body: str, known: str) -> None:
    """Look for a swallowed statement after the words that belong to this one."""
    if known.endswith("-retained") or known == "xpostsim":  # their second word is a keyword too
        body = _first_word(_first_word(body)[1])[1]
    before, equals, value = body.partition("=")
    check_value(f"{before.lstrip()}{equals}" if known != "intermediate" else before, may_hold_equals=True)
    check_value(value, may_hold_equals=known == "xpostsim")


def _first_word(text: str) -> tuple[str, str]:
    first, rest, *_ = [*text.split(None, 1), "", ""]
    return first, rest


def _shock(keyword: str, source: str, line: int | None, text: str) -> st.Statement:
    left, right = phrases.sides(text, f"{keyword} fpexp = uniform -5")
    layer = keyword[0] if keyword[0] in "at" else ""
    shock = partial(st.Shock, source, line, phrases.one_reference(left), measure=keyword[len(layer) :], layer=layer)
    if in_money := _IN_MONEY.search(right[-_LONGEST_ENDING:]):
        if keyword[len(layer) :] != "shock":
            raise Fault(f'"in money" gives a change already. Write {layer}shock in place of {keyword}.')
        right, shock = right.removesuffix(in_money[0]), partial(shock, in_money=True)
    word, rest = _first_word(right)
    if select := stands_for(word, "select") and stands_for(_first_word(rest)[0], "from"):
        right = _first_word(rest)[1]
        word, rest = _first_word(right)
    if stands_for(word, "file"):
        return shock(phrases.file_reference(rest), select)
    is_uniform = stands_for(word, "uniform")
    if in_money and is_uniform:
        raise Fault(
            "uniform could mean that sum for each component, or for all together. Write one number for the total, as "
            "in 500 in money, or one for each, as in 3*500 in money."
        )
    if in_money and select and len(right.split()) == 1 and "*" not in right and "," not in right:
        raise Fault('one sum of money is the total of the components. Leave out "select from".')
    values = phrases.numbers(rest if is_uniform else right)
    if not values or (is_uniform and sum(repeats for repeats, _ in values) != 1):
        raise Fault("give a list of numbers, or uniform and one number.")
    return shock(values, select)


def _swap(source: str, line: int | None, text: str) -> st.Statement:
    left, right = phrases.sides(text, "swap gret = xcap")
    return st.Swap(source, line, phrases.one_reference(left), phrases.one_reference(right))


def _subtotal(source: str, line: int | None, text: str) -> st.Statement:
    left, title = phrases.sides(text, "subtotal fpexp = export prices")
    check_prose(text[len(left) :])
    return st.Subtotal(source, line, phrases.references(left), " ".join(title.split()))


def _rest(source: str, line: int | None, text: str) -> st.Statement:
    if not (status := expand(text, ("exogenous", "endogenous"))):
        raise Fault('write "rest endogenous;" or "rest exogenous;".')
    return st.Rest(source, line, status == "exogenous")


def _retain(source: str, line: int | None, text: str) -> st.Statement:
    word, rest = _first_word(text)
    if not rest or not stands_for(word, "endogenous"):
        raise Fault('write "cumulatively-retained endogenous" and the variables to report.')
    groups, named = re.findall(r"%\w+", rest.casefold()), re.sub(r"%\w+", " ", rest)
    references = phrases.references(named) if named.strip() else ()
    if not references and "%all" not in groups:  # %macro and the like are reported in any case
        return st.PassedOver(source, line, "cumulatively-retained")
    return st.Retain(source, line, references, "%all" in groups)


def _subset(source: str, line: int | None, text: str) -> st.Statement:
    words = re.sub(r"^\(by_elements\)", "", text, flags=re.I).split()
    if len(words) != 5 or " ".join(words[1:4]).casefold() != "is subset of":
        raise Fault('write "xsubset COAST is subset of DST;".')
    return st.Subset(source, line, words[0], words[4])


def _during(source: str, line: int | None, text: str) -> st.Statement:
    """Such as 2027, or 2027-2030, or 2030- for the rest of the run. Commas part several."""
    if text.casefold() == "all":
        return st.During(source, line, ())
    spans = []
    for part in text.split(","):
        match = _YEARS.fullmatch(" ".join(part.split()))
        if not match:
            check_value(f" {text}")
            raise Fault('write "year 2027;", "year 2027-2030;", "year 2030-;" for 2030 on, or "year all;".')
        first, last = int(match[1]), int(match[3] or (_LAST_YEAR if match[2] else match[1]))
        if last < first:
            raise Fault(f"the years {first}-{last} run backwards. Write both in full, the earlier first.")
        spans.append(range(first, last + 1))
    return st.During(source, line, tuple(spans))


def _include(source: str, line: int | None, text: str) -> st.Statement:
    check_value(text)
    if not text.strip('" ') or "\n" in text:
        raise Fault('name one file, as in "include base<year>.bsh;".')
    return st.Include(source, line, text.strip('" '))


_READERS: dict[str, Callable[[str, int | None, str], st.Statement]] = {
    "exogenous": lambda source, line, text: st.Status(source, line, True, phrases.references(text)),
    "endogenous": lambda source, line, text: st.Status(source, line, False, phrases.references(text)),
    "rest": _rest,
    "swap": _swap,
    **{keyword: partial(_shock, keyword) for keyword in keywords.SHOCKS},
    "subtotal": _subtotal,
    "xset": lambda source, line, text: st.NewSet(source, line, *phrases.set_definition(text)),
    "xsubset": _subset,
    "cumulatively-retained": _retain,
    "years": _during,
    "include": _include,
}
