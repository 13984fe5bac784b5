"""Headings in several rows or in the wrong one, and labels that are blank or read like totals."""

from dataclasses import replace

import pytest

from termwh.errors import InputError
from termwh.tables import read_records, read_table
from tests.tables.samples import KEYS, cells_of, read, refusal, saved

BODY = "a,Apples,1,2,3,4\nb,Beans,5,6,7,8\nc,Corn,9,10,,"
FIRST, NAMES, REST = ",,N,S,,", ",,North,South,Homes,Abroad", "FROM,,,,H,X"


def whole(codes):
    return dict(zip([(row, code) for row in "abc" for code in codes.split()], range(1, 11), strict=False))


@pytest.mark.parametrize("as_sheet", [False, True])
@pytest.mark.parametrize(
    ("rows", "header_row", "codes"),
    [
        ([FIRST, NAMES, REST], 1, "N S H X"),
        ([FIRST, NAMES, REST], 3, "N S H X"),
        ([FIRST, REST, NAMES], 1, "N S H X"),
        ([",,N,S,H,", ",,,,,X"], None, "N S H X"),
        ([",Region,N,S,,", NAMES, REST], 1, "N S H X"),
        ([FIRST, ",,,,H,", ",,,,,X"], 1, "N S H X"),
        ([FIRST, NAMES, ",,,,71,72"], 1, "N S 71 72"),
        ([FIRST, NAMES], 1, "N S Homes Abroad"),
    ],
)
def test_each_code_comes_from_the_row_that_has_it(tmp_path, rows, header_row, codes, as_sheet):
    text = "\n".join([*rows, BODY])
    content = [line.split(",") for line in text.split("\n")] if as_sheet else text
    table = read_table(saved(tmp_path, content, **({"header_row": header_row} if header_row else {})), KEYS)
    assert cells_of(table) == whole(codes)
    assert any("took the headings" in note for note in table.notes)


@pytest.mark.parametrize("first", ["a,,7,", "a,-,-,-"])
def test_a_row_of_data_lends_no_heading(tmp_path, first):
    assert "region is blank" in refusal(tmp_path, f",N,,S\n{first}\nb,1,2,3", header_row=1, zero=["-"])


@pytest.mark.parametrize(
    "text",
    [
        "commodity,N,S\na,1,0\n,0,0\n,0.0,",
        "commodity,N,,S\na,1,0,0",
        "commodity,N,S,\na,1,0,0",
        "commodity,region,value\na,N,1\n,N,0\na,S,0\n,,0",
    ],
)
def test_zeros_without_a_label_are_passed_over(tmp_path, text):
    table = read_table(saved(tmp_path, text), KEYS)
    assert cells_of(table) == {("a", "N"): 1, ("a", "S"): 0}
    assert any("passed over zeros" in note for note in table.notes)


def test_other_values_still_need_a_label(tmp_path):
    assert refusal(tmp_path, "commodity,N,S\n,0,0\n,0,1").startswith("t.csv, line 3, column A: the commodity is blank")


TITLES = "Use table\nYear,2020\nUnit,million\n"


@pytest.mark.parametrize(
    "table",
    [
        "commodity,N,S,W\na,0,0,0\nb,1,2,3\nc,4,5,6",
        "commodity,a,b,c\na,7,8,9\nb,1,2,3\nc,4,5,6",
        "commodity,region,value\na,N,1\nb,N,2",
    ],
)
def test_a_wrong_header_row_is_one_fault(tmp_path, table):
    assert refusal(tmp_path, TITLES + table, header_row=5) == (
        "t.csv: header_row = 5, but row 5 holds numbers, and the headings are in row 4; set header_row = 4"
    )
    assert "row 1 is above the table, and the headings are in row 4" in refusal(tmp_path, TITLES + table, header_row=1)


def test_a_wrong_header_row_in_a_list(tmp_path):
    with pytest.raises(InputError, match="headings are in row 1"):
        read_records(saved(tmp_path, "region,area\nN,1\nS,2", header_row=2), ["region", "area"], numeric=["area"])


def test_numbers_may_be_the_headings(tmp_path):
    text = "commodity,North,South\nCode,20,10\na,1,2"
    assert read(tmp_path, text, header_row=2) == {("a", "20"): 1, ("a", "10"): 2}
    assert '"(D)" is not a number' in refusal(tmp_path, text + "\nb,(D),3", header_row=2)


def test_the_first_row_of_a_long_table_is_not_taken_for_headings(tmp_path):
    rows = "".join(f"\nTable one,Annual,Million,{good},Northland,{n}" for n, good in enumerate(["Apples", "Beans"]))
    message = refusal(tmp_path, "set,freq,measure,good,place,amount" + rows)
    assert "more headings" not in message
    assert 'columns = { commodity = "...", region = "...", value = "..." }' in message


@pytest.mark.parametrize(("label", "value"), [("Total exports", 9), ("Total exports", 3), ("Total", 9)])
def test_a_label_known_to_be_data_is_no_total(tmp_path, label, value):
    file = replace(saved(tmp_path, f"commodity,N,S,{label}\na,1,2,{value}"), data_labels=(label.upper(),))
    table = read_table(file, KEYS)
    assert (cells_of(table)["a", label], table.notes) == (value, [])


def test_a_corner_that_repeats_a_word_above_it_is_no_row_of_data(tmp_path):
    text = "commodity,Code,North,South\nCode,,20,10\na,Apples,1,2"
    assert read(tmp_path, text, header_row=2) == {("a", "20"): 1, ("a", "10"): 2}
