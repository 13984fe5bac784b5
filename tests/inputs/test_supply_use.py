"""Reading supply and use tables: their layouts, roles and faults."""

import pytest
from pytest import approx

from tests.inputs.economy import GDP, Stages, faults_of, the_fault, toml, write_economy
from tests.support import build_master, edit

SUPPLY = """Supply table;;;;;;;
;Farms;Works;Traders;CIF;Duty;VAT;Trade
Corn;500;100;;;;;80
Tools;;900;;280;20;180;120
Shops;;;300;;;;-200
"""
USE = """;Farms;Works;Traders;C;NPISH;G;I;X;Memo
corn;;170;;300;40;;;170;1
tools;100;;;500;;;600;300;1
shops;30;;;;;70;;;1
D1;270;500;200;;;;;;
B2;100;300;100;;;;;;
D29;;42,5;;;;;;;
D39;;12,5;;;;;;;
"""
ROLES = {
    "households": ["C", "npish"], "government": "G", "investment": "I", "exports": "X", "labour": "D1",
    "capital": "B2", "production_tax": ["D29", "D39"], "subtract": "D39", "imports": "CIF", "tariffs": "Duty",
    "taxes": "VAT", "margins": "Trade", "ignore": "Memo",
}  # fmt: skip


def two_sheets(folder, **roles):
    write_economy(folder, toml("supply_use", **ROLES | roles), files={"supply.csv": SUPPLY, "use.csv": USE})
    for name in ("supply_valuation", "value_added"):
        (folder / f"{name}.csv").unlink()
    return folder


def test_two_whole_sheets_equal_four_tidy_tables(tmp_path):
    sheets, tidy = Stages(two_sheets(tmp_path / "sheets")), Stages(write_economy(tmp_path / "tidy"))
    assert sheets.gdp() == approx(GDP)
    for relation in ("input.basic", "input.taxes", "input.margins"):
        keys = "commodity, source, demand, industry"
        assert sheets.cells(relation, keys) == approx(tidy.cells(relation, keys))


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        ({"government": []}, 'use.csv: unknown column "G"'),
        ({"capital": "B22"}, 'use.csv: unknown row "B2" (did you mean "B22"?)'),
        ({"stocks": "X"}, 'has "X" in both'),
        ({"stocks": "Works"}, 'stocks has "Works", which is also a sector'),
        ({"production_tax": "D29", "taxes": ["VAT", "D39"]}, 'set prices = "basic"'),
        ({"prices": "basic"}, "needs the taxes that each user pays"),
    ],
)
def test_faults_of_roles(tmp_path, roles, message):
    assert message in the_fault(two_sheets(tmp_path, **roles))


def test_a_missing_table_a_second_national_table_and_a_repeated_part(tmp_path):
    files = {"make.csv": ",Farms\nCorn,1\n"}
    write_economy(tmp_path, '[tables]\nuse = ["use.csv", "use.csv"]\n', files=files)
    repeated, second = faults_of(tmp_path)
    assert "(Corn, Works) is in use twice" in repeated
    assert "Give the national table in one form" in second
    (write_economy(tmp_path / "other") / "supply.csv").unlink()
    assert "Save the supply table as supply.csv" in the_fault(tmp_path / "other")


def test_the_data_folder_comes_from_the_settings_or_the_environment(tmp_path, monkeypatch):
    monkeypatch.delenv("TERMWH_DATA", raising=False)
    folder = write_economy(tmp_path / "project", '[data]\nfolder = "../a"\n[tables]\nuse = "{data}/use.csv"\n')
    edit(folder / "termwh.toml", "[tables]", '[tables]\nregions = "{data}/regions.csv"\nsupply = "{data}/supply.csv"')
    assert "Say where your data is" in the_fault(folder)
    write_economy(tmp_path / "a")
    assert faults_of(folder) == []
    write_economy(tmp_path / "b", use={("Corn", "exports"): 99})
    monkeypatch.setenv("TERMWH_DATA", str(tmp_path / "b"))
    assert "use of Corn is 779" in the_fault(folder)


@pytest.mark.slow
def test_a_changed_indicator_is_built_again(tmp_path):
    folder = write_economy(tmp_path)
    build_master(folder)
    edit(folder / "jobs.csv", "Farms,10", "Farms,oops")
    with pytest.raises(ValueError, match="oops"):
        build_master(folder)
