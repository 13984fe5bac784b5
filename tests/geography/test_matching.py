"""Which shape each region gets, and what the user is told."""

import pytest

from termwh.geography.names import are_alike, spellings
from tests.geography.maps import feature, in_a_row, longitudes, read, square

# The file's 7 is the statistics' 9, and its 8 their 7.
RENUMBERED = in_a_row(
    *({"code": code, "name": name} for code, name in [(4, "ASH"), (5, "BREE"), (6, "COR"), (8, "WEST DUN"), (7, "DUN")])
)
NAMED = ["04,Ash", "05,Bree", "06,Cor", "07,West Dun", "09,Dun"]
PLACED = ["4,,0.5,0.5", "5,,0.5,1.5", "6,,0.5,2.5", "7,,0.5,3.5", "9,,0.5,4.5"]
LEVELS = [
    feature(square(0, 0, 2), name="Ashland", level=1),
    feature(square(2, 0, 2), name="Bree", level=1),
    feature(square(4, 0, 2), name="Corland", level=1),
    feature(square(0), name="Ash", level=2),
    feature(square(2), name="Bree", level=2),
]


@pytest.mark.parametrize(
    ("one", "other"),
    [("Päijät-Häme", "PAIJATHAME"), ("01", "1"), ("Łódź", "Lodz"), ("Thüringen", "Thueringen"), ("NSW", "AU-NSW")],
)
def test_spellings_that_are_the_same(one, other):
    assert set(spellings(one)) & set(spellings(other))


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("PohjSavo", "Pohjois-Savo", True),
        ("InnrMongolia", "Inner Mongolia", True),
        ("Madrid", "Comunidad de Madrid", True),
        ("北京市", "北京", True),
        ("Shanxi", "Shaanxi", False),
        ("Niger", "Nigeria", False),
        ("Virginia", "West Virginia", False),
        ("North Bree", "Northeast Bree", False),
        ("East", "East Anglia", False),
        ("Zone 1", "Zone 12", False),
    ],
)
def test_names_that_are_alike(one, other, expected):
    assert are_alike(one, other) == are_alike(other, one) == expected


@pytest.mark.parametrize("options", ["", 'key = "code"'])
def test_names_overrule_codes_aloud(tmp_path, options):
    reading = read(tmp_path, NAMED, RENUMBERED, options)
    assert longitudes(reading) == {"04": 0.5, "05": 1.5, "06": 2.5, "07": 3.5, "09": 4.5}
    (warning,) = reading.warnings
    assert "07 (West Dun) has the code of the shape 7 (DUN), but is given 8 (WEST DUN)" in warning


def test_coordinates_overrule_a_code_and_a_concordance_mends_it(tmp_path):
    reading = read(tmp_path, PLACED, RENUMBERED)
    assert longitudes(reading) == {"4": 0.5, "5": 1.5, "6": 2.5}
    assert "no shape for 7, whose coordinates lie in 8 (WEST DUN); 9, whose" in reading.warnings[0]
    mended = read(tmp_path, PLACED, concordance="7,West Dun\n9,7")
    assert longitudes(mended) == longitudes(reading) | {"7": 3.5, "9": 4.5} and mended.warnings == []


def test_bare_numbers_that_do_not_all_fit_are_spelt_out(tmp_path):
    faults = " ".join(read(tmp_path, ["4", "5", "6", "7", "9"], RENUMBERED).faults)
    assert "7 is 7 (DUN)" in faults and "no distances to 9" in faults and "no region has the shape 8 (WEST" in faults


def test_row_numbers_are_not_taken_for_codes_unasked(tmp_path):
    features = in_a_row({"row": 1, "code": 2, "name": "Bree"}, {"row": 2, "code": 1, "name": "Ash"})
    assert "fit the properties row, code" in read(tmp_path, ["1", "2"], features).faults[0]
    for regions, options in ((["1", "2"], 'key = "code"'), (["1,Ash", "2"], ""), (["1,,0.5,1.5", "2"], "")):
        assert longitudes(read(tmp_path, regions, options=options)) == {"1": 1.5, "2": 0.5}
    assert "only the numbers in row" in read(tmp_path, ["1", "2"], in_a_row({"row": 1}, {"row": 2})).warnings[0]


def test_a_shape_far_from_given_coordinates_is_a_warning(tmp_path):
    reading = read(tmp_path, ["Ash,,0.5,1.05", "Bree,,0.5,5"], in_a_row("Ash", "Bree"))
    (warning,) = reading.warnings
    assert "Bree lies 334 km from Bree" in warning and "Ash" not in warning


def test_a_shortened_name_is_shown_and_an_ambiguous_one_left(tmp_path):
    features = in_a_row("Pohjois-Savo", "Arden Hills", "Arden Vale")
    assert "PohjSavo is Pohjois-Savo" in read(tmp_path, ["PohjSavo"], features).shown[0]
    assert "Arden, which could be Arden Hills or Arden Vale" in read(tmp_path, ["PohjSavo", "Arden"]).faults[0]
    reading = read(tmp_path, ["PohjSavo", "Arden"], concordance="Arden,Arden Hills\narden,Arden Vale")
    assert longitudes(reading) == {"PohjSavo": 0.5, "Arden": 2}


def test_counties_make_up_the_state_that_they_name(tmp_path):
    counties = zip(("Bree", "Elm", "Fir", "Oak"), ("Ash", "Ash", "Bree", "Bree"), strict=True)
    features = in_a_row(*({"name": name, "state": state} for name, state in counties))
    assert longitudes(read(tmp_path, ["Ash", "Bree"], features)) == {"Ash": 1, "Bree": 3}


def test_islands_are_merged_but_a_namesake_abroad_is_not(tmp_path):
    places = [("Cor", "X"), ("Ash", "Y"), ("Bree", "Y"), ("Cor", "Y"), ("Dun", "Y"), ("Elm", "X"), ("Dun", "Y")]
    features = in_a_row(*({"name": name, "country": own, "row": row} for row, (name, own) in enumerate(places)))
    reading = read(tmp_path, ["Ash", "Bree", "Cor", "Dun"], features)
    assert longitudes(reading) == {"Ash": 1.5, "Bree": 2.5, "Cor": 3.5, "Dun": 5.5}
    assert "Dun has 2" in reading.shown[0] and "other places than Cor" in reading.shown[1]


def test_a_name_at_two_levels_takes_that_of_the_other_regions(tmp_path):
    reading = read(tmp_path, ["Ashland", "Bree", "Corland"], LEVELS)
    assert longitudes(reading) == {"Ashland": 1, "Bree": 3, "Corland": 5} and reading.warnings == []
    assert longitudes(read(tmp_path, ["Ash", "Bree"], options="where = { level = 2 }")) == {"Ash": 0.5, "Bree": 2.5}


def test_mixed_levels_are_a_warning(tmp_path):
    assert "Ash is only a part of Ashland" in read(tmp_path, ["Ash", "Corland"], LEVELS).warnings[0]
    assert "Ash and Ashland overlap" in read(tmp_path, ["Ash", "Ashland"]).warnings[0]


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("Ash,Ashlnd", 'is called "Ashlnd" (did you mean "Ashland"?)'),
        ("Elm,Ash", 'unknown region "Elm"'),
        ("Ash,Corland\nCor,Corland", "is given to both Ash and Cor"),
        ("Ash,Bree", "2 shapes that cover each other"),
    ],
)
def test_a_bad_concordance_is_refused(tmp_path, rows, fault):
    (message,) = read(tmp_path, ["Ash", "Cor"], LEVELS, concordance=rows).faults
    assert message.startswith("shapes.csv") and fault in message


def test_a_region_may_be_said_to_have_no_shape(tmp_path):
    reading = read(tmp_path, ["Ash", "Offshore,,3,3"], in_a_row("Ash"), concordance="Offshore,")
    assert longitudes(reading) == {"Ash": 0.5} and reading.warnings == []
