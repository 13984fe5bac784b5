"""How fast each array of the database changes: a flow grows by its price plus its quantity."""

from collections.abc import Callable, Mapping

import numpy as np

from termwh.cge.algebra import CELLS, ZERO, Change, Flow, Terms, dense
from termwh.cge.coefficients import MAKER_FLEXIBILITY, Coefficients
from termwh.cge.database import INDICES, Array, Database
from termwh.cge.sets import Sets
from termwh.cge.variables import GROWTH_RULES, Values, grows


def _margin_supply(v: Values, k: Coefficients) -> Terms:
    """pdom + xsuppmar, as a term for the route and one for the producer."""
    sigma = k.data.margin_substitution[:, None]
    return {
        "mrd": v.xsuppmar_p + sigma[..., None] * v.psuppmar_p,
        "mp": (1 - sigma) * v.pdom[k.margin_rows],
        "mrdp": (1 - sigma[..., None, None]) * v.asuppmar,
    }


def _make(v: Values, k: Coefficients) -> Terms:
    """pmake + xmake."""
    price = k.make.at(v.pmake_commodity, "cd")
    quantity = k.make.at(v.xmake_industry, "id") + k.make.at(k.damping * k.transformation, "id") * price
    return {CELLS: price + (1 - MAKER_FLEXIBILITY) * quantity}


grows("use", lambda v, k: {CELLS: v.wusers})
grows("trade", lambda v, k: {"csr": v.pbasic, "csrd": v.xtrad})
grows("trade_margins", lambda v, k: {"mrd": v.psuppmar_p + v.atradmar_cs, "csrd": v.xtrad, "csmrd": v.atradmar})
grows("margin_supply", _margin_supply)
grows("make", _make)
grows("investment", lambda v, k: {"cd": v.pinvest, "id": v.xinvitot})
grows("labour", lambda v, k: (v.plab, v.xlab))
grows("capital", lambda v, k: (v.pcap, v.xcap))
grows("land", lambda v, k: (v.plnd, v.xlnd))
grows("stocks", lambda v, k: (v.ptot, v.xstocks))
grows("population", lambda v, k: (ZERO, v.nhou))
grows("frisch", lambda v, k: (v.whoutot, -v.wlux_h))
grows("expenditure_elasticity", lambda v, k: (v.xlux_h - v.xhou_s, v.whoutot - v.wlux_h))
grows("household_purchases", lambda v, k: (v.phou[:, None], v.xhouh_s))
grows("household_frisch", lambda v, k: (v.whouhtot, -v.wluxh))
grows("household_elasticity", lambda v, k: (v.xluxh - v.xhouh_s, v.whouhtot - v.wluxh))
grows("household_income", lambda v, k: (ZERO, v.wfactor))
grows("capital_stock", lambda v, k: (v.pinvitot, v.xcap))
grows("normal_return", lambda v, k: (ZERO, v.rnorm))
grows("investment_trend", lambda v, k: (ZERO, v.gtrend))
grows("employment_ratio", lambda v, k: (v.xlab_id, -v.emptrend))

# A tax may start from zero, so it has no percentage growth.
REVENUES = {"tax": "tax_change", "production_tax": "production_tax_change"}
# It is its base times its rate. The base of the commodity tax is USE.
TAX_TERMS: dict[str, Callable[[Values, Coefficients], Terms]] = {
    "tax": lambda v, k: {"power": k.tax.at(v.tax_power, "csud")},
    "production_tax": lambda v, k: {"base": v.xtot + v.pcst, "rate": 100 * v.delPTXRATE},
}


def growth_terms(name: str, v: Values, k: Coefficients) -> Terms:
    """The parts of an array's percentage growth, by their indices."""
    terms = GROWTH_RULES[name](v, k)
    if isinstance(terms, Mapping):
        return terms
    growth = terms[0] + terms[1]
    return {INDICES[name]: ZERO if growth is ZERO else dense(growth, k.sets.shape(INDICES[name]))}


def change_of(name: str, v: Values, k: Coefficients) -> Change:
    """100 times the change in each stored cell of an array."""
    if name in REVENUES:
        return getattr(v, REVENUES[name])
    flow = k.data.flow(name).explicit()
    return flow.values * sum((flow.at(term, given) for given, term in growth_terms(name, v, k).items()), ZERO)


def taxes_after(opening: Database, costs: Array, use: Terms, sums: Mapping[str, Terms]) -> dict[str, Flow | Array]:
    """Both taxes, once USE has grown by its factors and each of the TAX_TERMS has come to its sum, in fractions."""
    tax, commodity, production = opening.flow("tax"), sums["tax"], sums["production_tax"]
    if "power" in commodity:
        tax = tax.with_values(tax.values + (opening.flow("use").values + tax.values) * np.expm1(commodity["power"]))
    on_old_base = opening.production_tax + costs * production.get("rate", 0.0)
    return {"tax": tax.scaled(use), "production_tax": on_old_base * np.exp(production.get("base", 0.0))}


def chained_levels(sets: Sets, levels: Mapping[str, Array]) -> dict[str, Array]:
    """The database's levels of indices after a simulation, whose results are these ratios to its start."""
    national = dict(zip(sets.labels["k"], levels["NatMacro"], strict=True))
    growth = {
        "RCPI": levels["phouhtot"],
        "RPRM": levels.get("xprim_i"),
        "RGDE": levels["xgdpexp"],
        "RGDP": national["RealGDP"],
        "RTOT": np.array([national["ExportPI"], national["ImpsLandedPI"]]),
    }
    return {header: np.asarray(level * growth[header]) for header, level in sets.database.index_levels.items()}
