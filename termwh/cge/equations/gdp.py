"""Regional GDP from both sides, and its items."""

import numpy as np

from termwh.cge.algebra import Change, Flow, stack, with_nation
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import EXP, GOV, Array
from termwh.cge.equations.sourcing import user_price
from termwh.cge.sets import DOMESTIC_ITEMS
from termwh.cge.variables import Kind, Values, equation, extra


def percent_of(flow: Flow, kept: str) -> Array:
    """One percent of a flow, as the unit of a sum of money. An empty cell has the unit 1."""
    return np.where(flow.total(kept) == 0, 1.0, np.abs(flow.total(kept)) / 100)


def _percent_of_gdp(k: Coefficients) -> Array:
    return percent_of(k.gdp, "d")[:, None]


def _trade_items(k: Coefficients, landed: Change, shipped: Change, produced: Change, received: Change) -> list[Change]:
    """Imports, RExports, RImports and NetMar, from changes in landed imports, trade, and margins made and used."""
    between = shipped * k.between_regions
    margins = k.margin_output.sum(produced, "mp->p") - k.margin_routes.sum(received, "mrd->d")
    return [-k.landed.sum(landed, "cr->r"), between.sum(axis=1), -between.sum(axis=0), margins]


@equation("ed", Kind.INTERNAL)
def gdp_volumes(v: Values, k: Coefficients) -> Change:
    """Each expenditure item's value times its change in quantity."""
    final = [
        k.consumption.total("d") * v.xhoutot,
        k.capital_formation.sum(v.xinv_s, "cd->d"),
        k.government.sum(v.xgov, "csd->d"),
        k.stocks.sum(v.xstocks, "id->d"),
        k.exports.sum(v.xexp, "csd->d"),
    ]
    shipped = k.trade.sum(v.xtrad, "csrd->rd")
    return stack(final + _trade_items(k, v.totdem[:, 1], shipped, v.xsuppmar_rd, v.xsuppmar_p + v.asuppmar_p))


@equation("ed", Kind.INTERNAL)
def gdp_prices(v: Values, k: Coefficients) -> Change:
    """Each expenditure item's value times its change in price."""
    final = [
        k.consumption.total("d") * v.phoutot,
        k.capital_formation.sum(v.pinvest, "cd->d"),
        k.government.sum(user_price(v, GOV), "csd->d"),
        k.stocks.sum(v.ptot, "id->d"),
        k.exports.sum(user_price(v, EXP), "csd->d"),
    ]
    shipped = k.trade.sum(v.pbasic, "csr->rd")
    return stack(final + _trade_items(k, v.pimp, shipped, v.pdom[k.margin_rows], v.psuppmar_p - v.asuppmar_p))


@equation("d", Kind.QUANTITY, "gdp")
def xgdpexp(v: Values, k: Coefficients) -> Change:
    """Real GDP."""
    return k.gdp.per(v.gdp_volumes.sum(axis=0), "d")


@equation("d", Kind.PRICE, "gdp")
def pgdpexp(v: Values, k: Coefficients) -> Change:
    """GDP price index."""
    return k.gdp.per(v.gdp_prices.sum(axis=0), "d", v.phi)


@equation("d", Kind.VALUE, "gdp")
def wgdpexp(v: Values, k: Coefficients) -> Change:
    """Nominal GDP, from expenditure."""
    return v.xgdpexp + v.pgdpexp


@extra("de", Kind.MONEY, unit=_percent_of_gdp)
def delXGDPEXP(v: Values, k: Coefficients) -> Change:
    """An item of expenditure, through its quantities."""
    return v.gdp_volumes.T / 100


@extra("de", Kind.MONEY, unit=_percent_of_gdp)
def delPGDPEXP(v: Values, k: Coefficients) -> Change:
    """An item of expenditure, through its prices."""
    return v.gdp_prices.T / 100


@extra("de", Kind.MONEY, unit=_percent_of_gdp)
def delVGDPEXP(v: Values, k: Coefficients) -> Change:
    """An item of expenditure."""
    return v.delXGDPEXP + v.delPGDPEXP


@extra("q", Kind.QUANTITY)
def xgne(v: Values, k: Coefficients) -> Change:
    """Real gross national expenditure: consumption, investment, government and inventories."""
    volumes = v.gdp_volumes[:DOMESTIC_ITEMS].sum(axis=0)
    return with_nation(k.gne.per(volumes, "d"), k.gne.per(volumes.sum(), ""), len(k.data.regions))


@extra("q", Kind.PRICE)
def pgne(v: Values, k: Coefficients) -> Change:
    """Price of gross national expenditure."""
    prices = v.gdp_prices[:DOMESTIC_ITEMS].sum(axis=0)
    return with_nation(k.gne.per(prices, "d", v.phi), k.gne.per(prices.sum(), "", v.phi), len(k.data.regions))


@extra("q", Kind.VALUE)
def wgne(v: Values, k: Coefficients) -> Change:
    """Nominal gross national expenditure."""
    return v.xgne + v.pgne


@extra("dz", Kind.MONEY, unit=_percent_of_gdp)
def delGDPINC(v: Values, k: Coefficients) -> Change:
    """An item of income."""
    items = [
        k.land.sum(v.plnd + v.xlnd, "id->d"),
        k.wages.total("d") * v.wlab_io,
        k.capital.sum(v.pcap + v.xcap, "id->d"),
        v.production_tax_change.sum(axis=0),
        k.tax.add_up(v.tax_change, "d"),
    ]
    return stack(items, axis=1) / 100


@equation("d", Kind.VALUE, "gdp")
def wgdpinc(v: Values, k: Coefficients) -> Change:
    """Nominal GDP, from income."""
    return k.gdp_income.per(100 * v.delGDPINC.sum(axis=1), "d", v.phi)


@equation("d", Kind.QUANTITY, "factors")
def xgdpfac(v: Values, k: Coefficients) -> Change:
    """Real GDP at factor cost."""
    return k.factors.mean(v.xprim, "id->d")
