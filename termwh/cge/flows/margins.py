"""TRADMAR and SUPPMAR, cell by cell or as the factors that a build leaves.

A CES nest multiplies a flow by a factor for its row and one for its column, so both products outlast a simulation.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from termwh.cge.algebra import Array, Factored, Flow, Terms
from termwh.cge.cores import for_each, pieces
from termwh.cge.flows.rows import RowFlow, RowLayout

_LEAST_GOODS_IN_A_PIECE = 8


class MarginFlow(RowFlow):
    """TRADMAR, for the goods that have any margin."""

    def _sum(self, change: Array, given: str, kept: str) -> Array:
        rows, spans = self.layout.rows, pieces(len(self.values), self.values.size, most=16)
        commodities, sources, _, *routes = self.shape
        if (given, kept) == ("csrd", "mrd"):
            by_good = change.reshape(-1, *routes)
            parts = for_each(lambda span: np.einsum("gmrd,grd->mrd", self.values[span], by_good[rows[span]]), spans)
            return np.sum(parts, axis=0)
        if (given, kept) != ("mrd", "csrd"):
            return super()._sum(change, given, kept)
        result = np.zeros((commodities * sources, *routes))

        def fill(span: slice) -> None:
            result[rows[span]] = np.einsum("gmrd,mrd->grd", self.values[span], change)

        for_each(fill, spans)
        return result.reshape(commodities, sources, *routes)


class FactoredMargins(Factored):
    """TRADMAR(c,s,m,r,d) = carried(c,s,r,d) · rates(c,s,m,d) · weights(m,r,d).

    For each destination, a sum over margins or over goods is then a product of two matrices.
    """

    def __init__(self, carried: Array, rates: Array, weights: Array) -> None:
        self.carried, self.rates, self.weights = carried, rates, weights
        self._begin("csmrd", (*rates.shape[:2], *weights.shape))
        goods = self.shape[0] * self.shape[1]
        self._carried = carried.reshape(goods, *carried.shape[2:])
        self._rates = np.ascontiguousarray(rates.reshape(goods, *rates.shape[2:]).transpose(2, 0, 1))  # (d, good, m)
        # Services seldom have margins, and usually come last.
        self._count = count = int(np.flatnonzero(self._rates.any(axis=(0, 2))).max(initial=0)) + 1
        self._spans = pieces(count, self._carried[:count].size, most=max(2, count // _LEAST_GOODS_IN_A_PIECE))

    @property
    def size(self) -> int:
        return self.carried.size + self.rates.size + self.weights.size

    def slab(self, span: slice) -> Array:
        cells = self.rates[..., None, span] * self.weights[..., span]
        cells *= self.carried[:, :, None, :, span]
        return cells

    def single_slabs(self) -> Iterator[NDArray[np.float32]]:
        for d in range(self.shape[-1]):
            carried, rates, weights = (own[..., d].T.copy() for own in (self.carried, self.rates, self.weights))
            yield (weights[:, :, None, None] * rates * carried[:, None]).astype(np.float32).T[..., None]

    def explicit(self) -> Flow:
        layout = RowLayout("cs", "mrd", self.shape, np.flatnonzero(self.rates.any(axis=(2, 3))))
        cells = layout.take(self.rates)[:, :, None] * self.weights
        cells *= layout.take(self.carried)[:, None]
        return MarginFlow(layout, cells)

    def scaled(self, factors: Terms) -> Flow:
        if not set(factors) <= {"csrd", "csd", "mrd"}:
            return self.explicit().scaled(factors)
        carried = self.carried * factors["csrd"] if "csrd" in factors else self.carried
        rates = self.rates * factors["csd"][:, :, None] if "csd" in factors else self.rates
        return FactoredMargins(carried, rates, self.weights * factors.get("mrd", 1.0))

    def _sum(self, change: Array, given: str, kept: str) -> Array:
        if (given, kept) == ("mrd", "csrd"):
            return self._over_margins(self.weights * change)
        if (given, kept) == ("csrd", "mrd"):
            return self._over_goods(change.reshape(self._carried.shape))
        return super()._sum(change, given, kept)

    def _total(self, kept: str) -> Array:
        if kept == "csrd":
            return self._over_margins(self.weights)
        if kept == "mrd":
            return self._over_goods(np.ones((len(self._carried), 1, 1)))
        if larger := next((own for own in ("mrd", "csrd") if set(kept) <= set(own)), None):
            return self.over(larger).total(kept)
        return super()._total(kept)

    def _over_margins(self, weights: Array) -> Array:
        result = np.empty_like(self._carried)
        result[self._count :] = 0.0
        by_destination = np.ascontiguousarray(weights.transpose(2, 0, 1))

        def fill(span: slice) -> None:
            rates = np.empty_like(result[span])  # (good, d, r)
            np.matmul(self._rates[:, span], by_destination, out=rates.transpose(1, 0, 2))
            np.multiply(self._carried[span], rates.transpose(0, 2, 1), out=result[span])

        for_each(fill, self._spans)
        return result.reshape(self.carried.shape)

    def _over_goods(self, change: Array) -> Array:
        def part(span: slice) -> Array:
            moved = np.empty_like(self._carried[span])  # (good, d, r)
            np.multiply(self._carried[span], change[span], out=moved.transpose(0, 2, 1))
            return self._rates[:, span].transpose(0, 2, 1) @ moved.transpose(1, 0, 2)

        first, *others = for_each(part, self._spans)
        for other in others:
            first += other
        return self.weights * first.transpose(1, 2, 0)


class SupplyFlow(Flow):
    """SUPPMAR, which is a matrix of routes by producers for each margin as it lies."""

    def __init__(self, values: Array) -> None:
        super().__init__("mrdp", values)
        margins, regions = len(values), values.shape[-1]
        self._matrices = values.reshape(margins, regions * regions, regions)

    def with_values(self, values: Array) -> Flow:
        return SupplyFlow(values)

    def _sum(self, change: Array, given: str, kept: str) -> Array:
        if (given, kept) == ("mp", "mrd"):
            return (self._matrices @ change[:, :, None]).reshape(self.shape[:3])
        if (given, kept) == ("mrd", "mp"):
            return (change.reshape(self._matrices.shape[:2])[:, None] @ self._matrices)[:, 0]
        return super()._sum(change, given, kept)

    def _total(self, kept: str) -> Array:
        return _supply_total(self, kept) if kept in ("mrd", "mp") else super()._total(kept)


class FactoredSupply(Factored):
    """SUPPMAR(m,r,d,p) = routes(m,r,d) · [producers(m,p,r) + producers(m,p,d)] · (local(m) if p = d).

    A producer serves a route as it serves the route's two ends.
    """

    def __init__(self, routes: Array, producers: Array, local: Array) -> None:
        self.routes, self.producers, self.local = routes, producers, local
        self._begin("mrdp", (*routes.shape, routes.shape[-1]))

    @property
    def size(self) -> int:
        return self.routes.size + self.producers.size

    @cached_property
    def _local_extra(self) -> Array:
        """(m,r,d): what the local tendency adds where p = d."""
        ends = self.producers.transpose(0, 2, 1) + np.einsum("mdd->md", self.producers)[:, None]
        return (self.local[:, None, None] - 1) * self.routes * ends

    def slab(self, span: slice) -> Array:
        at_end = np.ascontiguousarray(self.producers[:, span].transpose(0, 2, 1))
        cells = at_end[:, :, None] + at_end[:, None]
        cells *= self.routes[..., None]
        own = np.arange(self.shape[-1])[span]
        cells[:, :, own, np.arange(own.size)] *= self.local[:, None, None]
        return cells

    def single_slabs(self) -> Iterator[NDArray[np.float32]]:
        routes = self.routes.T.copy()
        for p in range(self.shape[-1]):
            at_end = self.producers[:, p].T.copy()
            cells = (at_end[:, None] + at_end) * routes
            cells[p] *= self.local
            yield cells.astype(np.float32).T[..., None]

    def explicit(self) -> Flow:
        return SupplyFlow(self.whole())

    def scaled(self, factors: Terms) -> Flow:
        if not set(factors) <= {"mrd", "mp"}:
            return self.explicit().scaled(factors)
        producers = self.producers * factors["mp"][:, :, None] if "mp" in factors else self.producers
        return FactoredSupply(self.routes * factors.get("mrd", 1.0), producers, self.local)

    def _sum(self, change: Array, given: str, kept: str) -> Array:
        if (given, kept) == ("mp", "mrd"):
            at_end = (change[:, None] @ self.producers)[:, 0]
            return self.routes * (at_end[:, :, None] + at_end[:, None]) + self._local_extra * change[:, None]
        if (given, kept) == ("mrd", "mp"):
            moved = self.routes * change
            at_end = moved.sum(axis=1) + moved.sum(axis=2)
            return (self.producers @ at_end[:, :, None])[:, :, 0] + np.einsum("mrd,mrd->md", self._local_extra, change)
        return super()._sum(change, given, kept)

    def _total(self, kept: str) -> Array:
        if kept in ("mrd", "mp"):
            return _supply_total(self, kept)
        return self.over("mp").total(kept) if set(kept) <= set("mp") else super()._total(kept)


def _supply_total(flow: Flow, kept: str) -> Array:
    given = "mp" if kept == "mrd" else "mrd"
    return flow.sum(np.ones(flow.shape[: len(given)]), f"{given}->{kept}")
