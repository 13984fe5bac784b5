"""The bar, on a terminal and a clock that the tests drive."""

import io
import logging
import threading
import warnings
from contextlib import ExitStack

import duckdb
import pytest

from termwh import progress
from termwh.engine.parallel import run_graph
from termwh.progress import counting, each, in_parts, log, stage, task, watcher
from termwh.progress.efforts import EFFORTS
from termwh.progress.line import TerminalLine
from termwh.udfs.executor import open_executor
from termwh.warehouse.models import library_for


class Screen(io.StringIO):
    encoding = "ascii"
    is_terminal = True
    now = 0.0

    def isatty(self):
        return self.is_terminal

    @property
    def lines(self):
        """What a terminal would show, with each carriage return obeyed."""
        shown = []
        for written in self.getvalue().split("\n"):
            line = ""
            for text in written.split("\r"):
                line = text + line[len(text) :]
            shown.append(line.rstrip())
        return shown

    def after(self, seconds):
        self.now += seconds
        progress._watcher.tick()
        return self.lines[-1]


@pytest.fixture
def screen(monkeypatch):
    screen, level = Screen(), log.level
    # pytest puts its own sys.stderr back between a fixture and its test.
    for module in (progress, watcher):
        monkeypatch.setattr(module, "sys", type("Streams", (), {"stderr": screen}))
    monkeypatch.setattr(watcher, "_SECONDS_BETWEEN_TICKS", 3600)
    monkeypatch.setattr(progress, "_watcher", watcher.Watcher(log, lambda: screen.now))
    monkeypatch.setattr(log, "handlers", [logging.StreamHandler(screen)])
    log.setLevel(logging.INFO)
    yield screen
    log.setLevel(level)


def test_long_work_gets_a_bar_that_goes_again(screen):
    with task("Solving") as advance:
        advance(0.25)
        assert screen.after(1.9) == "" == screen.getvalue()
        advance(0.5)
        assert screen.after(1.9) == "Solving [############------------] 50% 0:03, about 4 s left"
    assert screen.lines == [""]


def test_the_estimate_counts_down_and_then_owns_up(screen):
    with task("Solving") as advance:
        advance(0.5)
        assert screen.after(10).endswith("about 10 s left")
        assert screen.after(7).endswith("about 3 s left")
        assert screen.after(3).endswith("about 1 s left")
        assert screen.after(2).endswith("50% 0:22, taking longer")
        advance(0.6)
        assert screen.after(278).endswith("60% 5:00, about 19 min left")


@pytest.mark.parametrize("share", [-1, 0, 1, 7, float("nan"), float("inf")])
def test_any_share_can_be_drawn(screen, share):
    with task("Solving") as advance:
        advance(share)
        assert screen.after(3).partition("] ")[2][:3] in (" 0%", "99%")


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_an_error_clears_the_bar_though_a_generator_lives_on(screen, error):
    years = counting(range(2026, 2030), "base")
    with pytest.raises(error), task("Outer"):
        next(years)
        assert screen.after(3).startswith("base: 2026 [")
        raise error
    assert screen.after(1) == ""


@pytest.mark.parametrize("reason", ["quiet", "redirected"])
def test_no_bar(screen, reason):
    screen.is_terminal = reason != "redirected"
    log.setLevel(logging.WARNING if reason == "quiet" else logging.INFO)
    with task("Solving") as advance:
        for _ in each([1, 2]):
            advance(0.5)
            screen.after(60)
    assert screen.getvalue() == ""


def test_a_redirected_run_tells_of_its_years(screen, monkeypatch):
    screen.is_terminal = False
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", -1)
    assert list(counting(range(2026, 2028), "base")) == [2026, 2027]
    assert screen.getvalue() == "base: 2026, year 1 of 2\nbase: 2027, year 2 of 2\n"


def test_log_lines_and_warnings_stay_whole(screen, monkeypatch):
    def show(message, *_):
        print(message, file=screen)

    monkeypatch.setattr(warnings, "showwarning", show)
    with stage("A long stage"):
        assert screen.after(3) == "A long stage 0:03"
        logging.getLogger("termwh.inner").warning("Odd.")
        screen.after(1)
        warnings.showwarning("Old.", UserWarning, "file.py", 1)
        assert screen.after(1) == "A long stage 0:05"
    assert screen.lines == ["A long stage", "Odd.", "Old.", ""]
    assert warnings.showwarning is show


def test_a_stage_shows_the_task_within_it(screen):
    with stage("TERM"):
        with task("Loading") as advance:
            advance(0.9)
            assert screen.after(3).startswith("Loading [")
        with task("Solving") as advance:
            advance(0.1)
            assert screen.after(0.1) == "TERM 0:03"
            assert "10% 0:05" in screen.after(5)


def test_a_solve_moves_the_bar_of_its_run(screen):
    seen = []
    for _ in counting(range(2026, 2028), "base"):
        with task("Solving") as advance:
            advance(0.5)
            seen.append(screen.after(5))
            screen.after(5)
    assert seen == [
        "base: 2026 [######------------------] 25% 0:05, about 15 s left",
        "base: 2027 [##################------] 75% 0:15, about 5 s left",
    ]


def test_a_silent_part_is_judged_by_the_pace_of_the_others(screen):
    with in_parts({"quick": 1, "slow": 9}, "Tables") as part:
        with part("quick"):
            screen.after(2)
        with part("slow"):
            assert screen.after(8).endswith("50% 0:10, about 10 s left")
            assert "82%" in screen.after(100)


def test_of_tasks_side_by_side_the_slowest_shows(screen):
    opened, over = threading.Event(), threading.Event()

    def slow():
        with task("Slow") as advance:
            advance(0.2)
            opened.set()
            over.wait()

    with ExitStack() as stack:
        with task("Stage"):
            (thread := threading.Thread(target=slow)).start()
            stack.callback(thread.join)
            stack.callback(over.set)
            opened.wait()
            with task("Quick") as advance:
                advance(0.7)
                assert screen.after(3).startswith("Slow [")
        assert screen.after(1).startswith("Slow [")  # it outlives the task that it began in
    assert screen.lines == [""]


def test_calls_that_wait_for_a_thread_count(screen):
    def solve(_):
        with task("Solving") as advance:
            advance(0.5)
            return screen.after(3)

    with task("Both"), open_executor(1) as pool:
        assert [line.partition("] ")[2][:3] for line in pool.map(solve, "ab")] == ["25%", "75%"]


def test_statements_count_by_their_weights(screen):
    with task("Tables"), duckdb.connect(config={"threads": 1}) as connection:
        seen = run_graph(connection, {3: [], 1: [3]}, lambda *_: screen.after(2), lambda n: n)
    assert " 0%" in seen[3] and "95%" in seen[1]


def test_a_thread_keeps_it_ticking(screen, monkeypatch):
    ticked = threading.Event()
    monkeypatch.setattr(watcher, "_SECONDS_BETWEEN_TICKS", 0.001)
    monkeypatch.setattr(screen, "flush", ticked.set)
    with task("One long call"):
        screen.now = 5
        assert ticked.wait(60)


@pytest.mark.parametrize("encoding", ["ascii", "cp437", "utf-8"])
def test_it_fits_any_terminal(monkeypatch, encoding):
    for columns in range(1, 130):
        screen = Screen()
        screen.encoding = encoding
        monkeypatch.setattr(TerminalLine, "_columns", lambda _, columns=columns: columns)
        line = TerminalLine(screen)
        for share, left in [(0.5, 600), (None, None), (0.9, -5), (0.1, 9000)]:
            line.draw("Åland\n\x1b" + "東京" * 20, share, 4000, left)
        assert columns < 20 or screen.lines[-1].endswith("2.5 h left")
        line.erase()
        for text in screen.getvalue().encode(encoding).decode(encoding).split("\r"):
            assert text.isprintable() and len(text) + text.count("東") + text.count("京") < columns


def test_no_stream_is_no_fault(screen, monkeypatch):
    monkeypatch.setattr(progress.sys, "stderr", None)
    with task("Solving") as advance:
        advance(0.5)
    assert screen.getvalue() == ""


def test_the_efforts_are_of_models_that_exist():
    assert set(EFFORTS) <= set(library_for())
