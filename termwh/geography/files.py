"""A boundary file's layers. Its content says what kind of file it is, whatever its name."""

import io
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from termwh.errors import InputError, some_of
from termwh.geography.json_files import FORMATS, json_layers
from termwh.geography.layers import Layer
from termwh.geography.shapefiles import SHAPEFILE_PARTS, shapefile_layers
from termwh.tables.packed import GZIP_START, unpack
from termwh.tables.text import MOST_BYTES, decode, pages_that_spell, read_bytes

_JSON_SUFFIXES = (".geojson", ".topojson", ".json")
_OTHER_FORMATS = {
    b"SQLite format": "a GeoPackage",
    b"version https://git-lfs": "a pointer to a file in Git LFS",
    b"<": "XML or a web page",
    b"PAR1": "a Parquet file",
    b"7z": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}


def files_behind(path: Path) -> list[Path]:
    """A shapefile that is not zipped is several files."""
    if path.suffix.lower() != ".shp":
        return [path]
    names = {f"{path.stem}{part}".casefold() for part in SHAPEFILE_PARTS}
    return sorted(own for own in path.parent.iterdir() if own.name.casefold() in names)


def read_layers(path: Path, encoding: str | None = None, labels: Sequence[str] = ()) -> list[Layer]:
    """The layers that have polygons. An unstated encoding is the one in which the file has `labels`."""

    def encoding_of(texts: bytes, stated: str | None) -> str:
        unmarked = texts.decode("utf-8", "replace")
        is_utf8 = 2 * unmarked.count("\ufffd") <= sum(not letter.isascii() for letter in unmarked)
        return encoding or stated or ("utf-8" if is_utf8 else [*pages_that_spell(labels, texts), "cp1252"][0])

    def from_json(content: bytes) -> list[Layer]:
        for start, kind in _OTHER_FORMATS.items():
            if content[:100].lstrip().startswith(start):
                raise InputError(f"{path.name} is {kind}. Get the regions as {FORMATS}; QGIS converts most formats.")
        return json_layers(decode(content, path.name, encoding, known_labels=labels)[0], path.name)

    content = read_bytes(path)
    if content.startswith(GZIP_START):
        content = unpack(content, path.name)
    if path.suffix.lower() == ".shp":
        layers = shapefile_layers({own.name: read_bytes(own) for own in files_behind(path)}, path.name, encoding_of)
    elif content.startswith(b"PK"):
        members = _unzipped(content, path.name)
        layers = shapefile_layers(members, path.name, encoding_of) or [
            replace(layer, name=layer.name or PurePosixPath(member).stem)
            for member in members
            if member.lower().endswith(_JSON_SUFFIXES)
            for layer in from_json(members[member])
        ]
    else:
        layers = from_json(content)
    layers = [replace(layer, shapes=[shape for shape in layer.shapes if shape.polygons]) for layer in layers]
    if not any(layer.shapes for layer in layers):
        raise InputError(f"{path.name} has no polygons; points and lines enclose nothing. Give the regions' areas.")
    return [layer for layer in layers if layer.shapes]


def _unzipped(content: bytes, name: str) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # A Mac adds a hidden twin of each file.
            listed = [own for own in archive.infolist() if not PurePosixPath(own.filename).name.startswith(".")]
            wanted = [own for own in listed if own.filename.lower().endswith((*SHAPEFILE_PARTS, *_JSON_SUFFIXES))]
            if not any(own.filename.lower().endswith((".shp", *_JSON_SUFFIXES)) for own in wanted):
                holds = some_of(own.filename for own in listed) or "nothing"
                raise InputError(f"{name} holds {holds}, and no .shp or GeoJSON file. Give {FORMATS}.")
            if sum(own.file_size for own in wanted) > MOST_BYTES:
                raise InputError(f"{name} unpacks to more than {MOST_BYTES:,} bytes. Zip only the layer that you need.")
            return {own.filename: archive.read(own) for own in wanted}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(f"{name} is a zip file that is damaged, cut short or locked. Download it again.") from None
