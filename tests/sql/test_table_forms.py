"""Each form of national table gives the same economy, and each role its own treatment. The numbers are fictional."""

import pytest
from pytest import approx

from tests.inputs.economy import REGIONS, Stages, the_fault, toml
from tests.support import build_master, query

BY_POPULATION = '[shares]\noutput = ["population"]\n'
TOTAL = """,Crops,Goods,Care,households,investment,exports,imports
Crops,12,44,0,49,0,25,30
Goods,18,56,24,96,44,22,60
Care,10,20,6,54,10,0,0
labour,35,48,40,,,,
capital,25,32,30,,,,
"""
DOMESTIC = """,Crops,Goods,Care,households,investment,exports
Crops,12,24,0,39,0,25
Goods,10,36,18,80,34,22
Care,10,20,6,54,10,0
"""
IMPORTED = ",Crops,Goods,Care,households,investment\nCrops,0,20,0,10,0\nGoods,8,20,6,16,10\n"
INCOMES = "labour,35,48,40,,,\ncapital,25,32,30,,,\n"
SYMMETRIC = {"households": 199, "investment": 54, "exports": 47, "imports": 90, "wages": 123, "output": 400, "gdp": 210}

SUPPLY = """,Goods,Shops,Inns,imports,margins,taxes
Goods,400,0,0,120,90,50
Shops,0,90,0,0,-90,0
Inns,0,0,210,10,0,20
"""
USE = """,Goods,Shops,Inns,households,government,exports
Goods,130,20,60,330,20,100
Inns,10,0,10,200,0,20
labour,160,40,80,,,
capital,100,30,60,,,
"""


def project(folder, files, **settings):
    tables = settings.pop("tables", "")
    text = (toml("supply_use", **settings) if settings else "") + BY_POPULATION + f"[tables]\n{tables}\n"
    for name, content in {"regions.csv": REGIONS, "termwh.toml": text, **files}.items():
        (folder / name).write_text(content, encoding="utf-8")
    return folder


def convert(folder, files, **settings):
    stages = Stages(project(folder, files, **settings))
    assert stages.faults() == []
    return stages


def totals(stages):
    """What the converted table adds up to, worked out apart from the table's own totals."""
    found = {}
    for relation in ("input.basic", "input.taxes", "input.margins"):
        for demand, amount in stages.cells(relation, "demand", "demand <> 'intermediate'").items():
            found[demand] = found.get(demand, 0) + amount
    found["imports"] = stages.cells("input.basic", "source")["imp"] - sum(
        stages.cells("input.tariffs", "commodity").values()
    )
    found["wages"] = sum(stages.cells("input.labour", "industry").values())
    found["output"] = sum(stages.cells("input.make", "industry").values())
    return found | {"gdp": stages.gdp()}


def assert_economy(stages, expected):
    assert totals(stages) == approx(expected)
    published = stages.cells("national.published_totals", "item", "item not in ('', 'intermediate') and value <> 0")
    assert published == approx(expected)


def notices(stages, model="supply_use"):
    stages.runner.build([f"notice.{model}"])
    return " ".join(
        message for (message,) in stages.connection.execute(f"select message from notice.{model}").fetchall()
    )


PARTS = 'use = [{ file = "a.csv" }, { file = "b.csv", add_repeats = true }]\nimport_use = "b.csv"'
LESS = 'import_use = [{ file = "a.csv" }, { file = "b.csv", scale = -1, add_repeats = true }]'
WITHOUT_IMPORTS = "".join(line.rpartition(",")[0] + "\n" for line in TOTAL.splitlines()[:4])
IMPORT_FORMS = {
    "a column": ({"use.csv": TOTAL}, {}),
    "a negative column": ({"use.csv": TOTAL.replace(",30\n", ",-30\n").replace(",60\n", ",-60\n")}, {}),
    "a row": ({"use.csv": DOMESTIC + "Foreign,8,40,6,26,10,0\n" + INCOMES}, {"imports": ["Foreign"]}),
    "a second table": ({"use.csv": DOMESTIC + INCOMES, "import_use.csv": IMPORTED}, {"domestic": True}),
    "a part": ({"a.csv": DOMESTIC + INCOMES, "b.csv": IMPORTED}, {"tables": PARTS}),
    "total less domestic": ({"use.csv": TOTAL, "a.csv": WITHOUT_IMPORTS, "b.csv": DOMESTIC}, {"tables": LESS}),
}


@pytest.mark.parametrize("form", IMPORT_FORMS)
def test_a_symmetric_table_is_the_same_economy_wherever_its_imports_are(tmp_path, form):
    files, settings = IMPORT_FORMS[form]
    stages = convert(tmp_path, files, **dict(settings))
    assert_economy(stages, SYMMETRIC)
    assert stages.cells("input.make", "commodity, industry")["Goods", "Goods"] == approx(200)
    imported = stages.cells("input.basic", "commodity, demand", "source = 'imp'")
    if form in ("a second table", "a part", "total less domestic"):
        assert (imported["Crops", "households"], imported["Goods", "investment"]) == approx((10, 10))
    if form == "a row":
        # Households buy 39 of crops, a quarter of which is exported, and 80 of goods, of which 22 in 200 are.
        assert imported["Crops", "households"] == approx(26 * 9.75 / (9.75 + 8.8))
        assert not any(commodity == "Care" for commodity, _ in imported)


def test_imports_for_industries_alone_make_an_incomplete_table(tmp_path):
    stages = convert(tmp_path, {"use.csv": DOMESTIC + "imports,8,40,6,,,\n" + INCOMES})
    assert "INCOMPLETE TABLE" in notices(stages)


def test_one_row_of_value_added_is_split_by_the_labour_share(tmp_path):
    use = TOTAL[: TOTAL.index("labour")] + "GVA,60,80,70,,,,\n"
    stages = convert(tmp_path, {"use.csv": use}, value_added=["GVA"], labour_share=0.6)
    assert stages.cells("input.labour", "industry") == approx({"Crops": 36, "Goods": 48, "Care": 42})
    assert stages.gdp() == approx(210)
    assert "60% of each industry's surplus" in notices(stages)


def test_wages_beside_the_row_of_value_added_leave_the_rest_to_capital(tmp_path):
    use = TOTAL[: TOTAL.index("capital")] + "GVA,60,80,70,,,,\n"
    assert_economy(convert(tmp_path, {"use.csv": use}, value_added=["GVA"], labour_share=0.9), SYMMETRIC)


def test_at_producers_prices_taxes_come_out_of_the_purchases(tmp_path):
    lines = TOTAL.replace(",60\n", ",34\n").splitlines()
    use = "\n".join(line + end for line, end in zip(lines, (",taxes", ",0", ",26", ",0", ",", ","), strict=True))
    stages = convert(tmp_path, {"use.csv": use}, prices="producers")
    assert_economy(stages, SYMMETRIC | {"imports": 64, "gdp": 236})
    assert stages.cells("input.taxes", "demand")["households"] == approx(26 * 96 / 238)


def test_business_consumption_becomes_an_input_and_a_discrepancy_joins_stocks(tmp_path):
    use = """,Crops,Goods,households,Treats,Gap
Crops,10,20,61,6,3
Goods,30,40,106,24,0
labour,25,70,,,
Treats,10,20,,,
capital,25,50,,,
"""
    stages = convert(tmp_path, {"use.csv": use}, business_consumption=["Treats"], discrepancy=["Gap"])
    assert stages.cells("input.basic", "commodity, industry")["Goods", "Goods"] == approx(40 + 24 * 2 / 3)
    assert stages.cells("input.basic", "demand")["stocks"] == approx(3)
    assert stages.gdp() == approx(170)


SUPPLY_AND_USE = {
    "households": 530,
    "government": 20,
    "exports": 120,
    "imports": 130,
    "wages": 280,
    "output": 700,
    "gdp": 540,
}


def test_totals_by_product_stand_in_for_a_make_matrix(tmp_path):
    supply = ",Made,imports,margins,taxes\nGoods,370,150,90,50\nShops,90,0,-90,0\nInns,240,-20,0,20\n"
    stages = convert(tmp_path, {"supply.csv": supply, "use.csv": USE}, output=["Made"])
    make = {("Goods", "Goods"): 370, ("Shops", "Shops"): 90, ("Inns", "Inns"): 210, ("Inns", "Goods"): 30}
    assert stages.cells("input.make", "commodity, industry") == approx(make)
    assert stages.cells("input.labour", "industry") == approx({"Goods": 160, "Shops": 40, "Inns": 80})


def test_rows_of_travel_and_freight_move_spending_and_not_gdp(tmp_path):
    supply = SUPPLY + "Abroad,0,0,0,25,0,0\nCif/fob,0,0,0,-7,0,0\n"
    use = USE + "Visitors,0,0,0,-70,0,70\nAbroad,0,0,0,25,0,0\nCif/fob,0,0,0,0,0,-7\n"
    stages = convert(
        tmp_path, {"supply.csv": supply, "use.csv": use}, purchases_abroad=["Abroad"], visitors_buy=["Inns"]
    )
    assert_economy(stages, SUPPLY_AND_USE | {"households": 485, "exports": 183, "imports": 148})
    assert stages.reading.sets["commodity"].labels == ["Goods", "Shops", "Inns"]
    moved = stages.cells("supply_use.placed_rows", "commodity, demand", "reason like 'Visitors%'", "amount")
    assert moved == approx({("Inns", "households"): -70, ("Inns", "exports"): 70})


def test_residents_keep_a_fifth_of_what_visitors_buy(tmp_path):
    stages = convert(
        tmp_path, {"supply.csv": SUPPLY, "use.csv": USE + "Visitors,0,0,0,-190,0,190\n"}, visitors_buy=["Inns"]
    )
    assert stages.cells("supply_use.placed_rows", "commodity", "demand = 'exports'", "amount") == approx(
        {"Inns": 160, "Goods": 30}
    )


def test_a_product_that_only_moves_visitors_spending_counts_as_their_row(tmp_path):
    files = {"supply.csv": SUPPLY + "World,0,0,0,2,0,0\n", "use.csv": USE + "World,0,0,0,-50,0,52\n"}
    stages = convert(tmp_path, files, visitors=["World"], visitors_buy=["Inns"])
    assert_economy(stages, SUPPLY_AND_USE | {"households": 480, "exports": 172, "imports": 132})


def test_a_row_that_adds_more_to_imports_than_to_use_is_refused(tmp_path):
    files = {"supply.csv": SUPPLY + "Cif/fob,0,0,0,-7,0,0\n", "use.csv": USE}
    assert "adds -7 to imports but 0 to use" in the_fault(project(tmp_path, files))


def test_a_row_of_taxes_says_who_pays_those_by_product(tmp_path):
    stages = convert(tmp_path, {"supply.csv": SUPPLY, "use.csv": USE + "taxes,6,1,3,58,2,0\n"})
    assert stages.cells("input.taxes", "demand") == approx({"intermediate": 10, "households": 58, "government": 2})
    assert stages.cells("input.taxes", "commodity") == approx({"Goods": 50, "Inns": 20})


def test_vat_comes_on_top_of_the_purchases(tmp_path):
    use = USE.replace("capital,100", "capital,93") + "VAT,7,0,0,53,0,0\n"
    stages = convert(tmp_path, {"supply.csv": SUPPLY, "use.csv": use})
    assert_economy(stages, SUPPLY_AND_USE | {"households": 583, "gdp": 593})


def test_taxes_paid_abroad_are_imports(tmp_path):
    use = TOTAL.replace("capital,25,32", "capital,25,28") + "Paid abroad,0,4,0,3,0,0,7\n"
    assert_economy(convert(tmp_path, {"use.csv": use}), SYMMETRIC | {"households": 202, "imports": 97, "gdp": 206})


def test_retail_margins_fall_on_households(tmp_path):
    files = {"supply.csv": SUPPLY, "use.csv": USE}
    assert convert(tmp_path, files).cells("input.margins", "demand")["households"] == approx(45)
    stages = convert(tmp_path, files, retail=["Shops"])
    assert stages.cells("input.margins", "demand") == approx({"households": 90})
    assert_economy(stages, SUPPLY_AND_USE)


def test_imported_margins_become_imports_of_the_goods_that_carry_them(tmp_path):
    supply = SUPPLY.replace("120,90", "100,110").replace("0,0,-90", "0,20,-110")
    stages = convert(tmp_path, {"supply.csv": supply, "use.csv": USE})
    assert stages.cells("input.basic", "commodity", "source = 'imp'") == approx({"Goods": 120, "Inns": 10})
    assert_economy(stages, SUPPLY_AND_USE)


@pytest.mark.slow
@pytest.mark.parametrize(("domestic_stocks", "stocked"), [(False, 8), (True, 0)])
def test_stocks_of_imports_can_be_taken_as_domestic(tmp_path, domestic_stocks, stocked):
    files = {"use.csv": TOTAL.replace("investment", "stocks"), "import_use.csv": ",stocks\nGoods,8\n"}
    imported = convert(tmp_path, files, domestic_stocks=domestic_stocks).cells(
        "input.basic", "demand", "source = 'imp'"
    )
    assert (imported.get("stocks", 0), sum(imported.values())) == approx((stocked, 90))


def test_rebalancing_copes_with_a_user_who_alone_buys_its_product(tmp_path):
    supply = ",Goods,State\nGoods,300,0\nState,0,100\n"
    use = ",Goods,State,households,government\nGoods,100,30,175,0\nState,0,0,0,104\nlabour,200,70,,\n"
    stages = convert(tmp_path, {"supply.csv": supply, "use.csv": use}, rebalance=True)
    assert stages.cells("input.basic", "demand") == approx({"intermediate": 130, "households": 170, "government": 100})


def with_column(text, heading, *values):
    lines = text.splitlines()
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, (heading, *values, *[""] * 9), strict=False))


@pytest.mark.parametrize(
    ("use", "settings", "advice"),
    [
        (with_column(USE, "All", 350, 200), {"households": ["All"]}, 'the column "All", so it is a subtotal'),
        (USE + "Pay,120,30,70,,,\n", {"labour": ["Pay"]}, 'the row "Pay", so it is a subtotal'),
        (USE.replace("exports", "Abroad"), {"ignore": ["Abroad"]}, '"Abroad", which is in ignore'),
        (USE, {"subtract": ["exports"]}, 'twice the column "exports"'),
        (USE.replace("Goods,130", "Goods,310"), {}, "check (Goods, Goods)"),
        (USE.replace("330", "338").replace("200", "193"), {}, "Set rebalance = true"),
        (USE.replace("330", "336"), {}, "Only Goods is out"),
    ],
    ids=["subtotal", "of which", "ignored", "sign", "typing", "noise", "one slip"],
)
def test_gaps_are_traced_to_one_misreading_and_only_noise_to_rebalancing(tmp_path, use, settings, advice):
    fault = the_fault(project(tmp_path, {"supply.csv": SUPPLY, "use.csv": use}, **settings))
    assert advice in fault
    assert ("rebalance" in fault) == ("rebalance" in advice)


def test_large_amounts_are_written_out(tmp_path):
    tables = 'supply = { file = "supply.csv", scale = 1e7 }\nuse = { file = "use.csv", scale = 1e7 }'
    files = {"supply.csv": SUPPLY, "use.csv": USE.replace("330", "430")}
    assert "its supply is 6,600,000,000" in the_fault(project(tmp_path, files, tables=tables))


def test_columns_of_supply_without_a_role_are_one_fault(tmp_path):
    files = {"supply.csv": SUPPLY.replace("imports,margins", "Foreign,Spread"), "use.csv": USE}
    assert 'labels without a role: "Foreign", "Spread"' in the_fault(project(tmp_path, files))


def test_codes_get_back_their_leading_zeros(tmp_path):
    files = {
        "supply.csv": SUPPLY.replace("Goods", "0110"),
        "use.csv": USE.replace("\nGoods", "\n110").replace("Goods", "0110"),
    }
    assert_economy(convert(tmp_path, files), SUPPLY_AND_USE)


def test_a_build_opens_with_what_is_large_and_shows_the_totals(tmp_path):
    use = USE.replace("labour,160,40,80", "labour,200,40,40")
    summary = build_master(project(tmp_path, {"supply.csv": SUPPLY, "use.csv": use}, rebalance=True))
    first = str(summary).partition("\nMaster")[0]
    assert all(line.startswith("Warning") for line in first.splitlines())
    assert "Inns +" in first and "% of GDP)" in first and "placed by population" in first
    rows = query(summary.warehouse, "select item, published, built from audit.national_totals")
    assert {item: published for item, published, _ in rows if published} == approx(SUPPLY_AND_USE)
    assert {item: built for item, _, built in rows if built > 1e-6} == approx(SUPPLY_AND_USE)
    assert "exports 120.000 120.000 0.00" in " ".join(str(summary).split())
    assert "Published" in (tmp_path / "target" / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_an_economy_without_wages_or_imports_is_warned_of(tmp_path):
    summary = build_master(project(tmp_path, {"use.csv": DOMESTIC + "capital,68,120,76,,,\n"}))
    warnings = " ".join(summary.warnings)
    assert "there are no wages" in warnings and "exports of 47 but no imports" in warnings
    assert query(summary.warehouse, "select published from audit.national_totals where item = 'wages'") == [(None,)]
