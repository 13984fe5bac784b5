"""Keeps the open tasks, and draws their bar from a thread of its own, so that it ticks during one long call."""

import logging
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from termwh.progress.line import TerminalLine
from termwh.progress.work import Work

_SECONDS_BEFORE_A_BAR = 2.0
_SECONDS_BETWEEN_TICKS = 0.2


class Watcher:
    def __init__(self, log: logging.Logger, clock: Callable[[], float] = time.monotonic) -> None:
        self._log, self._clock = log, clock
        self._lock = threading.RLock()  # over the tasks and the line
        self._open: list[Work] = []  # oldest first
        self._line = TerminalLine(sys.stderr)
        self._printing = 0  # how many threads are
        self._until_idle = ExitStack()

    @contextmanager
    def watching(
        self, label: str, *, total: float = 0.0, whole: Work | None = None, weight: float | None = None
    ) -> Iterator[Work]:
        work = Work(label, self._clock(), threading.get_ident(), total=total, weight=weight)
        try:
            with self._lock:
                work.parent = whole or self._innermost(work.thread)
                self._open.append(work)
                if work.parent:
                    work.parent.children.append(work)
                if len(self._open) == 1:
                    self._start()
            yield work
        finally:
            with self._lock:
                self._close(work)

    def tick(self) -> None:
        with self._lock:
            if not self._open:
                return
            now, outermost = self._clock(), self._open[0]
            work = outermost.leader(now)
            share = work.share(now)
            left = None if share is None else work.seconds_left(share, now)
            if now - outermost.started >= _SECONDS_BEFORE_A_BAR and not self._printing:
                self._line.draw(work.title, share, now - work.started, left)

    def _innermost(self, thread: int) -> Work | None:
        """A thread with no task of its own, such as one of DuckDB's, works for the one that began."""
        threads = [thread, *(work.thread for work in self._open[:1])]
        return next((work for own in threads for work in reversed(self._open) if work.thread == own), None)

    def _close(self, work: Work) -> None:
        if work not in self._open:
            return
        # A generator that an error left suspended would keep its task, and so the bar, on the screen.
        for child in [child for child in work.children if child.thread == work.thread]:
            self._close(child)
        self._open.remove(work)
        for child in work.children:
            child.parent, child.weight = work.parent, None
        if parent := work.parent:
            parent.children = [child for child in (*parent.children, *work.children) if child is not work]
            if work.weight is not None:
                parent.done_weight += work.weight
                parent.done_seconds += self._clock() - work.started
        else:
            self._line.erase()
        if not self._open:
            self._until_idle.close()

    def _start(self) -> None:
        self._line, idle = TerminalLine(sys.stderr), threading.Event()
        self._until_idle.callback(idle.set)
        for handler in {*self._log.handlers, *logging.root.handlers, logging.lastResort} - {None}:
            self._make_way_for(handler, "emit")
        self._make_way_for(warnings, "showwarning")
        threading.Thread(target=self._keep_ticking, args=[idle], name="termwh-bar", daemon=True).start()

    def _keep_ticking(self, idle: threading.Event) -> None:
        while not idle.wait(_SECONDS_BETWEEN_TICKS):
            self.tick()

    def _make_way_for(self, owner: Any, name: str) -> None:
        """Have a function that prints erase the bar first. The handlers may be those of a user's own program."""
        original = getattr(owner, name)

        def printing(*arguments: Any, **options: Any) -> None:
            with self._lock:
                self._line.erase()
                self._printing += 1
            try:
                original(*arguments, **options)  # outside the lock, since it may wait for a handler's
            finally:
                with self._lock:
                    self._printing -= 1

        setattr(owner, name, printing)
        self._until_idle.callback(setattr, owner, name, original)
