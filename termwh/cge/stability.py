"""Find out whether a small disturbance dies away over the years, or grows into swings that mean nothing.

Investment follows returns, and itself moves them: through the demand that it makes this year, and the capital that it
leaves for the next. In a small or closed market, that can overshoot by more each year, while all the data balances.

To first order, a year takes the percentage deviations of capital k and of investment over capital g to

    k' = k + g · G / (1 + G − DPRC)                    G is investment over capital
    g' = (1 − RADJ) · g + the response to the year's returns, which the model gives for that k'

An eigenvalue of this map is the factor by which some pattern of deviations grows in a year. Arnoldi's method finds the
largest few from some rough solves.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from termwh.cge.algebra import dense
from termwh.cge.capital import USUAL_SENSITIVITY
from termwh.cge.closure import Closure
from termwh.cge.database import Array, Database
from termwh.cge.edition import OF_2021
from termwh.cge.krylov import orthogonalise
from termwh.cge.multipliers import Probe
from termwh.cge.sets import Sets
from termwh.errors import SolveError, some_of

LEAST_GROWTH = 1.02  # of a swing in a year. Slow adjustments lie just below 1, and the solves are rough.
LEAST_YEARS, MOST_YEARS = 12, 24
MOST_HALVINGS = 4
_ROUGH_RESIDUAL = 1e-2


class Swing(NamedTuple):
    growth: float  # a factor, each year
    industry: str  # whose investment swings most
    region: str


def swings(closure: Closure) -> list[Swing]:
    """Those that grow, the fastest first, and one for each region."""
    found: dict[str, Swing] = {}
    data = closure.sets.database
    # If a solve fails, the simulation itself will say why.
    with suppress(SolveError), threadpool_limits(limits=1, user_api="blas"), np.errstate(all="ignore"):
        for growth, pattern in _growing_patterns(_Year(closure)) if closure.fixed("finv4") else ():
            industry, region = np.unravel_index(np.abs(pattern[1]).argmax(), data.capital.shape)
            swing = Swing(growth, data.industries[industry], data.regions[region])
            found.setdefault(swing.region, swing)
    return list(found.values())


def doubts_about_swings(closure: Closure) -> list[str]:
    """A warning for a run over years, or nothing."""
    if not (found := swings(closure)):
        return []
    return [
        f"Investment is unstable: {_described(found)}. Do not trust the later years, which may have no solution. "
        "Halve investment_sensitivity until this warning goes, under [dynamics] in termwh.toml, in industry_capital, "
        "or as ALFA in a HAR file. Or merge those regions with others."
    ]


def steadied(data: Database) -> tuple[Array, list[Swing]]:
    """The usual sensitivity of investment, halved in each region until no swing grows there, and those swings."""
    sensitivity, first = np.full(data.capital.shape, USUAL_SENSITIVITY), dict[str, Swing]()
    for _ in range(MOST_HALVINGS):
        found = swings(Closure(Sets(data.changed(investment_sensitivity=sensitivity), OF_2021), "dynamic"))
        if not found:
            break
        for swing in found:
            sensitivity[:, data.regions.index(swing.region)] /= 2
            first.setdefault(swing.region, swing)
    return sensitivity, list(first.values())


def told_of_steadying(data: Database, sensitivity: Array, found: list[Swing]) -> str:
    lowered = (f"{sensitivity[0, data.regions.index(swing.region)]:g} in {swing.region}" for swing in found)
    return (
        f"With the default investment_sensitivity of {USUAL_SENSITIVITY:g}, investment would be unstable: "
        f"{_described(found)}. So it is lowered to {some_of(list(lowered))}; see sim.calibration. Investment there "
        "responds more slowly. Any other value that you set is used as it is."
    )


def _described(found: list[Swing]) -> str:
    places = [f"{swing.growth:.2f} times a year in {swing.industry} in {swing.region}" for swing in found]
    return f"a small disturbance grows {some_of(places)}"


class _Year:
    """The map, on arrays (2, industry, region) of k and g."""

    def __init__(self, closure: Closure) -> None:
        self._closure, self._probe = closure, Probe(closure, _ROUGH_RESIDUAL)
        data, self._capital = closure.sets.database, self._probe.k.accumulation
        growth = data.flow("investment").total("id") / self._capital.stock
        self._build = growth / (1 + growth - data.depreciation)
        self._memory = 1 - data.expectation_weight
        self.shape = (2, *growth.shape)

    def __call__(self, deviations: Array) -> Array:
        capital, investment = deviations * self._capital.has_rule
        added = self._capital.stock / 100 * (capital + self._build * investment)
        values = self._probe.after(faccum=added, finv4=self._memory * investment)
        return np.stack([dense(own, capital.shape) for own in (values.xcap, values.ggro)]) * self._capital.has_rule


def _growing_patterns(year: _Year) -> list[tuple[float, Array]]:
    """Each step adds a year, until the eigenvalues that matter lie on one side of the limit beyond their errors."""
    basis, hessenberg = np.empty((MOST_YEARS + 1, np.prod(year.shape))), np.zeros((MOST_YEARS + 1, MOST_YEARS))
    start = np.random.default_rng(0).standard_normal(basis.shape[1])
    basis[0] = start / np.linalg.norm(start)
    for steps in range(1, MOST_YEARS + 1):
        image = year(basis[steps - 1].reshape(year.shape)).ravel()
        length = hessenberg[steps, steps - 1] = orthogonalise(image, basis[:steps], hessenberg[:steps, steps - 1])
        roots, vectors = np.linalg.eig(hessenberg[:steps, :steps])
        sizes, errors = np.abs(roots), length * np.abs(vectors[-1])
        if length < 1e-9 or (steps >= LEAST_YEARS and (np.abs(sizes - LEAST_GROWTH) > errors).all()):
            break
        basis[steps] = image / length
    growing = [at for at in np.argsort(-sizes) if sizes[at] - errors[at] > LEAST_GROWTH]
    return [(float(sizes[at]), (vectors[:, at] @ basis[:steps]).reshape(year.shape)) for at in growing]
