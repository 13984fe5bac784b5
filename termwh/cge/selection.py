"""Match the names in statements to the model's variables and the database's labels."""

from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import NDArray

from termwh.cge import statements as st
from termwh.cge.database import Elements
from termwh.cge.experiment import Experiment
from termwh.cge.named_sets import NamedSets
from termwh.cge.names import PUBLIC, require_known
from termwh.cge.sets import NAMES, Sets
from termwh.cge.text_data import read_array
from termwh.cge.variables import Variable
from termwh.errors import InputError, some_of, suggest
from termwh.har import read_har
from termwh.tables.text import read_bytes

_HAR_START = b"\x04\0\0\0"


@dataclass(frozen=True)
class Selection:
    """Components of a variable, in GEMPACK's order: the first index runs fastest."""

    variable: Variable
    cells: NDArray[np.intp]  # positions in the flattened variable
    axes: tuple[NDArray[np.intp], ...] | None  # the positions along each index, unless components were numbered


class Selector:
    """Knows the model's sets, and those that the experiment defines."""

    def __init__(self, sets: Sets, experiment: Experiment) -> None:
        self.sets, self._experiment = sets, experiment
        # A reference to self would make a cycle, which keeps the database in memory until the collector runs.
        self._names = NamedSets(sets, lambda source, where: _read(experiment, source, where, 1_000_000)[0])
        self.notes = self._names.notes
        for statement in experiment.statements:
            if isinstance(statement, st.NewSet):
                self._names.define(statement)
            elif isinstance(statement, st.Subset):
                self._names.check_subset(statement)

    def variable(self, name: str, where: str) -> Variable:
        edition = self.sets.edition
        if name.casefold() not in PUBLIC[edition]:
            require_known([(name, where)])
            raise InputError(
                f'{where}: "{name}" is a variable of {edition.other}, and not of {edition}. '
                "docs/editions.md compares the two."
            )
        return PUBLIC[edition][name.casefold()]

    def select(self, reference: st.Reference, where: str) -> Selection:
        variable = self.variable(reference.name, where)
        indices, shape = variable.indices, self.sets.shape(variable.indices)
        if reference.numbers:
            if not all(1 <= run.start < run.stop <= prod(shape) + 1 for run in reference.numbers):
                raise InputError(f"{where}: the components of {variable.name} are numbered from 1 to {prod(shape)}.")
            numbers = np.concatenate([np.arange(run.start - 1, run.stop - 1) for run in reference.numbers])
            if np.unique(numbers).size < numbers.size:
                raise InputError(f"{where}: a component of {variable.name} is listed twice. List each once.")
            return Selection(variable, np.arange(prod(shape)).reshape(shape).ravel(order="F")[numbers], None)
        if not reference.arguments:
            axes = tuple(np.arange(size) for size in shape)
        elif len(reference.arguments) == len(indices):
            axes = tuple(self._axis(*pair, where) for pair in zip(reference.arguments, indices, strict=True))
        else:
            form = f"{variable.name}({','.join(NAMES[index][0] for index in indices)})" if indices else variable.name
            other = PUBLIC[self.sets.edition.other].get(reference.name.casefold(), variable)
            there = f" That many are for {self.sets.edition.other}." * (len(other.indices) == len(reference.arguments))
            raise InputError(f"{where}: {reference} has the wrong number of indices. The variable is {form}.{there}")
        cells = np.ravel_multi_index(np.ix_(*axes), shape).ravel(order="F") if shape else np.zeros(1, np.intp)
        return Selection(variable, cells, axes)

    def locate(self, elements: Elements, index: str, where: str) -> NDArray[np.intp]:
        """The position of each element along an index."""
        positions = self._names.positions(index)
        if unknown := [element for element in elements if element.casefold() not in positions]:
            raise InputError(f"{where}: {self._names.lacking(unknown, index)}")
        found = np.array([positions[element.casefold()] for element in elements], dtype=np.intp)
        if len(set(found.tolist())) < found.size:
            raise InputError(f"{where}: an element of {NAMES[index][0]} is listed twice. List each once.")
        return found

    def read(self, source: st.HeaderReference, where: str, largest: int) -> tuple[np.ndarray, list[Elements | None]]:
        """An array of a HAR or text file, and its labels along each index. `largest` bounds a text file's numbers."""
        return _read(self._experiment, source, where, largest)

    def namesakes(self, reference: st.Reference, selection: Selection) -> list[str]:
        """Remarks on the elements that a user may take for one of their members."""
        remarks = []
        for argument, index, axis in zip(
            reference.arguments, selection.variable.indices, selection.axes or (), strict=False
        ):
            if axis.size < len(self.sets.labels[index]) or argument.quoted:
                groups = self._names.namesakes(index)
                remarks += [
                    f"{label} is an aggregate of {some_of(groups[label])}, and the shock goes to all of them. "
                    f"--master has {label} alone."
                    for label in (self.sets.labels[index][at] for at in axis)
                    if label in groups
                ]
        return remarks

    def _axis(self, argument: st.Argument, index: str, where: str) -> NDArray[np.intp]:
        text, positions = argument.text, self._names.positions(index)
        named = None if argument.quoted else self._names.named.get(text.upper())
        # Shells strip quotes, so a bare word may be an element, unless it is a set that fits here.
        fits = named and all(member.casefold() in positions for member in named.members)
        if argument.quoted or (text.casefold() in positions and not fits):
            return self.locate((text,), index, where)
        if not named:
            if self._names.merged_into(text, index):
                return self.locate((text,), index, where)
            hint = suggest(text[:80], [*self._names.named, *self.sets.labels[index]])
            raise InputError(f'{where}: "{text}" is neither a set nor an element of {NAMES[index][0]}{hint}.')
        return self.locate(named.members, index, f"{where}: the set {text} does not fit")


def _read(
    experiment: Experiment, source: st.HeaderReference, where: str, largest: int
) -> tuple[np.ndarray, list[Elements | None]]:
    path = experiment.find(source.file)
    try:
        if path.suffix.lower() not in (".har", ".upd") and not _is_binary(read_bytes(path, 64)):
            values = read_array(path, source.name, largest)
            return values, [None] * values.ndim
        headers = read_har(path)
        if source.name.upper() not in (names := {name.upper(): name for name in headers}):
            lack = f'has no header "{source.name}"' if source.name else 'needs header "NAME" after it'
            raise InputError(f"{path} {lack}. It has {some_of(headers)}.")
        header = headers[names[source.name.upper()]]
        values = np.asarray(header.values)
        labels = [har_set.labels for har_set in header.sets] or [None] * values.ndim
        return _sliced(values, labels, source) if source.element else (values, labels)
    except (OSError, ValueError) as error:
        raise InputError(f"{where}: {error}") from None


def _sliced(
    values: np.ndarray, labels: list[Elements | None], source: st.HeaderReference
) -> tuple[np.ndarray, list[Elements | None]]:
    elements = (labels[-1] if labels else None) or ()
    folded = [element.casefold() for element in elements]
    if source.element.casefold() not in folded:
        has = f"has {some_of(elements)}" if elements else "has no labels"
        raise InputError(f"there is no {source}. Its last set {has}.")
    return np.asarray(values[..., folded.index(source.element.casefold())]), labels[:-1]


def _is_binary(start: bytes) -> bool:
    """A HAR file begins with the length of its first record, in one of several forms."""
    return start.startswith((_HAR_START, _HAR_START[::-1], b"\xfd\x10"))
