"""Work for a second core, while the main thread does something that needs only one."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from termwh.engine.database import Connection, another_cursor
from termwh.progress.recall import heeding


@contextmanager
def meanwhile(work: Callable[[], object]) -> Iterator[None]:
    """Do `work` on another thread. It is over when the block is, however that ends.

    If both fail, the error is that of `work`, since a failed write can take the whole database with it.
    """
    recall = Event()
    with ThreadPoolExecutor(1, thread_name_prefix="termwh-side") as pool:
        working = pool.submit(heeding(work, recall))
        try:
            yield
            working.result()
        except Exception:
            working.result()
            raise
        finally:
            recall.set()


@contextmanager
def head_start(connection: Connection, pieces: Callable[[Connection], Iterable[None]]) -> Iterator[None]:
    """Run the generator `pieces` on another thread and cursor. Once the block ends, it stops at its next `yield`."""
    is_over = Event()

    def work() -> None:
        for _ in pieces(cursor):
            if is_over.is_set():
                return

    with another_cursor(connection) as cursor, meanwhile(work):
        try:
            yield
        finally:
            is_over.set()
