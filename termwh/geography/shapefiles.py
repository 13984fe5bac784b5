"""Shapefiles: the shapes in a .shp, their properties in a .dbf, and their coordinate system in a .prj."""

import codecs
import io
import struct
import warnings
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from termwh.errors import InputError
from termwh.geography.json_files import polygons_in
from termwh.geography.layers import FileShape, Layer, as_texts

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_DAMAGE = (struct.error, ValueError, LookupError, TypeError, OverflowError, MemoryError)
_BYTE_FOR_BYTE = "latin-1"


def shapefile_layers(
    members: Mapping[str, bytes], name: str, encoding_of: Callable[[bytes, str | None], str]
) -> list[Layer]:
    """A layer for each .shp among some files. `encoding_of` is given a layer's texts and its stated encoding."""
    by_name = {member.casefold(): content for member, content in members.items()}
    layers = []
    for path in (PurePosixPath(member) for member in members if member.casefold().endswith(".shp")):
        shp, shx, dbf, prj, cpg = (by_name.get(str(path.with_suffix(part)).casefold()) for part in SHAPEFILE_PARTS)
        if dbf is None:
            raise InputError(f"{name}: {path.name} has no {path.stem}.dbf, which names its shapes. Add that file.")
        try:
            features = _features(shp or b"", shx, dbf)
        except _DAMAGE:
            raise InputError(f"{name}: {path.name} or its .dbf is damaged. Download or export it again.") from None
        texts = (text for properties, _ in features for pair in properties.items() for text in pair)
        encoding = encoding_of("\n".join(dict.fromkeys(texts)).encode(_BYTE_FOR_BYTE), _stated_encoding(cpg))
        shapes = [
            FileShape(number, as_texts({_in(encoding, key): _in(encoding, own[key]) for key in own}), polygons)
            for number, (own, polygons) in enumerate(features, start=1)
        ]
        layers.append(Layer(path.stem, shapes, (prj or b"").decode("utf-8-sig", "replace").strip()))
    return layers


def _features(shp: bytes, shx: bytes | None, dbf: bytes) -> list[tuple[dict[str, str], list]]:
    """Texts keep their bytes, since the encoding can only be told from all of them together."""
    import shapefile

    shapefile.VERBOSE = False  # it would log each ring that runs the wrong way, and read it correctly all the same
    parts = {"shp": io.BytesIO(shp), "dbf": io.BytesIO(dbf), **({"shx": io.BytesIO(shx)} if shx else {})}
    try:
        with warnings.catch_warnings(action="ignore"), shapefile.Reader(encoding=_BYTE_FOR_BYTE, **parts) as reader:
            records = map(reader.record, range(reader.numRecords or 0))  # a deleted one is None
            return [
                (_texts(record.as_dict()), polygons_in(shape.__geo_interface__))
                for shape, record in zip(reader.shapes(), records, strict=True)
                if shape and shape.points and record is not None
            ]
    except shapefile.ShapefileException as error:
        raise ValueError(str(error)) from None


def _texts(record: Mapping[str, object]) -> dict[str, str]:
    """Texts are not trimmed yet, since a byte that looks like a space may be part of a letter."""
    return as_texts(record) | {key: text for key, text in record.items() if isinstance(text, str)}


def _in(encoding: str, text: str) -> str:
    """A field of fixed width may end in half a character."""
    return text.encode(_BYTE_FOR_BYTE).decode(encoding, "ignore")


def _stated_encoding(cpg: bytes | None) -> str | None:
    """A .cpg file says UTF-8, 1252, ANSI 1252 or 88591."""
    stated = (cpg or b"").decode("ascii", "ignore").strip().removeprefix("ANSI ")
    if stated.isdecimal():
        stated = f"iso8859-{stated[4:]}" if stated.startswith("8859") else f"cp{stated}".replace("cp65001", "utf-8")
    try:
        b" ".decode(stated, "ignore")
        return codecs.lookup(stated).name
    except (LookupError, ValueError):
        return None
