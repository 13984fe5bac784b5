import gc
from collections import Counter
from pathlib import Path

import pytest

import termwh
from termwh.project.machine import machine_cores
from termwh.project.settings import DATA_VARIABLE
from termwh.resources import SEEDS_FOLDER
from tests.support import commenting, lacking, machine_with, once, run

gc.set_threshold(100_000)  # as the command does

TESTS = Path(__file__).resolve().parent
SHARED_DATA = TESTS.parents[1] / "shared" / "data"
RECIPES = TESTS.parent / "docs" / "recipes"
WITH_COMMENTS = ("test_bi", "test_dictionary", "test_extensions", "test_own_models", "test_superset", "test_upgrade")
# Files of a few long tests. Workers take them first, so that none is left alone with one at the end.
LONG_FILES = (
    "tests/test_upgrade.py",
    "tests/test_countries.py",
    "tests/recognition/test_published.py",
    "tests/test_docs.py",
    "tests/test_incremental.py",
    "tests/simulation/test_real_data.py",
    "tests/simulation/test_rebuilds.py",
    "tests/recognition/test_published_statistics.py",
    "tests/sql/test_trade.py",
    "tests/test_new_array.py",
    "tests/test_true_tables.py",
    "tests/export/test_report_browser.py",
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist's own order goes by the number of tests alone


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """For workers, the long files and then the others by their number of tests."""
    if hasattr(config, "workerinput"):
        ranks = {TESTS.parent / name: rank for rank, name in enumerate(LONG_FILES)}
        counts = Counter(item.path for item in items)
        items.sort(key=lambda item: (ranks.get(item.path, len(ranks)), -counts[item.path], item.path))


@pytest.fixture(scope="session", autouse=True)
def one_core():
    """The workers already fill the cores, so a command's own threads would only add to the cost of a small build.

    The shared builds, commands in other processes and tests that ask for `every_core` still run on threads.
    """
    with machine_with(1):
        yield


@pytest.fixture(scope="module", autouse=True)
def few_comments(request):
    """Storing some 2,000 comments takes a tenth of a small build, and few tests read them."""
    with commenting(request.path.stem in WITH_COMMENTS):
        yield


@pytest.fixture
def every_core():
    """For a test that would prove less on one core."""
    with machine_with(machine_cores()):
        yield


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real data beside the checkout."""
    if not SHARED_DATA.is_dir():
        lacking("the real data in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def finland(shared_data, tmp_path_factory):
    """The warehouse of a whole build of Finland. Tests only read it."""
    inputs = shared_data / "finland" / "input"
    return once("finland", tmp_path_factory, lambda out: termwh.build(inputs, out)) / "termwh.duckdb"


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The warehouse of a whole build of the example. Tests only read it."""
    return once("example", tmp_path_factory, lambda out: termwh.build(SEEDS_FOLDER, out)) / "termwh.duckdb"


@pytest.fixture(scope="session")
def brazil_households(shared_data, tmp_path_factory):
    """The warehouse of the recipe with ten household types, without exports. Tests only read it."""

    def make(out):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv(DATA_VARIABLE, str(shared_data))
            result = run("build", RECIPES / "brazil-households", "--out", out, "--no-export")
        assert result.exit_code == 0, result.stderr

    return once("brazil-households", tmp_path_factory, make) / "termwh.duckdb"
