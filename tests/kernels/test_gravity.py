import numpy as np
import pytest

from termwh.har import read_har
from termwh.kernels.gravity import METHODS, GravityConstants, cut_cross_hauling, source_shares

# Region 0 has a surplus, 1 a deficit, and 2 a surplus.
SUPPLY, DEMAND = np.array([16.0, 4.0, 9.0]), np.array([8.0, 16.0, 5.0])
DISTANCE = np.array([[1.0, 2.0, 4.0], [2.0, 1.0, 2.0], [3.0, 6.0, 1.0]])


def shares_of(*weights):
    return np.array(weights) / sum(weights)


@pytest.mark.parametrize(
    ("options", "destination", "expected"),
    [
        ({}, 0, shares_of(0.8, 0.01, 0.1)),
        ({}, 1, [0.64, 0.2, 0.16]),
        ({"distance_factor": 2}, 1, [0.76 * 12 / 13, 0.24, 0.76 / 13]),
        ({"method": "term-paper"}, 0, [0.8, 0.2 / 11, 2 / 11]),
        ({"method": "indoterm"}, 0, [0.8, 0.1, 0.1]),
        ({"method": "indoterm", "own_share": 0.5}, 0, [0.5, 0.25, 0.25]),
        ({"method": "classic"}, 0, shares_of(16, 1, 1)),
        ({"is_local": True}, 1, shares_of(0.0064, 1, 0.0016)),
        ({"constants": GravityConstants(0.4, 1.0, 0.5)}, 0, shares_of(0.6, 0.08, 0.24)),
    ],
)
def test_shares_worked_by_hand(options, destination, expected):
    np.testing.assert_allclose(source_shares(SUPPLY, DEMAND, DISTANCE, **options)[:, destination], expected)


@pytest.mark.parametrize("method", METHODS)
def test_a_last_digit_does_not_decide_a_deficit(method):
    demand = np.array([8.0, 4.0, 17.0])
    above, below = (source_shares(SUPPLY * (1 + e), demand, DISTANCE, method=method) for e in (1e-14, -1e-14))
    np.testing.assert_allclose(above, below, rtol=1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("is_local", [False, True])
@pytest.mark.parametrize(
    ("supply", "demand", "distance"),
    [
        ([3], [3], [[0]]),
        ([0, 5, 0], [1, 2, 2], DISTANCE),
        ([0, 5, 0], [5, 0, 0], DISTANCE),
        ([1, 2, 3], [0, 0, 0], DISTANCE),
        ([1, 2, 3], [3, 2, 1], np.zeros((3, 3))),
        ([1, 0, 3], [1, 2, 1], [[0, 1, 1e6], [1, 0, 0], [1e6, 0, 0]]),
    ],
)
def test_awkward_blocks_are_supplied_wholly_by_producers(method, is_local, supply, demand, distance):
    shares = source_shares(supply, demand, distance, method=method, distance_factor=4, is_local=is_local)
    np.testing.assert_allclose(shares[np.array(supply) > 0].sum(axis=0), 1)
    assert not shares[np.array(supply) == 0].any()


@pytest.mark.parametrize("method", METHODS)
def test_no_supply_gives_no_shares(method):
    assert not source_shares(np.zeros(3), DEMAND, DISTANCE, method=method, is_local=True).any()


def test_unknown_method():
    with pytest.raises(ValueError, match="radiation"):
        source_shares(SUPPLY, DEMAND, DISTANCE, method="radiation")


def test_reproduces_gempacks_trial_trade(shared_data):
    finland = shared_data / "finland"
    reg1, regsupp = read_har(finland / "gempack" / "reg1.HAR"), read_har(finland / "input" / "REGSUPP.har")
    expected = read_har(finland / "gempack" / "reg2.HAR")["TRAD"].values
    local = np.isin(reg1["COM"].values, regsupp["RLOC"].values)
    assert local.sum() == 4
    for block in np.ndindex(expected.shape[:2]):
        shares = source_shares(
            reg1["ASUP"].values[block],
            reg1["ADEM"].values[block],
            reg1["DIST"].values,
            distance_factor=float(regsupp["DFAC"].values[block]),
            is_local=local[block[0]] and block[1] == 0,
        )
        assert np.abs(shares * reg1["BSCU"].values[block] - expected[block]).sum() <= 1e-5 * expected[block].sum()


def test_the_cut_in_cross_hauling_keeps_every_total():
    flows = np.array([[10.0, 4, 1], [2, 8, 6], [3, 0, 5]])
    demand = flows.sum(axis=0)
    cut = cut_cross_hauling(flows / demand, demand, 0.5) * demand
    np.testing.assert_allclose(cut, [[11.5, 3, 0.5], [1, 9, 6], [2.5, 0, 5.5]])
