"""The files of a folder that may hold a national table, and drafts of settings for the others."""

import json
from collections.abc import Collection
from pathlib import Path

from termwh.inputs.account_files import lists_accounts
from termwh.project.folder import Project
from termwh.schema.inputs import SUPPLY_USE_TABLES, is_input_file
from termwh.tables import TableFile
from termwh.tables.paths import SUFFIXES


def table_files(project: Project) -> list[Path]:
    """All but those whose names say that they are something else, such as regions.csv."""
    files = sorted(path for path in project.inputs.iterdir() if path.suffix.lower() in SUFFIXES and path.is_file())
    files = [path for path in files if not path.name.startswith(("~", "."))]
    return [path for path in files if _stem(path) in SUPPLY_USE_TABLES or not is_other_input(path)]


def is_other_input(path: Path) -> bool:
    """Whether a build takes this file by its name, so that it is no published table to recognise."""
    return is_input_file(path) and (_stem(path) != "accounts" or lists_accounts(TableFile(path)))


def _stem(path: Path) -> str:
    return path.name.lower().partition(".")[0]


def draft_indicators(files: Collection[Path]) -> list[str]:
    """Comment lines that would make an indicator of each file."""
    lines = []
    for path in (path for path in files if not is_other_input(path)):
        lines += ["", f"# [indicators.{_quoted(path.stem)}]", f"# file = {_quoted(path.name)}"]
    return lines


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
