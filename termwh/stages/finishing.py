"""As tables become final, a spare core starts to describe and export them. Sealing and exporting do the rest."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial

from termwh.engine.background import head_start
from termwh.engine.database import Connection, relations
from termwh.engine.library import Library
from termwh.export import database_exports
from termwh.export.plan import Export
from termwh.export.tables import TABLE_FORMATS, exports_among
from termwh.schema.arrays import ARRAYS
from termwh.schema.stages import Running, Step, schemas_of
from termwh.stages.job import Job
from termwh.warehouse.descriptions import missing_comments
from termwh.warehouse.workspace import Workspace

# No later step writes to these.
_FINAL_AFTER = {
    Step.MASTER: ("input", *schemas_of(Step.MASTER, Running.ALWAYS)),
    Step.AGGREGATE: ("agg_totals", *schemas_of(Step.AGGREGATE, Running.ALWAYS)),
}
_SOLVED = {"sim.results", *(f"sim.{array.table}" for array in ARRAYS if not array.parameter)}


def describing(workspace: Workspace, *schemas: str) -> AbstractContextManager[None]:
    """Start on the relations that these schemas now have, during a block that leaves them alone."""
    if not workspace.has_room_for_side_work:
        return nullcontext()
    final = _built_in_relations(workspace, schemas)
    return head_start(workspace.connection, partial(_describe, workspace.runner.library, final))


def _built_in_relations(workspace: Workspace, schemas: Collection[str]) -> set[str]:
    others = {name for name, model in workspace.runner.library.items() if model.is_private or not model.built_in}
    return relations(workspace.connection, schemas=schemas) - others


def _describe(library: Library, final: Collection[str], cursor: Connection) -> Iterator[None]:
    for script in missing_comments(cursor, library, final.__contains__):
        cursor.execute(script)
        yield


class Finisher:
    """Starts side work in a workspace. Once that is over, `written` names the files that it has put in the draft."""

    def __init__(self, workspace: Workspace, job: Job) -> None:
        self.written: list[str] = []
        self._described: set[Step] = set()
        self._workspace, self._job = workspace, job

    def start_on_step(self, step: Step) -> None:
        """Once the master or the aggregate is made."""
        if step not in self._job.steps or not self._has_room():
            return
        library = self._workspace.runner.library
        final = _built_in_relations(self._workspace, _FINAL_AFTER[step])

        def pieces(cursor: Connection) -> Iterator[None]:
            yield from _describe(library, final, cursor)
            self._described.add(step)
            yield from self._write_tables(cursor, final)

        self._start(pieces)

    def start_on_simulations(self) -> None:
        """Once they are stored, which also settles the names in all HAR files."""
        if not self._has_room():
            return

        def pieces(cursor: Connection) -> Iterator[None]:
            # The long files go first, since sealing waits for whichever is under way.
            if "har" in self._job.formats and self._job.exports_master_har:
                for export in database_exports(cursor, self._workspace.held):
                    if export.causes <= self._described:  # views that have no comment are read another way
                        self._write(cursor, export)
                        yield
            yield from self._write_tables(cursor, _SOLVED)

        self._start(pieces)

    def _has_room(self) -> bool:
        """A job's own simulations may need the database to themselves."""
        job = self._job
        return self._workspace.has_room_for_side_work and Step.AGGREGATE in job.steps and not job.simulations

    def _start(self, pieces: Callable[[Connection], Iterator[None]]) -> None:
        self._workspace.side_work.enter_context(head_start(self._workspace.connection, pieces))

    def _write_tables(self, cursor: Connection, final: Collection[str]) -> Iterator[None]:
        for form in (form for form in self._job.formats if form in TABLE_FORMATS):
            for export in exports_among(cursor, form, final):
                self._write(cursor, export)
                yield

    def _write(self, cursor: Connection, export: Export) -> None:
        export.write(cursor, self._workspace.draft.path(export.name))
        self.written.append(export.name)
