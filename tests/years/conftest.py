import shutil

import pytest

import termwh
from termwh.engine.runner import Runner
from termwh.resources import SEEDS_FOLDER
from termwh.simulation.calibration import calibrate
from termwh.simulation.data import load_data
from termwh.warehouse.models import library_for
from tests.support import once


@pytest.fixture(scope="session")
def economy(example):
    """The example's aggregate, with the default calibration."""
    with termwh.connect(example) as connection:
        return calibrate(Runner(connection, library_for()), load_data(connection, "agg", 0, None)).data.model


@pytest.fixture(scope="session")
def study(example, tmp_path_factory):
    """The example with a baseline that follows its forecasts, and the mine against it. Tests only read it."""

    def make(out):
        out.mkdir(exist_ok=True)
        shutil.copy(example, out)
        termwh.simulate(data=out, years="2026-2030", forecasts=SEEDS_FOLDER / "forecasts.csv")
        termwh.simulate(SEEDS_FOLDER / "mine.cmf", data=out, baseline="base")

    return once("study", tmp_path_factory, make) / "termwh.duckdb"


@pytest.fixture
def out(study, tmp_path):
    """An output folder with a copy of that warehouse."""
    (tmp_path / "out").mkdir()
    shutil.copy(study, tmp_path / "out")
    return tmp_path / "out"


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write
