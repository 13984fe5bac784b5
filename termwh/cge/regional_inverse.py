"""R: a rough inverse of the linear system's markets and industries, which treats each region alone.

Indices are c commodity, i industry, and r or d region; C, I and D count them. A cell n is one industry in one
region, and there are N = I · D. R covers two groups of unknowns and conditions, and leaves the rest to a border:

    group       unknowns                           conditions
    markets     p = pdom(c,d)                      market_gap(c,d)
    industries  z = xtot, pcap, plnd, … (i,d)      profit_gap, and fixed results such as xcap or gret (i,d)

It comes from three equations of the model, in which f is MAKER_FLEXIBILITY, η is `supply_elasticity`, and the means
are weighted by MAKE:

    q(c,d)          = pdom + f · xcom                           q is pmake_commodity
    profit_gap(i,d) = ptot + f · xtot − mean over c of q
    market_gap(c,d) = xcom − mean over i of xmake_industry − η · q

R makes two approximations. Demand depends only on a good's own price and on the output of its region's industries,
xcom = −ε · p + Σ_i BUY(c,i) · xtot, and q = θ · p with θ = 1 − f · ε. And p reaches an industry only through its
profit: the price of its output, less the cost of what it and its workers buy within the region.

1. Industries. The conditions of cell n are then B z − e · q̄ = g_n, where B is a small matrix, the unit vector e picks
   out profit_gap, and q̄ = Σ_c W(i,c) · p is that gain in profit. With COST the share of costs that follows p(c),
   W(i,c) = MAKE(c,i) / MAKE(·,i) · θ(c) − COST(c,i). With B⁺ the inverse of B,

       z = z₀ + B⁺e · q̄,    z₀ = B⁺ g_n.

2. Markets. The industry's supply is xmake_industry = s · z = s · z₀ + σ · q̄, where σ = s · B⁺e is the slope of its
   supply curve, and τ is that of xtot. Putting both into market_gap leaves C equations in each region's C prices:

       M p = g_markets + mean over i of (s · z₀) − Σ_i BUY(c,i) · xtot₀

       M(c,c') = −(ε(c) + η(c) · θ(c)) · [c = c'] + Σ_i (BUY(c,i) · τ(i) − MAKE(c,i) / MAKE(c,·) · σ(i)) · W(i,c')

   A dot in place of an index is a sum. So R finds z₀, then p, then q̄ and z. A good that a region lacks has the
   equation p = g instead, and an industry that it lacks does not respond to q̄.

Index arrays use `system.size`, one past the end of a vector, as a spare position for a component that is not there.
Reading it gives 0, and what is written to it is dropped.
"""

import numpy as np

from termwh.cge.algebra import ZERO, dense, ratio
from termwh.cge.closure import Mask
from termwh.cge.coefficients import MAKER_FLEXIBILITY, Coefficients
from termwh.cge.cores import for_each, pieces
from termwh.cge.database import EXP, HOU, Array
from termwh.cge.flows.rows import MatrixFlow, Positions, RowLayout
from termwh.cge.system import Block, System
from termwh.cge.variables import Values

NEGLIGIBLE = 1e-7
LEAST_ELASTICITY = 0.05  # keeps a market with fixed supply and fixed demand invertible
SINGLE_FROM_CELLS = 500_000  # larger inverses are kept in single precision, and so read twice as fast


class RegionalInverse:
    """R: the inverse for domestic prices, and for what each industry's own conditions determine.

    With U unknowns and Q conditions over (i,d), of which xtot and profit_gap come first, it holds:

        columns          (U, N)     each unknown's position in the vector
        rows             (Q, N)     each condition's position
        inverses         (U, Q, N)  B⁺
        supply           (U, N)     s
        price_response   (U, N)     B⁺e
        pass_through     (C, D)     θ
        market_inverses  (D, C, C)  M⁻¹
        inputs                      BUY and COST
    """

    def __init__(self, system: System, k: Coefficients) -> None:
        self.size, self.has_market = system.size, k.has_market
        self.make = k.make.with_values(k.make.values.copy())  # or it would change with the state
        self.markets = system.unknowns[0].span  # of pdom among the unknowns, and of market_gap among the conditions
        self.shape = k.sets.shape("id")
        self.inputs = _LocalInputs(k)
        self._invert_industries(system, k)
        self._invert_markets(k)

    def __call__(self, gaps: Array) -> Array:
        """R g, which ignores the border's gaps and is 0 in its unknowns."""
        industry_gaps = np.append(gaps, 0.0)[self.rows]  # (Q, N)
        cells = np.einsum("uqn,qn->un", self.inverses, industry_gaps)  # z₀

        supply = np.einsum("un,un->n", self.supply, cells).reshape(self.shape)  # s · z₀
        market_gaps = gaps[self.markets].reshape(self.has_market.shape)
        demand = self.inputs.demand(cells[0].reshape(self.shape))
        excess = market_gaps + self.has_market * (self.make.mean(supply, "id->cd") - demand)
        excess_by_region = np.ascontiguousarray(excess.T, self.market_inverses.dtype)[:, :, None]  # (D, C, 1)
        by_region = for_each(lambda span: self.market_inverses[span] @ excess_by_region[span], self._spans)
        prices = np.ascontiguousarray(np.concatenate(by_region)[:, :, 0].T, float)  # p

        maker_prices = self.pass_through * prices  # q
        profits = self.make.mean(maker_prices, "cd->id") - self.inputs.cost(prices)  # q̄
        cells += self.price_response * profits.ravel()

        result = np.zeros(self.size + 1)
        result[self.columns] = cells
        result[self.markets] = prices.ravel()
        return result[:-1]

    def industries(self, k: Coefficients, unknown: Array) -> Values:
        """The variables that follow from z alone. Without prices to carry through trade, they cost little."""
        cells = np.append(unknown, 0.0)[self.columns].reshape(-1, *self.shape)
        return Values(k, dict(zip(self._names, cells, strict=True)))

    def left_over(self) -> tuple[Mask, Mask]:
        """The unknowns and the conditions of the border, as masks over the vector."""
        columns, rows = np.ones(self.size + 1, bool), np.ones(self.size + 1, bool)
        columns[self.columns] = columns[self.markets] = False
        rows[self.rows] = rows[self.markets] = False
        return columns[:-1], rows[:-1]

    def _invert_industries(self, system: System, k: Coefficients) -> None:
        """Step 1: find B and s, and invert B.

        With pdom, q and the region's output and GDP held, no industry affects another. So one probe, which moves an
        unknown by 1 in every cell at once, gives that column of all N matrices.

        B need not be square or regular: a closure may fix more of an industry's results than it frees, or an industry
        may have no land. B⁺ inverts a largest regular part, and the other rows and columns go to the border.
        """
        unknowns, columns = _industry_positions(system, system.unknowns)
        conditions, rows = _industry_positions(system, system.conditions)
        self._names = unknowns
        held = {"pmake_commodity": ZERO, "xtot_i": ZERO, "xgdpexp": ZERO}
        probes = [Values(k, held | {name: np.ones(self.shape)}) for name in unknowns]

        def response(name: str) -> Array:
            """The derivatives of a variable by each unknown: (N, U)."""
            return np.stack([dense(probe.weighed(name), self.shape).ravel() for probe in probes], axis=1)

        matrices = np.stack([response(name) for name in conditions], axis=1)  # B: (N, Q, U)
        matrices *= _crossings(rows < self.size, columns < self.size)
        kept_rows, kept_columns = _solvable_part(matrices)
        inverses = np.linalg.pinv(matrices * _crossings(kept_rows, kept_columns))

        self.rows = np.where(kept_rows, rows, self.size).T
        self.columns = np.where(kept_columns, columns, self.size).T
        self.inverses = np.ascontiguousarray(inverses.transpose(1, 2, 0))
        self.supply = np.ascontiguousarray(response("xmake_industry").T)
        self.price_response = self.inverses[:, 0] * k.has_industry.ravel()

    def _invert_markets(self, k: Coefficients) -> None:
        """Step 2: build M for each region, and invert it."""
        elasticity = _own_price_elasticity(k)  # ε
        self.pass_through = 1 - MAKER_FLEXIBILITY * elasticity
        slope = (self.supply * self.price_response).sum(axis=0).reshape(self.shape)  # σ: (I, D)

        growth = self.price_response[0].reshape(self.shape)  # τ
        own = np.where(k.has_market, -elasticity - k.supply_elasticity * self.pass_through, 1.0)
        goods, regions = own.shape
        cells = goods * goods * regions
        self.market_inverses = np.empty((regions, goods, goods), np.float32 if cells > SINGLE_FROM_CELLS else float)
        self._spans = pieces(regions, cells // 8, most=8)
        per_good, per_industry = ratio(1.0, k.make.total("cd")), ratio(1.0, k.make.total("id"))

        def invert(span: slice) -> None:
            buyers, profits = self.inputs.matrices(span)  # BUY and COST: (D, C, I)
            buyers *= growth.T[span, None]
            make = k.make.slab(span).transpose(2, 0, 1).copy()
            buyers -= make * slope.T[span, None] * per_good.T[span, :, None]
            make *= per_industry.T[span, None] * self.pass_through.T[span, :, None]
            np.subtract(make, profits, out=profits)  # Wᵀ
            markets = buyers @ profits.transpose(0, 2, 1)  # (D, C, C)
            markets *= k.has_market.T[span, :, None]
            markets[:, np.arange(goods), np.arange(goods)] += own.T[span]
            self.market_inverses[span] = np.linalg.inv(markets)

        for_each(invert, pieces(regions, cells))


class _LocalInputs:
    """What each region's industries buy from its own producers. Wages follow what its households pay for them."""

    def __init__(self, k: Coefficients) -> None:
        use = k.industry_use
        is_domestic = use.layout.places["s"] == 0
        layout = RowLayout("ci", "d", k.make.shape, use.layout.numbers("ci")[is_domestic])
        self._use, self._per_cost = MatrixFlow(layout, use.values[is_domestic]), ratio(1.0, k.costs.values)
        self._own_share = ratio(k.own_sales.values, k.use.total("csd")[:, 0])  # (C, D)
        self._per_sale = ratio(self._own_share, k.sales.values)
        self._in_cpi = ratio(self._own_share * k.final_use[HOU][:, 0], k.consumption.total("d"))
        self._wage_share = k.wages.values * self._per_cost

    def demand(self, output: Array) -> Array:
        """Σ_i BUY · xtot: (C, D)."""
        return self._per_sale * self._use.sum(output, "id->cd")

    def cost(self, prices: Array) -> Array:
        """Σ_c COST · p: (I, D)."""
        paid = self._use.sum(self._own_share * prices, "cd->id")
        return paid * self._per_cost + self._wage_share * (self._in_cpi * prices).sum(axis=0)

    def matrices(self, regions: slice) -> tuple[Array, Array]:
        """BUY and COST of some regions, each (D, C, I)."""
        use = self._use.slab(regions).transpose(2, 0, 1).copy()
        cost = use * self._own_share.T[regions, :, None] * self._per_cost.T[regions, None]
        cost += self._in_cpi.T[regions, :, None] * self._wage_share.T[regions, None]
        use *= self._per_sale.T[regions, :, None]
        return use, cost


def _own_price_elasticity(k: Coefficients) -> Array:
    """ε(c,r): roughly how fast demand for a region's good falls with its price, other prices and all activity held.

    All flows are those of the domestic good. If its delivered price in d rises by 1%, the users there buy less by

        users(c,d) = [SIGMADOMIMP · contested + |EXP_ELAST| · USE(Exp) + luxury share · USE(Hou)] / Σ_u USE

    where `contested` sums USE times the user's import share, over industries and households. If only origin r is
    dearer, with the share w of DELIVRD(c,·,d), it loses sales to other origins as well:

        route(c,r,d) = SIGMADOMDOM · (1 − w) + w · users

    The basic price is the share TRADE / DELIVRD of the delivered price, and margins lose sales to other producers:

        ε(c,r) = [Σ_d TRADE · TRADE / DELIVRD · route + SIGMAMAR · margins produced] / sales
    """
    data = k.data
    use = k.final_use[:, :, 0]  # (final user, C, D)
    import_share = k.final_share[HOU][:, 1]
    contested = k.contested_use[:, 0] + use[HOU] * import_share
    luxuries = use[HOU] * ratio(k.luxuries.total("cd"), k.budget.total("cd"))
    lost_use = k.armington[:, 0] * contested + k.export_elasticity[:, 0] * use[EXP] + luxuries
    users = ratio(lost_use, k.use.total("csd")[:, 0])

    trade, delivered = data.trade[:, 0], k.delivered.values[:, 0]  # (C, origin, destination)
    share = ratio(delivered, delivered.sum(axis=1, keepdims=True))
    route = data.regional_armington[:, None, None] * (1 - share) + share * users[:, None]
    direct = (trade * ratio(trade, delivered) * route).sum(axis=2)
    margins = k.margin_to_commodity @ (data.margin_substitution[:, None] * k.margin_output.values)
    return np.maximum(ratio(direct + margins, k.sales.values), LEAST_ELASTICITY)


def _industry_positions(system: System, blocks: list[Block]) -> tuple[list[str], Positions]:
    """The variables over industry and region, and their places in the vector: (N, variables), the spare if none."""
    chosen = [block for block in blocks if system.variables[block.name].indices == "id"]
    cell_count = chosen[0].cells.size  # xtot and profit_gap have every cell
    positions = np.full((cell_count, len(chosen)), system.size)
    for column, block in enumerate(chosen):
        positions[block.cells, column] = np.arange(block.span.start, block.span.stop)
    return [block.name for block in chosen], positions


def _crossings(rows: Mask, columns: Mask) -> Mask:
    """The entries (N, Q, U) that lie in both a chosen row (N, Q) and a chosen column (N, U)."""
    return rows[:, :, None] & columns[:, None]


def _solvable_part(matrices: Array) -> tuple[Mask, Mask]:
    """The rows (N, Q) and columns (N, U) of a largest invertible part of each matrix (N, Q, U).

    This is Gaussian elimination on all matrices at once. The first pivot is that of profit_gap and xtot, so that
    step 2 can rely on both being kept. Each later one is the largest entry that is left.
    """
    left = matrices.copy()
    count, height, width = left.shape
    rows, columns = np.zeros((count, height), bool), np.zeros((count, width), bool)
    every = np.arange(count)
    row = column = np.zeros(count, np.intp)
    for _ in range(min(height, width)):
        pivot = left[every, row, column]
        usable = np.abs(pivot) > NEGLIGIBLE
        rows[every, row] |= usable
        columns[every, column] |= usable
        pivot_column = left[every, :, column]
        pivot_row = left[every, row] * ratio(1.0, pivot * usable)[:, None]  # scaled to a pivot of 1, or else 0
        left -= pivot_column[:, :, None] * pivot_row[:, None]
        largest = np.abs(left).reshape(count, -1).argmax(axis=1)
        row, column = np.divmod(largest, width)
    return rows, columns
