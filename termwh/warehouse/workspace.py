"""A private warehouse being written: its connection, its models, and the record of what each step leaves."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from termwh import __version__
from termwh.cge import Database
from termwh.engine.background import meanwhile
from termwh.engine.database import (
    CATALOG,
    another_cursor,
    compress_numbers,
    drop,
    insert,
    listed,
    plan_for_large_tables,
    quote,
    relations,
    scalar,
)
from termwh.engine.draft import Draft
from termwh.engine.model import Model
from termwh.engine.parallel import use_one_core_per_statement
from termwh.engine.runner import Runner
from termwh.project.limits import Limits, apply_limits, empty_cache, with_small_cache
from termwh.schema.features import Feature
from termwh.schema.size import term_cells
from termwh.schema.stages import STAGES, Step, schemas_of
from termwh.warehouse.audits import PROJECT_AUDITS
from termwh.warehouse.contents import Contents, Holding, forget_contents, read_contents, record_contents
from termwh.warehouse.descriptions import describe
from termwh.warehouse.formats import FORMAT_VERSION, migrate
from termwh.warehouse.har_names import record_har_names
from termwh.warehouse.labels import master_size
from termwh.warehouse.ledgers import (
    create_ledgers,
    create_missing_accounts,
    create_missing_arrays,
    create_missing_inputs,
)
from termwh.warehouse.models import library_for, record_models, stored_models
from termwh.warehouse.own_models import is_added
from termwh.warehouse.provenance import forget_steps, path_from

_DATABASE_AUDITED_IN = {Step.MASTER: "term", Step.AGGREGATE: "agg", Step.MART: PROJECT_AUDITS}
_SMALL_CELLS = 2_000_000
_LEAST_CACHE, _CACHE_FOR_A_CELL = 80_000_000, 30  # bytes


def _cells(commodities: int, regions: int, margins: int) -> int:
    return term_cells(max(commodities, margins, 1), max(regions, 1), margins)


class Workspace:
    """Starts from a copy of a warehouse, or from nothing. Without `own_models`, it has those that the copy records."""

    def __init__(
        self,
        draft: Draft,
        start_from: Path | None,
        limits: Limits,
        own_models: Sequence[Model] | None,
        project_folder: Path | None,
    ) -> None:
        self.draft, self.limits = draft, limits
        self._project_path = project_folder and path_from(draft.out.resolve(), project_folder.resolve())
        self.connection = apply_limits(draft.open(start_from), limits)
        self.open_until_done = ExitStack()
        self.side_work = ExitStack()  # on a spare core
        self._is_small = False
        self.held: dict[str, Database] = {}  # the last that were solved, so that their exports need not read them
        self.dropped: set[str] = set()
        self.renamed: set[str] = set()  # the databases in which a label has another HAR name than it had
        create_ledgers(self.connection)
        migrate(self.connection)
        self._stamp()
        self.own_models = stored_models(self.connection) if own_models is None else own_models
        self.runner = Runner(self.connection, library_for(self.contents.features, self.own_models))
        if start_from is not None:
            for database in self.contents.databases:
                create_missing_arrays(self.connection, database)
                create_missing_accounts(self.connection, database)
            if self.contents.is_built:
                create_missing_inputs(self.connection)
            self.fit_to_size(*master_size(self.connection))

    @property
    def contents(self) -> Contents:
        return read_contents(self.connection)

    @property
    def has_room_for_side_work(self) -> bool:
        """A small warehouse often leaves a core idle. Side work would go beyond any limit that the user has set."""
        limits = self.limits
        return self._is_small and limits.cores > 1 and not (limits.is_memory_set or limits.are_cores_set)

    def fit_to_size(self, commodities: int, regions: int, margins: int) -> None:
        self._fit(is_small=_cells(commodities, regions, margins) < _SMALL_CELLS)

    def _fit(self, *, is_small: bool) -> None:
        """Choose how to use the cores, and how hard to plan and to compress."""
        self._is_small = is_small
        use_one_core_per_statement(self.connection, is_small)
        plan_for_large_tables(self.connection, not is_small)
        compress_numbers(self.connection, not is_small)

    def fit_to_years(self) -> None:
        """Results by year can be many times the size of the database."""
        if self._has_many_years():
            self.side_work.close()
            self._fit(is_small=False)
            empty_cache(self.connection, self.limits)

    def export(self, write: Callable[[], list[Path]]) -> list[Path]:
        """Results by year pass through a cache that is sized for the database, so memory does not grow with them."""
        if not self._has_many_years():
            return write()
        size = _LEAST_CACHE + _CACHE_FOR_A_CELL * _cells(*master_size(self.connection))
        return with_small_cache(self.connection, self.limits, size, write)

    def _has_many_years(self) -> bool:
        return bool(scalar(self.connection, "select count(*) from sim.yearly_results") > _SMALL_CELLS // 10)

    def add_features(self, step: Step, features: Iterable[Feature]) -> None:
        record_contents(self.connection, step, Holding.FEATURE, features)
        self.runner.library = library_for(self.contents.features, self.own_models)

    def build_stages(self, step: Step, schemas: Iterable[str]) -> None:
        """Build the built-in models of some schemas, or the project's replacements for them."""
        self.runner.build(model.name for model in self.runner.library.in_schemas(*schemas) if not is_added(model))
        self.record_progress(step)

    def record_progress(self, step: Step) -> None:
        """Put on record the stages of a step that now have tables, and what the project's own models have made."""
        of_step = [stage.schema for stage in STAGES.values() if stage.step is step]
        stages = {name.partition(".")[0] for name in relations(self.connection, schemas=of_step)}
        record_contents(self.connection, step, Holding.STAGE, stages)
        self.record_own_tables(step)

    def record_own_tables(self, step: Step) -> None:
        """Each goes again with the step that first records it."""
        made = [model.name for model in self.own_models if model.name in self.runner.made]
        record_contents(self.connection, step, Holding.MODEL, made)

    def notify(self, step: Step, level: str, messages: Iterable[str], *, is_shown: bool = False) -> None:
        """Add to audit.notices. A notice lasts until its step is redone.

        The summary of a build only counts the master's many notes, but for those that are to be shown.
        """
        given = self.contents.notices
        new = [message for message in dict.fromkeys(messages) if message not in given]
        insert(self.connection, "audit.notices", [(level, message) for message in new])
        if is_shown or step is not Step.MASTER:  # which is only ever redone in an empty warehouse
            record_contents(self.connection, step, Holding.NOTICE, new)

    def clear(self, steps: Collection[Step], keep: Collection[str] = ()) -> None:
        """Remove all that these steps made, but for the relations in `keep`."""
        connection, contents = self.connection, self.contents
        schemas = {schema for step in steps for schema in schemas_of(step)}

        def is_theirs(name: str) -> bool:
            return contents.models[name] in steps if name in contents.models else name.partition(".")[0] in schemas

        self.drop([name for name in relations(connection) if is_theirs(name) and name not in keep])
        notices = [message for message, step in contents.notices.items() if step in steps]
        connection.execute(f"""
            delete from audit.notices where message in {listed(notices)};
            delete from audit.summary where database in {listed(_DATABASE_AUDITED_IN[step] for step in steps)};
            delete from audit.failures;
        """)
        if Step.MART in steps:
            connection.execute("delete from audit.warnings")
        forget_contents(connection, steps)
        forget_steps(connection, steps)
        self.runner.library = library_for(self.contents.features, self.own_models)

    def drop(self, names: Collection[str]) -> None:
        """Drop relations, and any schema that they leave empty."""
        if not names:
            return
        drop(self.connection, names)
        self.dropped.update(names)
        in_use = {name.partition(".")[0] for name in relations(self.connection)}
        for schema in {name.partition(".")[0] for name in names} - in_use:
            self.connection.execute(f"drop schema if exists {quote(schema)} cascade")

    def seal(self) -> None:
        """Leave only what any DuckDB client can read, described and stamped."""
        library, present = self.runner.library, relations(self.connection)
        drop(self.connection, [name for name, model in library.items() if model.is_private and name in present])
        record_models(self.connection, library)
        self.renamed |= record_har_names(self.connection)
        describe(self.connection, library)
        self._stamp()

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Write a sealed warehouse to its file during the block, which only reads it."""
        if self.limits.cores < 2 or self.limits.is_memory_set or self.limits.are_cores_set or self._has_many_years():
            yield
            return
        with another_cursor(self.connection) as cursor, meanwhile(lambda: cursor.execute(f"checkpoint {CATALOG}")):
            yield

    def _stamp(self) -> None:
        now = datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S")
        self.connection.execute("delete from meta.build")
        insert(self.connection, "meta.build", [(__version__, FORMAT_VERSION, now, self._project_path)])
