"""Contributions: parts of a result that add up to it under every method, since each is scaled by the result so far."""

import numpy as np

from termwh.cge.algebra import ZERO, Change, Flow, ratio, stack
from termwh.cge.coefficients import Coefficients
from termwh.cge.database import EXP, Array
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.equations.macro import DEFINITIONS
from termwh.cge.equations.sourcing import user_price
from termwh.cge.sets import COMMODITY_MACROS, NATIONAL_ITEMS
from termwh.cge.variables import Kind, Values, equation, extra


def _scale(k: Coefficients, macro: str) -> Array:
    """Takes a value times its percentage change to points of a national result."""
    return ratio(k.national_level(macro), DEFINITIONS[macro].regional_weights(k).sum())


def _gdp_points(k: Coefficients, gdp: Flow) -> Array:
    return ratio(k.earlier("RGDP") * k.national_level("RealGDP"), gdp.total(""))


@equation("kd", Kind.ORDINARY)
def contMainMacro(v: Values, k: Coefficients) -> Change:
    """Contribution of a region to a national macro result."""
    weights = np.stack([DEFINITIONS[name].regional_weights(k) for name in k.sets.labels["k"]])
    shares = ratio(weights, weights.sum(axis=1, keepdims=True))
    return shares * v.MainMacro[:, : len(k.data.regions)] * k.levels["NatMacro"][:, None]


@equation("ed", Kind.ORDINARY)
def contxgdpexp(v: Values, k: Coefficients) -> Change:
    """Contribution of an expenditure item to regional real GDP."""
    return k.gdp.per(v.gdp_volumes, "d") * (k.earlier("RGDE") * k.levels["xgdpexp"])


@extra("n", Kind.ORDINARY)
def contxnatgdpexp(v: Values, k: Coefficients) -> Change:
    """Contribution of an expenditure item to national real GDP."""
    return _gdp_points(k, k.gdp) * v.gdp_volumes[:NATIONAL_ITEMS].sum(axis=1)


@extra("chd", Kind.ORDINARY, "budget")
def contCPI(v: Values, k: Coefficients) -> Change:
    """Contribution of a commodity to the cost of living."""
    return k.spending.per(k.budget.sum(v.phou, "cd->chd"), "hd") * (k.earlier("RCPI") * k.levels["phouhtot"])


@extra("id", Kind.ORDINARY, "factors", brings=("xprim_i",))
def contxprim_i(v: Values, k: Coefficients) -> Change:
    """Contribution of an industry to its region's output."""
    return k.factors.per(k.factors.values * v.xtot, "d") * (k.earlier("RPRM") * k.levels["xprim_i"])


@extra("id", Kind.ORDINARY, "factors")
def contnatxtot(v: Values, k: Coefficients) -> Change:
    """Contribution of a region to an industry's national output."""
    return ratio(k.levels["natxtot"], k.factors.total("i"))[:, None] * k.factors.values * v.xtot


@extra("cdt", Kind.ORDINARY)
def contTrmsTrad(v: Values, k: Coefficients) -> Change:
    """Contribution of a commodity and port to the national price of exports or of imports."""
    exports = _scale(k, "ExportPI") * k.exports.sum(user_price(v, EXP), "csd->cd")
    return stack([exports, _scale(k, "ImpsLandedPI") * k.landed.values * v.pimp], axis=2) * k.earlier("RTOT")


@extra("cj", Kind.ORDINARY)
def contComMacro(v: Values, k: Coefficients) -> Change:
    """Contribution of a commodity to a national macro result."""
    changes = {
        "RealHou": k.consumption.sum(v.xhou_s, "cd->c"),
        "RealInv": k.capital_formation.sum(v.xinv_s, "cd->c"),
        "RealGov": k.government.sum(v.xgov, "csd->c"),
        "ExpVol": k.exports.sum(v.xexp, "csd->c"),
        "ImpsLanded": k.landed.sum(v.totdem[:, 1], "cr->c"),
        "CPI": k.consumption.sum(v.phou, "cd->c"),
        "ExportPI": k.exports.sum(user_price(v, EXP), "csd->c"),
        "ImpsLandedPI": k.landed.sum(v.pimp, "cr->c"),
    }
    return stack([_scale(k, macro) * changes[macro] for macro in COMMODITY_MACROS], axis=1)


def _industry_items(v: Values, k: Coefficients) -> dict[str, Change]:
    """(i,d): the value of each source of real income in an industry, times its change."""
    return {
        "Land": k.land.values * v.xlnd,
        "Labour": k.wages.values * v.xlab_o,
        "Capital": k.capital.values * v.xcap,
        "alnd": -k.land.values * v.alnd,
        "acap": -k.capital.values * v.acap,
        "alab_o": -k.wages.values * v.labour_need,
        "aprim": -k.factors.values * v.factor_need,
        "atot": -k.costs.values * v.atot,
        "aint_s": -k.materials.values * v.aint_cs,
        "ProdTax": k.production_tax.values * v.xtot,
    }


def _regional_items(v: Values, k: Coefficients) -> dict[str, Change]:
    """(d): the same for a region, with its trade and its commodity taxes."""
    margins = k.margin_routes.sum(v.atradmar_cs + v.asuppmar_p, "mrd->d") + k.trade_margins.sum(v.atradmar, "csmrd->d")
    return {item: change.sum(axis=0) for item, change in _industry_items(v, k).items()} | {
        "atrad": -k.delivered.sum(v.atrad, "csrd->d"),
        "atradmar": -margins,
        "ComTax": k.tax.sum(v.xusers, "*->d"),
    }


@equation("dg", Kind.ORDINARY, only=OF_2021)
def contincagg(v: Values, k: Coefficients) -> Change:
    """Contribution of a region's factors, technology and taxes to national real GDP."""
    items = _regional_items(v, k)
    return _gdp_points(k, k.gdp_income) * stack([items[item] for item in k.sets.labels["g"]], axis=1)


def _in_classic_groups(items: dict[str, Change]) -> list[Change]:
    def total(*names: str) -> Change:
        return sum((items[name] for name in names if name in items), ZERO)

    factors = [total("Land"), total("Labour"), total("Capital")]
    technology = [total("aprim", "alab_o", "acap", "alnd"), total("atot"), total("aint_s", "atrad", "atradmar")]
    return [*factors, *technology, total("ProdTax"), total("ComTax")]


@equation("dg", Kind.ORDINARY, only=CLASSIC, name="contincagg")
def classic_contincagg(v: Values, k: Coefficients) -> Change:
    """Contribution of a region's factors, technology and taxes to national real GDP."""
    return _gdp_points(k, k.gdp) * stack(_in_classic_groups(_regional_items(v, k)), axis=1)


@extra("g", Kind.ORDINARY)
def contincagg_d(v: Values, k: Coefficients) -> Change:
    """Contribution of factors, technology and taxes to national real GDP."""
    return v.contincagg.sum(axis=0)


@extra("idg", Kind.ORDINARY)
def contincind(v: Values, k: Coefficients) -> Change:
    """Contribution of an industry's factors, technology and taxes in a region to national real GDP."""
    items = _industry_items(v, k)
    parts = _in_classic_groups(items) if k.is_classic else [items.get(item, ZERO) for item in k.sets.labels["g"]]
    return _gdp_points(k, k.gdp_income) * stack(parts, axis=2)


@extra("ig", Kind.ORDINARY)
def contincind_d(v: Values, k: Coefficients) -> Change:
    """Contribution of an industry's factors, technology and taxes to national real GDP."""
    return v.contincind.sum(axis=1)


@extra("csd", Kind.ORDINARY, "use")
def continccom(v: Values, k: Coefficients) -> Change:
    """Contribution of the taxes on a commodity to national real GDP."""
    return _gdp_points(k, k.gdp_income) * k.tax.sum(v.xusers, "*->csd")
