"""Work on a large array piece by piece, so that it stays in the cache and the cores can share it.

The pieces depend on the array alone, so the results do not depend on the number of cores.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import TypeVar

import numpy as np

_Piece = TypeVar("_Piece")
_Answer = TypeVar("_Answer")

CELLS_IN_A_PIECE = 2**17
_LEAST_TO_SHARE = 4  # pieces; with fewer, waking a helper takes as long as the work
_MOST_CORES = 8  # by then memory is the limit
_helpers: ContextVar[tuple[ThreadPoolExecutor, int] | None] = ContextVar("helpers", default=None)


@contextmanager
def using_cores(cores: int) -> Iterator[None]:
    """Let the calling thread share its large arrays among this many cores."""
    count = min(cores, _MOST_CORES) - 1
    with ThreadPoolExecutor(max(count, 1), thread_name_prefix="termwh-solve") as pool:
        token = _helpers.set((pool, count) if count > 0 else None)
        try:
            yield
        finally:
            _helpers.reset(token)


def pieces(length: int, cells: int, most: int | None = None) -> list[slice]:
    """Cut an axis of an array with this many cells."""
    count = cells // CELLS_IN_A_PIECE
    if count < 2:
        return [slice(0, length)]
    count = max(1, min(count - count % 2, length, most or length))
    return [slice(*ends) for ends in pairwise(length * at // count for at in range(count + 1))]


def for_each(work: Callable[[_Piece], _Answer], parts: Sequence[_Piece]) -> list[_Answer]:
    """The answers, in order. The caller works too, and waits for no helper that has not begun."""
    helpers = _helpers.get()
    if helpers is None or len(parts) < _LEAST_TO_SHARE:
        return [work(part) for part in parts]
    answers: dict[int, _Answer] = {}
    waiting, errors = iter(range(len(parts))), np.geterr()

    def serve() -> None:
        with np.errstate(**errors):  # type: ignore[arg-type]
            for at in waiting:
                answers[at] = work(parts[at])

    pool, count = helpers
    serving = [pool.submit(serve) for _ in range(min(count, len(parts) - 1))]
    try:
        serve()
    finally:
        for helper in serving:
            if not helper.cancel():
                helper.result()
    return [answers[at] for at in range(len(parts))]
