"""The last step: the tables for analysts, the warnings, and the models and audits that a project adds."""

import logging
from collections.abc import Callable, Sequence

from termwh.engine.conditions import judge
from termwh.engine.database import Connection, listed, literal, relations
from termwh.engine.model import Model
from termwh.engine.parallel import run_each
from termwh.errors import AuditError, InputError
from termwh.progress import stage
from termwh.schema.stages import LEDGER_SCHEMAS, QUESTION_SCHEMAS, Running, Step, schemas_of
from termwh.simulation.levels import update_levels
from termwh.warehouse.audits import PROJECT_AUDITS, record_verdicts, stored_tolerance
from termwh.warehouse.models import file_of
from termwh.warehouse.own_models import is_added, needs_aggregate
from termwh.warehouse.provenance import have_redone
from termwh.warehouse.workspace import Workspace

log = logging.getLogger(__name__)

RESULT_VIEWS = (
    "sim.macro",
    "sim.households",
    "sim.yearly_macro",
    "sim.yearly_industries",
    "sim.yearly_households",
    "sim.cell_changes",
    "sim.levels",
    "sim.level_spreads",
)
_READ_FROM_FILES = ("input", "mapping", "district")


def build_mart(workspace: Workspace, *, is_whole: bool, is_build: bool) -> None:
    """Make all of it, or after new simulations only what reads them.

    Outside a build, a project's own model that fails is left out with a warning, and the command's work stands.
    """
    with stage("Mart: tables for analysts"):
        update_levels(workspace, has_new_inputs=is_whole)  # here, since a new unit of money redoes only this step
        models = _runnable(workspace, _models_of_the_mart(workspace))
        if is_whole:
            # A replacement in an earlier step may have called for one of these, before it could be right.
            present = relations(workspace.connection)
            workspace.drop([model.name for model in models if not is_added(model) and model.name in present])
        else:
            outdated = _readers_of_ledgers(workspace)
            models = [model for model in models if model.name in outdated]
        tables = [model for model in models if model.schema not in QUESTION_SCHEMAS]
        for make, group in (
            (_build, [model for model in tables if model.schema in schemas_of(Step.MART)]),
            (_collect_warnings, [model for model in models if model.schema == "warning"]),
            (_build, [model for model in tables if model.schema not in schemas_of(Step.MART)]),
            (_audit, [model for model in models if model.schema == "audit"]),
        ):
            together = [model for model in group if is_build or not is_added(model)]
            if together:
                make(workspace, together)
            for model in group:
                if not is_build and is_added(model):
                    _attempt(workspace, make, model)
            if group:
                workspace.record_progress(Step.MART)
        if is_whole and workspace.own_models:
            _tell_of_own_models(workspace)


def drop_readers_of_ledgers(workspace: Workspace) -> None:
    """Before simulations change. Built-in views can stay, since they hold no rows of their own."""
    library, made = workspace.runner.library, workspace.contents.models
    outdated = [library[name] for name in {*_readers_of_ledgers(workspace), *RESULT_VIEWS}]
    present = relations(workspace.connection)
    workspace.drop(
        [
            model.name
            for model in outdated
            if model.name in present
            and not (model.built_in and model.is_view)
            and (model.name in made or not is_added(model))
        ]
    )


def _models_of_the_mart(workspace: Workspace) -> list[Model]:
    asked_of_master = schemas_of(Step.MASTER, Running.AS_QUESTIONS)
    built_in = [*schemas_of(Step.MART, Running.ALWAYS), *schemas_of(Step.MART, Running.AS_QUESTIONS)]
    library = workspace.runner.library
    added = [model for model in library.values() if is_added(model) and model.schema not in asked_of_master]
    return [*(model for model in library.in_schemas(*built_in) if not is_added(model)), *added]


def _readers_of_ledgers(workspace: Workspace) -> set[str]:
    """The mart's models that depend, however indirectly, on the tables that a simulation adds to."""
    library = workspace.runner.library
    names = [model.name for model in _models_of_the_mart(workspace)]
    sources = {name for model in library.upstream(names) for name in model.dependencies}
    ledgers = {name for name in sources if name.partition(".")[0] in LEDGER_SCHEMAS}
    return set(library.downstream(ledgers, names)).intersection(names)


def _runnable(workspace: Workspace, models: list[Model]) -> list[Model]:
    """Leave out the project's models that need an aggregate, where there is none."""
    if workspace.contents.has_aggregate:
        return models
    kept = []
    for model in models:
        if model.built_in or not needs_aggregate(model, workspace.runner.library):
            kept.append(model)
        else:
            log.info("Skipped %s, which needs the aggregate.", model.name)
    return kept


def _build(workspace: Workspace, models: Sequence[Model]) -> None:
    workspace.runner.build(model.name for model in models)


def _collect_warnings(workspace: Workspace, models: Sequence[Model]) -> None:
    workspace.connection.execute(f"delete from audit.warnings where warning in {listed(m.table for m in models)}")
    workspace.runner.build_inputs_of(models)

    def collect(cursor: Connection, model: Model) -> None:
        about = f"{literal(model.table)} as warning, {literal(model.description)} as description"
        workspace.runner.on(cursor).ask(model, f"insert into audit.warnings by name select {about}, * from (", ")")

    run_each(workspace.connection, models, collect)


def _audit(workspace: Workspace, models: Sequence[Model]) -> None:
    connection = workspace.connection
    _forget_verdicts(connection, models)
    workspace.runner.build_inputs_of(models)
    tolerance = stored_tolerance(connection)
    record_verdicts(connection, [judge(workspace.runner, model, PROJECT_AUDITS, tolerance) for model in models])


def _forget_verdicts(connection: Connection, models: Sequence[Model]) -> None:
    theirs = f"database = '{PROJECT_AUDITS}' and condition in {listed(model.table for model in models)}"
    connection.execute(f"delete from audit.summary where {theirs}; delete from audit.failures where {theirs}")


def _attempt(workspace: Workspace, make: Callable[[Workspace, Sequence[Model]], None], model: Model) -> None:
    try:
        make(workspace, [model])
    except (InputError, AuditError) as error:
        if model.schema == "audit":
            _forget_verdicts(workspace.connection, [model])
        message = f"{file_of(model)} fails on the new results, and is left out until the next build. {error}"
        log.warning("Warning: %s", message)
        workspace.notify(Step.MART, "warning", [" ".join(message.split())])
        have_redone(workspace.connection, Step.MART)


def _tell_of_own_models(workspace: Workspace) -> None:
    made, present = workspace.contents.models, relations(workspace.connection)
    for model in workspace.own_models:
        if (
            model.schema in _READ_FROM_FILES
            and model.name in present
            and model.name not in made
            and not model.is_private
        ):
            unused = f"{file_of(model)} is not used, since {model.name} is read from your input files. Change those."
            workspace.notify(Step.MART, "warning", [unused])
        elif not is_added(model):
            replaced = f"{model.name} is the project's own model, in place of the built-in one."
            workspace.notify(Step.MART, "note", [replaced])
