"""The state of each industry's capital in one database, for the rules that link one year to the next."""

import numpy as np

from termwh.cge.algebra import ratio
from termwh.cge.database import Database

CAPITAL_ARRAYS = (
    *("capital_stock", "depreciation", "normal_return", "investment_trend", "investment_ceiling"),
    "expectation_weight",
)
LABOUR_ARRAYS = ("employment_ratio", "wage_response")
USUAL_SENSITIVITY = 5.0
LEAST_ROOM = 0.001  # stands in for the room below the ceiling of investment, where there is none


class Capital:
    """Arrays over (i,d). An industry without a stock, investment or a return has no rule, and grows at its trend."""

    def __init__(self, data: Database) -> None:
        stock, outlay = data.capital_stock, data.flow("investment").total("id")
        self.has_rule = (stock > 0) & (outlay > 0) & ((data.capital > 0) | (data.normal_return > 0))
        self.stock = np.where(stock > 0, stock, 1.0)
        self.actual_return = ratio(data.capital, stock)
        growth = np.where(self.has_rule, ratio(outlay, stock), data.investment_trend)
        self.net_investment = self.stock * (growth - data.depreciation)

        sensitivity = USUAL_SENSITIVITY if data.investment_sensitivity is None else data.investment_sensitivity
        ceiling = data.investment_ceiling * data.investment_trend
        room = ratio(ceiling, growth) - 1
        self.is_at_ceiling = self.has_rule & (room <= 0)
        # The expected return is the one that explains this much investment.
        odds = np.maximum(data.investment_ceiling - 1, 0) / np.where(room > 0, room, LEAST_ROOM)
        self.expected_return = self.has_rule * data.normal_return * odds ** ratio(1.0, np.asarray(sensitivity))
        self.response = self.has_rule * sensitivity * (1 - ratio(growth, ceiling))
