"""Layouts that regional statistics come in."""

import pytest

from termwh.errors import InputError
from termwh.tables import TableFile, read_table

MERGED = "Area,,,,\n,Crops,,Other,\n,Q1,Year,Q1,Year\nX,1,5,2,7\nY,3,6,4,9\n"
YEAR = {("Crops", "X"): 5, ("Other", "X"): 7, ("Crops", "Y"): 6, ("Other", "Y"): 9}


def read(folder, text, **options):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    frame = read_table(TableFile.from_settings("t", {"file": "t.csv", **options}, folder), ("sector", "region")).frame
    return {(sector, region): value for sector, region, value, _ in frame.to_numpy()}


@pytest.mark.parametrize(
    "options",
    [
        {"header_row": 2, "transpose": True, "where": {"subheading": "Year"}},
        {"header_row": 3, "transpose": True, "skip": ["Q1"]},
        {"transpose": True, "where": {"subheading": "Year"}},
        {"header_row": 2, "label_column": "A", "range": "B4:E5", "transpose": True, "fill_down": True, "skip": ["Q1"]},
        {"header_rows": {"sector": 2, "period": 3}, "columns": {"region": "A"}, "where": {"period": "Year"}},
    ],
)
def test_one_of_two_levels_of_headings_is_chosen(tmp_path, options):
    assert read(tmp_path, MERGED, **options) == YEAR


def test_two_levels_ask_for_a_choice(tmp_path):
    with pytest.raises(InputError, match='subheading = "Year"'):
        read(tmp_path, MERGED, header_row=2, transpose=True)


def test_the_upper_level_can_be_the_choice(tmp_path):
    text = ",2019,,2020,\nregion,Crops,Other,Crops,Other\nX,1,2,5,7\nY,3,4,6,9\n"
    assert read(tmp_path, text, where={"heading": "2020"}) == YEAR


def test_a_total_is_compared_after_its_repeats_are_added(tmp_path):
    text = "region,sex,sector,value\nX,f,a,1\nX,f,b,2\nX,f,Total,3\nX,m,a,10\nX,m,b,30\nX,m,Total,40\n"
    assert read(tmp_path, text, add_repeats=True) == {("a", "X"): 11, ("b", "X"): 32}


def test_a_year_of_a_download_can_be_named_as_its_column(tmp_path):
    text = "unit,nace_r2,geo\\TIME_PERIOD\t2015 \t2016 \nNR,F,X\t1 \t2 e\nNR,F,Y\t: \t6 \n"
    columns = {"region": "geo", "sector": "nace_r2", "value": "2016"}
    assert read(tmp_path, text, columns=columns) == {("F", "X"): 2, ("F", "Y"): 6}


def test_a_footer_may_have_short_lines_of_any_kind(tmp_path):
    text = 'region,sector,value\nX,a,1\nY,a,2\n\nSource: a survey\n"NB","Rounded."\n\nEnd\n'
    assert read(tmp_path, text) == {("a", "X"): 1, ("a", "Y"): 2}
