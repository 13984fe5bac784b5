"""What the kind of a commodity decides, and what a build says where kinds are not known."""

import pytest
from pytest import approx

from tests.inputs.economy import Stages, faults_of, the_fault, write_economy
from tests.sql.towns import EMPIRICAL, KINDS, stages, towns, warnings, write
from tests.support import build_master, cells

DERIVED = "[method]\nderive_margins = true\n"


def test_a_kind_sets_the_defaults_of_distance_and_substitution(tmp_path):
    found = stages(tmp_path)
    parameters = found.cells("national.commodity_parameters", "parameter, commodity")
    assert [parameters["distance_factor_dom", label] for label in KINDS] == [1, 2, 2, 2, 2]
    assert [parameters["regional_armington", label] for label in KINDS] == [5, 1, 1, 1, 1]
    assert [parameters["local", label] for label in KINDS] == [0, 0, 1, 0, 0]
    assert warnings(found, "kinds") == []


def test_without_kinds_or_margins_the_build_warns_that_all_travel_as_goods(tmp_path):
    found = stages(tmp_path, kinds=None)
    assert set(
        found.cells("national.commodity_parameters", "commodity", "parameter = 'regional_armington'").values()
    ) == {5}
    nothing_local, no_services = warnings(found, "kinds")
    assert nothing_local.startswith("Nothing is local")
    assert "services cannot be told from goods: 5 of 5 commodities, with 100% of output" in no_services


def test_a_parameter_that_contradicts_a_kind_is_named(tmp_path):
    files = {"commodity_parameters.csv": "commodity,local\nHomes,0\nAdvice,1\n"}
    (warning,) = warnings(stages(tmp_path, files=files), "kinds")
    assert 'overrules the kind of 2 commodities (first "Advice")' in warning


def test_a_table_of_kinds_goes_before_the_list_of_commodities(tmp_path):
    found = stages(tmp_path, files={"commodity_kinds.csv": "Commodity;Kind\nadvice; Local \nCarts;service\n"})
    assert set(found.cells("national.kinds", "commodity, kind", value="1")) == {
        *(KINDS | {"Advice": "local", "Carts": "services"}).items()
    }


@pytest.mark.parametrize(("settings", "word"), [("", "locall"), (EMPIRICAL, "dwellings")])
def test_an_unknown_kind_is_a_fault_that_names_its_line(tmp_path, settings, word):
    fault = the_fault(write(tmp_path, settings=settings, kinds=KINDS | {"Homes": word}))
    assert f'commodities.csv, line 4: unknown kind "{word}"' in fault


def test_a_column_kind_with_a_meaning_of_its_own_is_passed_over(tmp_path):
    found = stages(tmp_path, kinds={"Cloth": "secondary", "Advice": "services"})
    assert found.faults() == [] and found.reading.kinds == {}
    assert "the whole column is passed over" in found.reading.warnings[0]


@pytest.mark.parametrize(
    ("name", "kind", "expected"),
    [
        *((name, "", (0, 3, 0.2)) for name in ("Perdagangan eceran", "零售业", "商業", "도소매업", "Tukkukauppa")),
        ("Haulage", "", (1, 1, 0.2)),
        ("Haulage", "trade", (0, 3, 0.2)),
        ("Trade", "transport", (1, 1, 1)),
    ],
)
def test_a_margin_is_trade_or_transport_by_its_kind_or_else_its_name(tmp_path, name, kind, expected):
    files = {"commodities.csv": f"commodity,name,kind\nCorn,,\nTools,,\nShops,{name},{kind}\n"}
    found = Stages(write_economy(tmp_path, files=files)).cells("national.margin_parameters", "parameter")
    assert (found["distance_related"], found["local_tendency"], found["substitution"]) == expected


def test_retail_margins_at_one_rate_for_all_users_get_a_warning_and_its_remedy_works(tmp_path):
    files = {"commodities.csv": "commodity,name\nCorn,\nTools,\nShops,Retail trade\n"}
    (warning,) = warnings(Stages(write_economy(tmp_path, files=files)), "supply_use")
    assert "Margins of 200 fall on all users" in warning and 'retail = ["Shops"]' in warning
    mended = Stages(write_economy(tmp_path, '[supply_use]\nretail = ["Shops"]\n', files=files))
    assert warnings(mended, "supply_use") == []
    assert mended.cells("supply_use.margins", "demand") == {"households": approx(200)}


def test_margins_come_from_the_rows_of_trade_and_transport_and_no_user_pays_more(tmp_path):
    summary = build_master(write(tmp_path, settings=DERIVED))
    assert "Margins      trade: Shops; transport: Carts" in str(summary)
    margins = cells(summary, "select user, margin, sum(value) from national.margins group by all")
    assert margins == approx({
        ("Hou", "Shops"): 90, ("Hou", "Carts"): 20, ("Cloth", "Shops"): 18, ("Cloth", "Carts"): 5,
        ("Exp", "Carts"): 10, ("Carts", "Shops"): 4.5, ("Shops", "Carts"): 0.15 * 5,
    })  # fmt: skip
    assert cells(summary, "select commodity, sum(value) from term.tax group by all") == approx({"Shops": 1, "Cloth": 9})
    totals = cells(summary, "select item, built - published from audit.national_totals")
    assert totals == approx(dict.fromkeys(totals, 0), abs=1e-6)
    rates = """
        select origin, margins.value / trade.value from term.trade_margins as margins
        join term.trade using (commodity, source, origin, destination)
        where margin = 'Carts' and source = 'dom' and destination = 'Port'
    """
    by_origin = cells(summary, rates)
    assert by_origin["Port"] < by_origin["Mill"] < by_origin["Vale"]


def test_a_kind_of_margin_that_the_table_has_is_left_alone(tmp_path):
    economy = towns()
    economy["margins"]["Cloth", "dom", "households", "", "Shops"] = 40
    economy["basic"]["Shops", "dom", "households", ""] -= 40
    margins = stages(tmp_path, economy, DERIVED).cells("national.margins", "margin", "user = 'Hou'")
    assert margins == approx({"Shops": 40, "Carts": 20})


def test_margins_cannot_be_derived_without_kinds(tmp_path):
    (fault,) = faults_of(write(tmp_path, settings=DERIVED, kinds=None))
    assert "no commodity is of the kind trade or transport" in fault


def test_names_beside_the_codes_of_a_supply_table_are_kept(tmp_path):
    supply = (
        "commodity,Description,Farms,Works,Traders\nCorn,Maize,500,100,\nTools,Spades,,900,\nShops,Retailing,,,300\n"
    )
    found = Stages(write_economy(tmp_path, files={"supply.csv": supply}))
    assert found.connection.execute("select list(name order by position) from input.commodities").fetchone() == (
        ["Maize", "Spades", "Retailing"],
    )
    assert found.cells("national.margin_parameters", "parameter")["local_tendency"] == 3


def test_a_template_from_before_the_kinds_does_not_overrule_them_quietly(tmp_path):
    files = {
        "commodity_parameters.csv": "commodity,distance_factor_dom\nCloth,1\nAdvice,1\nShops,1.5\n",
        "margin_parameters.csv": "margin,distance_related\nShops,1\nCarts,1\n",
    }
    distance, margin = warnings(stages(tmp_path, settings=DERIVED, files=files), "kinds")
    assert 'gives the distance factor of goods to 1 of another kind (first "Advice")' in distance
    assert 'margin_parameters overrules the kind of "Shops"' in margin
