"""`init` recognises regional statistics by their regions."""

import tomllib

import openpyxl
import pytest

from termwh.commands.init import start_project
from termwh.commands.init_statistics import draft_statistics
from termwh.project.folder import find_project
from tests.inputs.economy import the_fault
from tests.inputs.regional import linked, write_country
from tests.recognition.regional_offices import AREAS, ISIC, ISIC_TABLE, NAICS_TABLE, OFFICES, TRUE

BY_NAMES = "region,sector,jobs\n" + "".join(
    f"{region},{code},{value + at}\n"
    for at, region in enumerate(("Northmark", "Midvale", "Southby"))
    for code, value in (("1", 10), ("2", 20), ("3", 50))
)
QUICK = ("statcan", "destatis", "sidra", "pxweb", "census", "blocks")
SERIAL = tuple("123456")


def drafted(folder, year=0):
    """What `init` does for the statistics, without its look at the national table."""
    found, _ = draft_statistics(find_project(folder), sorted(folder.iterdir()), None, year, "")
    (folder / "termwh.toml").write_text("\n".join(["[shares]", *found.share_lines(), *found.lines]), encoding="utf-8")
    return found


def settings_in(folder, name="termwh.toml"):
    return tomllib.loads((folder / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "office", [pytest.param(own, marks=[] if own in QUICK else pytest.mark.slow) for own in OFFICES]
)
def test_an_office_s_layout_is_read_as_it_stands(tmp_path, office):
    industries = NAICS_TABLE if office in ("statcan", "bea") else ISIC_TABLE
    write_country(
        tmp_path, {"download.json" if office == "eurostat" else "download.csv": OFFICES[office]()}, industries
    )
    assert drafted(tmp_path, 2019).is_complete
    assert linked(tmp_path)[0] == dict(zip(industries, TRUE, strict=True))


@pytest.mark.slow
def test_each_region_may_have_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for area, name in enumerate(AREAS.values()):
        sheet = book.create_sheet(name)
        for row in (["Value added", 2018, 2019], *([code, 7, TRUE[at][area]] for at, code in enumerate(ISIC))):
            sheet.append(row)
    book.save(write_country(tmp_path, {}, ISIC_TABLE) / "accounts.xlsx")
    drafted(tmp_path, 2019)
    assert linked(tmp_path)[0]["C10"] == TRUE[2]


@pytest.mark.slow
def test_a_region_under_another_name_is_asked_for(tmp_path):
    assert not drafted(write_country(tmp_path, {"gdp.csv": "region,GDP\nN,5\nM,6\nLowlands,7\nIsles,2\n"})).is_complete
    assert "gdp_regions.csv is still to be filled in" in the_fault(tmp_path)
    (tmp_path / "gdp_regions.csv").write_text("area,region\nLowlands,S\nIsles,\n", encoding="utf-8")
    assert linked(tmp_path)[0]["A01"] == [5, 6, 7]


def test_the_nearest_year_is_taken_aloud(tmp_path):
    found = drafted(write_country(tmp_path, {"gva.csv": OFFICES["sidra"]()}, ISIC_TABLE), 2016)
    assert "for 2018 (the nearest to 2016" in found.accounts[0]


@pytest.mark.slow
def test_serial_numbers_are_not_matched_by_chance(tmp_path):
    start = start_project(write_country(tmp_path, {"census.csv": BY_NAMES}, SERIAL))
    assert not start.is_ready
    assert "jobs_sectors.csv is still to be filled in" in the_fault(tmp_path)
    (tmp_path / "jobs_sectors.csv").write_text("code,sector,name\n1,1-2,\n2,3,\n3,4-6,\n", encoding="utf-8")
    assert linked(tmp_path)[0]["5"] == [50, 51, 52]


def test_the_fall_back_exists_without_a_population(tmp_path):
    write_country(tmp_path, {"gva.csv": OFFICES["census"](), "regions.csv": "region\nNorthmark\nMidvale\nSouthby\n"})
    assert drafted(tmp_path).shares == {"output": ["jobs", "all_sectors"]}


def test_rates_and_distances_are_no_indicators(tmp_path, caplog):
    files = {"rich.csv": "region,GDP per head\nN,5\nM,6\nS,7\n", "roads.csv": ",N,M,S\nN,0,5,9\nM,5,0,4\nS,9,4,0\n"}
    assert drafted(write_country(tmp_path, files)).shares == {}
    assert "rich.csv seems to hold rates" in caplog.text


def test_a_second_init_proposes_settings_and_replaces_nothing(tmp_path):
    settings = '[shares]\noutput = [\n"population",\n]  # for now\nhouseholds = ["population"]\n[trial]\n'
    write_country(tmp_path, {"termwh.toml": settings, "gva.csv": OFFICES["insee"]()}, ISIC_TABLE)
    (tmp_path / "termwh.proposed.toml").write_text("# mine", encoding="utf-8")
    assert start_project(tmp_path).written[0].name == "termwh.proposed-2.toml"
    assert (tmp_path / "termwh.toml").read_text(encoding="utf-8") == settings
    (tmp_path / "termwh.proposed-2.toml").replace(tmp_path / "termwh.toml")
    assert settings_in(tmp_path)["shares"] == {"output": ["gdp", "population"], "households": ["population"]}
    assert linked(tmp_path)[0]["A01"] == TRUE[0]


@pytest.mark.slow
def test_without_a_list_the_statistics_propose_the_regions(tmp_path):
    start = start_project(write_country(tmp_path, {"gva.csv": OFFICES["statcan"]()}, NAICS_TABLE, None), year="2019")
    rows = (tmp_path / "regions.csv").read_text(encoding="utf-8-sig").splitlines()[1:]
    assert [row.split(",")[0] for row in rows] == ["Northmark", "Midvale", "Southby"]
    assert not start.is_ready


def matrix(codes):
    return "Industry,Northmark,Midvale,Southby\n" + "".join(
        f"{code},{7 + 3 * at},11,{50 - at}\n" for at, code in enumerate(codes)
    )


def test_detail_goes_first_and_value_added_stands_beside_output(tmp_path):
    broad = matrix(("A", "B-E", "F", "G-I"))
    files = {"gross output.csv": broad, "gross value added.csv": broad, "jobs.csv": matrix(("C10", "C20"))}
    shares = drafted(write_country(tmp_path, files)).shares
    assert shares == {"output": ["jobs", "output", "gdp", "population"], "value_added": ["gdp"]}


def test_a_value_that_looks_like_a_year_is_no_heading(tmp_path):
    values = {"Uplands": 2080, "Northmark": 1000, "Midvale": 1080, "Southby": 700}
    rows = [
        f"{area},{year},{value + (year - 2019) * len(area)}" for year in (2019, 2020) for area, value in values.items()
    ]
    assert drafted(write_country(tmp_path, {"gdp.csv": "\n".join(["geo,year,value", *rows])}), 2019).is_complete
    assert linked(tmp_path)[0]["A01"] == [1000, 1080, 700]
