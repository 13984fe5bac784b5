"""How close whole builds come to true multi-regional tables, beside the textbook methods.

From the root of the checkout: python -m benchmarks.true_tables [--data FOLDER]

Each table is summed to a national one, and built again from that, the true shares of output, each region's total final
demand, the kinds of commodity and coordinates. docs/estimates.md defines the figures.
"""

import argparse
import logging
import tempfile
from pathlib import Path

import numpy as np

from tests.conftest import SHARED_DATA
from tests.support import build_master
from tests.true_tables import TrueTable

EMPIRICAL = '[method]\nprofile = "empirical"\n'
CUT = "[trade]\ncross_hauling_cut = 0.95\n"
BUILDS = {
    "`term` profile": ("", {"kinds": False}),
    "`term` profile, with the cut in cross-hauling": (CUT, {"kinds": False}),
    "`empirical` profile": (EMPIRICAL, {}),
    "`empirical`, with the cut in cross-hauling": (EMPIRICAL + CUT, {}),
    "`empirical`, without leaning": (EMPIRICAL + "leaning = 0\n", {}),
    "`empirical`, with the trade method `term`": (EMPIRICAL + '[trade]\nmethod = "term"\n', {}),
    "`empirical`, given value added": (EMPIRICAL, {"value_added": "domestic"}),
    "`empirical`, given local shares": (EMPIRICAL, {"local_shares": True}),
    "`empirical`, given both": (EMPIRICAL, {"value_added": "domestic", "local_shares": True}),
    "The same, with imported inputs unknown by region": (EMPIRICAL, {"value_added": "published", "local_shares": True}),
}


def textbook_errors(table):
    """Each method's error in multipliers. All of them trim the national coefficients to what a region supplies."""
    output, size = table.output, table.output.sum(axis=0) / table.output.sum()
    national = (table.national[:, :-1] / output.sum(axis=1))[..., None]
    quotients = np.maximum(output / output.sum(axis=1, keepdims=True) / size, 1e-12)
    yield "Simple location quotients", table.multiplier_error(national * np.minimum(quotients, 1)[:, None])

    crossed = quotients[:, None] / quotients
    crossed[np.diag_indices(len(output))] = quotients
    errors = [
        table.multiplier_error(national * np.minimum(crossed * np.log2(1 + size) ** delta, 1))
        for delta in np.arange(0, 0.55, 0.05)
    ]
    yield "Flegg's quotients, at their best δ", min(errors)
    yield "CHARM", table.multiplier_error(national * charm_own_shares(table)[:, None])


def charm_own_shares(table):
    """The cross-hauling adjusted regionalisation method, in the form of Többen and Kronenberg (2015).

    A commodity's heterogeneity is its national two-way trade over the most that there could be. The tables have no
    imports, so the share of output that is exported stands in for it.
    """
    shares = table.output / table.output.sum(axis=1, keepdims=True)
    final = table.flows[..., -1].sum(axis=(0, 1))
    demand = table.national @ np.vstack([shares, final / final.sum()])
    supply = shares * table.national.sum(axis=1, keepdims=True)
    heterogeneity = (table.exports.sum(axis=1) / table.output.sum(axis=1))[:, None]
    elsewhere = [side.sum(axis=1, keepdims=True) - side for side in (supply, demand)]
    cross_hauled = heterogeneity * np.minimum.reduce([supply, demand, *elsewhere])
    return (np.minimum(supply, demand) - cross_hauled) / demand


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=SHARED_DATA / "true-tables", help="a folder for each table")
    data = parser.parse_args().data
    tables = {path.parent.name: TrueTable.read(path.parent) for path in sorted(data.glob("*/flows.parquet"))}
    if not tables:
        parser.error(f"no folder in {data} holds a flows.parquet")
    logging.disable(logging.WARNING)

    def print_row(name, *columns):
        print(f"| {name} |", " | ".join(" / ".join(f"{100 * e:.2f}" for e in own) for own in columns), "|", flush=True)

    print(f"Percent, for {' / '.join(tables)}\n\n| Method | Goods | Services | Multipliers |\n|---|---|---|---|")
    for results in zip(*map(textbook_errors, tables.values()), strict=True):
        print_row(results[0][0], (), (), [error for _, error in results])
    for name, (settings, given) in BUILDS.items():
        with tempfile.TemporaryDirectory() as scratch:
            errors = [
                table.errors_of(build_master(table.write_project(Path(scratch) / own, settings, **given)))
                for own, table in tables.items()
            ]
        print_row(name, *zip(*errors, strict=True))


if __name__ == "__main__":
    main()
