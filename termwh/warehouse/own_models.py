"""The rules for a project's own models: what they may do, and which step needs each.

One with the name of a built-in model replaces it, and runs in its step. Any other is added, and runs with the mart,
unless a replacement reads it sooner.
"""

from collections.abc import Iterable, Sequence

from termwh.engine.database import CATALOG, SCRATCH
from termwh.engine.library import Library
from termwh.engine.model import Model
from termwh.schema.features import Feature
from termwh.schema.stages import STAGES, Running, Step, schemas_of
from termwh.warehouse.models import library_for, standard_names

_CLOSED_SCHEMAS = ("main", "meta", "sim", "sim_cells")
# DuckDB has catalogs and schemas of these names, and could not tell a table in them from the project's.
_DUCKDB_NAMES = ("temp", "system", SCRATCH, CATALOG, "information_schema", "pg_catalog")


def is_added(model: Model) -> bool:
    return model.name not in standard_names()


def check_own_models(library: Library) -> None:
    """Refuse a model that would leave a warehouse which other programs cannot read, or which cannot be rebuilt."""
    for model in library.values():
        if not model.built_in:
            _check_place(model)
            _check_sources(model, library)


def own_models_behind(step: Step, own: Sequence[Model]) -> list[Model]:
    """The project's models whose rows go into a step, directly or through any other model."""
    if not own or step is Step.MART:
        return list(own)
    roots = [model.name for model in own if _runs_in(step, model)]
    return [model for model in library_for(list(Feature), own).upstream(roots) if not model.built_in]


def needs_aggregate(model: Model, library: Library) -> bool:
    schemas = {stage.schema for stage in STAGES.values() if stage.step is Step.AGGREGATE}
    names: Iterable[str] = (name for read in library.upstream([model.name]) for name in (read.name, *read.dependencies))
    return any(name.partition(".")[0] in schemas for name in names)


def _runs_in(step: Step, model: Model) -> bool:
    if is_added(model):
        return model.schema in schemas_of(step, Running.AS_QUESTIONS)
    return STAGES[model.schema].step is step


def _check_place(model: Model) -> None:
    if model.schema in _DUCKDB_NAMES:
        raise model.fault(f"DuckDB reserves the name {model.schema}; move this file to another folder, such as study")
    if is_added(model) and model.schema in _CLOSED_SCHEMAS:
        raise model.fault(f"termwh keeps the schema {model.schema} for itself; move this file to another folder")
    if model.schema == "warning" and not {"cell", "*"} & {name.lower() for name in model.outputs}:
        raise model.fault("a warning has the column cell, and may have measure and value")


def _check_sources(model: Model, library: Library) -> None:
    is_published_view = model.is_view and not model.is_private
    if is_published_view and model.reads_files:
        raise model.fault("other programs could not open a view that reads a file; remove the line `kind: view`")
    for name in sorted(model.dependencies):
        if name in library and library[name].is_private:
            if is_published_view:
                raise model.fault(f"a view cannot read {name}, which is private to the build", model.line_of(name))
            if library[name].built_in and is_added(model):
                raise model.fault(f"{name} is private to the build; read a published table", model.line_of(name))
