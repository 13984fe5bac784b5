"""What the size of a database means for its solve."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import prod

from termwh.cge import statements as st
from termwh.cge.experiment import Experiment
from termwh.cge.method import DEFAULT, Method

LOGS_FROM_CELLS = 1_000_000  # below this, restoring the balance costs more than it saves

# These are fitted to whole commands; `python -m benchmarks.solver` prints each estimate beside the measured peak.
_BYTES_OF_LIBRARIES = 290_000_000
_BYTES_AT_A_POINT = {"trade": 95, "use": 100, "make": 40, "investment": 40}  # for a stored cell
_BYTES_OF_A_MARKET = 14_000  # one good or industry in one region: its results, and the vectors of GMRES
_RESULTS_OF_A_MARKET = 60
_COPIES_OF_STATE = {DEFAULT: 7, "one step": 4, "one run": 6, "several runs": 9}
_COPIES_FOR_A_SHOCK = {  # to a variable that has every cell of a large array
    "atradmar": ("trade_margins", 1),
    "asuppmar": ("margin_supply", 1),
    **dict.fromkeys(("atrad", "srctwist"), ("trade", 4)),
    "tuser": ("use", 4),
    "bint_s": ("make", 4),
}
_BYTES_OF_A_TINY_MODEL = 30_000_000
_MARGINS = ("trade_margins", "margin_supply")


def follows_logs(shapes: Mapping[str, tuple[int, ...]], method: Method) -> bool:
    """Whether the path's state is `FlowLogs`."""
    return method.name == DEFAULT and sum(map(prod, shapes.values())) >= LOGS_FROM_CELLS


@dataclass(frozen=True)
class Demands:
    """What an experiment asks that takes memory."""

    method: Method = field(default_factory=Method)
    subtotals: int = 0
    named: frozenset[str] = frozenset()  # the variables that it shocks or swaps, in lower case

    @classmethod
    def of(cls, experiment: Experiment | None) -> "Demands":
        if experiment is None:
            return cls()
        moving = [own for own in experiment.statements if isinstance(own, st.Shock | st.Swap)]
        named = frozenset(reference.name.casefold() for own in moving for reference in st.references_of(own))
        return cls(experiment.method, sum(isinstance(own, st.Subtotal) for own in experiment.statements), named)


@dataclass(frozen=True)
class ModelSize:
    """Of TRADE and the other large arrays, by their names."""

    shapes: Mapping[str, tuple[int, ...]]
    stored: Mapping[str, int]  # the cells that are not left out as empty
    factored: frozenset[str]

    def bytes_of_command(self, demands: Demands) -> int:
        """The peak memory of a command that solves one simulation."""
        return _BYTES_OF_LIBRARIES + self._bytes_of_data() + self._bytes_of_solve(demands)

    def solves_within(self, memory: int, demands: Demands) -> int:
        """How many fit side by side. A limit too low for the libraries themselves does not stop a tiny model."""
        room = max(memory - _BYTES_OF_LIBRARIES, min(memory // 2, _BYTES_OF_A_TINY_MODEL)) - self._bytes_of_data()
        return max(0, room) // self._bytes_of_solve(demands)

    def _listed_margins(self) -> int:
        return sum(self.stored[name] for name in _MARGINS if name not in self.factored)

    def _bytes_of_data(self) -> int:
        others = sum(cells for name, cells in self.stored.items() if name not in _MARGINS)
        return 8 * (others + self.stored["trade"] + self._listed_margins())

    def _bytes_of_solve(self, demands: Demands) -> int:
        stored, (goods, industries, regions), method = self.stored, self.shapes["make"], demands.method
        at_a_point = sum(size * stored[name] for name, size in _BYTES_AT_A_POINT.items())
        shocked = [_COPIES_FOR_A_SHOCK[name] for name in demands.named & _COPIES_FOR_A_SHOCK.keys()]
        at_a_point += sum(8 * copies * prod(self.shapes[array]) for array, copies in shocked)
        by_industry = (_BYTES_OF_A_MARKET + 4 * goods) * max(goods, industries) * regions
        if follows_logs(self.shapes, method):
            copies, state = _COPIES_OF_STATE[DEFAULT], stored["trade"] + stored["use"]
            state += sum(prod(self.shapes[array]) for array, _ in shocked if array in _MARGINS)
            at_a_point += 3 * 8 * self._listed_margins()
        else:
            runs = "one step" if method.solves == 1 else "one run" if len(method.steps) == 1 else "several runs"
            copies, state = _COPIES_OF_STATE[DEFAULT if method.name == DEFAULT else runs], sum(stored.values())
        state += demands.subtotals * _RESULTS_OF_A_MARKET * industries * regions
        while_loading = 8 * sum(prod(self.shapes[name]) for name in ("use", "tax", "make", "investment"))
        return max(at_a_point + by_industry + 8 * copies * state, while_loading)
