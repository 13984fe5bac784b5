"""Input demands, costs and the mix of outputs."""

from termwh.cge.algebra import Change
from termwh.cge.coefficients import MAKER_FLEXIBILITY, Coefficients
from termwh.cge.database import HOU, Array
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.variables import Kind, Values, declare, equation, extra, shifter, synonym

declare("xtot", "id", Kind.QUANTITY, "Industry output", flow="output")
declare("pcap", "id", Kind.PRICE, "Rental price of capital", flow="capital")
declare("plnd", "id", Kind.PRICE, "Rental price of land", flow="land")
declare("atot", "id", Kind.RATIO, "All inputs needed for each unit of output")
declare("aprim", "id", Kind.RATIO, "Primary factors needed for each unit of output", CLASSIC)
shifter("bprim", "id", "Shift in the primary factors that an industry needs in a region", flow="factors")
shifter("bprim_d", "i", "Shift in the primary factors that an industry needs")
shifter("bprimnat", "", "Shift in the primary factors that all industries need")
declare("alab_o", "id", Kind.RATIO, "Labour-using technical change", CLASSIC)
shifter("blab", "id", "Shift in the labour that an industry needs in a region", flow="wages")
shifter("blab_d", "i", "Shift in the labour that an industry needs")
shifter("blab_i", "d", "Shift in the labour that all industries of a region need")
shifter("blabnat", "", "Shift in the labour that all industries need")
declare("acap", "id", Kind.RATIO, "Capital-using technical change")
declare("alnd", "id", Kind.RATIO, "Land-using technical change")
declare("bint_scd", "i", Kind.RATIO, "Intermediate inputs needed for each unit of output")
shifter(
    "bint_s", "cid", "One intermediate input needed for each unit of output", flow="industry_use", brings=("aint_cs",)
)
shifter("fxstocks", "id", "Ratio of additions to inventories to output", flow="stocks")
declare("delPTXRATE", "id", Kind.ORDINARY, "Rate of production tax")


@equation("id", Kind.INTERNAL)
def factor_need(v: Values, k: Coefficients) -> Change:
    """Primary factors needed for each unit of output."""
    shifters = v.bprimnat + v.bprim_d[:, None] + v.bprim
    return v.aprim + shifters if k.is_classic else shifters


@equation("id", Kind.INTERNAL)
def labour_need(v: Values, k: Coefficients) -> Change:
    """Labour-using technical change."""
    shifters = v.blabnat + v.blab_d[:, None] + v.blab_i + v.blab
    return v.alab_o + shifters if k.is_classic else shifters


synonym("aprim", "factor_need", OF_2021, kind=Kind.RATIO)
synonym("alab_o", "labour_need", OF_2021, kind=Kind.RATIO)


@equation("cid", Kind.RATIO, "industry_use")
def aint_s(v: Values, k: Coefficients) -> Change:
    """Intermediate technical change."""
    return v.bint_scd[:, None] + v.bint_s


@extra("id", Kind.RATIO, "materials")
def aint_cs(v: Values, k: Coefficients) -> Change:
    """Intermediate technical change, over all commodities."""
    return v.bint_scd[:, None] + k.industry_purchases.mean(v.bint_s, "cid->id")


@equation("id", Kind.INTERNAL)
def xmaterials(v: Values, k: Coefficients) -> Change:
    """The part of intermediate demand that moves alike for every commodity."""
    return v.xtot + v.atot + v.bint_scd[:, None] + k.intermediate_sigma * (v.pint - v.bint_scd[:, None])


@equation("cid", Kind.QUANTITY, "industry_use")
def xint_s(v: Values, k: Coefficients) -> Change:
    """Intermediate demand, over both sources."""
    return v.xmaterials + v.bint_s - k.intermediate_sigma * (v.ppur_s[:, :HOU] + v.bint_s)


@equation("id", Kind.PRICE, "materials")
def pint(v: Values, k: Coefficients) -> Change:
    """Effective price of intermediate inputs."""
    purchases = k.industry_purchases
    paid = purchases.sum(v.puse, "csd->id") + purchases.sum(v.tax_power[:, :, :HOU], "csid->id")
    return k.materials.per(paid, "id", v.phi) + v.aint_cs


@equation("id", Kind.QUANTITY, "factors")
def xprim(v: Values, k: Coefficients) -> Change:
    """Demand for primary factors."""
    return v.xtot + v.atot + v.factor_need


@equation("id", Kind.PRICE, "factors")
def pprim(v: Values, k: Coefficients) -> Change:
    """Effective price of primary factors."""
    labour = k.wages.values * (v.plab_o + v.labour_need)
    return k.factors.per(labour + k.capital.values * (v.pcap + v.acap) + k.land.values * (v.plnd + v.alnd), "id", v.phi)


@equation("id", Kind.QUANTITY, "wages")
def xlab_o(v: Values, k: Coefficients) -> Change:
    """Employment in an industry."""
    return v.labour_need + v.xprim - k.labour_sigma * (v.plab_o + v.labour_need - v.pprim)


@equation("id", Kind.QUANTITY, "capital")
def xcap(v: Values, k: Coefficients) -> Change:
    """Capital stock."""
    return v.acap + v.xprim - k.capital_sigma * (v.pcap + v.acap - v.pprim)


@equation("id", Kind.QUANTITY, "land")
def xlnd(v: Values, k: Coefficients) -> Change:
    """Land use."""
    return v.alnd + v.xprim - k.land_sigma * (v.plnd + v.alnd - v.pprim)


@equation("id", Kind.PRICE, "costs")
def pcst(v: Values, k: Coefficients) -> Change:
    """Unit cost before production tax."""
    factors = k.factors.values * (v.pprim + v.factor_need)
    return v.atot + k.costs.per(factors + k.materials.values * v.pint, "id", v.phi)


@equation("id", Kind.PRICE, "output")
def ptot(v: Values, k: Coefficients) -> Change:
    """Price of industry output."""
    return v.pcst + k.output.per(100 * v.delPTXRATE * k.costs.values, "id")


@equation("id", Kind.QUANTITY, "stocks")
def xstocks(v: Values, k: Coefficients) -> Change:
    """Additions to inventories."""
    return v.xtot + v.fxstocks


@equation("id", Kind.INTERNAL)
def xsold(v: Values, k: Coefficients) -> Change:
    """Output less what goes into inventories."""
    return v.xtot - k.make.per(k.stocks.values * v.fxstocks, "id")


# xmake = xsold + SIGMAOUT·(pmake − ptot) and pmake = pdom − 0.05·(xmake − xcom) solve to a part for the industry
# and a part for the commodity, so the two conditions on MAKE need no array of its size.
@equation("id", Kind.INTERNAL)
def xmake_industry(v: Values, k: Coefficients) -> Change:
    """The part of xmake that all of an industry's products share."""
    return k.damping * (v.xsold - k.transformation * v.ptot)


@equation("cd", Kind.INTERNAL)
def pmake_commodity(v: Values, k: Coefficients) -> Change:
    """The part of pmake that all makers of a commodity share."""
    return v.pdom + MAKER_FLEXIBILITY * v.xcom


@equation("cid", Kind.QUANTITY, "make")
def xmake(v: Values, k: Coefficients) -> Change:
    """Output of a commodity by an industry."""
    return v.xmake_industry + k.damping * k.transformation * v.pmake_commodity[:, None]


@equation("cid", Kind.PRICE, "make")
def pmake(v: Values, k: Coefficients) -> Change:
    """Price that an industry receives for a commodity."""
    return v.pmake_commodity[:, None] - MAKER_FLEXIBILITY * v.xmake


@equation("d", Kind.INTERNAL)
def xtot_i(v: Values, k: Coefficients) -> Change:
    """Output of the industries that a region has."""
    return k.output.mean(k.has_industry * v.xtot, "id->d")


@equation("id", Kind.INTERNAL)
def profit_gap(v: Values, k: Coefficients) -> Change:
    """Zero when ptot is the mean of pmake. An industry that a region lacks follows the region's output."""
    gap = v.ptot + MAKER_FLEXIBILITY * v.xsold - k.make.mean(v.pmake_commodity, "cd->id")
    return gap if k.has_industry.all() else k.has_industry * gap + ~k.has_industry * (v.xtot - v.xtot_i)


@equation("cr", Kind.INTERNAL)
def market_gap(v: Values, k: Coefficients) -> Change:
    """Zero when xcom is the mean of xmake. The price of a good that a region lacks follows the exchange rate."""
    gap = v.xcom - k.make.mean(v.xmake_industry, "id->cd") - k.supply_elasticity * v.pmake_commodity
    return gap if k.has_market.all() else k.has_market * gap + ~k.has_market * (v.pdom - v.phi)


def gaps_that_undo(k: Coefficients, sales: Array, costs: Array) -> dict[str, Array]:
    """The gaps in the two conditions above that close these excesses of sales and of costs over MAKE, in percent."""
    rigidity = 1 - MAKER_FLEXIBILITY
    return {"market_gap": -sales / rigidity, "profit_gap": -costs / (1 + rigidity * k.damping * k.transformation)}
