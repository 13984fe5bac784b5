"""Read national.har, regsupp.har and distgone.har into pieces of the input tables."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from termwh.errors import InputError
from termwh.har import HarFile, Header, read_har
from termwh.inputs.dynamics import read_dynamics
from termwh.inputs.labels import LabelSet
from termwh.inputs.reading import Piece, Reading
from termwh.project.folder import find_entry
from termwh.schema.inputs import NATIONAL_TABLES, SET_OF_KEY, TABLES
from termwh.schema.sets import SOURCES


@dataclass(frozen=True)
class HeaderSpec:
    """A header, the keys along its dimensions, and the keys that are the same for all of its cells."""

    header: str
    table: str
    keys: tuple[str, ...]
    fixed: dict[str, str] = field(default_factory=dict)


def _flows() -> list[HeaderSpec]:
    columns = {
        "1": ("intermediate", ("commodity", "source", "industry")),
        "2": ("investment", ("commodity", "source", "industry")),
        "3": ("households", ("commodity", "source")),
        "4": ("exports", ("commodity",)),
        "5": ("government", ("commodity", "source")),
        "6": ("stocks", ("commodity", "source")),
    }
    return [
        HeaderSpec(digit + suffix, table, keys + extra, {"demand": demand, "source": "dom", "industry": ""})
        for digit, (demand, keys) in columns.items()
        for suffix, table, extra in (("BAS", "basic", ()), ("TAX", "taxes", ()), ("MAR", "margins", ("margin",)))
    ]


def _each(table: str, keys: tuple[str, ...], column: str, words: dict[str, str]) -> list[HeaderSpec]:
    return [HeaderSpec(header, table, keys, {column: word}) for header, word in words.items()]


# fmt: off
NATIONAL = [
    *_flows(),
    HeaderSpec("1LAB", "labour", ("industry", "occupation")),
    *_each("factors", ("industry",), "factor",
           {"1CAP": "capital", "1LND": "land", "1PTX": "production_tax", "1OCT": "other_costs"}),
    HeaderSpec("MAKE", "make", ("commodity", "industry")),
    HeaderSpec("0TAR", "tariffs", ("commodity",)),
    *_each("industry_shares", ("industry", "region"), "share", {"R001": "output", "R002": "investment"}),
    *_each("commodity_shares", ("commodity", "region"), "share",
           {"R003": "households", "R004": "exports", "R005": "government"}),
    *_each("industry_parameters", ("industry",), "parameter",
           {"SLAB": "labour_substitution", "P028": "factor_substitution", "SCET": "output_transformation",
            "SINT": "intermediate_substitution"}),
    *_each("commodity_parameters", ("commodity",), "parameter",
           {"1ARM": "armington", "XPEL": "expenditure_elasticity", "P018": "export_elasticity", "LCOM": "local"}),
    HeaderSpec("P021", "national_parameters", (), {"parameter": "frisch"}),
    HeaderSpec("3PUR", "household_purchases", ("commodity", "household")),
    HeaderSpec("XPLH", "household_elasticities", ("commodity", "household")),
    HeaderSpec("P21H", "household_parameters", ("household",), {"parameter": "frisch"}),
]
REGSUPP = [
    HeaderSpec("DIST", "distances", ("origin", "destination")),
    *_each("commodity_shares", ("commodity", "region"), "share", {"MSHR": "imports", "ESHR": "exports"}),
    HeaderSpec("MWGT", "margin_weights", ("region", "margin")),
    HeaderSpec("DFAC", "commodity_parameters", ("commodity", "source")),
    HeaderSpec("SGDD", "commodity_parameters", ("commodity",), {"parameter": "regional_armington"}),
    *_each("margin_parameters", ("margin",), "parameter", {"LMAR": "local_tendency", "SMAR": "substitution"}),
    HeaderSpec("PO01", "population", ("region",)),
]
# fmt: on
DISTGONE = [HeaderSpec("DGON", "distance_gone", ("commodity", "source", "region"))]
NATIONAL_SETS = {"COM": "commodity", "IND": "industry", "OCC": "occupation", "MAR": "margin", "REG": "region"}
_FLAG_SETS = {"RLOC": ("commodity", "local"), "DMAR": ("margin", "distance_related")}
_OPTIONAL_FLOWS = ("1PTX", "1OCT", "6TAX", "6MAR")


def read_har_files(reading: Reading) -> dict[str, HarFile]:
    """Returns the files that could be read, by their usual names."""
    files = {}
    for name, read, sources in (
        ("national.har", _read_national, NATIONAL),
        ("regsupp.har", _read_regsupp, REGSUPP),
        ("distgone.har", _read_distgone, DISTGONE),
    ):
        with reading.collecting(*(source.table for source in sources)):
            if path := _find(reading, name):
                reading.will_read(path)
                har = read_har(path)
                read(reading, path, har)
                files[name] = har
    return files


def read_further_headers(reading: Reading, files: dict[str, HarFile]) -> None:
    """Once the sets are settled: take the data for year-by-year runs, and name every header that is left unused."""
    for name, har in files.items():
        used = {piece.part.split()[-1] for piece in reading.pieces if piece.file == har.path.name and piece.part}
        if name == "national.har":
            used.update(read_dynamics(reading, har))
        unused = [header for header in har.values() if header.name.upper() not in used and not _is_a_set(header)]
        regional = [header.name for header in unused if _has_regions(header, reading.sets["region"])]
        others = [header.name for header in unused if header.name not in regional]
        if regional:
            reading.shown.append(
                f"{har.path.name}: headers with regional data that are not used: {', '.join(regional)}."
            )
        if others:
            which = "other headers" if regional else "headers"
            reading.shown.append(f"{har.path.name}: {which} that are not used: {', '.join(others)}.")


def _is_a_set(header: Header) -> bool:
    return header.kind == "1C" and header.name.upper() in (*NATIONAL_SETS, "SRC", "HOU")


def _has_regions(header: Header, regions: LabelSet) -> bool:
    return any(labels and all(regions.match(label, from_har=True) for label in labels) for _, labels in header.sets)


def _find(reading: Reading, name: str) -> Path | None:
    if name == "national.har" and (named := reading.project.settings.data.national_har):
        return reading.named_file("[data] national_har", named).path
    return find_entry(reading.project.inputs, name)


def header_labels(file: str, header: Header) -> list[str]:
    if header.kind != "1C":
        raise InputError(f"{file}, header {header.name}: this must be a list of labels, but it holds numbers.")
    return [str(label) for label in header.values]


def _read_national(reading: Reading, path: Path, har: HarFile) -> None:
    has_types = "HOU" in har and "3PUR" in har and len(har["3PUR"].shape) == 2
    for name, key in (NATIONAL_SETS | ({"HOU": "household"} if has_types else {})).items():
        if name in har:
            reading.sets[key] = LabelSet(key, header_labels(path.name, har[name]), f"{path.name}, set {name}")
    sources = [source for source in NATIONAL if has_types or not source.table.startswith("household")]
    follows = reading.project.settings.method.stocks_follow
    if follows != "output":
        sources.append(HeaderSpec("R006", f"{follows}_shares", (follows, "region"), {"share": "stocks"}))
    missing = [source for source in sources if source.header not in har and _is_needed(reading, har, source)]
    if missing:
        listed = ", ".join(f"{source.header} ({' '.join([*list(source.fixed.values())[:1], source.table])})"
                           for source in missing)  # fmt: skip
        reading.fail(
            f"{path.name}: no header {listed}. Add it, filled with zeros if there is no such flow.",
            *(source.table for source in missing),
        )
    _read_sources(reading, path, har, sources)


def _is_needed(reading: Reading, har: HarFile, source: HeaderSpec) -> bool:
    if source.table in NATIONAL_TABLES:
        has_margins = "MAR" in har and har["MAR"].shape[0] > 0
        needed = source.header not in _OPTIONAL_FLOWS and (source.table != "margins" or has_margins)
    else:
        # A file with some regional shares should have them all; one with none leaves them to other files.
        needed = source.table.endswith("_shares") and any(f"R00{number}" in har for number in range(1, 6))
    return needed and reading.table_file(source.table) is None


def _read_regsupp(reading: Reading, path: Path, har: HarFile) -> None:
    if "REG" in har and "region" not in reading.sets:
        reading.sets["region"] = LabelSet("region", header_labels(path.name, har["REG"]), f"{path.name}, set REG")
    _read_sources(reading, path, har, REGSUPP)
    for name, (key, parameter) in _FLAG_SETS.items():
        if name in har and key in reading.sets:
            listed, known = header_labels(path.name, har[name]), reading.sets[key]
            if fault := known.mismatch(f"{path.name}, set {name}", listed):
                reading.fail(fault)
            members = {known.match(label) for label in listed}
            flags = [float(label in members) for label in known.labels]
            frame = pd.DataFrame({key: known.labels, "parameter": parameter, "value": flags})
            reading.pieces.append(Piece(f"{key}_parameters", frame, path.name, f"set {name}", {key: known.labels}))
        elif name in har:
            listed = header_labels(path.name, har[name])
            frame = pd.DataFrame({key: listed, "parameter": parameter, "value": 1.0})
            reading.pieces.append(Piece(f"{key}_parameters", frame, path.name, f"set {name}", {}))


def _read_distgone(reading: Reading, path: Path, har: HarFile) -> None:
    if "DGON" not in har:
        raise InputError(f"{path.name}: no header DGON. Remove the file; it only gives the build a head start.")
    _read_sources(reading, path, har, DISTGONE)


def _read_sources(reading: Reading, path: Path, har: HarFile, sources: list[HeaderSpec]) -> None:
    for source in sources:
        if source.header in har:
            with reading.collecting(source.table):
                reading.pieces.append(_piece(reading, path.name, har[source.header], source))


def _piece(reading: Reading, file: str, header: Header, source: HeaderSpec) -> Piece:
    where = f"{file}, header {source.header}"
    keys = source.keys
    if source.fixed.get("demand") == "exports" and len(header.shape) == len(keys) + 1:
        keys = ("commodity", "source", *keys[1:])  # a file that records re-exports
    if header.kind == "1C" or (len(header.shape) != len(keys) and (keys or np.prod(header.shape) != 1)):
        wanted = " x ".join(keys) or "one number"
        raise InputError(f"{where}: this must be numbers by {wanted}, but its shape is {header.shape}.")
    values = header.values.astype(np.float64).reshape(header.shape if keys else (1,))
    labels = {key: _dimension(reading, where, header, axis, key) for axis, key in enumerate(keys)}
    kept = np.ones(values.shape, bool) if TABLES[source.table].keeps_zeros else values != 0
    cells = {
        key: np.array(labels[key], dtype=object)[index] for key, index in zip(keys, np.nonzero(kept), strict=False)
    }
    fixed = {key: word for key, word in source.fixed.items() if key not in keys}
    frame = pd.DataFrame({**cells, **fixed}, pd.RangeIndex(int(kept.sum())), dtype=object)  # quicker than pandas' text
    frame["value"] = values[kept]
    if (bad := ~np.isfinite(values[kept])).any():
        cell = ", ".join(frame.loc[bad, list(keys)].iloc[0])
        raise InputError(f"{where}: the value at ({cell}) is {frame['value'][bad].iloc[0]}. Give a number.")
    if source.header == "DFAC":
        frame["parameter"] = "distance_factor_" + frame.pop("source").str.lower().str[:3]
        del labels["source"]
    return Piece(source.table, frame, file, f"header {source.header}", labels)


def _dimension(reading: Reading, where: str, header: Header, axis: int, key: str) -> list[str]:
    """A dimension's labels. One without any is taken to run over its set, in order."""
    if header.sets and (labels := header.sets[axis].labels) is not None:
        return list(labels)
    known = reading.sets.get(SET_OF_KEY.get(key, ""))
    assumed = list(SOURCES) if key == "source" else known.labels if known else []
    if len(assumed) != header.shape[axis]:
        raise InputError(f"{where}: dimension {axis + 1} has no labels, and is not the size of the set of each {key}.")
    return assumed
