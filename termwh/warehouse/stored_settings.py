"""The settings of the last build, kept in `meta` for the commands that start from a warehouse."""

import json
import logging
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

from termwh.engine.database import Connection, insert, scalar
from termwh.errors import InputError
from termwh.project.folder import resources_of_project
from termwh.project.settings import DynamicsSection, ResourcesSection, Settings, TrialSection
from termwh.warehouse.formats import is_format_1

log = logging.getLogger(__name__)


def record_settings(connection: Connection, settings: Settings) -> None:
    connection.execute("delete from meta.settings")
    rows = [
        (f"{section}.{key}", json.dumps(value, ensure_ascii=False, default=str))
        for section, entries in asdict(settings).items()
        for key, value in entries.items()
    ]
    insert(connection, "meta.settings", rows)


def stored_setting(connection: Connection, name: str) -> Any:
    """A setting such as "project.unit"; "" in a warehouse that no project made."""
    section, _, key = name.partition(".")
    return _stored_section(connection, section).get(key, "")


def settings_of_warehouse(connection: Connection, file: Path) -> Settings:
    """All that a command needs to go on from a warehouse: its trial as it was built, and the limits as they are now."""
    stored = _stored_section(connection, "trial")
    trial = TrialSection(**{key: stored[key] for key in asdict(TrialSection()) if key in stored})
    return Settings(trial=trial, resources=current_resources(connection, file))


def stored_dynamics(connection: Connection) -> DynamicsSection:
    """The defaults, in a warehouse that is older than the section or that no project made."""
    stored = _stored_section(connection, "dynamics")
    return DynamicsSection(**{key: stored[key] for key in asdict(DynamicsSection()) if key in stored})


def current_resources(connection: Connection, file: Path) -> ResourcesSection:
    """[resources] of the project that built a warehouse, so that a change holds at once; else those of its last build.

    Outside a build, a cluster is used only where the command names it.
    """
    stored = _stored_section(connection, "resources")
    resources = ResourcesSection(memory_limit=stored.get("memory_limit", ""), threads=stored.get("threads", 0))
    folder = project_folder_of(connection, file)
    try:
        if folder is not None:
            resources = resources_of_project(folder) or resources
    except InputError as error:
        _warn_once(f"{error}\nUntil that is corrected, memory and cores are limited as in the last build.")
    except OSError:
        pass  # the warehouse has been parted from its project
    return replace(resources, scheduler="")


@cache
def _warn_once(message: str) -> None:
    log.warning("Warning: %s", message)


def project_folder_of(connection: Connection, file: Path) -> Path | None:
    """Where the project that built a warehouse lay, as seen from the warehouse."""
    home = file.resolve().parent
    if is_format_1(connection):
        return home.parent if home.name == "target" else None
    path = scalar(connection, "select project_folder from meta.build")
    return None if path is None else (home / path).resolve()


def _stored_section(connection: Connection, section: str) -> dict[str, Any]:
    rows = connection.execute(f"select setting, value from meta.settings where starts_with(setting, '{section}.')")
    return {name.partition(".")[2]: json.loads(value) for name, value in rows.fetchall()}
