"""Which file holds the regions' boundaries, and the options that say how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from termwh.errors import InputError, some_of, suggest
from termwh.inputs.reading import Reading
from termwh.schema.inputs import BOUNDARIES, is_boundary_file
from termwh.tables import TableFile

_TEXT_OPTIONS = ("key", "layer", "crs")
_TABLE_OPTIONS = ("file", "where", "encoding")  # as any table has them
_OPTIONS = (*_TABLE_OPTIONS, *_TEXT_OPTIONS, "concordance")
_UNREAD_SUFFIXES = (".gpkg", ".kml", ".kmz", ".gml", ".svg", ".gdb")


@dataclass(frozen=True)
class BoundaryFile:
    """The options are described in docs/maps.md."""

    path: Path
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    encoding: str | None = None
    concordance: TableFile | None = None
    key: str = ""
    layer: str = ""
    crs: str = ""


def find_boundary_file(reading: Reading) -> BoundaryFile | None:
    """The one in the settings, or else the one named after the input."""
    project = reading.project
    found = [path for path in project.input_files if is_boundary_file(path) and path.is_file()]
    entry = project.settings.tables.get(BOUNDARIES, {})
    options = {"file": entry} if isinstance(entry, str) else entry
    if not isinstance(options, Mapping):
        raise InputError(f'{BOUNDARIES} must be a file name in quotes, or a table such as {{ file = "states.zip" }}')
    if "file" not in options and len(found) > 1:
        raise InputError(
            f"{project.inputs} has more than one file of boundaries ({some_of(path.name for path in found)}); "
            "remove all but one, or name the file in the settings"
        )
    if not (options or found):
        _tell_of_other_formats(reading)
        return None
    _check(options)
    named = {"file": str(found[0].absolute())} if found else {}
    file = reading.named_file(BOUNDARIES, named | {name: options[name] for name in _TABLE_OPTIONS if name in options})
    concordance = None
    if "concordance" in options:
        concordance = reading.named_file(f"{BOUNDARIES}: concordance", options["concordance"])
    texts = {name: str(options[name]).strip() for name in _TEXT_OPTIONS if name in options}
    return BoundaryFile(file.path, file.where, file.encoding, concordance, **texts)


def _check(options: Mapping[str, object]) -> None:
    faults = []
    for name, value in options.items():
        if name not in _OPTIONS:
            hint = suggest(name, _OPTIONS) or f" (the options are {', '.join(_OPTIONS)})"
            faults.append(f'{BOUNDARIES}: unknown option "{name}"{hint}')
        elif name in _TEXT_OPTIONS and type(value) not in (str, int):
            faults.append(f"{BOUNDARIES}: {name} must be text in quotes, not {value!r}")
    if faults:
        raise InputError(*faults)


def _tell_of_other_formats(reading: Reading) -> None:
    for path in sorted(reading.project.inputs.iterdir()):
        if path.stem.lower() == BOUNDARIES and path.suffix.lower() in _UNREAD_SUFFIXES:
            reading.warnings.append(f"{path.name} is not read. For maps, convert it to GeoJSON, with QGIS for one.")
