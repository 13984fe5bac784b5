"""Command files by year, RunDynam's files, and tables of forecasts."""

import numpy as np
import openpyxl
import pytest
import xlwt
from pytest import approx

import termwh
from termwh.cge import read_experiment
from termwh.cge.edition import OF_2021
from termwh.cge.sets import Sets
from termwh.cge.years.planning import plan_baseline, replaced_shocks
from termwh.cge.years.schedule import RunOptions, Schedule, read_years
from termwh.cge.years.setup import Setup
from termwh.errors import InputError
from termwh.har import Header
from termwh.inputs.forecasts import read_forecasts
from termwh.simulation.years.requests import doubts_about

YEARS = range(2026, 2030)


def shocks_by_year(*files):
    schedule = Schedule(files, RunOptions("run"))
    return [schedule.of(year).experiment.shocks_text for year in YEARS]


def test_statements_belong_to_the_years_above_them(write):
    text = "shock a = 1; year 2027; shock b = 2; YEARS 2026, 2028-; shock c = 3; year 2027 – 2028; shock d = 4;"
    file = write("run.cmf", f"{text} year all; shock e = 5; year 2040; shock f = 6;")
    names = ["".join(filter(str.isalpha, text)) for text in shocks_by_year(file)]
    assert names == ["ace", "abde", "acde", "ace"]
    assert Schedule([file], RunOptions("run")).unused(YEARS) == [f"{file}, line 1"]


def test_rundynam_files_are_named_in_a_file_or_by_their_years(write):
    files = [
        write("common.BSH", "shock a = 1;"),
        write("B2027.BSH", "shock b = 2;"),
        write("b2028.bsh", "shock b = 3;"),
    ]
    closure = write("late2029.cls", "swap x = y;")
    listing = write("run.cmf", "include common.bsh; year 2027-2028; include b<year>.bsh;")
    expected = ["a = 1", "a = 1; b = 2", "a = 1; b = 3", "a = 1"]
    assert shocks_by_year(listing) == shocks_by_year(*reversed(files), closure) == expected
    schedule = Schedule([closure], RunOptions("run"))
    assert [len(schedule.of(year).experiment.statements) for year in YEARS] == [0, 0, 0, 1]
    with pytest.raises(InputError, match="have no year at the end of their names"):
        shocks_by_year(files[0], write("step2.bsh", ""))


def test_one_header_holds_the_shocks_of_every_year(economy, write, tmp_path):
    sets = [("DST", economy.regions[::-1]), ("YEAR", ["Y2026", "Y2027"])]
    termwh.write_har(tmp_path / "s.har", [Header("POP", np.arange(8.0).reshape(4, 2), sets)])
    schedule = Schedule([write("b.bsh", 'shock nhou = file s.har header "POP" slice "<year>";')], RunOptions("run"))

    def plan(year):
        return plan_baseline(Sets(economy, OF_2021), schedule.of(year).experiment, None, {})

    assert plan(2027).setup.shocks["nhou"].tolist() == [7, 5, 3, 1]
    with pytest.raises(InputError, match=r"no slice Y2028 of header POP.*has Y2026, Y2027"):
        plan(2028)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year 2030-27;", "run backwards"),
        ("year soon;", 'write "year 2027;"'),
        ("year 2027\nshock phi = 1;", "semicolon is missing"),
        ("file A = a.har\nyear 2027;\nshock phi = 1;", "semicolon is missing"),
        ("year 2027; growth = 2;", "holds for the whole run"),
        ("year 2026-2027; include b<year>.bsh;", "b2026.bsh does not exist"),
        ("include run.cmf;", "include each other without end"),
        ("model = term-classic;", "is of term-2021"),
    ],
)
def test_faulty_files_are_refused(write, text, words):
    with pytest.raises(InputError, match=words):
        shocks_by_year(write("run.cmf", text))


def test_a_description_that_swallows_a_year_is_warned_of(write):
    file = write("run.cmf", "verbal description = a mine\nyear 2027;\nshock phi = 1;")
    (doubt,) = doubts_about(Schedule([file], RunOptions("run")), YEARS)
    assert doubt.startswith('The description ends in "year 2027"')
    assert read_experiment(file).description == "a mine year 2027"


def test_a_single_simulation_refuses_years():
    with pytest.raises(InputError, match="line 1: year, include and growth belong to a run over years"):
        read_experiment(text="year 2027; shock phi = 1;")


def test_years_include_both_ends():
    assert read_years("2026-2029") == read_years((2026, 2029)) == read_years(YEARS) == YEARS
    for text in ("2026-29", "soon", "1-2000"):
        with pytest.raises(InputError, match="--years is"):
            read_years(text)


def test_a_year_s_setup_survives_storage(economy, write):
    text = 'swap xtot("Food",DST) = atot("Food",DST); shock xtot("Food","Coast") = 0.1234567890123;'
    experiment = Schedule([write("run.cmf", f"{text} method = gragg;")], RunOptions("run")).of(1).experiment
    sets = Sets(economy, OF_2021)
    setup = plan_baseline(sets, experiment, 2.0, {"xtot": np.ones(32, bool)}).setup
    again = Setup.from_json(setup.to_json(), sets)
    assert (again.method, again.forecast_swaps) == (setup.method, setup.forecast_swaps) and again.forecast_swaps
    for kind in ("shocks", "exogenous", "inherited"):
        np.testing.assert_equal(getattr(again, kind), getattr(setup, kind))


def forecasts(economy, file, years=range(2026, 2028)):
    table = read_forecasts(file, years, Sets(economy, OF_2021))
    shocks = {(year, str(own.reference)): own.values[0][1] for year in years for own in table.shocks[year]}
    return shocks, table.warnings


@pytest.mark.parametrize(
    "text",
    [
        "year,variable,region,value\n2026,gdp,,2.5\n2027,GDP,National,3\n2026,gdp,coast,1\n2027,gdp,Coast,1\n",
        "Variable;Region;2026;2027\nReal GDP;;2,5;3\ngdp;Coast;1;1\n",
        "year,region,gdp\n2026,,2.5%\n2027,,3%\n2026,Coast,1%\n2027,Coast,1%\n",
        "variable,region,2025,2026,2027\ngdp_level,Total,200,205,211.15\ngdp level,Coast,100,,102.01\n",
    ],
    ids=["long", "years across", "variables across", "levels"],
)
def test_forecasts_read_alike_in_each_layout(economy, write, text):
    nation, coast = 'NatMacro("RealGDP")', 'MainMacro("RealGDP","Coast")'
    expected = {(2026, nation): 2.5, (2027, nation): 3, (2026, coast): 1, (2027, coast): 1}
    assert forecasts(economy, write("f.csv", text)) == (approx(expected), [])


def test_fractions_and_missing_years_are_warned_of(economy, write):
    _, (fraction, gap) = forecasts(economy, write("f.csv", "variable,2026,2027,2028\ngdp,0.025,n/a,0.03\n"))
    assert "Write 2.5 for 2.5%" in fraction and gap == "f.csv has no forecast of gdp for 2027."


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2026,inflation,,2", 'line 2: there is no forecast "inflation"'),
        ("2026,population,,1840", "population_level if these are levels"),
        ("2026,world_price,Coast,2", "has no region"),
        ("2026,gdp,Cost,2", 'line 2: DST has no element "Cost"'),
        ("next,gdp,,2", "is not a year"),
        ("2026,gdp,,2\n2026,gdp,National,3", "line 3: this repeats"),
        ("2026,gdp,,2\n2025,gdp_level,,3", "both as growth and as a level"),
        ("2025,gdp_level,,0\n2026,gdp_level,,3", "Give one above 0"),
        ("2025,world_price_level,,82\n2026,world_price_level,,8400", "Give all its levels in one unit"),
        ("2040,gdp,,2", "no forecast for any year of 2026-2027"),
    ],
)
def test_faulty_forecasts_are_refused(economy, write, rows, words):
    with pytest.raises(InputError, match=words):
        forecasts(economy, write("f.csv", f"year,variable,region,value\n{rows}\n"))


@pytest.mark.parametrize(
    ("row", "words"), [("gdp,1.025,1.024", "If 1.025 means 2.5%"), ("population,5.54,5.56", "write population_level")]
)
def test_factors_and_levels_that_could_be_growth_are_warned_of(economy, write, row, words):
    _, (warning,) = forecasts(economy, write("f.csv", f"variable,2026,2027\n{row}\n"))
    assert words in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("variable,industry,year,value\nemployment,Mining,2026,5", 'or a region, and not for "Mining"'),
        ("variable,regoin,year,value\ngdp,Coast,2026,5", 'holds the region "Coast"; head it "region"'),
        ("variable,branch,year,value\nworld_price,Mining,2026,5", 'holds the commodity "Mining"'),
        ('variable,2025,2026\ngdp_level,"73,590","75,000"', r"is ambiguous\. Forecasts go .* for thousands"),
    ],
)
def test_a_part_does_not_pass_for_the_whole_and_remedies_need_no_option(economy, write, text, words):
    with pytest.raises(InputError, match=words):
        forecasts(economy, write("f.csv", text + "\n"))


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_a_workbook_s_forecasts_are_those_that_it_shows(economy, tmp_path, suffix):
    rows = [["region", "variable", "sector", 2026], ["Coast", "gdp", None, 0.025], [None, "employment", None, 1.5]]
    rows += [[None, "import_price", "Mining", 0.12]]
    formats, file = ["General", "0.0%", '0.0"%"', "0%"], tmp_path / f"f.{suffix}"
    if suffix == "xlsx":
        sheet = (book := openpyxl.Workbook()).active
        for row, shown in zip(rows, formats, strict=True):
            sheet.append(row)
            sheet.cell(sheet.max_row, 4).number_format = shown
        sheet.merge_cells("A2:A3")
    else:
        sheet = (book := xlwt.Workbook()).add_sheet("f", cell_overwrite_ok=True)
        for at, (row, shown) in enumerate(zip(rows, formats, strict=True)):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell, xlwt.easyxf(num_format_str=shown))
        sheet.write_merge(1, 2, 0, 0, "Coast")
    book.save(file)
    expected = {'MainMacro("RealGDP","Coast")': 2.5, 'MainMacro("AggEmploy","Coast")': 1.5, 'pfimp("Mining")': 12}
    assert forecasts(economy, file, range(2026, 2027)) == ({(2026, key): own for key, own in expected.items()}, [])


def test_a_shock_that_a_forecast_replaces_is_warned_of(economy, write):
    sets = Sets(economy, OF_2021)
    table = read_forecasts(write("f.csv", "variable,commodity,2026,2027\nexport_price,Mining,4,4\n"), YEARS, sets)
    own = read_experiment(text='shock pfimp("Mining") = 1;\nshock fpexp_d("Food") = 1;\nshock fpexp_d("Mining") = 9;')
    (warning,) = replaced_shocks(own, table.shocks[2026], sets)
    assert 'line 3: the forecast of fpexp_d("Mining") takes the place of this shock' in warning


def test_a_column_or_a_merged_value_that_is_left_out_is_warned_of(economy, write, tmp_path):
    _, (column,) = forecasts(economy, write("f.csv", "variable,nuts2,year,value\ngdp,FI1B,2026,5\ngdp,FI1B,2027,5\n"))
    assert 'did not use the column "nuts2"' in column and "for the whole country" in column
    sheet = (book := openpyxl.Workbook()).active
    for row in (["variable", "region", 2026, 2027], ["gdp", "Coast", 2, 3], ["gdp", "Plains", None, 3]):
        sheet.append(row)
    sheet.merge_cells("C2:C3")
    book.save(tmp_path / "f.xlsx")
    assert "counts for the first alone, in cell C2" in forecasts(economy, tmp_path / "f.xlsx")[1][0]
