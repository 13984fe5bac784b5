"""What each step of a build depends on, recorded in `meta`, so that a rebuild redoes only what changed."""

import hashlib
import json
import logging
import os
import uuid
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path

from termwh.engine.database import Connection, column, insert, listed
from termwh.project.folder import Project
from termwh.project.limits import limits_of
from termwh.project.settings import Settings
from termwh.project.stamps import FileStamp, stamp_file
from termwh.resources import PACKAGE_FOLDER, SQL_FOLDER
from termwh.schema.features import Feature
from termwh.schema.inputs import MAPPING_TABLES, is_mapping_file
from termwh.schema.stages import Step
from termwh.warehouse.contents import read_contents
from termwh.warehouse.own_models import own_models_behind

log = logging.getLogger(__name__)

_MATCHES_NOTHING = ""
_CODE_SUFFIXES = (".py", ".sql", ".toml", ".js", ".css", ".html")
# The master depends on every other section and table. [resources] changes how a build runs, not what it makes.
_STEP_OF_SETTING: dict[str, Step | None] = {
    "resources": None,
    "project": Step.MART,
    "multipliers": Step.MART,
    "trial": Step.AGGREGATE,
    **{f"tables.{name}": Step.AGGREGATE for name in MAPPING_TABLES},
}


def is_current(connection: Connection, project: Project, step: Step) -> bool:
    """Whether a step's inputs, settings, SQL and code are those that the warehouse was made from."""
    stored = column(connection, f"select fingerprint from meta.fingerprints where step = '{step}'")
    names = column(connection, f"select file from meta.inputs where step = '{step}'")
    hashes = {name: stamp_file(project.folder / name).sha256 for name in names}
    return stored == [_fingerprint(connection, project, step, hashes)]


def is_from_a_build(connection: Connection) -> bool:
    """Whether `termwh build` made this warehouse's mart. No other command fingerprints it."""
    return Step.MART in column(connection, "select step from meta.fingerprints")


def record_step(connection: Connection, step: Step, files: Iterable[FileStamp], project: Project | None) -> None:
    """Note the files that a step read. Without a project there is no fingerprint, and the next build redoes it."""
    stamps = {path_from(project.folder if project else Path(), stamp.path): stamp for stamp in files}
    insert(connection, "meta.inputs", [(step, name, stamp.size, stamp.sha256) for name, stamp in stamps.items()])
    if project is None:
        return
    fingerprint = _fingerprint(connection, project, step, {name: stamp.sha256 for name, stamp in stamps.items()})
    for name, stamp in stamps.items():
        if stamp.was_saved_again:
            log.warning("Warning: %s was saved while this build ran. Build again to be sure of its new numbers.", name)
            fingerprint = _MATCHES_NOTHING
    insert(connection, "meta.fingerprints", [(step, fingerprint)])


def forget_steps(connection: Connection, steps: Collection[Step]) -> None:
    for table in ("inputs", "fingerprints"):
        connection.execute(f"delete from meta.{table} where step in {listed(steps)}")


def have_redone(connection: Connection, step: Step) -> None:
    """See to it that the next build redoes a step."""
    connection.execute(f"update meta.fingerprints set fingerprint = '{_MATCHES_NOTHING}' where step = '{step}'")


def path_from(folder: Path, path: Path) -> str:
    """A path that leads from a folder to a file by the same links, since a link may later be pointed elsewhere."""
    with suppress(ValueError, OSError):  # on another Windows drive, or gone
        relative = Path(os.path.relpath(path, folder))
        if (folder / relative).samefile(path):
            return relative.as_posix()
    return path.absolute().as_posix()


@cache
def code_hash() -> str:
    digest = hashlib.sha256()
    # Listing and sorting Paths would take longer than reading the files.
    walked = (found for top in (PACKAGE_FOLDER, SQL_FOLDER) for found in os.walk(top))
    for folder, name in sorted({(folder, name) for folder, _, names in walked for name in names}):
        if name.endswith(_CODE_SUFFIXES):
            digest.update(name.encode() + Path(folder, name).read_bytes())
    return digest.hexdigest()


def _fingerprint(connection: Connection, project: Project, step: Step, hashes: Mapping[str, str]) -> str:
    steps_of_files = {
        path.name: Step.AGGREGATE if is_mapping_file(path) else Step.MASTER for path in project.input_files
    }
    parts: dict[str, object] = {
        "code": code_hash(),
        "settings": _settings_of(project.settings, step),
        "files present": [name for name, own_step in steps_of_files.items() if own_step is step],
        "files read": hashes,
        # A model that reads files of its own may give other rows at any time.
        "models": {
            model.name: uuid.uuid4().hex if model.reads_files else model.text
            for model in own_models_behind(step, project.models)
        },
    }
    if step is Step.AGGREGATE and Feature.TOO_LARGE_FOR_TRIAL in read_contents(connection).features:
        parts["memory"] = limits_of(project.settings.resources).memory
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()


def _settings_of(settings: Settings, step: Step) -> dict[str, object]:
    entries = asdict(settings)
    entries |= {f"tables.{name}": entry for name, entry in entries.pop("tables").items()}
    return {key: value for key, value in entries.items() if _STEP_OF_SETTING.get(key, Step.MASTER) is step}
