"""Tax revenue, and the budget of each region."""

from termwh.cge.algebra import CELLS, Change
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import EXP, GOV, HOU, INV
from termwh.cge.equations.gdp import percent_of
from termwh.cge.variables import Kind, Values, Variable, equation, extra, register

PRODUCTION_TAX, COMMODITY_TAX = -2, -1  # among the items of income
GOVERNMENT = 2  # among the items of expenditure


@equation(CELLS, Kind.INTERNAL)
def tax_change(v: Values, k: Coefficients) -> Change:
    """Commodity tax revenue: its value times its percentage change."""
    return k.tax.values * v.wusers + k.purchases.values * k.tax.at(v.tax_power, "csud")


@equation("id", Kind.INTERNAL)
def production_tax_change(v: Values, k: Coefficients) -> Change:
    """Production tax revenue: its value times its percentage change."""
    return k.production_tax.values * (v.xtot + v.pcst) + 100 * v.delPTXRATE * k.costs.values


@extra("id", Kind.MONEY, "costs", unit=lambda k: percent_of(k.costs, "id"))
def delPTX(v: Values, k: Coefficients) -> Change:
    """Revenue of production tax."""
    return v.production_tax_change / 100


def _revenue(name: str, payers: str, indices: str, flow: str, user: int | None = None) -> None:
    def paid(v: Values, k: Coefficients) -> Change:
        return (k.tax.industry_part(v.tax_change) if user is None else k.tax.final_part(v.tax_change)[user]) / 100

    revenue = Variable(
        name,
        indices,
        Kind.MONEY,
        f"Revenue of commodity tax on {payers}",
        paid,
        flow,
        extra=True,
        unit=lambda k: percent_of(getattr(k, flow), indices),
    )
    register(revenue)


_revenue("delTAXint", "industries", "csid", "industry_purchases")
_revenue("delTAXhou", "households", "csd", "consumption", HOU)
_revenue("delTAXinv", "investment", "csd", "capital_formation", INV)
_revenue("delTAXgov", "government", "csd", "government", GOV)
_revenue("delTAXexp", "exports", "csd", "exports", EXP)


@extra("d", Kind.MONEY, unit=lambda k: percent_of(k.gdp, "d"))
def delINDTAX(v: Values, k: Coefficients) -> Change:
    """Revenue of all indirect taxes."""
    return v.delGDPINC[:, PRODUCTION_TAX] + v.delGDPINC[:, COMMODITY_TAX]


@extra("d", Kind.MONEY, unit=lambda k: percent_of(k.gdp, "d"))
def delBUDG1(v: Values, k: Coefficients) -> Change:
    """Indirect taxes less government spending."""
    return v.delINDTAX - v.delVGDPEXP[:, GOVERNMENT]


@extra("d", Kind.MONEY, unit=lambda k: percent_of(k.gdp, "d"))
def delBUDG2(v: Values, k: Coefficients) -> Change:
    """Commodity taxes less government spending."""
    return v.delGDPINC[:, COMMODITY_TAX] - v.delVGDPEXP[:, GOVERNMENT]
