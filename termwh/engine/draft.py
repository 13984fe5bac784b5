"""Change an output folder all at once, or not at all.

A writer works in OUT/.draft. To publish, it renames that folder to OUT/.ready, which is the moment of commitment, and
then moves each file into place. The next writer discards an unfinished draft, and finishes whatever else is left.
"""

import os
import shutil
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from termwh.engine.background import meanwhile
from termwh.engine.database import CATALOG, FILE_NAME, Connection, attach, open_session
from termwh.engine.parallel import use_one_core_per_statement
from termwh.engine.publishing import (
    DRAFT,
    FINISHED_MARK,
    OUTDATED_LIST,
    commit,
    files_in,
    finish_publishing,
    move,
    remove_folder,
)
from termwh.errors import InputError, TermwhError
from termwh.progress import task

FAILED_FILE_NAME = "failed.duckdb"
_SPARE_FAILED_FILE_NAME = "failed-again.duckdb"
_FILES_OF_A_FAILURE = (FAILED_FILE_NAME, _SPARE_FAILED_FILE_NAME, "failed.html")


class Draft:
    """The next state of an output folder: a private warehouse, and the files that go with it."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self.folder = out / DRAFT
        self.published = out / FILE_NAME
        self._connection: Connection | None = None
        self._outdated: set[str] = set()

    def start(self) -> None:
        """Make the draft's folder. Files that an earlier one left must not be published with this one's."""
        self.discard()
        if self.folder.is_dir() and files_in(self.folder):
            raise TermwhError(f"{self.folder} cannot be emptied. Close any program that has a file in it open.")
        self.folder.mkdir(exist_ok=True)

    def open(self, start_from: Path | None) -> Connection:
        """The private warehouse. The first call opens it: empty, or as a copy of `start_from`."""
        if self._connection is not None:
            return self._connection
        if start_from is not None:
            shutil.copyfile(start_from, self.folder / FILE_NAME)
        with ExitStack() as on_failure:
            connection = on_failure.enter_context(open_session(spill=self.out / ".spill"))
            attach(connection, self.folder / FILE_NAME, read_only=False)
            self._connection = connection.execute(f"use {CATALOG}; set checkpoint_threshold = '1GB'")
            on_failure.pop_all()
        return self._connection

    def path(self, name: str) -> Path:
        """Where to write the file that will be published as OUT/`name`."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def outdate(self, *names: str) -> None:
        """Have these published files removed, unless the draft has new ones: they no longer match the warehouse."""
        self._outdated.update(names)

    @task("Putting the files in place")
    def publish(self) -> list[Path]:
        """Move the draft into place, and return the published files."""
        exports = [name for name in files_in(self.folder) if not name.startswith(FILE_NAME)]
        with meanwhile(partial(self._flush, exports)):
            self._save()
        names = files_in(self.folder)
        if folders := [name for name in names if (self.out / name).is_dir()]:
            raise InputError(f"{self.out / folders[0]} is a folder, where a file of results belongs. Move it away.")
        outdated = self._outdated - {*names, FAILED_FILE_NAME}
        if FILE_NAME in names:
            outdated.add(f"{FILE_NAME}.wal")  # DuckDB would replay another client's log on the new file
        (self.folder / OUTDATED_LIST).write_text("\n".join(sorted(outdated)), encoding="utf-8")
        self._flush({*names, OUTDATED_LIST}.difference(exports))
        commit(self.out)
        finish_publishing(self.out)
        if FAILED_FILE_NAME in self._outdated:
            self._forget_failure()
        return [self.out / name for name in names]

    def keep_failed(self) -> Path:
        """Keep the warehouse of a failed run beside the good one, for inspection."""
        self._forget_failure()
        return self.keep_as(_SPARE_FAILED_FILE_NAME if (self.out / FAILED_FILE_NAME).exists() else FAILED_FILE_NAME)

    def keep_as(self, name: str) -> Path:
        """Save the private warehouse under another name, and publish nothing."""
        self._save()
        move(self.folder / FILE_NAME, self.out / name)
        return self.out / name

    def discard(self) -> None:
        if self._connection is not None:
            with suppress(duckdb.Error):
                self._connection.execute("pragma disable_checkpoint_on_shutdown")
            self._connection.close()
        if not (self.folder / FINISHED_MARK).exists():
            remove_folder(self.folder)
        remove_folder(self.out / ".spill")

    def _forget_failure(self) -> None:
        """The user may well have these files open, and on Windows they then stay. That must not stop a run."""
        for name in _FILES_OF_A_FAILURE:
            with suppress(OSError):
                (self.out / name).unlink()

    def _flush(self, names: Iterable[str]) -> None:
        with ThreadPoolExecutor(16) as pool:  # a disk commits many flushes as quickly as one
            list(pool.map(_flush_file, [self.folder / name for name in names]))

    def _save(self) -> None:
        if self._connection is not None:
            use_one_core_per_statement(self._connection, False)
            self._connection.execute(f"checkpoint {CATALOG}")  # unlike close(), this reports a full disk
            self._connection.close()
            self._connection = None


@contextmanager
def open_draft(out: Path) -> Iterator[Draft]:
    """Hold the output folder's lock around a draft, which is discarded unless it is finished."""
    if out.is_file():
        raise InputError(f'{out}: this is a file. Give a folder for the results, as in --out "{out.parent}".')
    draft = Draft(out)
    try:
        out.mkdir(parents=True, exist_ok=True)
        with FileLock(out / ".lock", timeout=0):
            try:
                finish_publishing(out)
                draft.start()
                yield draft
            finally:
                draft.discard()
    except Timeout:
        if not (out / ".lock").exists():  # Windows refuses a lock and a forbidden folder alike
            raise InputError(f"{out}: cannot write here. Check the permissions, or choose another --out.") from None
        raise InputError(f"{out}: another termwh is writing here. Wait for it, or choose another --out.") from None
    except duckdb.OutOfMemoryException as error:
        raise TermwhError(
            f"{out}: out of memory or of disk to spill to, so nothing was changed. Raise memory_limit in termwh.toml, "
            f"or free some disk. ({str(error).splitlines()[0]})"
        ) from None
    except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise InputError(
            f"{out}: could not finish writing, so the last good results stand. Check the free space and "
            f"permissions, or choose another --out. ({str(error).splitlines()[0]})"
        ) from None


def _flush_file(path: Path) -> None:
    with path.open("r+b") as file:  # Windows flushes only what is open for writing
        os.fsync(file.fileno())
