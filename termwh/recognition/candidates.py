"""One way to read some blocks as a national table, and how well it balances."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from termwh.recognition.balance import settle_signs
from termwh.recognition.blocks import CellBlock
from termwh.recognition.lines import Line

# Gaps up to this part of output, with next to no net effect, are the table's own noise.
_NOISE, _NET_NOISE = 0.005, 0.0005
_FEW = 0.2

SectorPlaces = dict[CellBlock, np.ndarray]


@dataclass(eq=False)
class Candidate:
    use: CellBlock
    make: CellBlock | None
    products: SectorPlaces  # for each block, the row of each product, or -1
    industries: SectorPlaces
    lines: list[Line]
    output: Line | None = None  # of each product, where that is all there is of the supply table
    matrices: list[CellBlock] = field(default_factory=list)  # others of the use table's shape

    @cached_property
    def inputs(self) -> np.ndarray:
        return self.use.cells(self.products[self.use], self.industries[self.use])

    @property
    def is_symmetric(self) -> bool:
        return self.make is None and self.output is None

    def counted(self, side: str, *terms: str) -> list[Line]:
        return [line for line in self.lines if line.sign and line.side == side and (not terms or line.term in terms)]

    @cached_property
    def _equations(self) -> tuple[np.ndarray, np.ndarray]:
        """Use less supply for each product, then costs less output for each industry, and what each line adds."""
        sales, costs = self.inputs.sum(axis=1), self.inputs.sum(axis=0)
        if self.is_symmetric:
            effects = [line.values * (line.direction if line.side == "column" else -1) for line in self.lines]
            return sales - costs, np.reshape(effects, (len(self.lines), len(sales)))
        merge = np.eye(len(costs))
        if self.make:
            make = self.make.cells(self.products[self.make], self.industries[self.make])
            supplied, made = make.sum(axis=1), make.sum(axis=0)
        else:
            supplied = self.output.values if self.output else sales
            rows = [line.values for line in self.lines if line.side == "row" and line.term in ("output", "total")]
            made = next((row for row in rows if abs(row.sum() / supplied.sum() - 1) < _NET_NOISE), np.zeros(0))
            if not len(made):
                merge, made = np.ones((len(costs), 1)), supplied.sum(keepdims=True)
        effects = [
            np.concatenate(
                [line.direction * line.values, 0 * made] if line.side == "column" else [0 * sales, line.values @ merge]
            )
            for line in self.lines
        ]
        base = np.concatenate([sales - supplied, costs @ merge - made])
        return base, np.reshape(effects, (len(self.lines), len(base)))

    @property
    def signs(self) -> np.ndarray:
        return np.array([line.sign for line in self.lines])

    @property
    def gaps(self) -> np.ndarray:
        return self._gaps(self.signs)

    def _gaps(self, signs: np.ndarray) -> np.ndarray:
        base, effects = self._equations
        return base + signs @ effects

    @property
    def costs(self) -> np.ndarray:
        return self.inputs.sum(axis=0) + sum(line.sign * line.values for line in self.counted("row"))

    @property
    def relative_gap(self) -> float:
        return float(np.abs(self.gaps).sum() / max(np.abs(self.costs).sum(), 1e-300))

    @property
    def has_few_gaps(self) -> bool:
        """One slip, however large, upsets few products and industries."""
        return self._share_out(self.signs) <= _FEW

    def _share_out(self, signs: np.ndarray) -> float:
        return float((np.abs(self._gaps(signs)) > 0.004 * np.abs(self.inputs).sum(axis=0).mean()).mean())

    @property
    def balances(self) -> bool:
        sides = np.split(self.gaps, [len(self.inputs)])
        allowance = self._rounding * np.sqrt(self.inputs.size)
        is_unbiased = all(abs(side.sum()) <= _NET_NOISE * np.abs(self.costs).sum() + allowance for side in sides)
        return is_unbiased and (self.relative_gap <= _NOISE or self.is_exact) and self.makes_sense()

    def makes_sense(self) -> bool:
        """Some wrong readings balance too."""
        columns = self.counted("column")
        if not (self.counted("row") and columns and self.inputs.any()):
            return False
        if sum(line.sign * line.values.sum() for line in self.lines if line.term == "imports") < 0:
            return False
        # With enough lines of no known meaning, anything comes near.
        if not all(line.is_known for line in self.lines if line.sign) and not (self.is_exact and len(self.inputs) > 2):
            return False
        # A row and a column of output, taken for a sector, add the same to both sides.
        if (self.inputs >= 0.49 * self.costs)[:, self.costs > 0].sum(axis=1).max() >= max(len(self.costs) - 1, 2):
            return False
        # So do the totals of a make matrix.
        if self.make and len(self.costs) > 2:
            made = self.make.cells(self.products[self.make], self.industries[self.make])
            for own in (made, made.T):
                totals = own.sum(axis=0)
                if len(totals) > 2 and (own >= 0.49 * totals)[:, totals > 0].all(axis=1).any():
                    return False
        if any(abs(line.values.sum()) > 0.01 * np.abs(line.values).sum() for line in self.counted("column", "margins")):
            return False
        # An industry with a name such as "Tax advice" may be taken for a column of taxes, but it pays wages.
        incomes = [
            line.at for line in self.counted("row", "labour", "capital", "value_added") if line.block is self.use
        ]
        paying = self.use.values[np.ix_(incomes, [line.at for line in columns if line.block is self.use])] != 0
        return not (incomes and (paying.mean(axis=0) > 0.6).any())

    @cached_property
    def _rounding(self) -> float:
        """The last digit of the published numbers, if it is small beside them."""
        unit = next(
            (step for step in (1, 0.1, 0.01) if np.allclose(self.inputs / step, np.rint(self.inputs / step), 0, 1e-6)),
            0,
        )
        return unit / 2 if unit < 0.002 * np.abs(self.inputs).mean() * len(self.inputs) else 0

    @property
    def is_exact(self) -> bool:
        """Whether a build closes the gaps by itself, as supply_use.gaps decides it."""
        sales, costs = np.abs(self.inputs).sum(axis=1), np.abs(self.inputs).sum(axis=0)
        sales = sales + sum(np.abs(line.values) for line in self.counted("column"))
        costs = costs + sum(np.abs(line.values) for line in self.counted("row"))
        made = self.output.values if self.output else self.costs
        if self.make:
            made = self.make.cells(self.products[self.make], self.industries[self.make]).sum(axis=1)
        sizes = np.concatenate([(sales + np.abs(made)) / 2, (costs + np.abs(self.costs)) / 2])
        if len(self.gaps) == len(sales) + 1:
            sizes[len(sales)] = sizes[len(sales) :].sum()
        sizes = sizes[: len(self.gaps)]
        rounding = np.minimum(self._rounding * sum(self.inputs.shape), 0.05 * sizes)
        return bool((np.abs(self.gaps) <= 0.95 * (0.001 * sizes + rounding)).all())

    def settle(self, *, with_unknown: bool) -> None:
        """Lines that have no known meaning are tried only if the others will not do."""
        guesses = np.array([line.guess for line in self.lines])
        # Without a make matrix, the rows are best known from having been tried as a symmetric table's.
        start = np.array([line.sign if self.output and line.side == "row" else line.guess for line in self.lines])
        best = self.search(start, [line.is_known for line in self.lines])
        if self.gap_of(best) > 0 and with_unknown:
            is_free = [line.is_known or not (line.is_sum or line.term == "output") for line in self.lines]
            unknown = np.array([not line.term and line.values.any() for line in self.lines])
            found = [self.search(start, is_free) for start in (guesses, guesses + unknown, best)]
            wider = min(found, key=lambda signs: (self.gap_of(signs), (signs != guesses).sum()))
            best = wider if self.gap_of(wider) < 0.3 * self.gap_of(best) else best
        # One huge slip is no reason to leave out its whole column.
        if self._share_out(guesses) <= _FEW < self._share_out(best):
            best = guesses
        self.set_signs(self._by_components(best))

    def _by_components(self, signs: np.ndarray) -> np.ndarray:
        """Where value added is the sum of its rows in most industries, the others have a slip that it must not hide."""
        is_total = np.array([line.term == "value_added" for line in self.lines])
        if not signs[is_total].any() or len(self.gaps) == len(self.inputs) + 1:
            return signs
        guesses = np.array([line.guess for line in self.lines])
        other = self.search(guesses * ~is_total, [line.is_known and line.term != "value_added" for line in self.lines])
        is_changed = (
            np.abs(self._gaps(other) - self._gaps(signs))
            > 1e-4 * np.abs(self.inputs).sum() / len(self.inputs) + 4 * self._rounding
        )
        return other if is_changed.sum() <= 0.3 * self.inputs.shape[1] else signs

    def set_signs(self, signs: np.ndarray) -> None:
        for line, sign in zip(self.lines, signs, strict=True):
            line.sign = int(sign)

    def gap_of(self, signs: np.ndarray) -> float:
        gap = float(np.abs(self._gaps(signs)).sum())
        return gap if gap > 1e-9 * np.abs(self.inputs).sum() else 0.0

    def search(self, start: np.ndarray, is_free: list[bool]) -> np.ndarray:
        allowed = [
            line.signs if free and line.values.any() else () for line, free in zip(self.lines, is_free, strict=True)
        ]
        return settle_signs(*self._equations, start, allowed)
