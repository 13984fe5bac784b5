"""Find the regions in which a closure lets spending feed on itself.

Where consumption, government and capital all follow a region's activity, one more unit of GDP can bring about one
more unit of demand, above all in a region that spends more than it earns. Its multiplier is then huge, or past the
pole and negative, and the data balances all the same.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from termwh.cge.algebra import dense, ratio
from termwh.cge.closure import Closure
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import Array
from termwh.cge.linear import LinearSolver
from termwh.cge.names import PUBLIC
from termwh.cge.variables import Values
from termwh.errors import SolveError

SPENDING_MULTIPLIERS = (-0.5, 10.0)  # the least and the largest that can be trusted
MOST_SUSPECTS = 12
_LEAST_SUSPECT = 2.5  # sound regions have rough multipliers of up to about this
ROUGH_RESIDUAL = 1e-3


class Probe:
    """Rough first-order effects of a shock."""

    def __init__(self, closure: Closure, residual: float = ROUGH_RESIDUAL) -> None:
        sets = closure.sets
        small = [own.name for own in PUBLIC[sets.edition].values() if len(own.indices) <= 2]
        levels = {name: np.ones(closure.shape(name)) for name in small}
        self.k = Coefficients(sets.database, sets, levels)
        self._closure, self._solver = closure, LinearSolver(closure, residual, checks_closure=False)

    def after(self, **rises: Array) -> Values:
        """Only what the closure fixes is shocked. A rise may be by the variable's last index alone."""
        closure = self._closure
        shocks = {name: dense(rise, closure.shape(name)) * closure.mask(name) for name, rise in rises.items()}
        shocks = {name: shock for name, shock in shocks.items() if closure.fixed(name)}
        return self._solver.solve(self.k, shocks, None)[1]

    def outside(self, effect: Callable[[Array], Array], least: float, largest: float) -> list[str]:
        """The regions whose own multiplier is out of bounds. `effect` takes and gives money, by region.

        Two solves with spending of random sign pick the suspects, which are tried alone.
        """
        regions, found = self.k.data.regions, []
        with suppress(SolveError):  # the simulation itself will say why
            # Other regions' spending blurs each estimate: equal sums blur the large regions, equal shares the small.
            sizes = [np.ones(len(regions)), self.k.gdp.values]
            probes = np.random.default_rng(0).choice([-1.0, 1.0], (2, len(regions))) * sizes
            rough = np.stack([ratio(effect(spending), spending) for spending in probes])
            excess = np.maximum(rough / max(largest / 2, _LEAST_SUSPECT), rough / (2 * least)).max(axis=0)
            for at in np.argsort(-excess)[:MOST_SUSPECTS]:
                if excess[at] > 1 and not least < (multiplier := effect(np.eye(len(regions))[at])[at]) < largest:
                    found.append(f"{multiplier:.1f} in {regions[at]}")
        return found


def runaway_regions(closure: Closure) -> list[str]:
    """A warning for a long run, or nothing."""
    rule = next((name for name in ("fgovtot2", "fgovtot3") if closure.fixed(name)), None)
    if not (rule and (closure.fixed("gret") or closure.fixed("fgret")) and closure.is_exogenous("fgov_s")):
        return []
    probe = Probe(closure)

    def gdp_after(spending: Array) -> Array:
        values = probe.after(fgov_s=ratio(spending, probe.k.government.total("d")))
        return probe.k.gdp.values * dense(values.xgdpexp, spending.shape)

    if not (found := probe.outside(gdp_after, *SPENDING_MULTIPLIERS)):
        return []
    return [
        f"In this closure, one more unit of spending in a region moves its GDP by {', '.join(found)}. Spending feeds "
        "on itself there, since consumption, government and capital all follow local activity, so do not trust those "
        f"regions' results. To hold government demand fixed, add: swap fgovtot = {rule};"
    ]
