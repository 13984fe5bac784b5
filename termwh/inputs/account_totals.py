"""Hold an account to the totals in its own file. An indicator needs only its proportions, but an account its sum."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from termwh.errors import about, money, some_of
from termwh.inputs.indicator_files import Indicator
from termwh.inputs.linking import Linked, as_table
from termwh.inputs.sums import is_called_total

_ROUNDING = 0.001
_NEARLY_ALL = 0.9


class Reconciliation:
    def __init__(self, given: Indicator, linked: Linked, households: list[str]) -> None:
        self.given, self.linked, self.households = given, linked, households
        self.published = as_table(pd.concat([own for own in (given.values, given.totals) if len(own)]))
        self.covered: dict[str, set[str]] = {}
        for code, sector in linked.sectors:
            self.covered.setdefault(code, set()).add(sector)
        self.cells = pd.DataFrame(linked.values, columns=["code", "area", "value"])
        self.hidden = sum({total: remainder for _, _, total, remainder, _ in linked.gaps}.values())
        self.lost = sum(value for _, _, value in linked.left_out)
        areas = dict(linked.regions)
        self.areas = [area for area in self.published.columns if area in areas]
        passed = [area for area in self.published.columns if area not in areas]
        self.nation = self._whole(self.published[passed].max(), self.published[self.areas].max().sum())
        self.total = self._grand_total()

    def settled(self) -> tuple[Linked, list[str]]:
        """The figures, with parts taken out of their wholes where the total shows them to be parts; and any doubts."""
        nested = self._nested()
        parts = self.cells["value"][self.cells["code"].isin([own for inner in nested.values() for own in inner])].sum()
        doubts = list(self._doubts_by_area())
        if nested and self._is_total(self._sum() - parts):
            return self._without_parts(nested), doubts
        if self.total and not self._is_total(self._sum()):
            label, amount = self.total
            doubts.append(
                f"the figures of {self.given.name} add up to {money(self._sum())}, and its row {label} has "
                f"{money(amount)}. The figures are used. Look for a code that is missing from the file or the "
                "concordance, or that is a part of another; or list that row under skip."
            )
        if nested and not self._is_total(self._sum()):
            whole, inner = next(iter(nested.items()))
            doubts.append(
                f"{some_of(inner, 3)} is added to {whole}, which covers the same industries and more. If it is a part "
                f"of that, {about(parts)} of {self.given.name} counts twice: list it under skip, or give the file a "
                "row Total, which shows what is a part."
            )
        return self.linked, doubts

    def _sum(self) -> float:
        return float(self.cells["value"].sum() + self.hidden)

    def _is_total(self, amount: float) -> bool:
        """A total may leave out households, and holds what is already reported as left out."""
        if self.total is None:
            return False
        own = [code for code, sectors in self.covered.items() if sectors <= set(self.households)]
        of_households = self.cells["value"][self.cells["code"].isin(own)].sum()
        sums = (amount + lost - less for lost in (0, self.lost) for less in (0, of_households))
        return any(abs(found - self.total[1]) <= _ROUNDING * abs(self.total[1]) for found in sums)

    def _whole(self, sizes: pd.Series, rest: float) -> str | None:
        """Of the lines that are not used, the one that stands for all the others."""
        left_out = {label for code, area, _ in self.linked.left_out for label in (code, area)}
        sizes = sizes.dropna().drop(list(left_out), errors="ignore")
        wholes = [label for label, size in sizes.items() if is_called_total(label) or size >= _NEARLY_ALL * rest > 0]
        return max(wholes, key=sizes.__getitem__, default=None)

    def _grand_total(self) -> tuple[str, float] | None:
        rows = self.published.drop(list(self.covered), errors="ignore")
        sums = rows[self.areas].sum(axis=1, skipna=False)
        if self.nation:
            sums = sums.fillna(rows[self.nation])
        label = self._whole(sums, self._sum())
        return None if label is None else (label, float(sums[label]))

    def _nested(self) -> dict[str, list[str]]:
        """The codes that cover some of another's industries and no more, under the narrowest such code."""
        nested: dict[str, list[str]] = {}
        covered, sizes = self.covered, self.cells.groupby("code")["value"].sum().to_dict()
        broad = sorted((code for code in covered if len(covered[code]) > 1), key=lambda code: len(covered[code]))
        for code, sectors in covered.items():
            larger = (own for own in broad if sectors < covered[own] and sizes.get(own, 0) > sizes.get(code, 0) > 0)
            if whole := next(larger, None):
                nested.setdefault(whole, []).append(code)
        return nested

    def _without_parts(self, nested: dict[str, list[str]]) -> Linked:
        values = {(code, area): value for code, area, value in self.linked.values}
        rests = [
            (code, area, value - sum(values.get((part, area), 0) for part in nested.get(code, ())))
            for (code, area), value in values.items()
        ]
        inner = {whole: set().union(*(self.covered[part] for part in parts)) for whole, parts in nested.items()}
        taken = {(whole, own) for whole, sectors in inner.items() if sectors < self.covered[whole] for own in sectors}
        notes = [f"{self.given.name}: took {some_of(parts)} out of {whole}." for whole, parts in nested.items()]
        sectors = [link for link in self.linked.sectors if link not in taken]
        return replace(self.linked, values=rests, sectors=sectors, notes=[*self.linked.notes, *notes])

    def _doubts_by_area(self) -> Iterator[str]:
        """A code with a blank cell has taken what its national figure leaves."""
        if self.nation is None:
            return
        gapped = {gap[0] for gap in self.linked.gaps if gap[3]}
        rows = self.published.loc[
            [code for code in self.covered if code in self.published.index and code not in gapped]
        ]
        outside = list({area for _, area, _ in self.linked.left_out} - set(self.areas))
        sums, national = rows[[*self.areas, *outside]].sum(axis=1), rows[self.nation]
        gaps = (sums - national).abs()
        if len(wrong := gaps[gaps > _ROUNDING * national.abs()]) and wrong.sum() > _ROUNDING * national.abs().sum():
            code = wrong.idxmax()
            more = f" ({len(wrong) - 1} more like it, {about(wrong.sum())} in all)" * (len(wrong) > 1)
            yield (
                f"the regions' figures of {self.given.name} add up to {money(sums[code])} for {code}, and "
                f"{self.nation} has {money(national[code])}{more}. The regions' are used."
            )
