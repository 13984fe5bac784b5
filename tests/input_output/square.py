"""The square table of a warehouse, and its inverses, as a textbook has them. It shares no code with the product's."""

import numpy as np

from tests.support import array, query

FINAL = ("households", "investment", "government", "exports")


class Square:
    """Rows and columns are industries within regions."""

    def __init__(self, warehouse, income=None):
        self.regions = [row[0] for row in query(warehouse, "select region from term.regions order by position")]
        self.industries = [row[0] for row in query(warehouse, "select industry from term.industries order by position")]
        regions, count = len(self.regions), len(self.industries)
        rows = """(
            select commodity, origin, user, destination, sum(basic_value) as value
            from mart.fact_input_output where source = 'dom' group by all
        )"""
        bought = array(warehouse, rows, "origin", "commodity", "destination", "user")
        make = array(warehouse, "term.make", "region", "commodity", "industry")
        shares = make / np.maximum(make.sum(axis=2, keepdims=True), 1e-300)
        flows = np.einsum("rci,rcdu->ridu", shares, bought).reshape(regions * count, regions, -1)

        def by_industry(rows):
            return array(warehouse, rows, "region", "industry").ravel()

        self.stocks = by_industry("term.stocks")
        self.output = make.sum(axis=1).ravel() + self.stocks
        self.final = flows[:, :, count:]
        wages = by_industry("(select industry, region, sum(value) as value from term.labour group by all)")
        rentals = by_industry("term.capital") + by_industry("term.land")
        amounts = {"wages": wages, "value_added": wages + rentals + by_industry("term.production_tax")}
        for (account,) in query(warehouse, "select account from term.account_units"):
            amounts[account] = by_industry(f"(from term.accounts where account = '{account}' and industry is not null)")
        per_unit = np.divide(1, self.output, out=np.zeros_like(self.output), where=self.output > 0)
        self.intensities = {"output": np.ones_like(per_unit)} | {key: own * per_unit for key, own in amounts.items()}
        self.in_region = np.repeat(np.eye(regions), count, axis=1)
        if income is None:
            spent = "(select region, sum(value) as value from (from term.use union all from term.tax) where user = 'Hou' group by all)"  # noqa: E501
            income = np.maximum(self.in_region @ (wages + rentals), array(warehouse, spent, "region"))
        self.income = income
        coefficients = flows[:, :, :count].reshape(len(per_unit), -1) * per_unit
        closed = np.block(
            [
                [coefficients, self.final[:, :, 0] / np.maximum(income, 1e-300)],
                [self.in_region * wages * per_unit, np.zeros((regions,) * 2)],
            ]
        )
        self.inverse = {
            1: np.linalg.inv(np.eye(len(coefficients)) - coefficients),
            2: np.linalg.inv(np.eye(len(closed)) - closed)[:-regions, :-regions],
        }

    def multipliers(self):
        """(own region, all regions) by measure, type, industry and region."""
        found = {}
        for measure, intensity in self.intensities.items():
            for kind, inverse in self.inverse.items():
                arising = (self.in_region * intensity) @ inverse
                both = zip((arising * self.in_region).sum(axis=0), arising.sum(axis=0), strict=True)
                found |= {(measure, kind, *cell): own for cell, own in zip(self.cells(), both, strict=True)}
        return found

    def cells(self):
        return [(industry, region) for region in self.regions for industry in self.industries]


def stored_multipliers(warehouse):
    return {row[:4]: row[4:] for row in query(warehouse, "from mart.fact_multipliers")}


def assert_same_multipliers(warehouse, square):
    stored, expected = stored_multipliers(warehouse), square.multipliers()
    assert stored.keys() == expected.keys()
    np.testing.assert_allclose([stored[key] for key in expected], list(expected.values()), rtol=1e-8, atol=1e-10)
