"""A solve on another thread ends as soon as nobody waits for it."""

import _thread
import signal
from threading import Event

import pytest

from termwh.cge import system
from termwh.progress.recall import Recalled, stop_if_recalled
from tests.support import copy_built, machine_with, published, run

PATIENCE = 30


@pytest.fixture
def endings(monkeypatch):
    """Presses Ctrl-C in the first solve, and holds every solve until it is recalled. Lists how each was let go."""
    found, presses = [], iter([_thread.interrupt_main])

    def held():
        next(presses, lambda: None)()
        try:
            for _ in range(100 * PATIENCE):
                stop_if_recalled()
                Event().wait(0.01)
        except BaseException as ending:
            found.append(type(ending))
            raise
        raise AssertionError("the solve would have gone on")

    monkeypatch.setattr(system, "stop_if_recalled", held)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield found
    signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize(("cores", "files"), [(1, 1), (2, 1), (2, 3)])
def test_ctrl_c_ends_every_solve_and_changes_nothing(endings, tmp_path_factory, tmp_path, monkeypatch, cores, files):
    with monkeypatch.context() as patch:
        patch.setattr(system, "stop_if_recalled", stop_if_recalled)
        project = copy_built("random0", tmp_path_factory, tmp_path / "project")
    before, questions = published(project / "target"), [tmp_path / f"q{number}.cmf" for number in range(files)]
    for question in questions:
        question.write_text("closure = short-run; shock fpexp = uniform -5;", encoding="utf-8")
    with machine_with(cores):
        result = run("simulate", *questions, "--data", project / "target")
    assert result.exit_code == 130 and "Interrupted" in result.stderr
    assert set(endings) == {Recalled}
    assert published(project / "target") == before
