"""Move committed files into an output folder, so that old and new results never lie side by side.

No portable call replaces several files at once. So the old exports are first withdrawn, then the warehouse is replaced
in one rename, and then the new exports move in. A kill in those milliseconds leaves exports missing, never wrong, and
the next writer finishes the move. Windows may refuse to rename a file that is open; that shows while the old results
can still be put back.
"""

import os
import shutil
import signal
import stat
import threading
import time
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from termwh.engine.database import FILE_NAME
from termwh.errors import TermwhError

DRAFT = ".draft"
READY = ".ready"
OUTDATED_LIST = ".outdated"
FINISHED_MARK = ".finished"  # in a draft that is whole, but whose folder could not be renamed
_WITHDRAWN = ".withdrawn"
# Virus scanners, indexers and sync clients hold new files open for a moment.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def commit(out: Path) -> None:
    """Turn the draft into OUT/.ready. From here on its work is never discarded."""
    try:
        move(out / DRAFT, out / READY)
    except OSError as error:
        (out / DRAFT / FINISHED_MARK).touch()
        raise TermwhError(
            f"{out / DRAFT} cannot be renamed ({error.strerror}); a program such as a virus scanner or a sync client "
            f"may hold the folder. The new results are kept in it. {_remedy(out)}"
        ) from None


def has_waiting_results(out: Path) -> bool:
    """Whether a finished warehouse has yet to take the place of the one in `out`."""
    return (out / DRAFT / FINISHED_MARK).exists() or (out / READY / FILE_NAME).exists()


def finish_publishing(out: Path) -> None:
    """Move the files of OUT/.ready into place, and remove those on its list of outdated ones. Safe to repeat."""
    ready = out / READY
    if (out / DRAFT / FINISHED_MARK).exists():
        remove_folder(ready)  # all of its files had moved before that draft was begun
        commit(out)
    if ready.is_dir():
        try:
            _move_in(out)
        except OSError as error:
            named = [Path(name) for name in (error.filename, error.filename2) if name]
            published = [path for path in named if path.is_relative_to(out) and not _is_hidden(path, out)]
            raise TermwhError(
                f"{next(iter(published or named), out)} cannot be replaced ({error.strerror}); another program may "
                f"have it open. The new results are kept in {ready}. {_remedy(out)}"
            ) from None
        remove_folder(ready)
    remove_folder(out / _WITHDRAWN)  # a file that is still open may have to wait for the next writer


def move(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def files_in(folder: Path) -> list[str]:
    found: list[str] = []
    for inner, _, names in os.walk(folder):  # several times as fast as rglob
        parts = Path(inner).relative_to(folder).parts
        found += ("/".join([*parts, name]) for name in names)
    return sorted(found)


def remove_folder(folder: Path) -> None:
    """Remove all that can be removed. Windows keeps files that are marked read-only."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.is_dir():
        for name in files_in(folder):
            with suppress(OSError):
                (folder / name).chmod(stat.S_IREAD | stat.S_IWRITE)
        shutil.rmtree(folder, ignore_errors=True)


def _remedy(out: Path) -> str:
    return f'Close that program or wait for it, and move them into place with: termwh export --db "{out}"'


def _is_hidden(path: Path, out: Path) -> bool:
    return path.relative_to(out).as_posix().startswith(".")


def _move_in(out: Path) -> None:
    ready = out / READY
    names = [name for name in files_in(ready) if not name.startswith(".")]
    exports = [name for name in names if name != FILE_NAME]
    listing = ready / OUTDATED_LIST
    outdated = listing.read_text(encoding="utf-8").splitlines() if listing.exists() else []
    arrivals = _moves(ready, out, exports)
    with _uninterrupted():
        _make_way(out, [*exports, *outdated], has_warehouse=FILE_NAME in names)
        # Where case does not tell files apart, a second go at this list could withdraw a new file.
        listing.unlink(missing_ok=True)
        for source, target in arrivals:
            move(source, target)
    for folder in sorted({parent for name in outdated for parent in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):
            (out / folder).rmdir()


def _make_way(out: Path, old: Collection[str], has_warehouse: bool) -> None:
    """Withdraw the old exports and replace the warehouse, or else leave everything as it was."""
    withdrawn = out / _WITHDRAWN / uuid.uuid4().hex[:8]
    moves = _moves(out, withdrawn, [name for name in old if (out / name).is_file()])
    try:
        for source, target in moves:
            if source.exists():  # two names that differ in case may be one file
                move(source, target)
        if has_warehouse:
            try:
                (out / READY / FILE_NAME).replace(out / FILE_NAME)
            except PermissionError:
                # Windows will not overwrite an open file, but lets one be moved if its readers allow that.
                if (out / FILE_NAME).exists():
                    moves += _moves(out, withdrawn, [FILE_NAME])
                    move(*moves[-1])
                move(out / READY / FILE_NAME, out / FILE_NAME)
    except OSError:
        for source, target in moves:
            if target.is_file():
                move(target, source)
        raise


def _moves(source: Path, target: Path, names: Collection[str]) -> list[tuple[Path, Path]]:
    """Prepare the moves, so that nothing but renames is left to do while files are missing."""
    for folder in {(target / name).parent for name in names}:
        folder.mkdir(parents=True, exist_ok=True)
    return [(source / name, target / name) for name in names]


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and other requests to stop until the files are in step again."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if is_main and hasattr(signal, name)]
    received: list[int] = []
    previous = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in numbers
        if signal.getsignal(number) is not None  # one that was not set from Python could not be put back
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        for number in received[:1]:
            signal.raise_signal(number)
