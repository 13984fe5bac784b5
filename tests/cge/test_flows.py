"""Each thrifty form of a large array answers as the array with every cell does."""

import numpy as np
import pytest

from termwh.cge import algebra, cores
from termwh.cge.algebra import Factored
from termwh.cge.flows import products
from termwh.cge.flows.margins import FactoredMargins, FactoredSupply, MarginFlow, SupplyFlow
from termwh.cge.flows.rows import MatrixFlow, UserFlow, UserLayout

SIZES = {"c": 7, "s": 2, "i": 5, "u": 9, "m": 3, "r": 4, "d": 4, "p": 4}
RANDOM = np.random.default_rng(0)


def draw(indices, filled=""):
    """With some rows empty, by the indices in `filled`."""
    present = RANDOM.random([SIZES[index] if index in filled else 1 for index in indices]) < 0.4
    return RANDOM.uniform(0.5, 2, [SIZES[index] for index in indices]) * (present if filled else 1)


USE, TAX, MAKE = draw("csud", "csu"), draw("csud", "csu"), draw("cid", "ci")
MARGINS, SUPPLY = draw("csmrd", "cs"), draw("mrdp")
CARRIED, RATES, WEIGHTS = draw("csrd"), draw("csmd", "cs"), draw("mrd")
ROUTES, PRODUCERS, LOCAL = draw("mrd"), draw("mpr"), np.array([1.0, 3.0, 2.0])
ENDS = np.einsum("mpr,d->mrdp", PRODUCERS, np.ones(4)) + np.einsum("mpd,r->mrdp", PRODUCERS, np.ones(4))
OF_MARGINS = ("mrd->csrd", "csrd->mrd", "csmrd->d", "csmrd->csrd"), ("csrd", "csd", "mrd", "csmrd")
OF_SUPPLY = ("mp->mrd", "mrd->mp", "mrdp->mrp"), ("mrd", "mp", "mrdp")


def use():
    layout = UserLayout(USE, TAX)
    return UserFlow(layout, layout.take(USE))


# The flow, all of its cells, the sums that the model takes, and the indices of factors that scale it.
CASES = {
    "use": (use, USE, ("csud->csd", "csd->d", "csud->cud"), ("csd", "csud")),
    "industries": (lambda: use().industries, USE[:, :, :5], ("id->csd", "csd->id", "cid->id"), ("id", "c")),
    "make": (lambda: MatrixFlow.of("ci", "d", MAKE), MAKE, ("id->cd", "cd->id", "i->cd"), ("cd", "id")),
    "margins": (lambda: MarginFlow.of("cs", "mrd", MARGINS), MARGINS, *OF_MARGINS),
    "factored margins": (
        lambda: FactoredMargins(CARRIED, RATES, WEIGHTS),
        np.einsum("csrd,csmd,mrd->csmrd", CARRIED, RATES, WEIGHTS),
        *OF_MARGINS,
    ),
    "supply": (lambda: SupplyFlow(SUPPLY), SUPPLY, *OF_SUPPLY),
    "factored supply": (
        lambda: FactoredSupply(ROUTES, PRODUCERS, LOCAL),
        ROUTES[..., None] * ENDS * np.where(np.eye(4), LOCAL[:, None, None, None], 1),
        *OF_SUPPLY,
    ),
}


@pytest.fixture(params=["small", "large"], autouse=True)
def size(request, monkeypatch):
    """As if large: in pieces, on two cores, and by sparse products."""
    if request.param == "large":
        monkeypatch.setattr(algebra, "_SHARED_FROM_CELLS", 0)
        monkeypatch.setattr(cores, "CELLS_IN_A_PIECE", 4)
        monkeypatch.setattr(products, "SPARSE_FROM_CELLS", 0)
    with cores.using_cores(2):
        yield


@pytest.mark.parametrize("name", CASES)
def test_sums_totals_and_scaling(name):
    make, cells, patterns, factors = CASES[name]
    flow = make()
    assert flow.whole() == pytest.approx(cells) and flow.slab(slice(1, 3)) == pytest.approx(cells[..., 1:3])
    assert flow.total("") == pytest.approx(cells.sum())
    for pattern in patterns:
        given, kept = pattern.split("->")
        change = draw(given)
        assert flow.sum(change, pattern) == pytest.approx(np.einsum(f"{flow.indices},{pattern}", cells, change))
        assert flow.total(kept) == pytest.approx(np.einsum(f"{flow.indices}->{kept}", cells))
    for given in factors:
        factor = draw(given)
        scaled = flow.scaled({given: factor})
        assert scaled.whole() == pytest.approx(np.einsum(f"{flow.indices},{given}->{flow.indices}", cells, factor))
        assert isinstance(scaled, Factored) == (isinstance(flow, Factored) and given != flow.indices)
    assert flow.whole() == pytest.approx(cells)


@pytest.mark.parametrize("name", CASES)
def test_each_stored_cell_knows_its_place(name):
    make, cells, *_ = CASES[name]
    flow = make()
    if isinstance(flow, Factored):
        assert np.concatenate(list(flow.single_slabs()), axis=-1) == pytest.approx(cells, rel=1e-7)
    flow = flow.explicit()
    assert cells.flat[list(map(flow.position, range(flow.size)))] == pytest.approx(flow.values.ravel())


def test_an_industry_finds_its_other_source_even_if_that_is_empty():
    flow = use()
    assert (flow.layout.other_source < 0).any()
    assert np.array_equal(flow.other_source(), flow.layout.industries.take(USE[:, ::-1, :5]))


def test_a_failure_on_another_core_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        cores.for_each(lambda number: 1 / number, [1] * 50 + [0])
