"""Real tables, as their offices publish them, and one fictional download."""

import csv
import shutil

import pytest
from pytest import approx

from tests.inputs.economy import REGIONS, Stages
from tests.support import build_master, query, run

pytestmark = pytest.mark.slow

FOLDERS = """australia-abs-2016 belgium-fpb-2015 chile-bcch-2008 china-nbs-2020 costarica-bccr-2018 finland-statfin-2014
    germany-oecd-2019 japan-mic-2015 netherlands-eurostat-2022 spain-ine-2018 uk-ons-2021"""


def start(files, folder, *options):
    for path in files:
        shutil.copyfile(path, folder / path.name)
    (folder / "regions.csv").write_text(REGIONS, encoding="utf-8")
    result = run("init", folder, *options)
    assert result.exit_code == 0 and "Question" not in result.stderr, result.output
    return folder


@pytest.mark.parametrize("name", FOLDERS.split())
def test_a_published_table_builds_as_its_own_economy(shared_data, tmp_path, name):
    with (shared_data / "published" / "totals.csv").open(encoding="utf-8") as file:
        true = next(row for row in csv.DictReader(file) if row["folder"] == name)
    summary = build_master(start((shared_data / "published" / name).iterdir(), tmp_path, "--year", true["year"]))
    gdp = float(true["gdp"])
    for item, published, built in query(summary.warehouse, "from audit.national_totals"):
        if true[item]:
            assert published == approx(float(true[item]), abs=0.0005 * gdp), item
            assert built == approx(float(true[item]), abs=(0.001 if item == "gdp" else 0.005) * gdp), item
    assert any("INCOMPLETE" in warning for warning in summary.warnings) == name.startswith("chile")


@pytest.mark.parametrize(
    ("files", "gdp", "products"),
    [
        ("us/workbooks/*", 19_612_103, 402),
        ("brazil/workbooks/*", 5_995_787, 128),
        ("published/indonesia-bps-2016/*", 12_645_817_839, 185),  # which test_countries.py builds
        ("multipliers/ONS*", 2_238_348, 105),
        ("multipliers/Scotland*", 168_132, 98),
    ],
)
def test_other_workbooks_are_recognised(shared_data, tmp_path, files, gdp, products):
    stages = Stages(start(shared_data.glob(files), tmp_path))
    assert stages.faults() == []
    assert stages.cells("national.published_totals", "item")["gdp"] == approx(gdp, rel=1e-5)
    assert len(stages.reading.sets["commodity"].labels) == products


def test_standard_codes_that_a_download_has_beside_the_listed_ones_are_passed_over(shared_data, tmp_path):
    case = shared_data.parent / "cases" / "tables" / "sdmx-csv"
    for path in case.iterdir():
        shutil.copyfile(path, tmp_path / path.name.replace("attempt-1", "termwh"))
    stages = Stages(tmp_path)
    assert (stages.faults(), stages.gdp()) == ([], approx(440))
