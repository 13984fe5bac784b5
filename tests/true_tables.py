"""A true multi-regional table as a project for termwh, and how far an estimate of it lies from the truth."""

import numpy as np
import pandas as pd

from tests.support import array, write_rows

LEAST_INDUSTRY = 1e-3  # of its region's output, for its multiplier to count


class TrueTable:
    """`flows` is commodity × origin × destination × user; the users are the industries, and then all final demand."""

    def __init__(self, flows, exports, sectors, regions, value_added_ratio=None):
        self.flows, self.exports, self.sectors, self.regions = flows, exports, sectors, regions
        self.value_added_ratio = value_added_ratio
        self.trade = flows.sum(axis=3)
        self.output = self.trade.sum(axis=2) + exports
        self.inputs = flows[..., :-1].sum(axis=(0, 1)).T
        self.national = flows.sum(axis=(1, 2))
        self.is_goods = (sectors["kind"] == "goods").to_numpy()

    @classmethod
    def read(cls, folder):
        sectors, regions = (pd.read_csv(folder / f"{name}.csv") for name in ("sectors", "regions"))
        rows = pd.read_parquet(folder / "flows.parquet")
        labels, places = list(sectors["sector"]), list(regions["region"])
        axes = {
            "sector": labels,
            "origin": places,
            "destination": [*places, "abroad"],
            "user": [*labels, "households", "exports"],
        }
        cells = np.zeros([len(axis) for axis in axes.values()])
        np.add.at(cells, tuple(pd.Index(axis).get_indexer(rows[key]) for key, axis in axes.items()), rows["value"])
        ratio = pd.read_csv(folder / "value_added_ratio.csv", index_col=0).loc[places, labels].to_numpy().T
        return cls(cells[:, :, :-1, :-1], cells[:, :, -1, -1], sectors, regions, ratio)

    def write_project(self, folder, settings="", *, kinds=True, value_added="", local_shares=False):
        """The national table, the shares of output, each region's total final demand, kinds and coordinates.

        `value_added` is "domestic" for output less domestic inputs, as in a nation without imports. With "published"
        it is the published figure, and what that leaves of costs is imported. Without `kinds`, services are told by
        their distance factor alone.
        """
        folder.mkdir(parents=True, exist_ok=True)
        labels, places = list(self.sectors["sector"]), list(self.regions["region"])
        added = self.output - self.inputs
        imported = np.zeros(len(labels))
        if value_added == "published":
            published = np.minimum(self.value_added_ratio * self.output, added)
            added, imported = published, (added - published).sum(axis=1)
        basic = [["commodity", "source", "demand", "industry", "value"]]
        for label, row, exports, imports in zip(labels, self.national, self.exports.sum(axis=1), imported, strict=True):
            basic += [[label, "dom", "intermediate", user, cell] for user, cell in zip(labels, row, strict=False)]
            basic += [[label, "dom", "households", "", row[-1]], [label, "dom", "exports", "", exports]]
            basic += [[label, "imp", "intermediate", label, imports]]
        final = self.flows[..., -1].sum(axis=(0, 1))
        shares = {"output": self.output} | ({"value_added": np.maximum(added, 0)} if value_added else {})
        parameters = [["commodity", "parameter", "value"]]
        if not kinds:
            parameters += [[label, "distance_factor_dom", 2] for label in np.array(labels)[~self.is_goods]]
        if local_shares:
            local = self.trade.trace(axis1=1, axis2=2) / self.trade.sum(axis=(1, 2))
            parameters += [[label, "local_share", share] for label, share in zip(labels, local, strict=True)]
        halves = list(zip(labels, added.sum(axis=1) / 2, strict=True))
        tables = {
            "basic": basic,
            "make": [["commodity", "industry", "value"], *zip(labels, labels, self.output.sum(axis=1), strict=True)],
            "labour": [["industry", "occupation", "value"], *([label, "All", half] for label, half in halves)],
            "factors": [["industry", "factor", "value"], *([label, "capital", half] for label, half in halves)],
            "industry_shares": [
                ["share", "industry", *places],
                *(
                    [share, label, *row / row.sum()]
                    for share, rows in shares.items()
                    for label, row in zip(labels, rows, strict=True)
                ),
            ],
            "commodity_shares": [
                ["share", "commodity", *places],
                *(["households", label, *final / final.sum()] for label in labels),
            ],
            "commodities": [
                ["commodity", "kind"],
                *zip(labels, np.where(kinds, self.sectors["kind"], ""), strict=True),
            ],
            "commodity_parameters": parameters,
            "regions": [["region", "latitude", "longitude"], *self.regions[["region", "latitude", "longitude"]].values],
        }
        for name, rows in tables.items():
            if len(rows) > 1:
                write_rows(folder / f"{name}.csv", rows)
        (folder / "termwh.toml").write_text(settings, encoding="utf-8")
        return folder

    def errors_of(self, warehouse):
        """The misallocated shares of goods and of services, and the error of multipliers, leaving exports out."""
        trade = array(warehouse, "(from term.trade where source = 'dom')", "commodity", "origin", "destination")
        use = array(warehouse, "(from term.use where source = 'dom')", "commodity", "user", "region")[:, :-1]
        output = array(warehouse, "term.make", "commodity", "industry", "region").sum(axis=0)
        sourcing = trade / np.maximum(trade.sum(axis=1, keepdims=True), 1e-300)
        missed = np.abs(sourcing * use.sum(axis=1)[:, None] - self.trade)
        goods, services = (missed[own].sum() / (2 * self.trade[own].sum()) for own in (self.is_goods, ~self.is_goods))
        own_share = sourcing.diagonal(axis1=1, axis2=2)
        return goods, services, self.multiplier_error(use[:, : len(output)] * own_share[:, None] / output)

    def multiplier_error(self, coefficients):
        """Of commodity × industry × region coefficients for inputs from within the region."""
        true = np.einsum("crri->cir", self.flows[..., :-1]) / np.maximum(self.output, 1e-300)
        ours, theirs = (
            np.linalg.inv(np.eye(len(block)) - block.transpose(2, 0, 1)).sum(axis=1) for block in (coefficients, true)
        )
        return np.abs(ours / theirs - 1)[(self.output >= LEAST_INDUSTRY * self.output.sum(axis=0)).T].mean()
