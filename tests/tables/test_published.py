"""The workbooks of the BEA and IBGE, read with options alone, against their tidy copies."""

import pandas as pd
import pytest

from termwh.tables import TableFile, read_records, read_table
from tests.tables.samples import cells_of

BEA = {"sheet": "2017", "header_row": 6, "label_column": "A"}
BEA_SUPPLY = {"file": "us/workbooks/Supply_2017_DET.xlsx", **BEA}
BEA_USE = {"file": "us/workbooks/Use_SUT_Framework_2017_DET.xlsx", **BEA}
IBGE = {"header_row": 4, "label_column": "A", "pattern": {"industry": r"^\d{4}"}}
IBGE_SUPPLY = {"file": "brazil/workbooks/68_tab1_2015.xls", **IBGE}
IBGE_USE = {"file": "brazil/workbooks/68_tab2_2015.xls", **IBGE}

# For each tidy file, the settings entries that together hold its cells.
ENTRIES = {
    "us/detail_2017/supply.csv": [{**BEA_SUPPLY, "range": "C7:ON408"}],
    "us/detail_2017/supply_valuation.csv": [{**BEA_SUPPLY, "range": "OP7:OX408", "skip": ["T013", "T014"]}],
    "us/detail_2017/use_purchasers.csv": [{**BEA_USE, "range": "C7:PH408", "skip": ["T001"]}],
    "us/detail_2017/value_added.csv": [{**BEA_USE, "range": "C410:ON416", "skip": ["VABAS", "T018"]}],
    "brazil/supply.csv": [{**IBGE_SUPPLY, "sheet": "producao"}],
    "brazil/supply_valuation.csv": [
        {**IBGE_SUPPLY, "sheet": "oferta", "range": "D6:I133", "pattern": {}},
        {**IBGE_SUPPLY, "sheet": "importacao", "range": "C6:C133", "pattern": {}},
    ],
    "brazil/use_purchasers.csv": [
        {**IBGE_USE, "sheet": "CI", "range": "C6:BR133", "pattern": {"user": r"^\d{4}"}},
        {**IBGE_USE, "sheet": "demanda", "range": "C6:H133", "pattern": {}},
    ],
    "brazil/value_added.csv": [{**IBGE_USE, "sheet": "VA", "range": "B6:BQ19"}],
}


def tidy(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8")


@pytest.mark.parametrize("name", ENTRIES)
@pytest.mark.slow
def test_published_workbooks_hold_the_tidy_cells(shared_data, name):
    expected = tidy(shared_data / name)
    keys = list(expected.columns[:-1])
    found = {}
    for entry in ENTRIES[name]:
        found |= cells_of(read_table(TableFile.from_settings(name, entry, shared_data), keys))
    cells = {tuple(row[:-1]): float(row[-1]) for row in expected.to_numpy().tolist()}
    assert {key: value for key, value in found.items() if value} == cells
    assert cells_of(read_table(TableFile(shared_data / name), keys)) == cells


@pytest.mark.parametrize(
    ("name", "sector", "value", "where"),
    [
        ("state_indicators.csv", "line", "value", {"indicator": "gdp"}),
        ("state_trade.csv", "naics", "value", {"flow": "exports"}),
        ("county_business.parquet", "naics", "employment", {}),
    ],
)
@pytest.mark.slow
def test_regional_indicators(shared_data, name, sector, value, where):
    path = shared_data / "us" / name
    entry = {"file": name, "columns": {"sector": sector, "value": value}, "where": where}
    table = read_table(TableFile.from_settings(name, entry, path.parent), ["region", "sector"])
    expected = pd.read_parquet(path) if path.suffix == ".parquet" else tidy(path)
    for column, label in where.items():
        expected = expected[expected[column] == label]
    expected = expected[expected[value] != ""].dropna(subset=value)
    assert list(table.frame.region) == list(expected.region)
    assert list(table.frame.sector) == list(expected[sector])
    assert list(table.frame.value) == list(map(float, expected[value]))


@pytest.mark.parametrize(
    ("name", "old", "new", "where"),
    [
        ("concordance_detail_summary.csv", "detail", "summary", {}),
        ("concordance_line_summary.csv", "line", "summary", {"indicator": "gdp"}),
        ("concordance_naics.csv", "naics", "detail", {"naics_year": 2012}),
    ],
)
def test_concordances(shared_data, name, old, new, where):
    entry = {"file": name, "columns": {"old": old, "new": new}, "where": where}
    table = read_records(TableFile.from_settings(name, entry, shared_data / "us"), ["old", "new"], optional=["new"])
    expected = tidy(shared_data / "us" / name)
    for column, label in where.items():
        expected = expected[expected[column] == str(label)]
    assert table.frame[["old", "new"]].to_numpy().tolist() == expected[[old, new]].to_numpy().tolist()
