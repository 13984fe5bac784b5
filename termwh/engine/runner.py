"""Run models on a connection, and check the grain of each."""

import logging
import math
import time
from collections.abc import Iterable, Mapping, Sequence
from copy import copy

import duckdb
import numpy as np

from termwh.engine.database import SCRATCH, Connection, drop, qualified, quote, relations, scalar
from termwh.engine.library import Library
from termwh.engine.model import Model, rename
from termwh.engine.parallel import run_each, run_graph
from termwh.errors import InputError, TermwhError, suggest
from termwh.progress import each
from termwh.progress.efforts import effort_of

log = logging.getLogger(__name__)

_ROWS_PER_GRAIN_CHECK = 25_000_000
_NOT_THE_MODELS_FAULT = (duckdb.IOException, duckdb.OutOfMemoryException, duckdb.FatalException,
                         duckdb.InterruptException, duckdb.TransactionException)  # fmt: skip


class Runner:
    """Builds each model once. With `renames`, the same SQL reads and writes other schemas."""

    def __init__(
        self,
        connection: Connection,
        library: Library,
        renames: Mapping[str, str] | None = None,
        udf_errors: list[BaseException] | None = None,
    ) -> None:
        self.connection = connection
        self.library = library
        self.renames = dict(renames or {})
        # DuckDB flattens an exception in a UDF to text, so UDFs leave the original here.
        self.udf_errors = [] if udf_errors is None else udf_errors
        self.made: set[str] = set()  # the relations that this runner has built

    def renamed(self, renames: Mapping[str, str], library: Library | None = None) -> "Runner":
        return Runner(self.connection, self.library if library is None else library, renames, self.udf_errors)

    def build(self, targets: Iterable[str]) -> None:
        """Build the targets, and whatever they need, but nothing that already exists."""
        present = relations(self.connection)
        if self.renames:
            present |= {f"{SCRATCH}.{name}" for name in relations(self.connection, SCRATCH)}
        given = {name for name in self.library if rename(name, self.renames) in present}
        models = {model.name: model for model in self.library.upstream(targets, given)}
        self._create_schemas(models)
        needs = {name: sorted(model.dependencies & models.keys()) for name, model in models.items()}
        run_graph(
            self.connection, needs, lambda cursor, name: self.on(cursor)._store(models[name], self.renames), effort_of
        )

    def on(self, cursor: Connection) -> "Runner":
        """This runner, for another thread."""
        twin = copy(self)
        twin.connection = cursor
        return twin

    def run(self, model: Model, renames: Mapping[str, str] | None = None) -> None:
        """Build one model, replacing what was there. `renames` applies to what it reads."""
        self._create_schemas([model.name])
        self._store(model, {**self.renames, **(renames or {})})

    def ask(self, model: Model, before: str = "", after: str = "") -> Connection:
        """Run a model's query inside a statement, without storing it. `before` is one line, so errors name theirs."""
        return self.execute(model, before, f"{model.sql(self.renames)}\n{after}")

    def build_inputs_of(self, models: Iterable[Model]) -> None:
        self.build(sorted({name for model in models for name in model.dependencies}))

    def collect(self, models: Sequence[Model], table: str) -> None:
        """Append the rows of these models to one table."""
        self.build_inputs_of(models)
        before = f"insert into {table} by name "
        run_each(self.connection, models, lambda cursor, model: self.on(cursor).ask(model, before).fetchall())

    def execute(self, model: Model, prefix: str, query: str) -> Connection:
        """Run a model's SQL, and report a failure by its file and line."""
        started, cpu = time.perf_counter(), time.process_time()
        try:
            return self.connection.execute(prefix + query)
        except duckdb.Error as error:
            is_unreadable_file = isinstance(error, duckdb.IOException) and model.reads_files
            if isinstance(error, _NOT_THE_MODELS_FAULT) and not is_unreadable_file:
                raise
            if self.udf_errors:
                cause = self.udf_errors[0]
                self.udf_errors.clear()
                raise cause from None
            raise self._explain(model, error) from None
        finally:
            seconds = time.perf_counter() - started, time.process_time() - cpu
            log.debug("%-40s %8.3f s %8.3f s of CPU", model.name, *seconds)

    def check_grain(self, model: Model, target: str, rows: int | None = None) -> None:
        """Sorting hashes of the keys is far cheaper than grouping, which is left to confirm a repeat."""
        if not model.grain:
            return
        keys, target = ", ".join(map(quote, model.grain)), qualified(target)
        rows = scalar(self.connection, f"select count(*) from {target}") if rows is None else rows
        parts = math.ceil(rows / _ROWS_PER_GRAIN_CHECK) if rows > 1 else 0
        for part in range(parts):
            subset = f"where hash({quote(model.grain[0])}) % {parts} = {part}" if parts > 1 else ""
            try:
                hashes = self.connection.execute(f"select hash({keys}) as h from {target} {subset}").fetchnumpy()["h"]
            except duckdb.BinderException:
                raise model.fault(f"the grain ({', '.join(model.grain)}) names a column that is not there") from None
            hashes = np.sort(np.asarray(hashes))
            suspects = hashes[1:][hashes[1:] == hashes[:-1]]
            if suspects.size:
                among = f"hash({keys}) in ({', '.join(map(str, np.unique(suspects)[:1000]))})"
                query = f"select {keys} from {target} where {among} group by all having count(*) > 1 limit 1"
                if repeated := self.connection.execute(query).fetchone():
                    raise model.fault(f"the grain is ({', '.join(model.grain)}), but {repeated} has several rows")

    def _store(self, model: Model, renames: Mapping[str, str]) -> None:
        name = rename(model.name, self.renames)
        target, query = qualified(name), model.sql(renames)
        rows = None
        if model.is_view:
            self.execute(model, f"create or replace view {target} as ", query)
        elif model.batches:
            self._run_in_batches(model, target, query, qualified(rename(model.batches, renames)))
        else:
            rows = self.execute(model, f"create or replace table {target} as ", query).fetchall()[0][0]
        # Built-in views can hold billions of rows; their grain follows from their tables', and is tested.
        if not (model.is_view and model.built_in):
            try:
                self.check_grain(model, name, rows)
            except InputError:
                drop(self.connection, [name])  # or a later model would take it as built
                raise
        self.made.add(name)

    def _run_in_batches(self, model: Model, target: str, query: str, listing: str) -> None:
        """Bound memory by running the query once for each value of the variable `batch`."""
        batches = [row[0] for row in self.connection.execute(f"select distinct batch from {listing}").fetchall()]
        for number, batch in enumerate(each(sorted(batches) or [0])):
            self.connection.execute(f"set variable batch = {int(batch)}")
            self.execute(model, f"insert into {target} " if number else f"create or replace table {target} as ", query)
        self.connection.execute("reset variable batch")

    def _create_schemas(self, models: Iterable[str]) -> None:
        for schema in {rename(name, self.renames).rpartition(".")[0] for name in models}:
            self.connection.execute(f"create schema if not exists {qualified(schema)}")

    def _explain(self, model: Model, error: duckdb.Error) -> TermwhError:
        if isinstance(error, duckdb.CatalogException):
            known = relations(self.connection) | set(self.library)
            for name in sorted(model.dependencies):
                if name not in known and rename(name, self.renames) not in known:
                    return model.fault(f"there is no table {name}{suggest(name, known)}", model.line_of(name))
        message, _, excerpt = str(error).partition("\n\nLINE ")
        line = excerpt.partition(":")[0]
        own = [other for other in self.library.upstream([model.name]) if not other.built_in]
        if model.built_in and own:
            message += f"\nThis built-in model depends on {own[-1].path}; check that file's columns and types."
        return model.fault(message, int(line) if line.isdigit() else None)
