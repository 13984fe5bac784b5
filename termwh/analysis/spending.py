"""New spending as the user types it, such as "Construction,Ironridge=500"."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from termwh.engine.database import Connection, has_relation
from termwh.errors import InputError, some_of, suggest
from termwh.inputs.labels import fold
from termwh.schema.sets import SET_TABLES

BUYERS = ("households", "investment", "government", "exports")
# Each option, with its kind in the table leontief.spending and the set of its first label.
OPTIONS = {"spend": ("commodity", "commodity"), "invest": ("investment", "industry"), "output": ("output", "industry")}
_AMOUNT = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")


@dataclass(frozen=True)
class Spending:
    kind: str
    label: str
    region: str
    amount: float


class _Members:
    """A set of the master database, by label or else by name."""

    def __init__(self, connection: Connection, key: str) -> None:
        self.key, table = key, SET_TABLES[key]
        rows = connection.execute(f"select {key}, name from term.{table} order by position").fetchall()
        self.labels = [label for label, _ in rows]
        names = [fold(name or "") for _, name in rows]
        self._known = {name: label for name, label in zip(names, self.labels, strict=True) if names.count(name) == 1}
        self._known |= {fold(label): label for label in self.labels}
        self._merged: dict[str, list[str]] = {}
        if has_relation(connection, f"mapping.{table}"):
            query = f"select aggregate, list({key} order by {key}) from mapping.{table} group by all"
            self._merged = {fold(name): members for name, members in connection.execute(query).fetchall()}

    def match(self, text: str) -> str | None:
        return (self._known.get(fold(text)) or self._known.get(fold(text).strip("\"'"))) if text.strip() else None

    def complaint(self, text: str) -> str:
        text = text.strip()
        if members := self._merged.get(fold(text)):
            return f'"{text}" is an aggregate. Name its members in the master database: {some_of(members, 12)}.'
        hint = suggest(text, self.labels) or f" (it has {some_of(self.labels)})"
        return f'the master database has no {self.key} "{text}"{hint}.'


def read_spending(connection: Connection, option: str, texts: Iterable[str], unit: str) -> list[Spending]:
    kind, key = OPTIONS[option]
    sectors, regions = _Members(connection, key), _Members(connection, "region")
    found = []
    for text in texts:
        place, (labels, equals, amount) = f'--{option} "{text}"', text.rpartition("=")
        form = f'Write "{key.upper()},REGION=AMOUNT", as in "{sectors.labels[0]},{regions.labels[0]}=500".'
        if not equals or ("," not in labels and len(regions.labels) > 1):
            raise InputError(f"{place}: {form}")
        if not _AMOUNT.fullmatch(amount.strip().replace("−", "-")):
            raise InputError(
                f"{place}: write the amount as a plain number, such as 1500 or 2.5, "
                f"in {unit or 'the unit of the national table'}."
            )
        found.append(Spending(kind, *_cell(labels, sectors, regions, place), float(amount.replace("−", "-"))))
    return found


def _cell(labels: str, sectors: _Members, regions: _Members, place: str) -> tuple[str, str]:
    """Either label may itself hold a comma. The only region need not be named."""
    splits = [(labels[:at], labels[at + 1 :]) for at, letter in enumerate(labels) if letter == ","]
    splits += [(labels, regions.labels[0])] * (len(regions.labels) == 1)
    for sector, region in splits:
        if (label := sectors.match(sector)) and (area := regions.match(region)):
            return label, area
    if any(regions.match(first) and sectors.match(second) for first, second in splits):
        raise InputError(f"{place}: put the {sectors.key} first, and then the region.")
    sector, region = max(splits, key=lambda pair: (bool(sectors.match(pair[0])), bool(regions.match(pair[1]))))
    raise InputError(f"{place}: {regions.complaint(region) if sectors.match(sector) else sectors.complaint(sector)}")
