"""What the size of a database means for its solve."""

from collections.abc import Mapping
from math import prod

from termwh.cge.method import DEFAULT, Method

LOGS_FROM_CELLS = 1_000_000  # below this, restoring the balance costs more than it saves


def follows_logs(shapes: Mapping[str, tuple[int, ...]], method: Method) -> bool:
    """Whether the path's state is `FlowLogs`."""
    return method.name == DEFAULT and sum(map(prod, shapes.values())) >= LOGS_FROM_CELLS
