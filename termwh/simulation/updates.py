"""The updates that warehouses hold, and the files that their command files called them."""

import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from termwh.cge.command_text import exists
from termwh.cge.edition import CLASSIC
from termwh.engine.database import FILE_NAME, has_relation
from termwh.errors import InputError, some_of
from termwh.warehouse.formats import has_editions
from termwh.warehouse.opening import open_warehouse
from termwh.warehouse.simulations import PREFIX, name_key


def real_path(path: Path) -> Path:
    """One spelling of a path, whether or not it exists."""
    try:
        return Path(os.path.realpath(path))
    except (OSError, ValueError):
        return path.absolute()


def is_same_file(one: Path, other: Path) -> bool:
    """As on Windows, case does not matter, unless both files exist."""
    if exists(one) and exists(other):
        return one.samefile(other)
    return name_key(str(real_path(one))) == name_key(str(real_path(other)))


@dataclass(frozen=True)
class Update:
    warehouse: Path
    name: str  # of the simulation
    start: str  # the database that it started from
    edition: str
    file: Path | None  # what `updated file INFILE` named; termwh does not write it
    solved_at: datetime

    def is_older_than(self, file: Path) -> bool:
        return exists(file) and file.stat().st_mtime > self.solved_at.replace(tzinfo=UTC).timestamp()


class StoredUpdates:
    """Reads each warehouse once, and only if it is asked about."""

    def __init__(self) -> None:
        self._read: dict[Path, list[Update]] = {}

    def of(self, warehouse: Path) -> list[Update]:
        """The newest comes first."""
        if warehouse not in self._read:
            self._read[warehouse] = []
            # A warehouse that cannot be opened is reported by whoever needs its data.
            with suppress(InputError), open_warehouse(warehouse) as connection:
                if has_relation(connection, "sim.simulations"):
                    later = "model, updated_file" if has_editions(connection) else f"'{CLASSIC}', null"
                    query = f"select simulation, database, {later}, solved_at from sim.simulations order by 5 desc"
                    self._read[warehouse] = [
                        Update(warehouse, name, start, edition, Path(file) if file else None, solved_at)
                        for name, start, edition, file, solved_at in connection.execute(query).fetchall()
                    ]
        return self._read[warehouse]

    def named(self, warehouse: Path, name: str) -> Update | None:
        return next((update for update in self.of(warehouse) if name_key(update.name) == name_key(name)), None)

    def find(self, warehouse: Path, file: Path, is_plain: bool) -> Update | None:
        """The update that a file stands for. A plain name, if there is no such file, may be of any folder."""
        updates = self.of(warehouse)
        namesake = self.named(warehouse, file.stem) if is_plain and file.suffix.casefold() == ".upd" else None
        if writers := [update for update in updates if update.file and is_same_file(update.file, file)]:
            return writers[0]
        if not is_plain or exists(file) or file.name.casefold() in ("aggmod.har", "premod.har"):
            return None
        writers = [update for update in updates if update.file and name_key(update.file.name) == name_key(file.name)]
        if len({update.file for update in writers}) > 1:
            raise InputError(
                f"{file} does not exist, and could be the update of {some_of(update.name for update in writers)} in "
                f"{warehouse}. Write its folder in INFILE, as in: file INFILE = {writers[0].file};"
            )
        return namesake or next(iter(writers), None)

    def behind(self, file: Path, wanted: str) -> Update | None:
        """The update that a source is: `wanted` of a warehouse, or a file in its folder har."""
        if not wanted and file.absolute().parent.name == "har":
            file, wanted = file.absolute().parent.parent / FILE_NAME, file.name
        return self.named(file, wanted[:-4]) if wanted.casefold().endswith(".upd") and exists(file) else None

    def ancestry(self, update: Update | None) -> list[str]:
        """The names of a simulation and of all that led to it."""
        names: list[str] = []
        while update and update.name not in names:
            names.append(update.name)
            is_heir = update.start.startswith(PREFIX)
            update = self.named(update.warehouse, update.start.removeprefix(PREFIX)) if is_heir else None
        return names
