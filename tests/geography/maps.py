"""Fictional boundary files, and a project's reading of them without a build."""

import io
import json
import zipfile

import shapefile

from termwh.inputs.alignment import settle_sets
from termwh.inputs.boundaries import read_boundaries
from termwh.inputs.reading import Reading
from termwh.inputs.table_files import read_table_files
from termwh.project.folder import find_project


def square(west, south=0, side=1):
    return [[west, south], [west + side, south], [west + side, south + side], [west, south + side], [west, south]]


def feature(*rings, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}}


def in_a_row(*properties):
    """Squares of one degree, eastward from longitude 0. A text is a shape's name."""
    listed = [{"name": own} if isinstance(own, str) else own for own in properties]
    return [feature(square(west), **own) for west, own in enumerate(listed)]


def geojson(features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, ensure_ascii=False).encode()


def shapefile_parts(rings, encoding="utf-8"):
    """`rings` are by name."""
    streams = {part: io.BytesIO() for part in ("shp", "shx", "dbf")}
    with shapefile.Writer(encoding=encoding, **streams) as writer:
        writer.field("NAME", "C")
        for name, ring in rings.items():
            writer.poly([ring])
            writer.record(name)
    return {f"areas.{part}": stream.getvalue() for part, stream in streams.items()}


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def read(folder, regions, content=None, options="", name="boundaries.geojson", concordance=""):
    """`regions` are rows of region, name, latitude and longitude. `content` is a file's, or a list of features."""
    rows = [row + "," * (3 - row.count(",")) for row in regions]
    (folder / "regions.csv").write_text("\n".join(["region,name,lat,lon", *rows]), encoding="utf-8")
    if content is not None:
        (folder / name).write_bytes(geojson(content) if isinstance(content, list) else content)
    if concordance:
        (folder / "shapes.csv").write_text(f"region,shape\n{concordance}", encoding="utf-8")
        options += '\nconcordance = "shapes.csv"'
    (folder / "termwh.toml").write_text(f"[tables.boundaries]\n{options}" if options else "", encoding="utf-8")
    reading = Reading(find_project(folder))
    read_table_files(reading)
    settle_sets(reading)
    read_boundaries(reading)
    return reading


def table(reading):
    assert reading.faults == []
    return reading.stored["boundaries"].frame.set_index("region")


def longitudes(reading):
    """Of each region's centre, which tells which squares it was given."""
    return table(reading)["longitude"].round(1).to_dict()
