"""What a warehouse holds. Each step records it in meta.contents, and everything else asks here."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

import duckdb

from termwh.engine.database import Connection, column, insert, listed, scalar
from termwh.schema.arrays import ARRAYS, TermArray
from termwh.schema.features import Feature
from termwh.schema.stages import Step
from termwh.warehouse.formats import contents_of_format_1, is_format_1


class Holding(StrEnum):
    """The kinds of thing that a step leaves, and takes with it when it is redone."""

    FEATURE = auto()
    STAGE = auto()
    OPTIONAL_ARRAY = auto()
    MODEL = auto()  # a table or view that one of the project's own models made
    NOTICE = auto()


@dataclass(frozen=True)
class Contents:
    """The names of each kind, with the step that made them."""

    features: Mapping[str, str]
    stages: Mapping[str, str]
    optional_arrays: Mapping[str, str]
    models: Mapping[str, str]
    notices: Mapping[str, str]

    @property
    def is_built(self) -> bool:
        return Feature.BUILT in self.features

    @property
    def has_aggregate(self) -> bool:
        return Feature.AGGREGATED in self.features

    @property
    def databases(self) -> tuple[str, ...]:
        return ("term", "agg") if self.has_aggregate else ("term",)


def read_contents(connection: Connection) -> Contents:
    try:
        rows = connection.execute("select step, kind, name from meta.contents").fetchall()
    except duckdb.CatalogException:
        if not is_format_1(connection):
            raise
        rows = contents_of_format_1(connection)
    return Contents(*({name: step for step, kind, name in rows if kind == holding} for holding in Holding))


def record_contents(connection: Connection, step: Step, holding: Holding, names: Iterable[str]) -> None:
    """What is already on record stays with the step that first made it."""
    if new := set(names):
        new.difference_update(column(connection, f"select name from meta.contents where kind = '{holding}'"))
        insert(connection, "meta.contents", [(step, holding, name) for name in sorted(new)])


def forget_contents(connection: Connection, steps: Iterable[Step]) -> None:
    connection.execute(f"delete from meta.contents where step in {listed(steps)}")


def arrays_in(connection: Connection, schema: str) -> list[TermArray]:
    """The arrays of a schema that has the tables of `term`: all that are required, and the optional ones with rows."""
    optional = [array for array in ARRAYS if array.is_optional]
    filled = with_rows(connection, [array.relation(schema) for array in optional])
    return [array for array in ARRAYS if not array.is_optional or array.relation(schema) in filled]


def with_rows(connection: Connection, relations: Sequence[str]) -> set[str]:
    """Those of some relations that exist and have a row."""
    probes = (f"(select {place} from {relation} limit 1)" for place, relation in enumerate(relations))
    try:
        return {relations[place] for place in column(connection, " union all ".join(probes))} if relations else set()
    except duckdb.CatalogException:  # the warehouse is older than some array
        return {relation for relation in relations if _has_rows(connection, relation)}


def _has_rows(connection: Connection, relation: str) -> bool:
    try:
        return scalar(connection, f"select exists (from {relation})")
    except duckdb.CatalogException:
        return False
