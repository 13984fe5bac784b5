"""The kind of each commodity, as its list gives it, and the margins that follow from it."""

import re

import pandas as pd

from termwh.errors import InputError, some_of, suggest
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.reading import Piece, Reading, Stored
from termwh.schema.inputs import HEADINGS, KINDS
from termwh.tables import read_records
from termwh.vocabulary import plain
from termwh.vocabulary.kinds import is_retail, propose_kinds

_SPELLINGS = {"good": "goods", "service": "services", **{kind: kind for kind in KINDS}}
_MARGIN_KINDS = {"trade", "transport"}
_TRADE = re.compile("trade|retail|wholesal|dealer|store|comm?erc|handel")


def settle_kinds(reading: Reading) -> None:
    """Fill in `reading.kinds` from the list of commodities, and then from the table commodity_kinds."""
    if listed := reading.lists.get("commodity"):
        _take_kinds(reading, listed, is_shared=True)
    if "commodities" not in reading.broken:
        with reading.collecting("commodity_kinds"):
            _read_kinds(reading)
        if reading.project.settings.method.derive_margins:
            _add_derived_margins(reading)
    reading.stored["margin_kinds"] = Stored(_margin_kinds(reading), "Whether each margin is trade or transport.")


def commodity_names(reading: Reading) -> dict[str, str]:
    """The name of every commodity, in order; "" where it has none."""
    known, listed = reading.sets["commodity"], reading.lists.get("commodity")
    found = dict(zip(map(known.match, listed.frame["commodity"]), listed.frame["name"], strict=True)) if listed else {}
    return {label: found.get(label) or reading.names.get(fold(label), "") for label in known.labels}


def _read_kinds(reading: Reading) -> None:
    if file := reading.table_file("commodity_kinds"):
        aliases = {"commodity": (*HEADINGS["commodity"], "code", "label", "sector")}
        table = read_records(file, ("commodity", "name", "kind"), optional=["name", "kind"], aliases=aliases)
        reading.notes += table.notes
        own = LabelSet("commodity", table.frame["commodity"], file.path.name)
        if fault := own.repeat_fault() if own.repeats else reading.sets["commodity"].mismatch(own.origin, own.labels):
            raise InputError(fault)
        if not table.frame["kind"].any():
            reading.warnings.append(f"{own.origin} gives no kind. Fill in its column kind with {', '.join(KINDS)}.")
        _take_kinds(reading, Piece("commodity_kinds", table.frame, own.origin, where=table.where), is_shared=False)


def _take_kinds(reading: Reading, listed: Piece, *, is_shared: bool) -> None:
    """A list that serves other purposes too may have a column of this name with a meaning of its own."""
    given = listed.frame[listed.frame["kind"] != ""]
    kinds = [_SPELLINGS.get(plain(word)) for word in given["kind"]]
    unknown = given[[kind is None for kind in kinds]]
    if unknown.empty:
        labels = map(reading.sets["commodity"].match, given["commodity"])
        reading.kinds |= {label: kind for label, kind in zip(labels, kinds, strict=True) if label and kind}
        return
    words = dict.fromkeys(unknown["kind"])
    named = some_of(f'"{word}"{suggest(word, KINDS)}' for word in words)
    place = listed.where(int(unknown["cell"].iloc[0])) if listed.where else listed.file
    fault = (
        f"{place}: unknown kind {named}, first for {unknown['commodity'].iloc[0]}. "
        f"Use {', '.join(KINDS)}, or leave the cell blank."
    )
    is_slip = any(kinds) and (
        reading.project.settings.method.profile == "empirical" or all(suggest(word, KINDS) for word in words)
    )
    if is_slip or not is_shared:
        reading.fail(fault)
    else:
        reading.warnings.append(f"{fault} Until then the whole column is passed over.")


def _add_derived_margins(reading: Reading) -> None:
    kinds, margins = reading.kinds, reading.sets["margin"]
    had = set(_margin_kinds(reading)["margin_kind"])
    added = [label for label, kind in kinds.items() if kind in _MARGIN_KINDS - had]
    if added:
        reading.sets["margin"] = LabelSet("margin", dict.fromkeys([*margins.labels, *added]), margins.origin)
    elif not had:
        reading.fail(
            f"{reading.project.settings_file}: derive_margins is set, but no commodity is of the kind trade or "
            "transport. Say which are in the column kind of commodities.csv; `termwh init` proposes it."
        )


def _margin_kinds(reading: Reading) -> pd.DataFrame:
    """A margin is of its given kind, or trade if its code or name says so, or else transport."""
    names, margins = commodity_names(reading), reading.sets["margin"].labels
    proposed, rows = propose_kinds(names, only=margins), []
    for margin in margins:
        text, kind = f"{margin} {names.get(margin, '')}", reading.kinds.get(margin)
        if kind not in _MARGIN_KINDS:
            kind = "trade" if proposed.get(margin) == "trade" or _TRADE.search(plain(text)) else "transport"
        rows.append((margin, kind, is_retail(margin, text)))
    return pd.DataFrame(rows, columns=["margin", "margin_kind", "is_named_retail"])
