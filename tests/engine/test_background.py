"""Side work never outlasts its block, and its failures are never lost."""

import itertools
import time
from threading import Barrier, Event

import pytest

from termwh.engine.background import head_start, meanwhile
from termwh.engine.database import CATALOG, open_session, scalar
from termwh.engine.parallel import run_graph
from termwh.progress.recall import Recalled, stop_if_recalled

PATIENCE = 30


@pytest.fixture
def connection():
    with open_session() as opened:
        yield opened.execute(f"attach ':memory:' as {CATALOG}; use {CATALOG}; create table seen (n integer)")


def full_disk():
    raise OSError("No space left")


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_work_is_over_before_a_failure_of_the_block_goes_on(error):
    done = Event()
    with pytest.raises(error), meanwhile(lambda: (time.sleep(0.05), done.set())):
        raise error
    assert done.is_set()


def test_a_failure_of_the_work_comes_before_any_but_an_interrupt():
    with pytest.raises(OSError, match="No space"), meanwhile(full_disk):
        pass
    with pytest.raises(OSError, match="No space"), meanwhile(full_disk):
        raise ValueError
    with pytest.raises(KeyboardInterrupt), meanwhile(full_disk):
        raise KeyboardInterrupt


def test_a_head_start_ends_with_its_block_between_two_pieces(connection):
    begun, done = Event(), []

    def endless(cursor):
        for number in itertools.count():
            cursor.execute(f"insert into seen values ({number})")
            begun.set()
            done.append(number)
            yield

    with head_start(connection, endless):
        assert begun.wait(PATIENCE)
    assert scalar(connection, "select count(*) from seen") == len(done)


def test_the_longest_chain_of_tasks_is_begun_first(connection):
    connection.execute("set threads = 2")
    needs = {"a": (), "b": (), "first": (), "second": ("first",)}
    begun, in_pairs = [], Barrier(2, timeout=PATIENCE)
    run_graph(connection, needs, lambda _, task: (begun.append(task), in_pairs.wait()))
    assert set(begun[:2]) == {"first", "a"}


def test_an_interrupt_recalls_the_work_and_no_later_work():
    seen = []

    def endless():
        with pytest.raises(Recalled):
            for _ in range(100 * PATIENCE):
                stop_if_recalled()
                time.sleep(0.01)
        seen.append("recalled")

    with pytest.raises(KeyboardInterrupt), meanwhile(endless):
        raise KeyboardInterrupt
    with meanwhile(lambda: (stop_if_recalled(), seen.append("left alone"))):
        stop_if_recalled()
    assert seen == ["recalled", "left alone"]
