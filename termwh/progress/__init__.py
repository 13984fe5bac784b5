"""Progress: stages through the logger `termwh`, and a bar for long work on a terminal.

Tasks nest, and the bar is that of the outermost one that knows its share. work.py has the rules.
"""

import logging
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, TypeVar

from termwh.progress.watcher import Watcher

log = logging.getLogger("termwh")

_Item = TypeVar("_Item")

_SECONDS_BETWEEN_LINES = 10
_watcher = Watcher(log)


def shows_bars() -> bool:
    try:
        return log.isEnabledFor(logging.INFO) and sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is no such stream, or it is closed
        return False


@contextmanager
def task(label: str) -> Iterator[Callable[[float], None]]:
    """Open a piece of work. Gives a function by which any thread can say what share of it, from 0 to 1, is done."""
    if not shows_bars():
        yield lambda share: None
        return
    with _watcher.watching(label) as work:
        yield work.advance


@contextmanager
def in_parts(weights: Mapping[Any, float], label: str = "") -> Iterator[Callable[..., AbstractContextManager[Any]]]:
    """A task whose share follows from its parts. Do each within `with part(key):`, in any order and on any thread.

    The weights are the parts' expected times, in any unit. Without a label, it goes by that of the task around it.
    `part(key, detail)` adds a word to the label while that part is being done.
    """
    if not shows_bars():
        yield lambda key, detail="": nullcontext()
        return
    with _watcher.watching(label, total=sum(weights.values())) as whole:
        yield lambda key, detail="": _watcher.watching(detail, whole=whole, weight=weights[key])


def each(items: Sequence[_Item], weights: Sequence[float] = (), label: str = "") -> Iterator[_Item]:
    """The items, as the parts of a task that are done in turn."""
    with in_parts(dict(enumerate(weights or [1.0] * len(items))), label) as part:
        for number, item in enumerate(items):
            with part(number):
                yield item


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Announce a stage. Its time follows as a debug record with the attributes `stage` and `seconds`."""
    log.info("%s", name)
    started = time.perf_counter()
    with task(name):
        yield
    seconds = time.perf_counter() - started
    log.debug("%s took %.2f s", name, seconds, extra={"stage": name, "seconds": seconds})


def counting(years: range, label: str, weights: Sequence[float] = ()) -> Iterator[int]:
    """The years, with a bar on a terminal, and elsewhere a line now and then."""
    told = time.monotonic()
    with in_parts(dict(zip(years, weights or [1.0] * len(years), strict=True)), label) as part:
        for year in years:
            if time.monotonic() - told > _SECONDS_BETWEEN_LINES and not shows_bars():
                log.info("%s: %d, year %d of %d", label, year, years.index(year) + 1, len(years))
                told = time.monotonic()
            with part(year, str(year)):
                yield year
