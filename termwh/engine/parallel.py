"""Run independent statements side by side. A small build is hundreds of statements that each use one core."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from graphlib import TopologicalSorter
from threading import Condition
from typing import TypeVar

from termwh.engine.database import Connection, another_cursor
from termwh.progress import in_parts

Task = TypeVar("Task", bound=Hashable)
Item = TypeVar("Item")
Answer = TypeVar("Answer")

_MOST_WORKERS = 4
_CORES = "coalesce(getvariable('cores'), current_setting('threads'))"


def use_one_core_per_statement(connection: Connection, wanted: bool) -> None:
    """Small statements gain nothing from DuckDB's own threads, which only keep them from running side by side."""
    cores = connection.execute(f"select {_CORES}").fetchall()[0][0]
    connection.execute(f"set variable cores = {cores}; set threads = {1 if wanted else cores}")


def run_graph(
    connection: Connection,
    needs: Mapping[Task, Collection[Task]],
    work: Callable[[Connection, Task], Answer],
    weigh: Callable[[Task], float] = lambda task: 1,
) -> dict[Task, Answer]:
    """Do the tasks, and have the bar count each by its weight."""
    with in_parts({task: weigh(task) for task in needs}) as part:

        def counted(cursor: Connection, task: Task) -> Answer:
            with part(task):
                return work(cursor, task)

        return _run_graph(connection, needs, counted)


def _run_graph(
    connection: Connection, needs: Mapping[Task, Collection[Task]], work: Callable[[Connection, Task], Answer]
) -> dict[Task, Answer]:
    """Do each task, on a cursor of its own, once those that it needs are done. The first failure stops the rest."""
    if len(needs) < 2:
        return {task: work(connection, task) for task in needs}
    catalog, threads = connection.execute(f"select current_database(), {_CORES}").fetchall()[0]
    workers = min(threads, len(needs), _MOST_WORKERS)
    order = TopologicalSorter(needs)
    if workers < 2:
        return {task: work(connection, task) for task in order.static_order()}
    cursors = [another_cursor(connection, catalog) for _ in range(workers)]
    order.prepare()
    depth = _longest_chains(needs)
    ready = list(order.get_ready())
    changed, failures = Condition(), list[BaseException]()
    results: dict[Task, Answer] = {}

    # Each worker takes its own next task. Waking a coordinator for every one costs as much as a small statement.
    def serve(cursor: Connection) -> None:
        try:
            while True:
                with changed:
                    changed.wait_for(lambda: ready or failures or not order.is_active())
                    if failures or not ready:
                        return
                    task = max(ready, key=depth.__getitem__)
                    ready.remove(task)
                results[task] = work(cursor, task)
                with changed:
                    order.done(task)
                    ready.extend(order.get_ready())
                    changed.notify_all()
        except BaseException as error:
            stop(error)

    def stop(error: BaseException) -> None:
        with changed:
            failures.append(error)
            changed.notify_all()
        for cursor in cursors:
            cursor.interrupt()

    with ThreadPoolExecutor(workers, thread_name_prefix="termwh-sql") as pool:
        try:
            serving = [pool.submit(serve, cursor) for cursor in cursors]
            while wait(serving, timeout=0.5).not_done:
                pass  # the timeout lets Ctrl-C through on Windows
        except BaseException as error:
            stop(error)
    for cursor in cursors:
        cursor.close()
    if failures:
        raise failures[0]
    return results


def _longest_chains(needs: Mapping[Task, Collection[Task]]) -> dict[Task, int]:
    """How many tasks must follow each, one after another. Left till last, a long chain would run on one core."""
    lengths = dict.fromkeys(needs, 0)
    for task in reversed(list(TopologicalSorter(needs).static_order())):
        for needed in needs[task]:
            lengths[needed] = max(lengths[needed], lengths[task] + 1)
    return lengths


def run_each(connection: Connection, items: Iterable[Item], work: Callable[[Connection, Item], Answer]) -> list[Answer]:
    """The results of independent work on each item, in the order of the items."""
    listed = list(items)
    results = run_graph(connection, dict.fromkeys(range(len(listed)), ()), lambda cursor, n: work(cursor, listed[n]))
    return [results[number] for number in range(len(listed))]
