"""Results over years, packed as dense arrays. As JSON numbers they would be twice as large, and slow to write."""

import math
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from termwh.engine.database import Connection, listed, literal


@dataclass(frozen=True)
class PathGrid:
    """The numbers of one result in sim.yearly_`table`: by measure, by each axis, and by year."""

    table: str
    condition: str
    measures: Sequence[str]
    axes: Mapping[str, Sequence[object]]  # the labels of a column, or the tuples of several in brackets
    years: range

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.measures), *map(len, self.axes.values()), len(self.years))

    @property
    def size(self) -> int:
        return math.prod(self.shape)


def packed_paths(connection: Connection, grid: PathGrid, variables: Sequence[str]) -> dict[str, str]:
    """Each variable's grid as 32-bit floats in base 64. A cell without a result is NaN."""
    if not variables:
        return {}
    axes = {"variable": variables, **grid.axes}
    joins = " ".join(
        f"join (values {_numbered(labels)}) as axis_{axis} (place, label) on {key} = axis_{axis}.label"
        for axis, (key, labels) in enumerate(axes.items())
    )
    places = [*(f"axis_{axis}.place" for axis in range(len(axes))), f"year - {grid.years[0]}"]
    measures = [f"coalesce({measure}, 'nan')" for measure in grid.measures]
    selected = ", ".join(f"{text} as column_{index}" for index, text in enumerate(places + measures))
    query = f"""
        select {selected} from sim.yearly_{grid.table} {joins}
        where {grid.condition} and variable in {listed(variables)}
    """
    variable, *columns = connection.execute(query).fetchnumpy().values()
    values = np.full((len(variables), *grid.shape), np.nan, "<f4")
    for measure, numbers in enumerate(columns[len(axes) :]):
        values[(variable, measure, *columns[: len(axes)])] = numbers
    return {name: b64encode(part.tobytes()).decode() for name, part in zip(variables, values, strict=True)}


def _numbered(labels: Sequence[object]) -> str:
    texts = (listed(label) if isinstance(label, tuple) else literal(label) for label in labels)
    return ", ".join(f"({place}, {text})" for place, text in enumerate(texts))
