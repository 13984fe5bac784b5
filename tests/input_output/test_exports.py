"""The workbook and the folder for pymrio, read by openpyxl and by pymrio."""

import shutil

import numpy as np
import openpyxl
import pytest
from pytest import approx

import termwh
from termwh.export.workbook.sheets import Worksheet, write_sheets
from tests.input_output.square import Square, stored_multipliers
from tests.inputs.economy import JOBS, REGIONS, write_economy
from tests.support import cells, run, value


def rows_of(sheet):
    headings, *rows = sheet.iter_rows(min_row=4, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_the_workbook_has_a_balanced_table_multipliers_and_results(example, tmp_path):
    shutil.copy(example, tmp_path)
    assert run("export", "--db", tmp_path, "--format", "xlsx", "--region", "brightwater").exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "termwh.xlsx")
    assert [name for name in book.sheetnames if name.startswith("Table")] == ["Table Brightwater"]
    table = {row["Industry"] or row["Name"]: row for row in rows_of(book["Table Brightwater"])}
    square = Square(example)
    output = dict(zip(square.cells(), square.output, strict=True))
    for industry, heading in zip(square.industries, list(table["Output"])[2:], strict=False):
        assert table[industry]["Total"] == approx(output[industry, "Brightwater"]) == table["Output"][heading]
    spent = (
        "select sum(value) from (from term.use union all from term.tax) where (user, region) = ('Hou', 'Brightwater')"
    )
    assert table["All purchases, at purchasers' prices"]["Households"] == approx(value(example, spent))
    made_for_export = square.final[square.in_region[1] == 1, :, 3].sum()
    assert table["Bought from Brightwater"]["Exports abroad"] == approx(made_for_export)
    assert table["co2"]["Total"] == approx(
        value(example, "select sum(value) from term.accounts where (account, region) = ('co2', 'Brightwater')")
    )

    food = next(row for row in rows_of(book["Multipliers"]) if (row["Region"], row["Industry"]) == ("Fernhill", "Food"))
    own, _ = stored_multipliers(example)["jobs", 2, "Food", "Fernhill"]
    assert food["jobs (persons), type II, own region"] == approx(own)
    gdp = "select value from sim.macro where variable = 'RealGDP' and region is null"
    assert rows_of(book["Regions"])[0]["Real GDP"] == approx(value(example, gdp))
    assert None not in rows_of(book["Regions"])[0].values()
    assert sum(row["Total"] for row in rows_of(book["Footprints"])) == approx(875_000)
    result = run("export", "--db", tmp_path, "--format", "xlsx", "--region", "Brightwatter")
    assert result.exit_code == 2 and 'did you mean "Brightwater"' in result.stderr


def test_text_stays_text_in_the_workbook(tmp_path):
    labels = ["=1+1", "01", "1.10", "2024-01", "http://example.org", "TRUE", "@SUM(A1)", "{=A1}"]
    names = ["a/b", "A?B", "'x'", "History", "x" * 40, "x" * 41, "=1+1"]
    write_sheets(tmp_path / "a.xlsx", "=1", ["=2"], [Worksheet(name, name, "", labels, [labels], 1) for name in names])
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert len(book.sheetnames) == len(names) + 1
    assert rows_of(book.worksheets[1]) == [dict(zip(labels, labels, strict=True))]
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value is not None} == {"s"}


@pytest.mark.slow
def test_pymrio_gives_our_multipliers_and_footprints_under_our_labels(tmp_path):
    import pymrio

    def relabelled(text):
        return text.replace("N,", "01,").replace("S,", "NA,").replace("W,", "Abroad,").replace(",W\n", ",Abroad\n")

    accounts = "account,industry,value,unit\n1.10,Farms,70,t\n1.10,Works,20,t\n1.10,households,10,t\n"
    files = {"regions.csv": relabelled(REGIONS), "jobs.csv": relabelled(JOBS), "accounts.csv": accounts}
    folder = write_economy(tmp_path, files=files)
    warehouse = termwh.build(folder, until="master", export=False).warehouse
    assert run("export", "--db", warehouse, "--format", "pymrio").exit_code == 0
    system = pymrio.load_all(warehouse.parent / "pymrio").calc_all()
    assert list(system.get_regions()) == ["01", "NA", "Abroad", "Abroad_"]
    theirs = {"output": system.L.sum(), "value_added": system.factor_inputs.M.loc["value_added"]}
    theirs |= {name: system.accounts.M.loc[name] for name in ("wages", "1.10")}
    for (measure, kind, industry, region), (_, everywhere) in stored_multipliers(warehouse).items():
        assert kind == 2 or theirs[measure][region, industry] == approx(everywhere, rel=1e-8)
    ours = cells(warehouse, "select coalesce(region, 'Abroad_'), sum(value) from mart.fact_footprints group by all")
    assert system.accounts.D_cba_reg.loc["1.10"].to_dict() == approx(ours, rel=1e-8)
    np.testing.assert_allclose(system.Z.sum() + system.factor_inputs.F.sum(), system.x.to_numpy().ravel(), atol=1e-6)

    (folder / "accounts.csv").unlink()
    termwh.build(folder, until="master", export=False)
    assert not list(warehouse.parent.glob("pymrio/**/*.*"))
