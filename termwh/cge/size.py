"""What the size of a database means for its solve."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod

from termwh.cge.method import DEFAULT, Method

LOGS_FROM_CELLS = 1_000_000  # below this, restoring the balance costs more than it saves


def follows_logs(shapes: Mapping[str, tuple[int, ...]], method: Method) -> bool:
    """Whether the path's state is `FlowLogs`."""
    return method.name == DEFAULT and sum(map(prod, shapes.values())) >= LOGS_FROM_CELLS


@dataclass(frozen=True)
class ModelSize:
    """Of TRADE and the other large arrays, by their names."""

    shapes: Mapping[str, tuple[int, ...]]
    stored: Mapping[str, int]  # the cells that are not left out as empty
    factored: frozenset[str]

    def bytes_of_command(self, method: Method) -> int:
        return self._bytes_of_data() + self._bytes_of_solve(method)

    def solves_within(self, memory: int, method: Method) -> int:
        return max(0, memory - self._bytes_of_data()) // self._bytes_of_solve(method)

    def _bytes_of_data(self) -> int:
        return 0

    def _bytes_of_solve(self, method: Method) -> int:
        return 1000
