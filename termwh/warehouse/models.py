"""The models of a warehouse: the built-in ones that suit its features, with a project's own laid over them."""

from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path

from termwh.engine.database import Connection, insert
from termwh.engine.library import Library
from termwh.engine.model import Model
from termwh.engine.model_header import model_from_text
from termwh.resources import SQL_FOLDER
from termwh.schema.arrays import ARRAYS
from termwh.schema.features import Feature
from termwh.schema.stages import STAGES
from termwh.warehouse.array_models import default_models


def library_for(features: Collection[str] = (), own: Iterable[Model] = ()) -> Library:
    plain = [model for model in built_in_models() if not model.feature]
    variants = [model for model in built_in_models() if model.feature in features]
    return Library([*plain, *variants, *own])


@cache
def built_in_models() -> tuple[Model, ...]:
    """Each file sql/GROUP/SCHEMA/TABLE.sql or TABLE.FEATURE.sql, and a default for any array that has no file."""
    models = []
    for path in sorted(SQL_FOLDER.glob("*/*/*.sql"), key=lambda path: path.parts):
        table, _, feature = path.stem.partition(".")
        text = path.read_text(encoding="utf-8")
        model = model_from_text(f"{path.parent.name}.{table}", path, text, built_in=True, feature=feature)
        if model.schema not in STAGES:
            raise model.fault(f"there is no stage {model.schema}; add it to termwh/schema/stages.py")
        if model.feature and model.feature not in list(Feature):
            raise model.fault(f"there is no feature {model.feature}; add it to termwh/schema/features.py")
        models.append(model)
    written = {model.name for model in models}
    defaults = [model for array in ARRAYS for model in default_models(array) if model.name not in written]
    return (*models, *defaults)


@cache
def standard_names() -> frozenset[str]:
    """A project's model replaces a built-in one if it has one of these names, and otherwise adds to them."""
    return frozenset(model.name for model in built_in_models())


def file_of(model: Model) -> str:
    """A model's file, from the folder of its project or of termwh's source."""
    if not model.built_in:
        return f"sql/{model.path.parent.name}/{model.path.name}"
    if model.path.is_relative_to(SQL_FOLDER):
        return f"sql/{model.path.relative_to(SQL_FOLDER).as_posix()}"
    return model.path.as_posix()


def record_models(connection: Connection, library: Library) -> None:
    """Note each model that is not the plain built-in one, with the text of the project's own."""
    rows = [
        (name, file_of(model), None if model.built_in else model.text)
        for name, model in library.items()
        if model.feature or not model.built_in
    ]
    connection.execute("delete from meta.models")
    insert(connection, "meta.models", rows)


def stored_models(connection: Connection) -> tuple[Model, ...]:
    """The project's own models as of its last build, for the commands that start from a warehouse."""
    rows = connection.execute("select model, file, sql from meta.models where sql is not null").fetchall()
    return tuple(model_from_text(name, Path(file), text, built_in=False) for name, file, text in rows)
