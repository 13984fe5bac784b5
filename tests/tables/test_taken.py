import pytest

from termwh.errors import InputError
from termwh.tables import TableFile, read_table
from termwh.tables.addresses import lines_text, parse_lines

TEXT = "Title\n,X1 a,,X2 b,,\nTotal,1,9,2,9,3\nnote,x,x,x,x,x\nB,4,9,-,9,6\n"
OPTIONS = {"header_row": 2, "label_column": "A", "take_rows": "3, 5", "take_columns": "B:F/2", "zero": ["-"]}


def read(folder, **changes):
    (folder / "t.csv").write_text(TEXT, encoding="utf-8")
    entry = {key: value for key, value in ({"file": "t.csv"} | OPTIONS | changes).items() if value is not None}
    frame = read_table(TableFile.from_settings("use", entry, folder), ["commodity", "user"]).frame
    return {(row.commodity, row.user): row.value for row in frame.itertuples() if row.value}


def test_exactly_the_lines_that_are_named_are_read(tmp_path):
    cells = read(tmp_path, rename={"F": "Last", "5": "Other"}, pattern={"user": r"^(\w+) "})
    assert cells == {
        ("Total", "X1"): 1,
        ("Total", "X2"): 2,
        ("Total", "Last"): 3,
        ("Other", "X1"): 4,
        ("Other", "Last"): 6,
    }
    assert read(tmp_path, take_columns="B", transpose=True) == {("X1 a", "Total"): 1, ("X1 a", "B"): 4}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({}, "line 2, column F: the user is blank"),
        ({"take_rows": "3:999999999"}, "ends at row 5 and column F"),
        ({"take_rows": "5:3"}, "take_rows must be row numbers"),
        ({"take_columns": None}, "add take_columns"),
        ({"header_row": 9}, "lies outside the table"),
        ({"skip": ["B"]}, "skip has no use beside take_rows"),
        ({"rename": {"X1 a": "b"}}, "rename must be a table of column letters"),
    ],
)
def test_faults(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, **changes)


@pytest.mark.parametrize("of_columns", [False, True])
def test_lines_are_written_as_they_are_read(of_columns):
    lines = [0, 1, 2, 5, 8, 11, 14, 17, 18, 30, 32]
    assert [line for span in parse_lines(lines_text(lines, of_columns), of_columns) for line in span] == lines
