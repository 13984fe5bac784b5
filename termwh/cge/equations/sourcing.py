"""Prices from producer to purchaser, and demand from purchaser back to producer."""

import numpy as np

from termwh.cge.algebra import CELLS, ZERO, Change, stack
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import EXP, GOV, HOU, INV
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.variables import Kind, Values, declare, equation, extra, shifter, synonym

declare("phi", "", Kind.PRICE, "Exchange rate, local currency per unit of foreign currency")
declare("pdom", "cr", Kind.PRICE, "Basic price of a domestic good", flow="sales")
declare("pfimp", "cr", Kind.FOREIGN_PRICE, "Import price in foreign currency", CLASSIC)
declare("pfimp", "c", Kind.FOREIGN_PRICE, "Import price in foreign currency", OF_2021)
declare("tuser", "csud", Kind.RATIO, "Power of the commodity tax", CLASSIC, unlisted=True)
shifter("tuser_ud", "cs", "Shift in the power of tax by source, as for a tariff")
shifter("tuser_su", "cd", "Shift in the power of tax by region")
shifter("tuser_sud", "c", "Shift in the power of tax on all uses of a commodity")
declare("atradmar_cs", "mrd", Kind.RATIO, "Margin needed for each unit carried on a route", unlisted=True)
shifter("atradmar", "csmrd", "Margin needed for each unit of one trade flow", flow="trade_margins")
shifter("asuppmar", "mrdp", "One region's margin needed for each unit of service on a route", flow="margin_supply")
shifter("atrad", "csrd", "Goods that must be sent for each unit that arrives", flow="trade")
shifter("srctwist", "csrd", "Shift in demand towards an origin, at no change in cost", flow="trade")


@equation("csud", Kind.INTERNAL)
def tax_power(v: Values, k: Coefficients) -> Change:
    """Power of the commodity tax, with all its shifters."""
    shifters = (v.tuser_ud + v.tuser_sud[:, None])[:, :, None, None] + v.tuser_su[:, None, None]
    return v.tuser + shifters if k.is_classic else shifters


synonym("tuser", "tax_power", OF_2021, kind=Kind.RATIO, description="Power of the commodity tax")


def user_price(v: Values, user: int) -> Change:
    """One final user's column of ppur."""
    return v.puse + v.tax_power[:, :, user]


def composite_price(v: Values, k: Coefficients, user: int) -> Change:
    """One final user's column of ppur_s."""
    weighted = k.final_share[user] * user_price(v, user)
    return weighted[:, 0] + weighted[:, 1]


@equation("cr", Kind.PRICE, "landed")
def pimp(v: Values, k: Coefficients) -> Change:
    """Basic price of an import."""
    return (v.pfimp if k.is_classic else v.pfimp[:, None]) + v.phi


@equation("csr", Kind.PRICE, "trade")
def pbasic(v: Values, k: Coefficients) -> Change:
    """Basic price, by source."""
    return stack([v.pdom, v.pimp], axis=1)


@equation("mrd", Kind.INTERNAL)
def asuppmar_p(v: Values, k: Coefficients) -> Change:
    """Margins needed for each unit of service on a route, over all producers."""
    return k.margin_supply.mean(v.asuppmar, "mrdp->mrd")


@equation("mrd", Kind.PRICE, "margin_supply")
def psuppmar_p(v: Values, k: Coefficients) -> Change:
    """Price of a margin on a route."""
    return k.margin_supply.mean(v.pdom[k.margin_rows], "mp->mrd", v.phi) + v.asuppmar_p


@equation("csrd", Kind.PRICE, "delivered")
def pdelivrd(v: Values, k: Coefficients) -> Change:
    """Delivered price, by origin."""
    margins = k.trade_margins.sum(v.psuppmar_p + v.atradmar_cs, "mrd->csrd")
    margins = margins + k.trade_margins.sum(v.atradmar, "csmrd->csrd")
    return k.delivered.per(k.trade.sum(v.pbasic, "csr->csrd") + margins, "csrd", v.phi)


@equation("csd", Kind.PRICE, "use")
def puse(v: Values, k: Coefficients) -> Change:
    """Delivered price, over all origins."""
    return k.delivered.mean(v.pdelivrd + v.atrad, "csrd->csd", v.phi)


@equation("csud", Kind.PRICE, "use")
def ppur(v: Values, k: Coefficients) -> Change:
    """Purchaser's price."""
    return v.puse[:, :, None] + v.tax_power


@equation("cud", Kind.PRICE, "use")
def ppur_s(v: Values, k: Coefficients) -> Change:
    """Purchaser's price, over both sources."""
    return ZERO if v.ppur is ZERO else np.einsum("csud,csud->cud", k.source_share, v.ppur)


@equation("csid", Kind.QUANTITY, "industry_use")
def xint(v: Values, k: Coefficients) -> Change:
    """Intermediate demand, by source."""
    return v.xint_s[:, None] - k.armington[..., None] * (v.ppur[:, :, :HOU] - v.ppur_s[:, None, :HOU])


@equation("csd", Kind.QUANTITY, "consumption")
def xhou(v: Values, k: Coefficients) -> Change:
    """Household demand, by source."""
    return v.xhou_s[:, None] - k.armington * (user_price(v, HOU) - v.phou[:, None])


@equation("csd", Kind.QUANTITY, "capital_formation")
def xinv(v: Values, k: Coefficients) -> Change:
    """Investment demand, by source."""
    return v.xinv_s[:, None] - k.armington * (user_price(v, INV) - v.pinvest[:, None])


# With σ the elasticity between intermediate inputs, and ppur − ppur_s the other source's share times the gap between
# the two prices:
#
#     xint = xmaterials + (1 − σ)·bint_s − σ·ppur − (SIGMADOMIMP − σ)·(ppur − ppur_s)
#
# The next three work from that, and only in the cells that USE stores.
@equation(CELLS, Kind.INTERNAL)
def xint_shift(v: Values, k: Coefficients) -> Change:
    """The part of xint that is due to taxes and to technical change."""
    at, tax = k.industry_use.at, v.tax_power[:, :, :HOU]
    sigma, own_tax = at(k.intermediate_sigma, "id"), at(tax, "csid")
    tax_gap = k.other_share * (own_tax - at(tax[:, ::-1], "csid"))
    return (1 - sigma) * at(v.bint_s, "cid") - sigma * own_tax - (at(k.data.armington, "c") - sigma) * tax_gap


@equation(CELLS, Kind.INTERNAL)
def xusers(v: Values, k: Coefficients) -> Change:
    """Every user's demand."""
    at = k.industry_use.at
    sigma, price_gap = at(k.intermediate_sigma, "id"), k.other_share * at(v.puse - v.puse[:, ::-1], "csd")
    industries = at(v.xmaterials, "id") + v.xint_shift - (at(k.data.armington, "c") - sigma) * price_gap
    if sigma is not ZERO:
        industries = industries - sigma * at(v.puse, "csd")
    return k.use.joined(industries, stack([v.xhou, v.xinv, v.xgov, v.xexp]))


@equation("csd", Kind.INTERNAL)
def industry_demand(v: Values, k: Coefficients) -> Change:
    """Σ USE·xint over industries, without forming xint."""
    price_gap = v.puse - v.puse[:, ::-1]
    demand = k.industry_use.sum(v.xmaterials, "id->csd") + k.industry_use.sum(v.xint_shift, "*->csd")
    if k.intermediate_sigma is not ZERO:
        elastic, contested = k.substitutable_use
        demand = demand - elastic * v.puse + contested * price_gap
    return demand - k.armington * k.contested_use * price_gap


@equation(CELLS, Kind.INTERNAL)
def wusers(v: Values, k: Coefficients) -> Change:
    """Every user's spending, before tax."""
    return k.use.at(v.puse, "csd") + v.xusers


@extra("csd", Kind.QUANTITY, "use")
def xuse(v: Values, k: Coefficients) -> Change:
    """Demand of all users in a region."""
    use = k.final_use
    final = use[HOU] * v.xhou + use[INV] * v.xinv + use[GOV] * v.xgov + use[EXP] * v.xexp
    return k.use.per(v.industry_demand + final, "csd")


synonym("xtrad_r", "xuse", CLASSIC, extra=False)


@extra("csd", Kind.RATIO, "use")
def avesrctwist(v: Values, k: Coefficients) -> Change:
    """Mean shift in demand between origins."""
    return k.delivered.mean(v.srctwist, "csrd->csd")


@equation("csrd", Kind.QUANTITY, "trade")
def xtrad(v: Values, k: Coefficients) -> Change:
    """Trade from origin to destination."""
    sigma = k.data.regional_armington[:, None, None]
    common = (v.xuse - v.avesrctwist + sigma * v.puse)[:, :, None]
    return common + v.atrad + v.srctwist - sigma[..., None] * (v.pdelivrd + v.atrad)


@equation("csmrd", Kind.QUANTITY, "trade_margins")
def xtradmar(v: Values, k: Coefficients) -> Change:
    """Margin on a trade flow."""
    return v.xtrad[:, :, None] + v.atradmar_cs + v.atradmar


@equation("mrd", Kind.QUANTITY, "margin_supply")
def xsuppmar_p(v: Values, k: Coefficients) -> Change:
    """Margin on a route, over all goods."""
    needs = v.atradmar_cs + k.trade_margins.mean(v.atradmar, "csmrd->mrd")
    return k.trade_margins.mean(v.xtrad, "csrd->mrd") + needs


@equation("mrdp", Kind.QUANTITY, "margin_supply")
def xsuppmar(v: Values, k: Coefficients) -> Change:
    """Margin on a route, by producing region."""
    relative_price = v.pdom[k.margin_rows][:, None, None] + v.asuppmar - v.psuppmar_p[..., None]
    return v.xsuppmar_p[..., None] + v.asuppmar - k.data.margin_substitution[:, None, None, None] * relative_price


@equation("mp", Kind.QUANTITY, "margin_supply")
def xsuppmar_rd(v: Values, k: Coefficients) -> Change:
    """Margin that a region produces, over all routes."""
    sigma = k.data.margin_substitution[:, None]
    routes = k.margin_supply.sum(v.xsuppmar_p + sigma[..., None] * v.psuppmar_p, "mrd->mp")
    needs = (1 - sigma) * k.margin_supply.sum(v.asuppmar, "mrdp->mp")
    return k.margin_output.per(routes + needs - sigma * k.margin_output.values * v.pdom[k.margin_rows], "mp")


@equation("csr", Kind.QUANTITY, "trade")
def totdem(v: Values, k: Coefficients) -> Change:
    """Direct demand for the goods made or landed in a region."""
    return k.trade.mean(v.xtrad, "csrd->csr")


synonym("xtrad_d", "totdem", extra=True)


@equation("cr", Kind.QUANTITY, "sales")
def xcom(v: Values, k: Coefficients) -> Change:
    """Output of a commodity, which meets direct and margin demand."""
    direct = k.trade.total("csr")[:, 0] * v.totdem[:, 0]
    return k.sales.per(direct + k.margin_to_commodity @ (k.margin_output.values * v.xsuppmar_rd), "cr")
