"""The weights and elasticities of the equations, worked out once for each state of the database."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from termwh.cge.algebra import ZERO, Change, Flow, ratio, stack
from termwh.cge.capital import Capital
from termwh.cge.database import EXP, GOV, HOU, INDICES, INV, Array, Database
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.flows.rows import MatrixFlow, UserFlow
from termwh.cge.sets import DOMESTIC_ITEMS, NATIONAL_ITEMS, Sets

# How far an industry's price for a good falls as its share of the region's output of that good rises.
MAKER_FLEXIBILITY = 0.05
INTERMEDIATE_ELASTICITY = {CLASSIC: 0.0, OF_2021: 0.15}  # where the database has none of its own
BALANCED = 1e-9  # of GDP: a smaller balance of trade counts as none


class Coefficients:
    """`levels` holds the results so far, as ratios to the start, by which contributions are scaled."""

    def __init__(self, data: Database, sets: Sets, levels: Mapping[str, Array]) -> None:
        self.data, self.sets, self.levels = data, sets, levels
        self.is_classic = sets.edition is CLASSIC
        self._purchases(data)
        self._trade(data)
        self._industries(data)
        self._households(data)
        self._accounts(data)

    def __getattr__(self, name: str) -> Flow:
        """Any other array of the register serves as a flow too. One that the database lacks is all zeros."""
        if name not in INDICES:
            raise AttributeError(f"there is no coefficient {name}")
        values = getattr(self.data, name)
        flow = Flow(INDICES[name], np.zeros(self.sets.shape(INDICES[name])) if values is None else values)
        setattr(self, name, flow)
        return flow

    def national_level(self, macro: str) -> Array:
        return self.levels["NatMacro"][self.sets.labels["k"].index(macro)]

    def earlier(self, header: str) -> Array | float:
        """The level of an index as the simulation opens: 1, unless the database carries it from earlier ones."""
        return self.data.index_levels.get(header, 1.0)

    def _purchases(self, data: Database) -> None:
        self.use: UserFlow = data.flow("use")
        self.tax: UserFlow = data.flow("tax")
        self.purchases = self.use.with_values(self.use.values + self.tax.values)
        self.industry_use, self.industry_purchases = self.use.industries, self.purchases.industries
        other = self.purchases.other_source()
        # In each stored cell of an industry: the other source's share of its purchases of that good.
        self.other_share = ratio(other, other + self.industry_purchases.values, empty=0.5)
        self.contested_use = self.industry_use.sum(self.other_share, "*->csd")
        self.final_use, final = self.use.final, self.purchases.final
        self.final_share = ratio(final, final.sum(axis=2, keepdims=True), empty=0.5)  # of each source
        self.consumption, self.capital_formation, self.government, self.exports = (
            Flow("csd", final[user]) for user in (HOU, INV, GOV, EXP)
        )
        self.investment: MatrixFlow = data.flow("investment")
        self.armington = data.armington[:, None, None]
        self.export_elasticity = np.abs(data.export_elasticity)[:, None, None]
        sigma = data.intermediate_substitution
        sigma = np.full(len(data.industries), INTERMEDIATE_ELASTICITY[self.sets.edition]) if sigma is None else sigma
        self.intermediate_sigma: Change = sigma[:, None] if sigma.any() else ZERO

    def _trade(self, data: Database) -> None:
        self.trade = Flow("csrd", data.trade)
        self.imports = Flow("crd", data.trade[:, 1])
        self.landed = self.imports.over("cr")
        self.trade_margins: Flow = data.flow("trade_margins")
        self.delivered = Flow("csrd", data.trade + self.trade_margins.total("csrd"))
        self.margin_supply: Flow = data.flow("margin_supply")
        self.margin_routes = self.margin_supply.over("mrd")
        self.margin_output = self.margin_supply.over("mp")
        self.margin_rows = np.array([data.commodities.index(margin) for margin in data.margins], dtype=np.intp)
        self.margin_to_commodity = np.equal.outer(np.arange(len(data.commodities)), self.margin_rows).astype(float)
        margins = self.margin_to_commodity @ self.margin_output.values
        self.sales = Flow("cr", self.trade.total("csr")[:, 0] + margins)

    def _industries(self, data: Database) -> None:
        self.labour = Flow("iod", data.labour)
        self.wages = self.labour.over("id")
        self.capital = Flow("id", data.capital)
        self.land = Flow("id", data.land)
        self.factors = Flow("id", self.wages.values + data.capital + data.land)
        self.materials = self.industry_purchases.over("id")
        self.costs = Flow("id", self.factors.values + self.materials.values)
        self.production_tax = Flow("id", data.production_tax)
        self.output = Flow("id", self.costs.values + data.production_tax)
        self.stocks = Flow("id", data.stocks)
        self.make: MatrixFlow = data.flow("make")
        self.has_industry = (self.make.total("id") != 0) & (self.output.values != 0)
        self.has_market = (self.make.total("cd") != 0) & (self.sales.values != 0)

        sigma = data.factor_substitution[:, None]
        # In fixed proportions, a fixed supply of a factor that the industry does not even use would fix its output.
        self.labour_sigma, self.capital_sigma, self.land_sigma = (
            np.where((factor.values == 0) & (sigma == 0), 1.0, sigma)
            for factor in (self.wages, self.capital, self.land)
        )
        self.transformation = data.output_transformation[:, None]
        self.damping = 1 / (1 + MAKER_FLEXIBILITY * self.transformation)
        self.supply_elasticity = self.make.mean((self.damping * self.transformation)[:, 0], "i->cd")

    def _households(self, data: Database) -> None:
        purchases, elasticity, frisch = data.household_purchases, data.household_elasticity, data.household_frisch
        self.budget = Flow("chd", self.consumption.total("cd")[:, None] if purchases is None else purchases)
        elasticity = data.expenditure_elasticity[:, None] if elasticity is None else elasticity
        frisch = data.frisch if frisch is None else frisch
        self.type_elasticity = elasticity
        self.luxury_share = elasticity / np.abs(frisch)
        self.luxuries = Flow("chd", self.budget.values * self.luxury_share)
        self.subsistence = Flow("chd", self.budget.values - self.luxuries.values)
        self.spending = self.budget.over("hd")
        self.income = None if data.household_income is None else Flow("hyd", data.household_income)

    def _accounts(self, data: Database) -> None:
        self.population = Flow("d", data.population)
        self.between_regions = 1 - np.eye(len(data.regions))
        shipped = self.trade.total("rd") * self.between_regions
        final = (self.consumption, self.capital_formation, self.government, self.stocks, self.exports)
        items = [
            *(flow.total("d") for flow in final),
            -self.landed.total("r"),
            shipped.sum(axis=1),
            -shipped.sum(axis=0),
            self.margin_output.total("p") - self.margin_routes.total("d"),
        ]
        self.gdp_items = Flow("ed", stack(items))
        self.gdp = self.gdp_items.over("d")
        self.gne = Flow("d", self.gdp_items.values[:DOMESTIC_ITEMS].sum(axis=0))
        self.national_items = Flow("n", self.gdp_items.total("e")[:NATIONAL_ITEMS])
        self.final = Flow("fd", stack([flow.total("d") for flow in final if flow is not self.stocks]))
        balance = self.exports.total("") - self.landed.total("")
        self.trade_balance = Flow("", np.where(abs(balance) > BALANCED * self.gdp.total(""), balance, 0.0))
        self.gdp_income = Flow("d", self.factors.total("d") + self.production_tax.total("d") + self.tax.total("d"))

    # The rest serve only some editions, closures or results, and are worked out when first read.

    @cached_property
    def substitutable_use(self) -> Array:
        """(2,c,s,d): Σ over industries of the intermediate elasticity times USE, and the same times the other share."""
        use = self.industry_use
        sigma = use.at(self.intermediate_sigma, "id")
        return np.stack([use.sum(sigma, "*->csd"), use.sum(sigma * self.other_share, "*->csd")])

    @cached_property
    def source_share(self) -> Array:
        """(c,s,u,d), with every cell."""
        purchases = self.purchases.whole()
        return ratio(purchases, purchases.sum(axis=1, keepdims=True), empty=0.5)

    @cached_property
    def accumulation(self) -> Capital:
        return Capital(self.data)

    @cached_property
    def opening_accumulation(self) -> Capital:
        return Capital(self.sets.database)

    @cached_property
    def capital_weights(self) -> Flow:
        """Stocks of capital where the database has them, and otherwise rentals."""
        return self.capital if self.data.capital_stock is None else self.capital_stock

    @cached_property
    def domestic_exports(self) -> Flow:
        return Flow("cd", self.exports.values[:, 0])

    @cached_property
    def local_use(self) -> Flow:
        return Flow("csd", self.industry_use.total("csd") + self.final_use[:EXP].sum(axis=0))

    @cached_property
    def interregional(self) -> Flow:
        """Domestic goods that cross a regional border."""
        return Flow("crd", self.data.trade[:, 0] * self.between_regions)

    @cached_property
    def delivered_between(self) -> Flow:
        return Flow("csrd", self.delivered.values * self.between_regions)

    @cached_property
    def exported(self) -> Flow:
        """The output of r that leaves the country through d."""
        share = ratio(self.final_use[EXP][:, 0], self.use.total("csd")[:, 0])
        return Flow("crd", self.data.trade[:, 0] * share[:, None])

    @cached_property
    def own_sales(self) -> Flow:
        return Flow("cd", np.einsum("cdd->cd", self.data.trade[:, 0]))
