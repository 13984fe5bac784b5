"""The folder that pymrio.load_all opens. Its tables are Parquet files, since in text pymrio would read 01 as 1."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from termwh import __version__
from termwh.engine.database import Connection
from termwh.export import PYMRIO
from termwh.export.input_output import VALUE_ADDED, InputOutputTable, read_input_output
from termwh.export.plan import TooLargeForFormat
from termwh.progress import each, in_parts, task
from termwh.project.limits import Limits
from termwh.warehouse.labels import read_labels
from termwh.warehouse.stored_settings import stored_setting

CATEGORIES = ("households", "investment", "government", "stocks", "exports")
_BYTES_FOR_A_CELL = 8 * 3  # pandas, Arrow and the Parquet writer each hold the table
_ROWS_LIKE_A_COLUMN = 5000  # writing so many values takes about as long as starting a column

PathOf = Callable[[str], Path]


@task("Writing the table for pymrio")
def write_pymrio(connection: Connection, path_of: PathOf, limits: Limits) -> None:
    """Exports are the demand of a further region that makes nothing, or pymrio would charge them to their port."""
    labels = read_labels(connection, "term")
    size = (len(labels["region"]) + 1) * len(labels["industry"])
    if _BYTES_FOR_A_CELL * size**2 > limits.memory:
        raise TooLargeForFormat(
            f"pymrio needs the whole square table, of {size:,} rows. Writing it takes about "
            f"{_BYTES_FOR_A_CELL * size**2 / 1e9:.2g} GB of memory, and {limits.memory_owner} allows "
            f"{limits.memory / 1e9:.2g} GB. Allow more; or use `termwh build --multipliers` and `termwh impact`, "
            "which need no such table."
        )
    table, unit = read_input_output(connection), stored_setting(connection, "project.unit") or "money"
    abroad = "Abroad"
    while abroad in table.regions:
        abroad += "_"
    regions = [*table.regions, abroad]
    sectors = pd.MultiIndex.from_product([regions, table.industries], names=["region", "sector"])
    users = pd.MultiIndex.from_product([regions, CATEGORIES], names=["region", "category"])

    def frames(
        rows: pd.Index, names: tuple[str, str], values: tuple[np.ndarray, np.ndarray]
    ) -> dict[str, pd.DataFrame]:
        parts = zip(names, values, (sectors, users), strict=True)
        return {name: pd.DataFrame(own, rows, columns, copy=False) for name, own, columns in parts}

    primary = table.primary
    factors = {
        "value_added": np.sum([primary[item] for item in VALUE_ADDED], axis=0),
        **{item: primary[item] for item in ("imports", "commodity_taxes")},
    }
    square = size / _ROWS_LIKE_A_COLUMN
    with in_parts({"flows": square / 4, "core": 1 + square, "factor_inputs": 1, "accounts": 1}) as part:
        with part("flows"):
            core = frames(sectors, ("Z", "Y"), _flows(table)) | {"unit": pd.DataFrame({"unit": unit}, sectors)}
        with part("core"):
            _write_tables(path_of, PYMRIO, core, {"systemtype": "IOSystem"})
        for name, rows in (("factor_inputs", factors), ("accounts", {"wages": primary["wages"], **table.accounts})):
            index = pd.Index(list(rows), name="stressor")
            tables = frames(index, ("F", "F_Y"), _by_column(np.array(list(rows.values()))))
            tables["unit"] = pd.DataFrame({"unit": [table.units.get(row, unit) for row in rows]}, index)
            with part(name):
                _write_tables(path_of, f"{PYMRIO}/{name}", tables, {"systemtype": "Extension", "name": name})
    about: dict[str, object] = {
        "description": f"Industry by industry at basic prices. Exports are the final demand of {abroad}.",
        "name": stored_setting(connection, "project.name") or "TERM database",
        "system": "ixi",
        "version": f"termwh {__version__}",
        "history": [],
    }
    path_of(f"{PYMRIO}/metadata.json").write_text(json.dumps(about, indent=1), encoding="utf-8")


def _flows(table: InputOutputTable) -> tuple[np.ndarray, np.ndarray]:
    regions, industries = table.chains.output.shape
    size = (regions + 1) * industries
    intermediate, final = np.zeros((size, size)), np.zeros((size, (regions + 1) * len(CATEGORIES)))
    for region in each(range(regions)):
        rows = slice(region * industries, (region + 1) * industries)
        intermediate[rows], final[rows] = _by_column(table.chains.sales_of(region))
        final[rows, region * len(CATEGORIES) + CATEGORIES.index("stocks")] = table.chains.stocks[region]
    return intermediate, final


def _by_column(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From [row, region, user] to pymrio's columns of industries and of final demand."""
    rows, regions, _ = values.shape
    intermediate = np.pad(values[:, :, :-4], ((0, 0), (0, 1), (0, 0)))
    final = np.zeros((rows, regions + 1, len(CATEGORIES)))
    final[:, :-1, :3] = values[:, :, -4:-1]
    final[:, -1, -1] = values[:, :, -1].sum(axis=1)
    return intermediate.reshape(rows, -1), final.reshape(rows, -1)


def _write_tables(path_of: PathOf, folder: str, tables: Mapping[str, pd.DataFrame], about: Mapping[str, str]) -> None:
    files = {}
    for name, frame in tables.items():
        frame.to_parquet(path_of(f"{folder}/{name}.parquet"), use_dictionary=False, write_statistics=False)
        levels = {"nr_index_col": str(frame.index.nlevels), "nr_header": str(frame.columns.nlevels)}
        files[name] = {"name": f"{name}.parquet", **levels}
    listing = json.dumps({"files": files, **about}, indent=1)
    path_of(f"{folder}/file_parameters.json").write_text(listing, encoding="utf-8")
