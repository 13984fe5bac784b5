"""The names of a warehouse's labels in its HAR files. They are settled for all of its databases together."""

import logging
from collections import defaultdict

from termwh.engine.database import Connection, relations
from termwh.errors import some_of
from termwh.har.names import is_legal
from termwh.har.stable_names import StableNames
from termwh.schema.sets import SET_TABLES, Labels
from termwh.warehouse.labels import RESERVED_NAMES, read_labels, short_labels, with_derived_sets
from termwh.warehouse.simulations import PREFIX

log = logging.getLogger(__name__)

NameRow = tuple[str, str, str, str]  # database, set, label and name
_MERGED = ("commodity", "industry", "region")


class HarNames:
    def __init__(self, connection: Connection) -> None:
        present = relations(connection)
        own = [schema for schema in ("term", "agg") if f"{schema}.users" in present]
        self.databases: dict[str, Labels] = {schema: read_labels(connection, schema) for schema in own}
        if "sim.labels" in present:
            self.databases |= _labels_of_simulations(connection)
        self._sets = {}
        for key, reserved in RESERVED_NAMES.items():
            versions = [tuple(labels[key]) for labels in self.databases.values()]
            is_plain = all(is_legal(label) for version in versions for label in version)
            self._sets[key] = StableNames(
                versions[: len(own)],
                list(dict.fromkeys(versions[len(own) :])),
                titles={} if is_plain else read_titles(connection, key),
                twins=[] if is_plain else _lone_members(connection, key, present),
                reserved=reserved,
            )

    def of(self, labels: Labels) -> dict[str, list[str]]:
        return with_derived_sets(labels, {key: names.of(labels[key]) for key, names in self._sets.items()})

    def rows(self) -> list[NameRow]:
        return [row for database, labels in self.databases.items() for row in _rows(database, labels, self.of(labels))]


def names_of(connection: Connection, labels: Labels) -> dict[str, list[str]]:
    """The HAR names of one of this warehouse's databases, given its labels."""
    short = short_labels(labels)
    if all(short[key] == list(labels[key]) for key in RESERVED_NAMES):
        return short
    return HarNames(connection).of(labels)


def former_names(connection: Connection, labels: Labels, names: Labels) -> dict[str, dict[str, str]]:
    """The labels of each set by the names that formats 1 and 2 gave them, which users' command files may hold.

    Those names went by position. One that stood for different labels in the master and the aggregate is left out.
    """
    former: dict[str, dict[str, str]] = {key: {} for key in RESERVED_NAMES}
    short = short_labels(labels)
    if all(short[key] == list(names[key]) for key in former):
        return former
    databases = [labels, *(own for name, own in HarNames(connection).databases.items() if not name.startswith(PREFIX))]
    for key in former:
        meanings = defaultdict(set)
        for database in databases:
            for name, label in zip(short_labels(database)[key], database[key], strict=True):
                meanings[name.casefold()].add(label)
        in_use = set(map(str.casefold, names[key]))
        former[key] = {name: min(own) for name, own in meanings.items() if len(own) == 1 and name not in in_use}
    return former


def read_titles(connection: Connection, key: str) -> dict[str, str]:
    """The `name` of each label of the master. A commodity and an industry of one label share one."""
    if key not in _MERGED:
        return {}
    titles: dict[str, str] = {}
    for own in ("region",) if key == "region" else ("industry", "commodity"):
        cursor = connection.execute(f"from term.{SET_TABLES[own]}")
        columns = [column[0] for column in cursor.description]
        for row in (dict(zip(columns, row, strict=True)) for row in cursor.fetchall()):
            if row.get("name") not in (None, row[own]):  # a project's own model may have left the column out
                titles[row[own]] = row["name"]
    return titles


def record_har_names(connection: Connection) -> set[str]:
    """Renew meta.har_names, and return the databases whose files have names that no longer hold."""
    from termwh.engine.arrays import append_rows  # loads PyArrow, which an unchanged rebuild does without

    names = HarNames(connection)
    stored = connection.execute("select database, set_name, label, har_name from meta.har_names").fetchall()
    recorded = {row[0] for row in stored}
    # Before format 3 each file had names of its own, and those of a simulation were not recorded.
    for database, labels in names.databases.items():
        if database.startswith(PREFIX) and database not in recorded:
            stored += _rows(database, labels, short_labels(labels))
    before, rows = {row[:3]: row[3] for row in stored}, names.rows()
    connection.execute("delete from meta.har_names")
    append_rows(connection, "meta.har_names", rows)
    changed = [row for row in rows if before.get(row[:3], row[3]) != row[3]]
    told = (
        f'"{row[2]}" from {before[row[:3]]} to {row[3]}'
        for row in changed
        if row[0] in ("term", "agg") and row[1] in RESERVED_NAMES
    )
    if changes := list(dict.fromkeys(told)):
        log.warning(
            "Warning: names in the HAR files have changed: %s. In command files, use the new names or the labels.",
            some_of(changes),
        )
    return {row[0] for row in changed}


def _rows(database: str, labels: Labels, names: Labels) -> list[NameRow]:
    return [(database, key, *pair) for key in SET_TABLES for pair in zip(labels[key], names[key], strict=True)]


def _labels_of_simulations(connection: Connection) -> dict[str, Labels]:
    query = "select simulation, set_name, list(label order by position) from sim.labels group by all order by all"
    found: dict[str, dict[str, list[str]]] = {}
    for simulation, key, labels in connection.execute(query).fetchall():
        found.setdefault(PREFIX + simulation, {key: [] for key in SET_TABLES})[key] = labels
    return dict(found)


def _lone_members(connection: Connection, key: str, present: set[str]) -> list[tuple[str, str]]:
    """Each aggregate of one member, with that member."""
    if key not in _MERGED or (mapping := f"mapping.{SET_TABLES[key]}") not in present:
        return []
    return connection.execute(
        f"select aggregate, min({key}) from {mapping} group by all having count(*) = 1"
    ).fetchall()
