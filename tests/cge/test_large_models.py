"""Small economies solved as large ones are, in logarithms and with sparse products, against the plain way."""

from contextlib import contextmanager

import numpy as np
import pytest

from termwh.cge import cores, path, read_experiment, size, solve
from termwh.cge.flows import products
from termwh.cge.flows.margins import FactoredMargins, FactoredSupply
from termwh.errors import SolveError
from tests.cge.economies import economy, imbalance, relative_gap, run
from tests.cge.uneven import with_types

AWKWARD = economy(6, 5, seed=3, awkward=True, density=0.5)
SHOCKS = {
    "term-classic": ('aprim("I2",DST) = 20', 'tuser("C2",SRC,USR,"R1") = 8', "atradmar_cs = -10", "delPTXRATE = 0.01"),
    "term-2021": ('bint_s("C2",IND,DST) = 10', 'tuser_ud(COM,"imp") = 8', 'atrad("C2",SRC,"R1",DST) = 4',
                  'atradmar("C2",SRC,MAR,ORG,DST) = 9', 'asuppmar(MAR,ORG,DST,"R2") = 5'),
}  # fmt: skip


@contextmanager
def as_if_large():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(size, "LOGS_FROM_CELLS", 0)
        patch.setattr(products, "SPARSE_FROM_CELLS", 0)
        yield patch


@pytest.mark.parametrize(
    ("data", "model", "closure"),
    [
        (AWKWARD, "term-classic", "long-run"),
        (with_types(economy(seed=7), own_behaviour=True), "term-2021", "short-run"),
        (economy(4, 6, 1, 0, seed=2), "term-classic", "short-run"),
    ],
)
def test_results_and_flows_are_within_the_stated_error_and_balance(data, model, closure):
    exact = run(data, *SHOCKS[model], model=model, closure=closure, tolerance=1e-6)
    with as_if_large():
        solution = run(data, *SHOCKS[model], model=model, closure=closure)
    for name in ("xtot", "pdom", "pcap", "xlab_o", "MainMacro", "contincagg"):
        gaps = np.abs(solution[name].values - exact[name].values)[exact[name].has_flow]
        assert 0 < gaps.max() < solution.error, name
    for name, values in exact.updated.updated_arrays().items():
        base = {"tax": data.use, "production_tax": data.make.sum(axis=0)}.get(name, values)
        assert (np.abs(getattr(solution.updated, name) - values) <= 1e-6 * np.abs(base)).all(), name
    assert imbalance(solution.updated) < 1e-10
    if data.household_purchases is not None:
        bought = solution.updated.purchases(-4).sum(axis=1)
        assert relative_gap(solution.updated.household_purchases.sum(axis=1), bought) < 1e-10


def test_the_balance_is_due_to_its_being_restored():
    with as_if_large() as patch:
        patch.setattr(path, "rebalanced", lambda data, *_: data)
        assert imbalance(run(AWKWARD, *SHOCKS["term-classic"]).updated) > 1e-9


def test_gaps_that_the_data_came_with_are_left_as_they_are(small):
    rough = small.changed(make=small.make * (1 + 1e-5 * np.random.default_rng(0).random(small.make.shape)))
    plain = run(rough, "fpexp = -5")
    with as_if_large():
        solution = run(rough, "fpexp = -5")
    assert relative_gap(solution.updated.make, plain.updated.make) < 1e-7 < imbalance(solution.updated)


def test_subtotals_add_up_and_cores_change_nothing(small):
    text = "shock fpexp = uniform -5; shock nhou = uniform 9; subtotal fpexp = A; subtotal nhou = B;"
    with as_if_large() as patch:
        patch.setattr(cores, "CELLS_IN_A_PIECE", 128)
        one, two = (solve(small, read_experiment(text=text), count)["xtot"] for count in (1, 2))
    assert one.subtotals["A"] + one.subtotals["B"] == pytest.approx(one.values, abs=1e-10)
    assert np.array_equal(one.values, two.values)


def test_a_path_with_no_equilibrium_is_no_result():
    with as_if_large(), pytest.raises(SolveError, match=r"does not converge beyond \d+\.\d% of the shocks, where"):
        run(economy(1, 1, 1, 0), "xtot = -90", closure="short-run", swaps=["xtot = fgovtot"])


def test_a_built_master_without_margins_has_empty_factors():
    data = economy(margins=0, seed=4)
    margins = FactoredMargins(data.trade, np.zeros((5, 2, 0, 3)), np.zeros((0, 3, 3)))
    factored = data.changed(
        trade_margins=margins, margin_supply=FactoredSupply(np.zeros((0, 3, 3)), np.zeros((0, 3, 3)), np.zeros(0))
    )
    plain = run(data, "fpexp = -5")
    with as_if_large():
        assert run(factored, "fpexp = -5")["xtot"].values == pytest.approx(plain["xtot"].values, abs=plain.error)
