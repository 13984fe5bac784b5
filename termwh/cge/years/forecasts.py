"""Forecasts in a baseline. Each fixes a result that the model would find, and frees an instrument that steers it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from termwh.cge import statements as st
from termwh.cge.closure import Closure
from termwh.cge.database import Array
from termwh.cge.selection import Selection, Selector
from termwh.cge.sets import Sets
from termwh.cge.shock_values import values_of
from termwh.cge.shocks import ShockValues
from termwh.errors import InputError

GDP, EMPLOYMENT, POPULATION = "RealGDP", "AggEmploy", "Population"
MET = 1e-3  # percentage points
_OF_REGIONS = {GDP: "xgdpexp", EMPLOYMENT: "xlab_io"}
# The instruments of the nation and of a region, and the rules that must bind for each to act.
_INSTRUMENTS = {GDP: ("blabnat", "blab_i"), EMPLOYMENT: ("delfwage_o", "flabsup_o")}
_ACTS_THROUGH = {"delfwage_o": "delfwage", "flabsup_o": "flabsupA"}


def macros_of(selection: Selection, sets: Sets) -> list[tuple[str, int]] | None:
    """The macro result and the place of each component, where the nation follows the regions. None for others."""
    name, nation, macros = selection.variable.name, len(sets.labels["d"]), sets.labels["k"]
    if name == "NatMacro":
        return [(macros[cell], nation) for cell in selection.cells]
    if name == "MainMacro":
        return [(macros[cell // (nation + 1)], int(cell % (nation + 1))) for cell in selection.cells]
    macro = next((macro for macro, regional in _OF_REGIONS.items() if regional == name), None)
    return [(macro, int(cell)) for cell in selection.cells] if macro else None


def is_forecast(selection: Selection, sets: Sets) -> bool:
    macros = macros_of(selection, sets)
    return bool(macros) and all(macro in (GDP, EMPLOYMENT, POPULATION) for macro, _ in macros or ())


@dataclass
class Forecasts:
    """Growth in one year, by macro result: each region's and then the nation's, with NaN where there is none."""

    growth: dict[str, Array] = field(default_factory=dict)
    where: dict[str, str] = field(default_factory=dict)

    def take(self, shock: st.Shock, selector: Selector, closure: Closure) -> bool:
        """Take a shock to GDP, employment or population that the closure leaves free."""
        selection, sets = selector.select(shock.reference, shock.where), selector.sets
        is_percent = shock.measure in ("shock", "percent_change")
        if not (is_percent and is_forecast(selection, sets)) or closure.status(selection).any():
            return False
        values = values_of(shock, selection, np.ones(selection.cells.size, bool), selector)
        for (macro, place), value in zip(macros_of(selection, sets) or (), values, strict=True):
            growth = self.growth.setdefault(macro, np.full(len(sets.labels["q"]), np.nan))
            what = f"{macro} of {sets.labels['q'][place]}"
            if not (np.isnan(growth[place]) or shock.layer):
                raise InputError(f"{shock.where}: {what} is forecast twice; see {self.where[macro]}. Keep one.")
            growth[place] = value + (np.nan_to_num(growth[place]) if shock.layer == "a" else 0)
            if not -100 < growth[place] < 100:
                raise InputError(f"{shock.where}: {what} cannot change by {value:g}% in a year. Give its growth.")
            self.where[macro] = shock.where
        return True

    def trends(self, sets: Sets, usual: ShockValues) -> ShockValues:
        """Households follow a forecast of population, and the trend of employment follows one of employment."""
        data, trends = sets.database, {}
        if (growth := self.growth.get(POPULATION)) is not None:
            regional, free = np.nan_to_num(growth[:-1]), np.isnan(growth[:-1])
            rest = usual.get("nhou", np.zeros(free.size))
            if not np.isnan(growth[-1]) and data.population[free].sum() > 0:
                rest = (growth[-1] * data.population.sum() - regional @ data.population) / data.population[free].sum()
                if rest <= -100:
                    raise InputError(f"{self.where[POPULATION]}: the regions gain more people than the nation has.")
            trends["nhou"] = np.where(free, rest, regional)
        if (growth := self.growth.get(EMPLOYMENT)) is not None:
            mean = np.average(growth[:-1], weights=data.labour.sum(axis=(0, 1)))
            if not np.isnan(national := growth[-1] if np.isnan(mean) else mean):
                trends["emptrend"] = np.full(len(data.occupations), national)
        return trends

    def impose(self, closure: Closure, shocks: ShockValues) -> Iterator[str]:
        """Fix and shock the forecasts in place, free their instruments, and say so."""
        sets = closure.sets
        for macro, (national, regional) in _INSTRUMENTS.items():
            if (growth := self.growth.get(macro)) is None:
                continue
            given = ~np.isnan(growth[:-1])
            steered = given.copy()
            if given.any():
                _fix(closure, shocks, _OF_REGIONS[macro], given, np.nan_to_num(growth[:-1]))
            if given.all():  # they settle the nation's too
                if macro == EMPLOYMENT:  # where one region's shift is the national one
                    steered[sets.database.labour.sum(axis=(0, 1)).argmax()] = False
                    yield self._free(closure, shocks, macro, national, np.array(True))
            elif not np.isnan(growth[-1]):
                row = np.array(sets.labels["k"]) == macro
                _fix(closure, shocks, "NatMacro", row, row * growth[-1])
                yield self._free(closure, shocks, macro, national, np.array(True))
            if steered.any():
                yield self._free(closure, shocks, macro, regional, steered)

    def misses(self, sets: Sets, macros: Array) -> Iterator[str]:
        """`macros` is the year's result for MainMacro."""
        for macro, growth in self.growth.items():
            result = macros[sets.labels["k"].index(macro)]
            for place in np.flatnonzero(np.abs(result - growth) > MET)[:1]:
                is_implied = place == growth.size - 1 and not np.isnan(growth[:-1]).any()
                cause = "every region has a forecast, and these add up to that" if is_implied else "of another shock"
                yield (
                    f"{macro} of {sets.labels['q'][place]} grows {result[place]:.4f}%, and not the {growth[place]:g}% "
                    f"that is forecast, because {cause}."
                    + " Leave one region out, and it takes up the difference."
                    * bool(is_implied)
                )

    def _free(self, closure: Closure, shocks: ShockValues, macro: str, instrument: str, cells: np.ndarray) -> str:
        rule = _ACTS_THROUGH.get(instrument)
        if not closure.mask(instrument)[cells].all() or (rule and not closure.fixed(rule)):
            raise InputError(
                f"{self.where[macro]}: a forecast of {macro} is met through {instrument}, which this closure leaves "
                "no part to play. Swap the forecast variable for an instrument of your own."
            )
        closure.exogenous[instrument] = np.asarray(closure.mask(instrument) & ~cells)
        was_shocked = instrument in shocks and shocks[instrument][cells].any()
        if instrument in shocks:
            shocks[instrument] = np.where(cells, 0.0, shocks[instrument])
        return f"{instrument} is freed to meet the forecast of {macro}" + (
            ", so its own shock is passed over." if was_shocked else "."
        )


def _fix(closure: Closure, shocks: ShockValues, name: str, cells: np.ndarray, values: Array) -> None:
    closure.exogenous[name] = closure.mask(name) | cells
    shocks[name] = np.where(cells, values, shocks.get(name, 0.0))
