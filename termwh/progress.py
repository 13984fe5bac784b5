"""Progress by stage, through the logger `termwh`."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

log = logging.getLogger("termwh")

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Announce a stage. Its time follows as a debug record with the attributes `stage` and `seconds`."""
    log.info("%s", name)
    started = time.perf_counter()
    yield
    seconds = time.perf_counter() - started
    log.debug("%s took %.2f s", name, seconds, extra={"stage": name, "seconds": seconds})


def counting(years: range, label: str) -> Iterator[int]:
    """The years, with a bar on a terminal, and elsewhere a line now and then."""
    if log.isEnabledFor(logging.INFO) and sys.stderr is not None and sys.stderr.isatty():
        with click.progressbar(
            years, label=label[:30], item_show_func=lambda year: str(year or ""), width=24, file=sys.stderr
        ) as bar:
            yield from bar
        return
    told = time.monotonic()
    for year in years:
        if time.monotonic() - told > _SECONDS_BETWEEN_LINES:
            log.info("%s: %d, year %d of %d", label, year, years.index(year) + 1, len(years))
            told = time.monotonic()
        yield year
