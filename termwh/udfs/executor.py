"""Where independent blocks of work run: on threads, or on a Dask cluster."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event
from typing import Any

from threadpoolctl import threadpool_limits

from termwh.errors import InputError, TermwhError
from termwh.progress import in_parts, task
from termwh.progress.recall import heeding

log = logging.getLogger(__name__)

CONNECT_SECONDS = 10
SECONDS_WITHOUT_WORKERS = 20  # long enough for a cluster to restart one
_SECONDS_BETWEEN_LOOKS = 1


@contextmanager
def open_executor(threads: int, scheduler: str = "") -> Iterator[Executor]:
    """Give a pool of threads, or the Dask cluster whose scheduler is at an address."""
    with _dask_cluster(scheduler) if scheduler else _thread_pool(threads) as executor:
        yield executor


@contextmanager
def _thread_pool(threads: int) -> Iterator[Executor]:
    import numpy  # noqa: F401  (the limit reaches only a BLAS that is already loaded)

    # The blocks already fill the cores, so BLAS threads would only contend with them.
    with threadpool_limits(limits=1, user_api="blas"):
        pool = _Pool(threads)
        try:
            yield pool
        except BaseException:
            pool.recall.set()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


class _Pool(ThreadPoolExecutor):
    """Its `map` tells the bar of all the calls, including those that wait for a thread."""

    def __init__(self, threads: int) -> None:
        super().__init__(threads, thread_name_prefix="termwh")
        self.recall = Event()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future:
        return super().submit(heeding(function, self.recall), *arguments, **options)

    def map(
        self, fn: Callable[..., Any], *iterables: Iterable[Any], timeout: float | None = None, chunksize: int = 1
    ) -> Iterator[Any]:
        calls = list(zip(*iterables, strict=False))
        with in_parts(dict.fromkeys(range(len(calls)), 1)) as part:

            def call(number: int) -> Any:
                with part(number):
                    return fn(*calls[number])

            yield from super().map(call, range(len(calls)), timeout=timeout)


@contextmanager
def _dask_cluster(scheduler: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f'The scheduler "{scheduler}" needs Dask, which is not installed. Install termwh with its "dask" extra, '
            "or leave the scheduler out to use this machine's threads."
        ) from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f'No Dask scheduler answers at "{scheduler}" ({error}). Give the address that `dask scheduler` prints, '
            "as tcp://HOST:PORT, or leave the scheduler out to use this machine's threads."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(
                f'The Dask scheduler at "{scheduler}" has no workers. Start some with `dask worker {scheduler}`.'
            ) from None
        yield _Cluster(client, scheduler)


class _Cluster(Executor):
    """Dask's own executor waits for ever once its workers are gone. The `map` of this one gives up."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        # Without pure=False, Dask would hash every array to look for repeated calls.
        self._executor = client.get_executor(pure=False)

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future:
        return self._executor.submit(function, *arguments, **options)

    def map(
        self, fn: Callable[..., Any], *iterables: Iterable[Any], timeout: float | None = None, chunksize: int = 1
    ) -> Iterator[Any]:
        from distributed import KilledWorker

        futures = [self.submit(fn, *arguments) for arguments in zip(*iterables, strict=True)]
        try:
            with task("") as advance:
                return iter(self._results(futures, advance))
        except KilledWorker:
            raise self._lost("lost each worker that tried one task, perhaps for lack of memory") from None
        except CancelledError:
            raise self._lost("dropped the work") from None

    def _results(self, futures: list[Future], advance: Callable[[float], None]) -> list[Any]:
        alone_since = None
        while True:
            done, pending = wait(futures, _SECONDS_BETWEEN_LOOKS, return_when=FIRST_EXCEPTION)
            for future in done:
                future.result()  # raises the first failure at once
            if not pending:
                return [future.result() for future in futures]
            advance(len(done) / len(futures))
            if self._has_workers():
                alone_since = None
            elif alone_since is None:
                alone_since = time.monotonic()
                log.warning("The Dask cluster has no workers. Waiting %d s for one.", SECONDS_WITHOUT_WORKERS)
            elif time.monotonic() - alone_since > SECONDS_WITHOUT_WORKERS:
                raise self._lost("has no workers")

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.sync(self._client.scheduler.ncores, callback_timeout=CONNECT_SECONDS))
        except (OSError, AttributeError, RuntimeError):  # the scheduler itself is gone
            return False

    def _lost(self, what: str) -> TermwhError:
        return TermwhError(
            f'The Dask cluster at "{self._address}" {what}, so nothing was changed. Start workers with '
            f"`dask worker {self._address}` and try again, or leave the scheduler out to use this machine's threads."
        )
