"""Indicators as offices publish them: each value counts once, and what is left out is told."""

import pytest
from pytest import approx

from termwh.inputs.labels import LabelSet
from termwh.inputs.ranges import Ranges
from termwh.inputs.region_names import RegionNames
from termwh.vocabulary.codes import read_codes
from tests.inputs.economy import Stages, the_fault
from tests.inputs.regional import linked, shares_and_warnings, with_indicator

TWO = ("Farms", "Works")
NUTS = {"XY11": "", "XY12": "", "XY20": ""}


@pytest.mark.parametrize(
    ("labels", "text", "members"),
    [
        ("A B C D", "B-D", "B C D"),
        ("D A C B", "A_C", "A C B"),
        ("A B C D", "A, C", "A C"),
        ("A B A-B", "A-B", "A-B"),
        ("001 010 002 011", "1-10", "001 010 002"),
        ("I-01 I-02 I-03 I-04", "I-02-I-03; I-01", "I-02 I-03 I-01"),
        ("1 2 3", "2-9", ""),
        ("1 2 3", "3-1", ""),
        ("A B C", "A, X", ""),
    ],
)
def test_lists_and_ranges(labels, text, members):
    assert Ranges(labels.split()).members(text) == members.split()


@pytest.mark.parametrize(
    ("regions", "areas", "matched"),
    [
        (["东湖市", "西岭自治区"], ["东 湖", "西岭"], ["东湖市", "西岭自治区"]),
        (["Côte Rouge", "07"], ["COTE-ROUGE (a)", "7"], ["Côte Rouge", "07"]),
        (["Murtia", "Kepulauan Batu"], ["14 Región de Murtia", "Kep. Batu"], ["Murtia", "Kepulauan Batu"]),
        (["West Arden", "New Albion"], ["Arden", "Albion"], [None, None]),
        (["Bay City", "Bay County"], ["Bay"], [None]),
        (["Arden"], ["Arden Province", "Arden District"], [None, None]),
        (["XY11"], ["XY1"], [None]),
    ],
)
def test_names_match_only_beyond_doubt(regions, areas, matched):
    found = RegionNames(LabelSet("region", regions, "")).all_of(areas)
    assert [found.get(area) for area in areas] == matched


def test_padded_names_get_a_note(tmp_path):
    values, notes = linked(with_indicator(tmp_path, "region,value\nNorth mark,2\nMidvale Province,3\nS,5\n"))
    assert values["A01"] == [2, 3, 5]
    assert '"Midvale Province" for M' in notes


def test_ranges_serve_on_both_sides_of_a_concordance(tmp_path):
    files = {"codes.csv": 'code,sector\n1-2,A-B\n3,C\n4,"F41, G47"\n'}
    text = "sector,N,M,S\n1,1,2,3\n2,10,20,40\n3,7,5,1\n4,3,3,8\n"
    values, _ = linked(with_indicator(tmp_path, text, files=files, concordance='"codes.csv"'))
    assert (values["B05"], values["C20"], values["G47"]) == ([11, 22, 43], [7, 5, 1], [3, 3, 8])


NESTED = "sector,N,M,S\nTOTAL,99,99,99\nA,4,5,6\nB-E,30,40,50\nC,20,15,10\nC10,5,6,7\nF,9,8,7\nG-I,3,2,1\nF-I,12,10,8\n"


def test_standard_codes_need_no_concordance_and_a_parent_gives_its_rest(tmp_path):
    values, _ = linked(with_indicator(tmp_path, NESTED))
    assert values == {
        "A01": [4, 5, 6], "B05": [10, 25, 40], "C10": [5, 6, 7], "C20": [15, 9, 3], "F41": [9, 8, 7], "G47": [3, 2, 1],
    }  # fmt: skip


def test_a_concordance_that_lists_a_total_and_its_parts_counts_them_once(tmp_path):
    files = {"codes.csv": "code,sector\nA,1\nB-E,2-3\nC,3\nF,4\nG-I,5\nF-I,4-5\n"}
    values, _ = linked(with_indicator(tmp_path, NESTED, "12345", files=files, concordance='"codes.csv"'))
    assert (values["2"], values["3"], values["4"]) == ([10, 25, 40], [20, 15, 10], [9, 8, 7])


def test_other_levels_and_countries_are_passed_over(tmp_path):
    text = "region,value\nXY,100\nXY1,70\nXY11,30\nXY111,10\nXY12,40\nXY201,12\nXY202,18\nQQ,9\nQQ11,9\n"
    assert linked(with_indicator(tmp_path, text, regions=NUTS))[0]["A01"] == [30, 40, 30]


def test_an_old_code_of_an_absent_region_is_not_taken_for_a_foreign_one(tmp_path):
    assert 'unknown region "ZQ20"' in the_fault(
        with_indicator(tmp_path, "region,value\nXY11,3\nXY12,4\nZQ20,9\n", regions=NUTS)
    )


def test_totals_of_regions_are_known_by_their_sums(tmp_path):
    text = "sector,Realm,Uplands,N,M,S\nFarms,60,30,10,20,30\nWorks,25,16,9,7,9\n"
    assert linked(with_indicator(tmp_path, text, TWO))[0]["Works"] == [9, 7, 9]


def test_a_renamed_area_joins_its_region_unless_they_overlap(tmp_path):
    text, files = "sector,N,M,Old,S\nFarms,1,2,7,\nWorks,3,3,,4\n", {"areas.csv": "area,region\nOld,S\n"}
    options = {"files": files, "region_concordance": '"areas.csv"'}
    assert linked(with_indicator(tmp_path, text, TWO, **options))[0] == {"Farms": [1, 2, 7], "Works": [3, 3, 4]}
    assert "count twice" in the_fault(with_indicator(tmp_path, text.replace("7,", "7,7"), TWO, **options))


OFFSHORE = "sector,N,M,S,{}\nFarms,2,3,5,40\nWorks,10,10,20,0\n"


@pytest.mark.parametrize(("area", "options"), [("Extra-Regio", {}), ("Rigs", {"skip": '["Rigs"]'})])
def test_an_area_that_is_left_out_is_a_warning_with_its_size(tmp_path, area, options):
    shares, warnings = shares_and_warnings(with_indicator(tmp_path, OFFSHORE.format(area), TWO, **options))
    assert shares["Farms"] == approx([0.2, 0.3, 0.5])
    assert f"leaves out {area}, which holds 40 of 50 (80%) of Farms" in warnings
    assert "region_concordance" in warnings


def test_an_area_without_people_can_be_given_to_a_region(tmp_path):
    options = {"files": {"areas.csv": "area,region\nOffshore,N\n"}, "region_concordance": '"areas.csv"'}
    assert linked(with_indicator(tmp_path, OFFSHORE.format("Offshore"), TWO, **options))[0]["Farms"] == [42, 3, 5]


def test_a_skipped_total_is_no_warning_but_a_lost_code_and_an_uncovered_sector_are(tmp_path):
    text = "sector,N,M,S,Realm\nf,2,3,5,10\nw,13,9,8,30\n"
    options = {"files": {"codes.csv": "code,sector\nf,Farms\n"}, "concordance": '"codes.csv"', "skip": '["Realm"]'}
    _, warnings = shares_and_warnings(with_indicator(tmp_path, text, TWO, output=["gva", "all_sectors"], **options))
    assert "go to no sector and hold 75% of it: w" in warnings
    assert "placed by all_sectors: Works (50.0%)" in warnings
    assert "Realm" not in warnings


def test_suppressed_cells_share_what_the_total_leaves(tmp_path):
    text = "sector,N,M,S,Total\nFarms,20,x,x,100\nWorks,10,10,30,50\nShops,5,x,5,50\n"
    shares, _ = shares_and_warnings(with_indicator(tmp_path, text, (*TWO, "Shops"), missing='["x"]'))
    assert shares["Shops"] == approx([0.1, 0.8, 0.1])
    assert shares["Farms"] == approx([0.2, 0.8 * 10 / 45, 0.8 * 35 / 45])


def test_suppressed_cells_follow_the_next_indicator_or_their_region_s_total(tmp_path):
    text = "sector,N,M,S,Total\nFarms,20,x,x,100\nWorks,10,10,30,50\n"
    folder = with_indicator(tmp_path, text, TWO, output=["gva", "population"], missing='["x"]')
    assert shares_and_warnings(folder)[0]["Farms"] == approx([0.2, 0.4, 0.4])
    folder = with_indicator(tmp_path, f"{text}Total,30,80,40,150\n", TWO, missing='["x"]')
    assert shares_and_warnings(folder)[0]["Farms"] == approx([0.2, 0.7, 0.1])


def test_an_industry_that_loses_everywhere_is_placed_by_its_losses(tmp_path):
    shares, warnings = shares_and_warnings(
        with_indicator(tmp_path, "sector,N,M,S\nFarms,-1,-1,-2\nWorks,1,2,-1\n", TWO)
    )
    assert shares == {"Farms": approx([0.25, 0.25, 0.5]), "Works": approx([1 / 3, 2 / 3, 0])}
    assert "Farms is negative in every region" in warnings


NAMED = "sector,N,M,S\nFields,5,5,5\nWorks,30,50,20\n{},10,45,5\n"


@pytest.mark.parametrize(("part", "total"), [("of which: mills", ""), ("Mills", "Everything,35,55,25\n")])
def test_a_named_part_is_taken_out_of_its_whole(tmp_path, part, total):
    files = {"codes.csv": f'code,sector\nFields,A01\nWorks,B05-C20\n"{part}","C10, C20"\n'}
    found, _ = linked(with_indicator(tmp_path, NAMED.format(part) + total, files=files, concordance='"codes.csv"'))
    assert (found["B05"], found["C10"]) == ([20, 5, 15], [10, 45, 5])


def test_codes_that_may_overlap_are_added_with_a_warning(tmp_path):
    files = {"codes.csv": 'code,sector\nFields,A01\nWorks,B05-C20\nMills,"C10, C20"\n'}
    with_indicator(tmp_path, NAMED.format("Mills"), files=files, concordance='"codes.csv"')
    (warning,) = Stages(tmp_path).reading.warnings
    assert "Mills is added to Works" in warning and "60% of it" in warning


@pytest.mark.parametrize(("text", "members"), [("A01-A03", "A01 A03"), ("C10-12-C29", "C10-12 C24 C29")])
def test_a_range_between_two_standard_codes_has_both_its_ends(text, members):
    labels = ["A01", "A03", "B", "C10-12", "C24", "C29", "D35", "F", "G46"]
    assert Ranges(labels, read_codes(labels)).members(text) == members.split()


def test_one_of_two_parts_is_not_taken_for_the_region():
    names = RegionNames(LabelSet("region", ["Arden", "Südtal"], ""))
    assert names.all_of(["Arden City", "Arden Hills", "Suedtal"]) == {"Suedtal": "Südtal"}


def test_absent_cells_that_population_fills_are_a_warning(tmp_path):
    with_indicator(tmp_path, "sector,N,M,S\nFarms,90,,\nWorks,1,2,3\n", TWO, output=("gva", "population"))
    (warning,) = Stages(tmp_path).cells("notice.indicators", "message", "level = 'warning'", "1")
    assert "places 67% of Farms" in warning and "blanks_are_zero" in warning


@pytest.mark.parametrize(("profile", "hidden"), [("term", 15), ("empirical", 60)])
def test_a_subtotal_that_the_concordance_omits_fills_a_gap_under_the_empirical_profile(tmp_path, profile, hidden):
    text = "sector,N,M,S\nAll industries,11,22,63\nf,10,20,\nw,1,2,3\n"
    files = {"codes.csv": "code,sector\nf,Farms\nw,Works\n"}
    with_indicator(tmp_path, text, TWO, files=files, output=("gva", "population"), concordance='"codes.csv"')
    with (tmp_path / "termwh.toml").open("a") as settings:
        settings.write(f'[method]\nprofile = "{profile}"\n')
    assert shares_and_warnings(tmp_path)[0]["Farms"][2] == approx(hidden / (30 + hidden))
