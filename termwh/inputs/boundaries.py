"""The input `boundaries`: a shape for each region, with its centre and area."""

import pandas as pd

from termwh.inputs.alignment import list_frame
from termwh.inputs.boundary_file import find_boundary_file
from termwh.inputs.reading import Reading, Stored
from termwh.schema.features import Feature
from termwh.schema.inputs import BOUNDARIES

_COLUMNS = ["region", "shape", "latitude", "longitude", "area_km2", "coordinates", "geometry", "read_from"]


def read_boundaries(reading: Reading) -> None:
    """The table is there in any case, so that the SQL need not ask."""
    regions, rows = list_frame(reading, "region"), []
    with reading.collecting(BOUNDARIES):
        file = find_boundary_file(reading)
        if file and len(regions) and "regions" not in reading.broken:
            from termwh.inputs.region_shapes import read_region_shapes  # loads shapely

            rows = read_region_shapes(reading, file, regions)
    described = "The shape of each region that has one, with its centre and area."
    reading.stored[BOUNDARIES] = Stored(pd.DataFrame(rows, columns=_COLUMNS), described)
    if rows or regions["area_km2"].notna().any():
        reading.features.add(Feature.GEOGRAPHY)


def gives_coordinates(reading: Reading) -> bool:
    return bool(reading.stored[BOUNDARIES].frame["latitude"].notna().any())
