"""The kind of each commodity, as its list gives it, and the margins that follow from it."""

import re

import pandas as pd

from termwh.errors import some_of, suggest
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.reading import Piece, Reading, Stored
from termwh.schema.inputs import KINDS
from termwh.vocabulary import plain
from termwh.vocabulary.kinds import is_retail, propose_kinds

_SPELLINGS = {"good": "goods", "service": "services", **{kind: kind for kind in KINDS}}
_TRADE = re.compile("trade|retail|wholesal|dealer|store|comm?erc|handel")


def settle_kinds(reading: Reading) -> None:
    if listed := reading.lists.get("commodity"):
        _check_kinds(reading, listed)
    if reading.project.settings.method.derive_margins and "commodities" not in reading.broken:
        _add_derived_margins(reading)
    reading.stored["margin_names"] = Stored(_margin_names(reading), "What each margin's code or name says of it.")


def listed_texts(reading: Reading, column: str) -> dict[str, str]:
    """The name or the kind of every commodity, in order; "" where its list has none."""
    known, listed = reading.sets["commodity"], reading.lists.get("commodity")
    found = dict(zip(map(known.match, listed.frame["commodity"]), listed.frame[column], strict=True)) if listed else {}
    return {label: found.get(label, "") for label in known.labels}


def _check_kinds(reading: Reading, listed: Piece) -> None:
    given = listed.frame["kind"]
    listed.frame["kind"] = [_SPELLINGS.get(fold(word), "") for word in given]
    unknown = listed.frame[(listed.frame["kind"] == "") & (given != "")]
    if unknown.empty:
        return
    words = dict.fromkeys(given[unknown.index])
    place = listed.where(int(unknown["cell"].iloc[0])) if listed.where else listed.file
    named = some_of(f'"{word}"{suggest(word, KINDS)}' for word in words)
    fault = (
        f"{place}: unknown kind {named}, first for {unknown['commodity'].iloc[0]}. "
        f"Use {', '.join(KINDS)}, or leave the cell blank."
    )
    if reading.project.settings.method.profile == "empirical" or all(suggest(word, KINDS) for word in words):
        reading.fail(fault)
    else:
        # A list may have had a column of this name for a purpose of its own.
        listed.frame["kind"] = ""
        reading.warnings.append(f"{fault} Until then the whole column is passed over.")


def _add_derived_margins(reading: Reading) -> None:
    kinds, margins = listed_texts(reading, "kind"), reading.sets["margin"]
    had = {_margin_kind(kinds.get(margin, ""), named) for margin, named, _ in _margin_names(reading).to_numpy()}
    added = [label for label, kind in kinds.items() if kind in {"trade", "transport"} - had]
    if added:
        reading.sets["margin"] = LabelSet("margin", dict.fromkeys([*margins.labels, *added]), margins.origin)
    elif not had:
        reading.fail(
            f"{reading.project.settings_file}: derive_margins is set, but no commodity is of the kind trade or "
            "transport. Say which are in the column kind of commodities.csv; `termwh init` proposes it."
        )


def _margin_kind(given: str, is_named_trade: bool) -> str:
    return given if given in ("trade", "transport") else "trade" if is_named_trade else "transport"


def _margin_names(reading: Reading) -> pd.DataFrame:
    names, margins = listed_texts(reading, "name"), reading.sets["margin"].labels
    proposed = propose_kinds(names, only=margins)
    texts = {margin: f"{margin} {names.get(margin, '')}" for margin in margins}
    rows = [
        (margin, proposed.get(margin) == "trade" or bool(_TRADE.search(plain(text))), is_retail(margin, text))
        for margin, text in texts.items()
    ]
    return pd.DataFrame(rows, columns=["margin", "is_named_trade", "is_named_retail"])
