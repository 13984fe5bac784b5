"""Call off long work on another thread. Ctrl-C reaches only the main one, which would have to wait for it."""

from collections.abc import Callable
from contextvars import ContextVar
from threading import Event
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

_heeded: ContextVar[tuple[Event, ...]] = ContextVar("heeded", default=())


class Recalled(Exception):
    """Nobody waits for this work any more."""


def heeding(work: Callable[_Arguments, _Answer], *recalls: Event) -> Callable[_Arguments, _Answer]:
    """`work`, for another thread. It heeds these events, and those that the present thread heeds."""
    heeded = (*_heeded.get(), *recalls)

    def heedful(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Answer:
        token = _heeded.set(heeded)
        try:
            return work(*arguments, **options)
        finally:
            _heeded.reset(token)

    return heedful


def stop_if_recalled() -> None:
    if any(recall.is_set() for recall in _heeded.get()):
        raise Recalled
