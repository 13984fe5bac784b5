"""From a file of boundaries and its options to each region's shape, and to what the user should hear of it."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd
import shapely

from termwh.errors import InputError, some_of, suggest
from termwh.geography.atlas import Atlas
from termwh.geography.concordance import stated_matches
from termwh.geography.doubts import Doubts
from termwh.geography.files import files_behind, read_layers
from termwh.geography.globe import centre_and_area
from termwh.geography.layers import Layer
from termwh.geography.matching import Matching, SoughtRegion, match_shapes
from termwh.geography.names import spellings
from termwh.geography.outlines import rounded, simplified
from termwh.geography.systems import SCREEN, system_of
from termwh.inputs.boundary_file import BoundaryFile
from termwh.inputs.labels import fold
from termwh.inputs.reading import Reading, Stored
from termwh.schema.inputs import HEADINGS
from termwh.tables import read_records

MOST_POINTS = 30_000  # about 0.6 MB of GeoJSON, and finer than a screen shows


def read_region_shapes(reading: Reading, file: BoundaryFile, listed: pd.DataFrame) -> list[dict[str, object]]:
    """The rows of input.boundaries. `listed` has the regions with their names and coordinates."""
    regions = [
        SoughtRegion(label, name, (east, north) if abs(north) <= 90 and abs(east) <= 360 else None)
        for label, name, east, north in listed[["region", "name", "longitude", "latitude"]].to_numpy()
    ]
    for path in files_behind(file.path):
        reading.will_read(path)
    pairs = _concordance(reading, file)
    shapeless = {label for label, _ in pairs} - {label for label, shape in pairs if shape}
    matching = _best_matching(reading, file, [own for own in regions if own.label not in shapeless], pairs)
    doubts = Doubts(matching, has_key=bool(file.key))
    if not matching.found:
        raise InputError(doubts.refusal())
    drawing = matching.atlas.system.drawing
    if not drawing and not _has_distances(reading) and (lost := [own for own in matching.missing if not own.point]):
        raise InputError(
            *doubts.warnings(),
            f"{file.path.name}: there are no distances to {some_of(map(str, lost))}, for want of a shape. "
            "Pair each with its shape, or give its latitude and longitude in regions.csv.",
        )
    reading.warnings += doubts.warnings()
    reading.shown += doubts.notes()
    if drawing and not file.crs:
        (reading.shown if drawing == SCREEN else reading.warnings).append(_about_drawing(file, drawing))
    _store_matches(reading, matching, doubts)
    return _rows(matching, doubts)


def _has_distances(reading: Reading) -> bool:
    return any(piece.table == "distances" and (piece.frame["value"] > 0).any() for piece in reading.pieces)


def _concordance(reading: Reading, file: BoundaryFile) -> list[tuple[str, str]]:
    """Regions with a name or code of their shapes. A blank one says that the region has none."""
    if file.concordance is None:
        return []
    aliases = {"region": HEADINGS["region"], "shape": (*filter(None, [file.key]), "feature", "value")}
    table = read_records(
        file.concordance, ("region", "shape"), aliases=aliases, by_position=True, may_be_blank=["shape"]
    )
    reading.notes += table.notes
    known = reading.sets["region"]
    if fault := known.mismatch(file.concordance.path.name, table.frame["region"].tolist()):
        raise InputError(fault)
    return [(known.match(row.region) or "", row.shape) for row in table.frame.itertuples()]


def _best_matching(
    reading: Reading, file: BoundaryFile, regions: Sequence[SoughtRegion], pairs: Sequence[tuple[str, str]]
) -> Matching:
    """In the layer that gives the most regions a shape. One that the options do not fit is passed over."""
    layers = read_layers(file.path, file.encoding, reading.known_labels())
    if file.layer:
        name = _one_of(file.layer, [layer.name for layer in layers if layer.name], f"{file.path.name} has no layer")
        layers = [layer for layer in layers if layer.name == name]
    matchings, errors = [], []
    for layer in layers:
        try:
            atlas = Atlas(_selected(layer, file), system_of(layer, file.crs, file.path.name), file.path.name)
            key = file.key and _one_of(file.key, atlas.keys, f"{file.path.name} has no property")
            stated = stated_matches(atlas, pairs, key, file.concordance.path.name) if file.concordance else {}
            matchings.append(match_shapes(atlas, regions, key, stated))
        except InputError as error:
            errors.append(error)
    best = max(matchings, key=lambda own: (len(own.found), len(own.spare) * (-1 if own.found else 1)), default=None)
    if best is None or (errors and not best.found):
        raise errors[0]
    if len(layers) > 1:
        names = some_of(layer.name for layer in layers)
        reading.notes.append(f"{file.path.name}: of the layers {names}, {best.atlas.layer.name} fits the regions best.")
    return best


def _selected(layer: Layer, file: BoundaryFile) -> Layer:
    for wanted, values in file.where.items():
        keys = dict.fromkeys(key for shape in layer.shapes for key in shape.properties)
        key = _one_of(wanted, keys, f"{file.path.name} has no property")
        accepted = {spellings(value)[:1] for value in values}
        kept = [shape for shape in layer.shapes if spellings(shape.properties.get(key, ""))[:1] in accepted]
        if not kept:
            there = some_of(sorted({shape.properties[key] for shape in layer.shapes if key in shape.properties}), 12)
            raise InputError(
                f"{file.path.name}: no shape has {key} = {some_of(values)}. For where, choose from {there}."
            )
        layer = replace(layer, shapes=kept)
    return layer


def _one_of(wanted: str, known: Iterable[str], lacks: str) -> str:
    names = list(known)
    if found := [name for name in names if name == wanted] or [name for name in names if fold(name) == fold(wanted)]:
        return found[0]
    remedy = f"Choose from {some_of(names, 30)}" if names else "Leave that option out"
    raise InputError(f'{lacks} "{wanted}"{suggest(wanted, names)}. {remedy}.')


def _about_drawing(file: BoundaryFile, drawing: str) -> str:
    taken_for = "screen pixels, with y running down" if drawing == SCREEN else "a plane, with y running up"
    return (
        f"{file.path.name} is not in degrees and states no coordinate system, so it is drawn as {taken_for}, and gives "
        'no coordinates or areas. If it has a system, add its code, as in crs = "EPSG:3035", to boundaries under '
        '[tables]. If the map is upside down, add crs = "plane" or crs = "screen".'
    )


def _store_matches(reading: Reading, matching: Matching, doubts: Doubts) -> None:
    rows: list[tuple[str | None, ...]] = [
        (label, doubts.title(index), str(own.evidence), own.key)
        for label, own in matching.found.items()
        for index in sorted(own.shapes)
    ]
    rows += [(region.label, None, None, None) for region in matching.missing]
    rows += [(None, doubts.title(index), None, None) for index in matching.spare]
    reading.stored["boundary_matches"] = Stored(
        pd.DataFrame(rows, columns=["region", "shape", "matched_by", "property"], dtype=object),
        "Each shape of the boundaries with its region. Where one has no partner, that is NULL.",
    )


def _rows(matching: Matching, doubts: Doubts) -> list[dict[str, object]]:
    """Centres and areas are measured before the shapes are simplified."""
    atlas = matching.atlas
    rows: list[dict[str, object]] = []
    found = {label: matching.found[label].shapes for label in matching.regions if label in matching.found}
    shapes = [atlas.shape(own) for own in found.values()]
    if empty := [doubts.titles(own) for own, shape in zip(found.values(), shapes, strict=True) if shape.is_empty]:
        raise InputError(f"{atlas.file}: the shape of {some_of(empty)} encloses no area. Export the file again.")
    for (label, own), shape, light in zip(found.items(), shapes, simplified(shapes, MOST_POINTS), strict=True):
        longitude, latitude, area = (None,) * 3 if atlas.system.drawing else centre_and_area(shape)
        geometry = shapely.geometry.mapping(shapely.orient_polygons(rounded(light)))
        rows.append(
            {"region": label, "shape": doubts.titles(own), "read_from": atlas.file}
            | {"latitude": latitude, "longitude": longitude, "area_km2": area}
            | {"coordinates": "drawing" if atlas.system.drawing else "degrees"}
            | {"geometry": json.dumps(geometry, separators=(",", ":"))}
        )
    return rows
