"""The ranges of --vary, and the quadrature over them."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from pytest import approx

from termwh.cge import read_experiment
from termwh.cge.database import HOU
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.quadrature import quadrature
from termwh.cge.sensitivity import solve_at
from termwh.cge.sets import Sets
from termwh.cge.variation import database_at, ranges_of, read_variation
from termwh.errors import InputError, SolveError


def ranges(data, *texts, edition=CLASSIC):
    return ranges_of(list(map(read_variation, texts)), Sets(data, edition))


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7])
def test_the_points_lie_within_the_range_and_have_the_moments_of_an_even_spread(size):
    points, weights = quadrature(size)
    assert np.abs(points).max() < 1 and not points[0].any() and weights.min() >= 0
    for degree in range({1: 10, 2: 6}.get(size, 4)):
        for factors in combinations_with_replacement(range(size), degree):
            powers = np.bincount(np.array(factors, int), minlength=size)
            exact = np.prod(np.where(powers % 2, 0, 1 / (powers + 1)))
            assert weights @ (points**powers).prod(axis=1) == approx(exact, abs=1e-12)


def test_members_move_together_alone_or_each_on_its_own(small):
    found, _ = ranges(small, "SIGMADOMDOM=50%", 'armington("c2") = 10 %', "margin_substitution=20% each")
    assert list(map(str, found)) == [
        "regional_armington",
        "armington(C2)",
        *(f"margin_substitution(C{n})" for n in "45"),
    ]
    moved = database_at(Sets(small), found, np.array([-1, 1, 0.5, -0.5]))
    np.testing.assert_allclose(moved.regional_armington / small.regional_armington, 0.5)
    np.testing.assert_allclose(moved.armington / small.armington, [1, 1.1, 1, 1, 1])
    np.testing.assert_allclose(moved.margin_substitution / small.margin_substitution, [1.1, 0.9])


def test_all_leaves_out_what_is_named_or_idle(small):
    found, notes = ranges(small, "all=50%", "armington(C1)=10%")
    assert [(own.members, own.percent) for own in found if own.parameter == "armington"] == [
        ((0,), 10),
        ((1, 2, 3, 4), 50),
    ]
    assert notes[0].endswith(": intermediate_substitution.")


def test_an_absent_elasticity_ranges_about_the_default_of_its_edition(small):
    found, _ = ranges(small, "intermediate_substitution=100%", edition=OF_2021)
    np.testing.assert_allclose(database_at(Sets(small, OF_2021), found, np.ones(1)).intermediate_substitution, 0.3)


def test_expenditure_elasticities_keep_their_mean(small):
    found, _ = ranges(small, "expenditure_elasticity(C1)=50%")
    moved = database_at(Sets(small), found, np.ones(1)).expenditure_elasticity
    budget = (small.use + small.tax)[:, :, HOU].sum(axis=1)
    np.testing.assert_allclose((budget * moved).sum(axis=0), budget.sum(axis=0))
    ratios = moved / small.expenditure_elasticity
    np.testing.assert_allclose(ratios[0] / ratios[1], 1.5)


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (["armington=2"], "give an elasticity and a percentage"),
        (["armingtn=20%"], 'did you mean "armington"'),
        (["armington=120%"], "wrong sign"),
        (["armington=0%"], "varies nothing"),
        (["armington(C9)=20%"], 'no member "C9"'),
        (["armington=20%", "P015(C1)=5%"], "an earlier --vary"),
        (["factor_substitution(I1)=20%"], "that elasticity is 0"),
        (["intermediate_substitution=20%"], "has no intermediate_substitution"),
        (["expenditure_elasticity=20%"], "cannot all rise together"),
        (["frisch=80%"], "Give at most"),
        (["all(C1)=20%"], "all has no members"),
    ],
)
def test_faulty_ranges_are_refused(small, texts, words):
    with pytest.raises(InputError, match=f"^--vary .*{words}"):
        ranges(small.changed(factor_substitution=np.arange(5.0)), *texts)


def test_a_point_without_a_solution_is_named(small):
    experiment = read_experiment(shocks=["fpexp = -95"], method="euler", steps=2)
    found, _ = ranges(small, "export_elasticity=100%")
    with pytest.raises(SolveError, match=r"not with export_elasticity \+77%.*narrower range.*negative"):
        solve_at(small, experiment, found, np.array([0.77]))
