"""The files of `termwh score`: observed flows, and the regions and commodities that go with them."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from termwh.errors import InputError, some_of
from termwh.inputs.labels import LabelSet, fold
from termwh.kernels.distances import complete_distances, great_circle
from termwh.schema.inputs import HEADINGS, KINDS
from termwh.tables import Table, TableFile, read_records, read_table

log = logging.getLogger(__name__)

DISTANCE_FACTORS = {"goods": 1.0, "services": 2.0}
_ALIASES = {
    **HEADINGS,
    "sector": (*HEADINGS["sector"], "commodity", *HEADINGS["commodity"]),
    "region": (*HEADINGS["region"], "code", "label"),
}
_LISTED = {"commodity": ("sector", "code", "label", *HEADINGS["commodity"])}


@dataclass(frozen=True)
class ObservedTrade:
    """Complete commodity × origin × destination flows of one kind, with the distances that go with them."""

    kind: str
    commodities: list[str]
    flows: np.ndarray
    distance: np.ndarray

    @property
    def distance_factor(self) -> float:
        return DISTANCE_FACTORS[self.kind]


def read_flows(path: Path, regions: LabelSet, sectors: LabelSet | None = None) -> dict[str, np.ndarray]:
    """Each sector's matrix, with NaN for the cells that the file lacks. Without `sectors`, any label will do."""
    keys = ("sector", "origin", "destination")
    table = _read(read_table, path, keys, optional=() if sectors else ("sector",))
    frame = table.frame
    if not (frame["value"] > 0).any():
        raise InputError(f"{path.name}: no flow is above zero. Give rows of commodity, origin, destination and value.")
    if (frame["sector"] != "").any():
        _refuse(table, (frame["sector"] == "").to_numpy(), "the commodity is blank; fill it in")
    sectors = sectors or LabelSet("sector", frame["sector"].unique(), path.name)
    cells = _cells(table, path, dict(zip(keys, (sectors, regions, regions), strict=True)))
    matrices = {}
    for position in np.unique(cells[0]):
        matrix, own = np.full((len(regions.labels),) * 2, np.nan), cells[0] == position
        matrix[cells[1][own], cells[2][own]] = frame["value"].to_numpy()[own]
        matrices[sectors.labels[position]] = matrix
    return matrices


def read_groups(path: Path, commodities: LabelSet) -> dict[str, list[str]]:
    """The commodities of each group, in the warehouse's spelling."""
    table = _read(read_records, path, ("commodity", "sector"), aliases=HEADINGS, by_position=True)
    if fault := commodities.mismatch(path.name, _label_set("commodity", table, path).labels):
        raise InputError(fault)
    sectors = LabelSet("sector", table.frame["sector"], path.name)
    groups: dict[str, list[str]] = {}
    for commodity, sector in zip(table.frame["commodity"], table.frame["sector"], strict=True):
        groups.setdefault(sectors.match(sector) or sector, []).append(commodities.match(commodity) or commodity)
    return groups


def read_observed_trade(
    flows: Path, regions: Path | None, distances: Path | None = None, commodities: Path | None = None
) -> list[ObservedTrade]:
    """The goods and the services of a complete survey, in which a cell that is not listed is 0."""
    labels, distance = _read_map(regions, distances)
    matrices = {name: np.nan_to_num(cells) for name, cells in read_flows(flows, labels).items() if np.nansum(cells) > 0}
    kinds = _read_kinds(commodities, list(matrices), flows) if commodities else dict.fromkeys(matrices, "goods")
    if not any(matrix.trace() for matrix in matrices.values()):
        raise InputError(
            f"{flows.name}: there is no flow from a region to itself, so the totals are not supply and demand. "
            "Add those flows, or score a warehouse against this file with --db."
        )
    members = {kind: [name for name in matrices if kinds[name] == kind] for kind in DISTANCE_FACTORS}
    return [
        ObservedTrade(kind, names, np.array([matrices[name] for name in names]), distance)
        for kind, names in members.items()
        if names
    ]


def _read_map(regions: Path | None, distances: Path | None) -> tuple[LabelSet, np.ndarray]:
    """The regions and their distances. A region's own distance is 2/3 of its radius as a disc, if its area is given."""
    listed = labels = None
    if regions:
        numbers = ("latitude", "longitude", "area_km2")
        optional = numbers if distances else numbers[2:]
        listed = _read(read_records, regions, ("region", *numbers), optional=optional, numeric=numbers)
        labels = _label_set("region", listed, regions)
    if distances:
        table = _read(read_table, distances, ("origin", "destination"))
        ends = [*table.frame["origin"].unique(), *table.frame["destination"].unique()]
        labels = labels or LabelSet("region", ends, distances.name)
        recorded = np.zeros((len(labels.labels),) * 2)
        recorded[_cells(table, distances, {"origin": labels, "destination": labels})] = table.frame["value"]
    elif listed:
        latitude, longitude, area = (listed.frame[name].to_numpy() for name in numbers)
        remedy = "give decimal degrees: latitude within 90 of zero, and longitude within 360"
        _refuse(listed, (np.abs(latitude) > 90) | (np.abs(longitude) > 360), remedy)
        _refuse(listed, area < 0, "the area is negative; give square kilometres, or leave it blank")
        recorded = great_circle(latitude, longitude)
        np.fill_diagonal(recorded, 2 / 3 * np.sqrt(area / np.pi))
    if labels is None or not labels.labels:
        raise InputError(f"{regions or distances}: no region is listed. Give one on each row.")
    distance = complete_distances(recorded).distance
    if cut_off := [label for label, far in zip(labels.labels, distance[0], strict=True) if np.isinf(far)]:
        raise InputError(f"{distances}: no path leads from {labels.labels[0]} to {some_of(cut_off)}. Add a distance.")
    return labels, distance


def _read_kinds(path: Path, wanted: Sequence[str], flows: Path) -> dict[str, str]:
    table = _read(read_records, path, ("commodity", "kind"), aliases=_LISTED)
    known = _label_set("commodity", table, path)
    if fault := known.mismatch(flows.name, wanted):
        raise InputError(fault)
    given = map(fold, table.frame["kind"])
    kinds = ["services" if kind in KINDS[1:] else kind.removesuffix("s") + "s" for kind in given]
    _refuse(table, ~np.isin(kinds, list(DISTANCE_FACTORS)), 'the kind is unknown; give "goods" or "services"')
    by_label = dict(zip(map(fold, known.labels), kinds, strict=True))
    return {name: by_label[fold(name)] for name in wanted}


def _label_set(key: str, table: Table, path: Path) -> LabelSet:
    labels = LabelSet(key, table.frame[key], path.name)
    if labels.repeats:
        raise InputError(labels.repeat_fault())
    return labels


def _cells(table: Table, path: Path, sets: dict[str, LabelSet]) -> tuple[np.ndarray, ...]:
    """The position of each row's label in each set, once the rows are known to be distinct and not negative."""
    _refuse(table, table.frame["value"].to_numpy() < 0, "the value is negative; give zero or more")
    coded = {key: table.frame[key].factorize() for key in sets}
    if faults := [fault for key, known in sets.items() if (fault := known.mismatch(path.name, list(coded[key][1])))]:
        raise InputError(*dict.fromkeys(faults))
    cells = []
    for key, (codes, given) in coded.items():
        positions = {fold(label): position for position, label in enumerate(sets[key].labels)}
        cells.append(np.array([positions[fold(label)] for label in given], dtype=int)[codes])
    repeated = np.ones(len(table.frame), dtype=bool)
    repeated[np.unique(np.array(cells), axis=1, return_index=True)[1]] = False
    _refuse(table, repeated, "this repeats an earlier cell in another spelling; remove one")
    return tuple(cells)


def _refuse(table: Table, bad: np.ndarray, message: str) -> None:
    if bad.any():
        more = f" ({bad.sum() - 1} more like it)" if bad.sum() > 1 else ""
        raise InputError(f"{table.where(int(table.frame['cell'].to_numpy()[bad][0]))}: {message}{more}.")


def _read(reader: Callable[..., Table], path: Path, columns: Sequence[str], **options: object) -> Table:
    try:
        table = reader(TableFile(path), columns, **{"aliases": _ALIASES, **options})
    except InputError as error:
        raise InputError(f"{error}\n`termwh score` takes no options for reading a file, so change the file.") from None
    for note in table.notes:
        log.info(note)
    return table
