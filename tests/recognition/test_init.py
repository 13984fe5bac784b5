"""`termwh init` on small fictional tables: which one it takes, what it writes, and what it asks."""

import json
import tomllib

import openpyxl
import pytest
from pytest import approx

from termwh.vocabulary import term_of_code, term_of_name
from tests.inputs.economy import REGIONS, Stages, faults_of
from tests.recognition.offices import Office
from tests.support import edit, read_rows, run

SECTORS = ["01 Farming", "02 Industry", "03 Hotels"]
USERS = ["Households", "Fixed investment", "Exports", "Imports"]
FLOWS = [[12, 44, 1, 48, 0, 25, -30], [18, 56, 24, 96, 44, 22, -60], [10, 20, 6, 54, 10, 0, 0]]
INCOMES = {"Wages": [35, 48, 40], "Operating surplus": [25, 32, 29]}
GDP = 209


def table(scale=1, title=""):
    rows = [
        [label, *(scale * cell for cell in cells)]
        for label, cells in [*zip(SECTORS, FLOWS, strict=True), *INCOMES.items()]
    ]
    return [*([[title]] if title else []), ["", *SECTORS, *USERS], *rows]


def save(folder, **files):
    (folder / "regions.csv").write_text(REGIONS, encoding="utf-8")
    for name, rows in files.items():
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return folder


def gdp_after_init(folder, *options):
    result = run("init", folder, *options)
    assert result.exit_code == 0 and "Question" not in result.stderr, result.output
    stages = Stages(folder)
    assert stages.faults() == []
    return stages.cells("national.published_totals", "item")["gdp"]


def test_codes_become_labels_names_are_kept_and_each_guess_has_its_reason(tmp_path):
    assert gdp_after_init(save(tmp_path, io=table(), jobs=[["region", "value"], ["N", 1]]), "--year", "1999") == GDP
    assert read_rows(tmp_path / "commodities.csv")[1:] == [
        ["01", "Farming", "goods"],
        ["02", "Industry", "goods"],
        ["03", "Hotels", "services"],
    ]
    text = (tmp_path / "termwh.toml").read_text(encoding="utf-8")
    assert '"Imports",  # a column of 90, known by its name' in text
    assert '# [indicators."jobs"]' in text and 'indicators."io"' not in text
    settings = tomllib.loads(text)
    assert (settings["supply_use"]["subtract"], settings["shares"]) == (["Imports"], {"output": ["population"]})


@pytest.mark.slow
@pytest.mark.parametrize(("options", "scale"), [((), 3), (("--year", "2018"), 2), (("--year", "2018-19"), 2)])
def test_the_year_is_chosen_among_sheets_at_current_prices(tmp_path, options, scale):
    book = openpyxl.Workbook()
    for name, rows in {"2019 b": table(4, "At previous year's prices"), "2018": table(2), "2019": table(3)}.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(save(tmp_path) / "tables.xlsx")
    assert "no table for 2005" in run("init", tmp_path, "--year", "2005").stderr
    assert gdp_after_init(tmp_path, *options) == scale * GDP


def test_two_countries_get_a_question_and_nothing_is_written_until_it_is_answered(tmp_path):
    result = run("init", save(tmp_path, AAA2019=table(), BBB2019=table(2)))
    assert result.exit_code == 2 and "Which of these tables is yours" in result.stderr
    assert not (tmp_path / "termwh.toml").exists()
    assert gdp_after_init(tmp_path, "--country", "bbb") == 2 * GDP


def test_a_download_is_cut_to_its_country_and_its_imports_below_output_are_by_product(tmp_path):
    rows = ["CPA_A", "CPA_B", "CPA_C", "CPA_TOTAL", "D1", "B2A3G", "P1", "P7"]
    columns = ["CPA_A", "CPA_B", "CPA_C", "P3_S14", "P51G", "P6"]
    flows = [cells[:6] for cells in FLOWS]
    below = [*INCOMES.values(), [100, 200, 100], [30, 60, 0]]
    cells = [*flows, list(map(sum, zip(*flows, strict=True))), *(own + [None] * 3 for own in below)]
    values = [cell and scale * cell for scale in (1, 2) for row in cells for cell in row]
    codes = {"geo": ["XX", "YY"], "prd_ava": rows, "prd_use": columns, "time": ["2020"]}
    dimensions = {name: {"category": {"index": own}} for name, own in codes.items()}
    cube = {"version": "2.0", "class": "dataset", "id": list(codes), "size": list(map(len, codes.values()))}
    (save(tmp_path) / "io.json").write_text(json.dumps(cube | {"dimension": dimensions, "value": values}))
    assert "Add --country with one of XX, YY" in run("init", tmp_path).stderr
    assert gdp_after_init(tmp_path, "--country", "YY") == 2 * GDP
    assert Stages(tmp_path).cells("input.basic", "commodity", "source = 'imp'") == approx({"A": 60, "B": 120})


def test_an_unknown_column_is_asked_about_and_the_answer_is_enough(tmp_path):
    rows = table()
    rows[0][5] = "Zorbs"
    assert 'Question: What is the column "Zorbs" (54)?' in run("init", save(tmp_path, io=rows)).stderr
    assert 'unknown column "Zorbs"' in faults_of(tmp_path)[0]
    edit(tmp_path / "termwh.toml", "[supply_use]\n", '[supply_use]\ninvestment = ["Zorbs"]\n')
    assert faults_of(tmp_path) == []


def test_a_table_that_cannot_balance_is_not_rebalanced(tmp_path):
    assert (
        "Is the supply table of the same year missing?"
        in run("init", save(tmp_path, io=[row[:7] for row in table()])).stderr
    )
    assert "rebalance" not in tomllib.loads((tmp_path / "termwh.toml").read_text(encoding="utf-8"))["supply_use"]
    assert "too large for rounding" in faults_of(tmp_path)[0]


def test_a_wrong_cell_on_the_diagonal_shows_against_the_stated_output(tmp_path):
    rows = [*table(), ["Output", 100, 200, 100]]
    rows[2][2] = 65
    assert "where 02 buys from itself" in run("init", save(tmp_path, io=rows)).stderr


def test_flags_are_read_past_and_other_text_is_left_for_the_build_to_refuse(tmp_path):
    rows = table()
    rows[1][2], rows[1][5] = "44 p", "see note"
    run("init", save(tmp_path, io=rows))
    (fault,) = faults_of(tmp_path)
    assert 'line 2, column F: "see note" is not a number' in fault


def totals_after_init(folder):
    gdp_after_init(folder)
    return Stages(folder).cells("national.published_totals", "item")


def test_a_total_of_the_make_matrix_is_no_industry(tmp_path):
    use = [[*row, total] for row, total in zip(table(), ["Total output", 100, 200, 100, "", ""], strict=True)]
    use[4:] = [[*row[:4], "X", "X", "X", "X", "X"] for row in use[4:]]
    make = [["", *SECTORS], [SECTORS[0], 90, 10, 0], [SECTORS[1], 10, 190, 0], [SECTORS[2], 0, 0, 100]]
    assert totals_after_init(save(tmp_path, a=use, b=[*make, ["Total output", 100, 200, 100]]))["output"] == 400


@pytest.mark.parametrize("memo", ["Labour input (million hours)", "Labour"])
def test_hours_are_not_taken_for_wages(tmp_path, memo):
    totals = totals_after_init(save(tmp_path, io=[*table()[:4], ["Value added", 60, 80, 69], [memo, 2, 3, 5]]))
    assert "wages" not in totals and "labour_share = 0.5" in (tmp_path / "termwh.toml").read_text(encoding="utf-8")


def test_a_column_that_holds_only_imports_is_kept(tmp_path):
    heading, *rows = ([cell for at, cell in enumerate(row) if at != 7] for row in table())
    rows[0][2], rows[1][4] = 14, 36
    rows.insert(3, ["Imports", 0, 30, 0, 60, 0, 0, 17])
    totals = totals_after_init(save(tmp_path, io=[[*heading, "Re-exports"], *rows]))
    assert (totals["exports"], totals["imports"]) == (47 + 17, 90 + 17)


def test_the_row_of_value_added_does_not_hide_a_slip_in_its_parts(tmp_path):
    office = Office(5, "supply and use", "english")
    tables = office.tables()
    use = tables[-1]
    if "value_added" not in use.rows:
        surplus = use.row("surplus") if "surplus" in use.rows else use.row("net_surplus") + use.row("depreciation")
        use.add_row("value_added", use.row("labour") + use.row("production_tax") + surplus)
    use.row("labour")[2] *= 1.5
    office.write(save(tmp_path), tables)
    assert "Question: Is a cell of" in run("init", tmp_path).stderr
    assert "check its cells for a slip" in faults_of(tmp_path)[0]


@pytest.mark.parametrize(("total", "is_refused"), [(198 + 9, True), (198, False)])
def test_wages_that_final_users_pay_are_not_lost_unless_they_are_strays(tmp_path, total, is_refused):
    rows = table()
    rows[4].append(9)
    asked = run("init", save(tmp_path, io=[*rows, ["Total", 100, 200, 100, total]])).stderr
    assert ("Which industry pays the 9" in asked) == is_refused
    assert any("only industries add value" in fault for fault in faults_of(tmp_path)) == is_refused


def test_settings_that_are_there_are_kept(tmp_path):
    run("init", tmp_path)
    before = (tmp_path / "termwh.toml").read_bytes()
    assert "Rename termwh.proposed.toml" in run("init", save(tmp_path, io=table())).stderr
    assert (tmp_path / "termwh.toml").read_bytes() == before
    (tmp_path / "termwh.proposed.toml").replace(tmp_path / "termwh.toml")
    assert faults_of(tmp_path) == []


@pytest.mark.parametrize(
    ("name", "side", "term"),
    [
        ("Konsum- ausgaben privater Haus- halte", "column", "households"),
        ("Taxes on products (excluding VAT)", "row", "taxes"),
        ("Nonresidential private fixed investment", "column", "investment"),
        ("Value added tax", "row", "vat"),
        ("Consumption of households and government", "column", ""),
        ("Imports, c.i.f.", "column", "imports"),
        ("（控除）関税", "column", "tariffs"),
        ("정부 소비지출", "column", "government"),
    ],
)
def test_names_are_read_whatever_their_script_and_spacing(name, side, term):
    assert term_of_name(name, side) == term


def test_a_code_can_mean_one_thing_as_a_row_and_another_as_a_column():
    assert (term_of_code("P.51g", "column"), term_of_code("P.51g", "row")) == ("investment", "memo")


@pytest.mark.parametrize("label", ["Of which: purchases by non-residents", "Purchases by non-residents"])
def test_visitors_who_are_in_exports_already_are_not_added_again(tmp_path, label):
    totals = totals_after_init(save(tmp_path, io=[*table(), [label, "", "", "", "", "", 11]]))
    assert (totals["households"], totals["exports"], totals["imports"]) == (198, 47, 90)
