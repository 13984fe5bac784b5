"""Supply and use tables converted to TERM's national table."""

import numpy as np
import pytest
from pytest import approx

import termwh
from tests.inputs.economy import GDP, TABLES, Stages, faults_of, the_fault, toml, write_economy
from tests.support import build_master, value

FLOW = "commodity, source, demand"


def convert(folder, settings="", **changes):
    stages = Stages(write_economy(folder, settings, **changes))
    assert stages.faults() == []
    return stages


def test_totals_by_product_are_spread_at_one_rate(tmp_path):
    stages = convert(tmp_path)
    margins = stages.cells("input.margins", "commodity, demand")
    assert (margins["Corn", "households"], margins["Tools", "exports"]) == approx((40, 24))
    assert stages.cells("input.taxes", "demand") == approx({"intermediate": 15, "households": 75, "investment": 90})
    imports = stages.cells("input.basic", "demand", "source = 'imp'")
    assert imports == approx({"intermediate": 25, "households": 125, "investment": 150})
    investment = stages.cells("input.basic", "industry", "demand = 'investment'")
    assert investment == approx({"Farms": 92.4, "Works": 277.2, "Traders": 92.4})
    assert stages.gdp() == approx(GDP)
    assert stages.logged("supply_use") == stages.logged("table_gaps") == {}


def test_known_cells_stay_and_the_rest_is_spread(tmp_path):
    stages = convert(
        tmp_path,
        import_use={("Tools", "investment"): 200, ("Tools", "households"): 100},
        tax_use={("Tools", "households"): 180},
        margin_use={("Corn", "households", "Margins"): 60, ("Corn", "exports", "margins"): 0},
        investment_use={("Tools", "Farms"): 1},
    )
    assert stages.cells("input.taxes", "demand") == approx({"households": 180})
    assert stages.cells("input.margins", "demand", "commodity = 'Corn'") == approx(
        {"households": 60, "intermediate": 20}
    )
    assert stages.cells("input.basic", "demand", "source = 'imp'")["investment"] == approx(200)
    assert stages.cells("input.basic", "industry", "demand = 'investment'") == approx({"Farms": 552})


def test_basic_prices_give_the_same_national_table(tmp_path):
    expected = convert(tmp_path / "purchasers", supply_valuation={("Tools", "tariffs"): -20, ("Tools", "taxes"): 20})
    column = "if(demand = 'intermediate', industry, demand)"
    margins = expected.cells("input.margins", f"commodity, {column}")
    taxes = expected.cells("input.taxes", f"commodity, {column}")
    use = {cell: -margin - taxes.get(cell, 0) for cell, margin in margins.items()}
    for (_, user), margin in margins.items():
        use["Shops", user] = use.get(("Shops", user), 0) + margin
    use |= {("Net taxes", user): tax for (_, user), tax in taxes.items()}
    found = convert(tmp_path / "basic", toml("supply_use", prices="basic", taxes=["Net taxes"]), use=use)
    assert found.gdp() == approx(GDP)
    goods = ("input.basic", FLOW, "commodity <> 'Shops'")
    assert found.cells(*goods) == approx(expected.cells(*goods))
    assert found.logged("table_gaps") == {}
    assert found.cells("input.taxes", FLOW) == approx(expected.cells("input.taxes", FLOW))
    assert found.cells("input.margins", "commodity") == approx({"Corn": 80, "Tools": 120}, rel=0.05)


ODD_TABLES = {
    "negative input": (
        {"use": {("Corn", "Traders"): -10, ("Corn", "households"): 10}, "value_added": {("labour", "Traders"): 10}},
        ("make(Corn, Traders)", 10, "by-product", GDP + 10),
    ),
    "negative output": (
        {"supply": {("Shops", "Farms"): -5, ("Shops", "Traders"): 5},
         "value_added": {("labour", "Farms"): -5, ("labour", "Traders"): 5}},
        ("use(Shops, Farms)", 5, "becomes an input", GDP),
    ),
    "negative final purchase": (
        {"use": {("Corn", "investment"): -60, ("Corn", "households"): 60}},
        ("use(Corn, investment)", 60, "netted", GDP),
    ),
    "resale beyond all final use": (
        {"use": {("Shops", "investment"): -90, ("Shops", "Works"): 90}, "value_added": {("labour", "Works"): -90}},
        ("use(Shops, stocks)", -20, "netted", GDP - 90),
    ),
    "negative imports": (
        {"supply_valuation": {("Corn", "imports"): -20}, "use": {("Corn", "households"): -20}},
        ("use(Corn, exports)", 20, "become exports", GDP),
    ),
    "negative surplus": (
        {"value_added": {("capital", "Farms"): -130, ("labour", "Farms"): 130}},
        ("capital(Farms)", 30, "subsidy", GDP),
    ),
    "tariff without imports": (
        {"supply_valuation": {("Corn", "tariffs"): 7}, "use": {("Corn", "households"): 7}},
        ("taxes(Corn)", 7, "tariff without imports", GDP + 7),
    ),
    "tax on a pure margin": (
        {"supply_valuation": {("Shops", "taxes"): 100, ("Shops", "margins"): -200, ("Corn", "margins"): 200},
         "use": {("Shops", "Farms"): -30, ("Shops", "government"): -70, ("Corn", "households"): 200},
         "value_added": {("labour", "Farms"): 30}},
        ("production_tax(Traders)", 100, "tax on the makers", GDP + 130),
    ),
    "good without output": (
        {"supply_valuation": {("Tea", "imports"): 40, ("Tea", "taxes"): 4},
         "use": {("Tea", "households"): 50, ("Tea", "stocks"): -6}},
        ("imports(Tea)", 0, "without output", GDP + 4),
    ),
    "imports above use": (
        {"use": {("Tools", "Traders"): 10, ("Tools", "households"): -10}, "value_added": {("labour", "Traders"): -10},
         "import_use": {("Tools", "Traders"): 12}},
        ("imports(Tools, Traders)", 7.7 - 12, "above the purchase", GDP - 10),
    ),
    "negative imports in a cell": (
        {"import_use": {("Tools", "Farms"): -2, ("Tools", "households"): 300}},
        ("imports(Tools, Farms)", 2, "set to zero", GDP),
    ),
    "tax on stocks": (
        {"use": {("Tools", "stocks"): 12, ("Tools", "households"): -12}, "tax_use": {("Tools", "stocks"): 2}},
        ("taxes(Tools, stocks)", -2, "no taxes on stocks", GDP),
    ),
    "empty sector": (
        {"supply": {("Void", "Idle"): 0}},
        ("industry(Idle)", 0, "empty sector", GDP),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", ODD_TABLES)
def test_odd_entries_are_treated_and_logged_and_gdp_holds(tmp_path, name):
    changes, (cell, amount, reason, gdp) = ODD_TABLES[name]
    stages = convert(tmp_path, **changes)
    logged = stages.logged("supply_use")[cell]
    assert logged[0] == amount
    assert reason in logged[1]
    assert stages.gdp() == approx(gdp)


@pytest.mark.slow
def test_negative_stocks_with_a_negative_margin_keep_the_totals(tmp_path):
    changes = {
        "use": {("Corn", "stocks"): -5, ("Corn", "households"): 5},
        "margin_use": {("Corn", "stocks", "margins"): -1},
    }
    warehouse = build_master(write_economy(tmp_path, **changes)).warehouse
    assert (
        value(warehouse, "select amount from audit.adjustments where cell = 'margins(Corn, dom, stocks, Shops)'") == 1
    )
    assert value(warehouse, "select sum(value) from term.stocks") == approx(-5)
    assert value(warehouse, "select sum(value) from term.make") == approx(1805)


def test_margin_goods_serve_only_their_products(tmp_path):
    changes = {
        "supply": {("Silos", "Traders"): 50, ("Shops", "Traders"): -50},
        "supply_valuation": {("Silos", "margins"): -50, ("Shops", "margins"): 50},
    }
    stages = convert(tmp_path, files={"margin_products.csv": "margin,commodity\nsilos,corn\n"}, **changes)
    expected = {("Corn", "Silos"): 50, ("Corn", "Shops"): 30, ("Tools", "Shops"): 120}
    assert stages.cells("input.margins", "commodity, margin") == approx(expected)


def test_rounding_gaps_are_closed(tmp_path):
    stages = convert(tmp_path, use={("Shops", "Farms"): 2})
    assert stages.logged("table_gaps")["make(Shops, Traders)"][0] == 2


def test_a_table_further_out_is_refused_with_its_worst_rows_first(tmp_path):
    rows, columns = faults_of(write_economy(tmp_path, use={("Corn", "Works"): 40, ("Tools", "exports"): 90}))
    assert "use of Tools is 1,590 but its supply is 1,500; use of Corn is 720" in rows
    assert "too large for rounding" in rows and "rebalance" not in rows
    assert "costs of Works are 1,040 but its output is 1,000" in columns


def test_margins_that_do_not_sum_to_zero_are_refused(tmp_path):
    changes = {"supply_valuation": {("Corn", "margins"): 50}, "use": {("Corn", "households"): 50}}
    assert "products carry 250 of margins but 200 is supplied" in the_fault(write_economy(tmp_path, **changes))


@pytest.mark.parametrize("seed", range(2))
def test_rebalancing_meets_the_supply_table_and_keeps_value_added(tmp_path, seed):
    random = np.random.default_rng(seed)
    noise = {cell: amount * random.uniform(-0.2, 0.2) for cell, amount in TABLES["use"].items()}
    stages = convert(tmp_path, toml("supply_use", rebalance=True), use=noise)
    assert stages.gdp() == approx(GDP)
    assert stages.cells("input.labour", "occupation") == approx({"Labour": 970})
    assert stages.cells("national.make", "commodity, industry") == approx(TABLES["supply"])
    assert "GRAS" in stages.logged("supply_use")["use(Corn, Works)"][1]


def test_gras_keeps_signs(tmp_path):
    files = {
        "supply.csv": ",X,Y\nA,2,0\nB,2,2\n",
        "use.csv": ",X,Y\nA,2,-1\nB,1,3\n",
        "jobs.csv": "region,value\nN,1\nS,1\nW,1\n",
    }
    write_economy(tmp_path, toml("supply_use", rebalance=True), files=files)
    for name in ("supply_valuation", "value_added"):
        (tmp_path / f"{name}.csv").unlink()
    stages = Stages(tmp_path)
    assert stages.faults() == []
    cells = stages.cells("supply_use.balanced", "commodity, industry", "part = 'use'")
    table = np.array([[cells[row, column] for column in "XY"] for row in "AB"])
    assert table.sum(axis=1) == approx([2, 4])
    assert table.sum(axis=0) == approx([4, 2])
    assert np.sign(table).tolist() == [[1, -1], [1, 1]]
    assert termwh.audit(build_master(tmp_path).warehouse).passed
