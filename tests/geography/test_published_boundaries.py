"""Real files, against centres and areas that were worked out with other code."""

import numpy as np
import pandas as pd
import pytest
import shapely

from termwh.geography.layout import lay_out
from tests.geography.maps import read, table

pytestmark = pytest.mark.slow


def published(shared_data, name):
    return pd.read_csv(shared_data / "boundaries" / name, dtype={"value": str, "region": str}, keep_default_na=False)


def naming(shared_data, file):
    return f"file = '{shared_data / 'boundaries' / file}'\n"


def test_centres_and_areas_agree_with_the_reference(shared_data, tmp_path):
    files = published(shared_data, "reference_centroids.csv").groupby(["file", "property"])
    assert len(files) == 12
    for (file, key), known in files:
        ours = table(read(tmp_path, known["value"], options=f'{naming(shared_data, file)}key = "{key}"'))
        assert list(ours["area_km2"]) == pytest.approx(list(known["area_km2"]), rel=0.01), file
        north, east = (ours[["latitude", "longitude"]].to_numpy() - known[["lat", "lon"]].to_numpy()).T
        assert (111 * np.hypot(north, east * np.cos(np.radians(known["lat"])))).max() < 10, file


def test_regions_find_their_shapes_without_options(shared_data, tmp_path):
    for (dataset, file), known in published(shared_data, "concordance_regions.csv").groupby(["dataset", "file"]):
        names = known["region_name"] if dataset in ("us", "brazil", "indonesia2016") else ""
        reading = read(tmp_path, known["region"] + "," + names, options=naming(shared_data, file))
        shapes = table(reading)["shape"].str.replace(r"^\w+ \((.*)\)$", r"\1", regex=True)
        assert list(shapes) == list(known["name_in_file"]), file
        assert bool(reading.warnings) == (dataset == "indonesia2016"), file
        if file.startswith("cb_"):
            layout = lay_out(shapely.from_geojson(table(reading)["geometry"]), in_degrees=True)
            assert [list(shapes.iloc[inset.regions]) for inset in layout.insets] == [["Alaska"], ["Hawaii"]]
