"""How a path's state holds the results and the database: as levels, or as logarithms."""

from collections.abc import Iterable
from math import prod

import numpy as np
from numpy.typing import NDArray

from termwh.cge.algebra import CELLS, ZERO, Array, Change, Flow, ratio
from termwh.cge.coefficients import Coefficients
from termwh.cge.cores import for_each, pieces
from termwh.cge.database import Database
from termwh.cge.equations.updates import REVENUES, TAX_TERMS, change_of, growth_terms, taxes_after
from termwh.cge.variables import Values
from termwh.schema.arrays import ARRAYS

ONE_SIGNED = [array.name for array in ARRAYS if array.keeps_sign]


class Packing:
    """Named arrays laid end to end in a vector."""

    def __init__(self, shapes: dict[str, tuple[int, ...]], start: int) -> None:
        self._places = {}
        self.start = self.stop = start
        for name, shape in shapes.items():
            self._places[name] = slice(self.stop, self.stop + prod(shape)), shape
            self.stop += prod(shape)

    def span(self, name: str) -> slice:
        return self._places[name][0]

    def views(self, vector: NDArray) -> dict[str, NDArray]:
        return {name: vector[span].reshape(shape) for name, (span, shape) in self._places.items()}


class ResultState:
    """Each result so far, as a ratio to its start. An ordinary change of x is kept as 1 + x/100.

    With `in_logs`, the results by industry or good and region are kept as logarithms, since a large shock drives
    those furthest. The others stay levels, so that their contributions add up to them exactly.

    A percentage change with a `unit` is of something that can pass through zero, where its rate is infinite. Unless it
    is `compounded`, it is summed as an ordinary change, and put in its opening unit.
    """

    def __init__(self, k: Coefficients, names: Iterable[str], compounded: set[str], *, in_logs: bool) -> None:
        variables = {name: k.sets.variables[name] for name in names}
        self.packing = Packing({name: k.sets.shape(own.indices) for name, own in variables.items()}, 0)
        self.has_flow, self._judged, self._is_log = (np.zeros(self.packing.stop, bool) for _ in range(3))
        self._scaled: set[str] = set()  # those whose rate is of their level
        self._opening_units: dict[str, Array] = {}
        has_flow, judged, is_log = map(self.packing.views, (self.has_flow, self._judged, self._is_log))
        for name, own in variables.items():
            has_flow[name][...] = getattr(k, own.flow).total(own.indices) != 0 if own.flow else True
            # Larger and extra variables are optional, and asking for one must not change the others.
            judged[name][...] = has_flow[name] & (len(own.indices) <= 2 and not own.extra)
            if in_logs and not own.ordinary and len(own.indices) > 1 and not set(own.indices).isdisjoint("ci"):
                is_log[name][...] = True
            elif not own.ordinary and own.unit and name not in compounded:
                self._opening_units[name] = own.unit(k) * has_flow[name]
            elif not own.ordinary:
                self._scaled.add(name)

    def write_start(self, state: Array) -> None:
        state[: self.packing.stop] = ~self._is_log

    def levels(self, state: Array) -> Array:
        own = state[: self.packing.stop]
        return np.exp(own, where=self._is_log, out=own.copy())

    def write_slope(self, v: Values, k: Coefficients, views: dict[str, Array]) -> None:
        for name, view in views.items():
            if (rate := getattr(v, name)) is ZERO:
                view[...] = 0.0
            elif name in self._opening_units:
                view[...] = v.weighed(name) * self._opening_units[name]
            else:
                np.multiply(rate, k.levels[name] if name in self._scaled else 1.0, out=view)

    def error(self, difference: Array, state: Array) -> float:
        """The largest error of a result, in percentage points, or in percent of a level that has grown."""
        levels = np.abs(self.levels(state))
        errors = np.abs(difference[: levels.size]) * np.where(self._is_log, levels, 1) / np.maximum(levels, 1)
        return 100 * float(errors[self._judged].max())


class FlowLevels:
    """Every stored cell. Each balance condition is linear in these, and so survives any method of integration.

    GEMPACK's methods are defined on this state.
    """

    def __init__(self, database: Database, start: int) -> None:
        self._database = database
        self.opening = {name: database.flow(name).explicit() for name in database.updated_names()}
        self.packing = Packing({name: flow.values.shape for name, flow in self.opening.items()}, start)

    def write_start(self, state: Array) -> None:
        for name, view in self.packing.views(state).items():
            view[...] = self.opening[name].values

    def database_at(self, state: Array) -> Database:
        views = self.packing.views(state)
        return self._database.changed(**{name: flow.with_values(views[name]) for name, flow in self.opening.items()})

    def write_slope(self, v: Values, k: Coefficients, out: Array) -> None:
        for name, view in self.packing.views(out).items():
            view[...] = 0.0 if (change := change_of(name, v, k)) is ZERO else change

    def error(self, weights: Array, slopes: Array, state: Array) -> float:
        """The largest relative error of the flows that show the errors of the large variables."""
        spans = map(self.packing.span, ("use", "trade"))
        return float(max(np.abs(ratio(weights @ slopes[:, span], state[span])).max() for span in spans))


class FlowLogs:
    """The sum of each term of each array's growth so far, over that term's own indices.

    This state is small, keeps a factored flow factored, and follows a large shock in fewer steps, since a CES demand
    is nearly linear in it. But the balance drifts by the error of integration, which `balance.py` then removes.
    `v` shows which terms move at all.
    """

    def __init__(self, v: Values, k: Coefficients, start: int) -> None:
        self._database, self._costs = k.data, k.costs.values
        self._slots: dict[str, dict[str, str]] = {}  # for each array and term. Arrays may share one.
        terms: dict[str, Change] = {}
        for name in self._database.updated_names():
            self._slots[name] = {}
            for key, term in self._terms(name, v, k).items():
                if term is not ZERO:
                    slot = next((slot for slot, known in terms.items() if known is term), f"{name} {key}")
                    terms[slot], self._slots[name][key] = term, slot
        self.packing = Packing({slot: term.shape for slot, term in terms.items()}, start)
        self._judged = np.zeros(self.packing.stop, bool)
        masks = self.packing.views(self._judged)
        for name in self._slots.keys() & ONE_SIGNED:
            flow = self._database.flow(name)
            for key, slot in self._slots[name].items():
                masks[slot] |= (flow.values if key == CELLS else flow.total(key)) != 0

    def write_start(self, state: Array) -> None:
        state[self.packing.start :] = 0.0

    def database_at(self, state: Array) -> Database:
        factors = np.empty_like(state)
        for_each(lambda span: np.exp(state[span], out=factors[span]), self._pieces())
        logs, by_slot = self.packing.views(state), self.packing.views(factors)

        def of(name: str, views: dict[str, Array]) -> dict[str, Array]:
            return {key: views[slot] for key, slot in self._slots[name].items()}

        def grown(name: str) -> Flow:
            return self._database.flow(name).scaled(of(name, by_slot))

        names = [name for name in self._slots if name not in REVENUES]
        flows = dict(zip(names, for_each(grown, names), strict=True))
        taxes = taxes_after(self._database, self._costs, of("use", by_slot), {n: of(n, logs) for n in REVENUES})
        return self._database.changed(**flows, **taxes)

    def write_slope(self, v: Values, k: Coefficients, out: Array) -> None:
        views = self.packing.views(out)
        for name, slots in self._slots.items():
            terms = self._terms(name, v, k)
            for key, slot in slots.items():
                if slot in views:
                    views.pop(slot)[...] = 0.0 if terms[key] is ZERO else terms[key]

    def error(self, weights: Array, slopes: Array, state: Array) -> float:
        """The largest relative error of a factor of any flow."""

        def largest(span: slice) -> float:
            return np.abs(weights @ slopes[:, span]).max(where=self._judged[span], initial=0.0)

        return float(np.max(for_each(largest, self._pieces())))

    def _pieces(self) -> list[slice]:
        start, size = self.packing.start, self.packing.stop - self.packing.start
        return [slice(start + span.start, start + span.stop) for span in pieces(size, size)]

    @staticmethod
    def _terms(name: str, v: Values, k: Coefficients) -> dict[str, Change]:
        return dict(TAX_TERMS[name](v, k) if name in REVENUES else growth_terms(name, v, k))
