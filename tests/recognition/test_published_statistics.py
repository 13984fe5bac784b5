"""Five countries as published: after `init`, their shares are those worked out here from the same files."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from termwh.commands.init import start_project
from tests.inputs.economy import Stages

pytestmark = pytest.mark.slow

RECIPES = Path(__file__).parents[2] / "docs" / "recipes"


def australia(folder, regions):
    jobs = pd.read_csv(next(folder.glob("Employment*")), skiprows=9, usecols=range(5), index_col=False).dropna()
    jobs = jobs.set_axis(["_", "work", "home", "division", "count"], axis=1)
    by_work = jobs.pivot_table("count", "work", "division", "sum").loc[regions["name"]]
    divisions = {"0801": "Mining", "3301": "Wholesale Trade", "7601": "Public Administration and Safety"}
    return {sector: by_work[division] for sector, division in divisions.items()}


def uk(folder, regions):
    table = pd.read_csv(next(folder.glob("Table 1c*")), thousands=",")
    gva = table.pivot(index="ITL region code", columns="SIC07 code", values="2021").loc[regions["region"]]
    gva["F"] = gva["41"] + gva["42"] + gva["43"]
    codes = {"C101": "10", "B06 & B07": "5-8", "C20A": "CD-CE (19-20)", "L68A": "68IMP"}
    return {sector: gva[code] for sector, code in (codes | {"L683": "68", "F41, F42 & F43": "F"}).items()}


def spain(folder, regions):
    table = pd.read_csv(next(folder.glob("*.tsv")), sep="\t", index_col=0)["2018 "].str.split().str[0]
    own = {
        code: table[[f"A,MIO_EUR,{code},{region}" for region in regions["region"]]].to_numpy(float)
        for code in ("B-E", "C", "G-I")
    }
    return {"4": own["B-E"] - own["C"], "26": own["C"], "47": own["G-I"]}


def indonesia(folder, regions):
    table = pd.read_csv(folder / "pdrb2016.csv").pivot(index="kode_prov", columns="kode_komp", values="nilai_jt")
    table = table.loc[regions["region"]]
    return {"037": table["I-09"], "020": table["I-03"], "173": table["I-45"] + table["I-46"]}


def china(folder, regions):
    table = pd.read_excel(next(folder.glob("分省*")), header=3, index_col=0, engine="calamine")
    return {"01001": table["2019年"][regions["region"]]}


@pytest.mark.parametrize("expected", [australia, uk, spain, indonesia, china])
def test_a_country_needs_no_settings_typed(shared_data, tmp_path, expected):
    country = expected.__name__
    for path in (*shared_data.glob(f"published/{country}-*/*"), *shared_data.glob(f"regional-statistics/{country}/*")):
        shutil.copyfile(path, tmp_path / path.name)
    start = start_project(tmp_path)
    assert start.is_ready == (country not in ("spain", "indonesia"))
    for path in tmp_path.glob("*_sectors.csv"):
        shutil.copyfile(RECIPES / country / path.name, path)
    stages, regions = Stages(tmp_path), pd.read_csv(tmp_path / "regions.csv")
    shares = stages.cells("indicator.shares", "sector, region", "share = 'output' and basis = 'first choice'")
    for sector, values in expected(tmp_path, regions).items():
        assert [shares[sector, str(region)] for region in regions["region"]] == approx(
            list(values / values.sum()),
            abs=2e-5,  # published totals are rounded
        ), sector


def test_the_recipe_for_spain_is_read(shared_data, monkeypatch):
    """tests/test_countries.py builds the one for Indonesia."""
    monkeypatch.setenv("TERMWH_DATA", str(shared_data))
    stages = Stages(RECIPES / "spain")
    assert stages.faults() == []
    assert stages.cells("national.published_totals", "item")["gdp"] == approx(1_203_259, rel=1e-5)
