"""Standard codes are read, and serial numbers are not taken for them."""

from string import ascii_uppercase

import pytest

from termwh.vocabulary.codes import IMPUTED_RENT, read_codes

NACE = ["A01", "F41", "G47", "K64"]
NAICS = ["11", "21", "22", "23", "31-33", "42", "44-45", "48-49", "51", "52", "53", "54", "56", "61", "62", "72", "81"]
GAPS = (4, 34, 40, 44, 48, 54, 57, 67, 76, 83, 89)


@pytest.mark.parametrize(
    ("label", "divisions"),
    [
        ("A", (1, 2, 3)),
        ("D-E", (35, 36, 37, 38, 39)),
        ("O_P", (84, 85)),
        ("OTP", (84, 85)),
        ("CPA_C10-12", (10, 11, 12)),
        ("CPA_C31_32", (31, 32)),
        ("C10T12", (10, 11, 12)),
        ("C10-C12", (10, 11, 12)),
        ("D01T02", (1, 2)),
        ("TTL_05T06", (5, 6)),
        ("CA (10-12)", (10, 11, 12)),
        ("CB", (13, 14, 15)),
        ("5-8", (5, 6, 7, 8)),
        ("11.01-6 & 12", (11, 12)),
        ("F41, F42 & F43", (41, 42, 43)),
        ("C241_3", (24,)),
        ("C23OTHER", (23,)),
        ("L68A", (68,)),
        ("IZ", (55, 56)),
        ("WZ08-I", (55, 56)),
        ("I Accommodation and food", (55, 56)),
        ("55-56 Hotels", (55, 56)),
        ("Gastgewerbe (I)", (55, 56)),
        ("Total", ()),
        ("TOTAL", ()),
    ],
)
def test_isic(label, divisions):
    coding = read_codes([*NACE, label])
    assert (coding.system, coding.divisions(label)) == ("isic", divisions)


def test_groups_within_a_division_are_told_apart():
    spans = read_codes([*NACE, "C241_3", "C244_5", "L68A", "L68B"]).spans
    assert spans["C241_3"].classes == set(range(2410, 2440))
    assert spans["C244_5"].classes == set(range(2440, 2460))
    assert spans["L68A"].classes == {IMPUTED_RENT}
    assert IMPUTED_RENT not in spans["L68B"].classes


def test_digits_alone_need_the_gaps():
    assert read_codes([f"{n:02}" for n in range(1, 97) if n not in GAPS]).system == "isic"
    coding = read_codes([*NAICS, "311FT", "4A0", "HS", "Used"])
    assert coding.system == "naics"
    assert [coding.sections(label) for label in ("311FT", "4A0", "HS", "Used")] == [("31-33",), ("44-45",), ("53",), ()]


@pytest.mark.parametrize(
    "labels",
    [
        *(
            [form.format(n) for n in range(1, size)]
            for form in ("{}", "{:03}", "S{:02}", "C{}", "I-{:02}", "A{:02}", "D{:02}")
            for size in (4, 18, 34, 61, 186)
        ),
        [str(n) for n in range(10, 100, 10)],
        [f"C{n}" for n in range(10, 30)],
        list("ABC"),
        list(ascii_uppercase[:19]),
        list(ascii_uppercase),
        ["A01", "C10", "D15", "D24", "E40", "F45", "G50", "J65"],  # NACE rev. 1
        ["Goods", "Housing"],
        [],
    ],
)
def test_serial_numbers_are_no_codes(labels):
    assert read_codes(labels) is None


def test_names_tell_which_letters_are_meant():
    shared = ["Agriculture", "Mining", "Manufacturing", "Electricity"]
    isic = [*shared, "Water supply", "Construction", "Wholesale and retail", "Transportation", "Accommodation"]
    anzsic = [*shared, "Construction", "Wholesale", "Retail", "Accommodation", "Transportation"]
    assert read_codes(list("ABCDEFGHI"), isic).divisions("I") == (55, 56)
    assert read_codes(list("ABCDEFGHI"), anzsic).divisions("H") == (44, 45)
    assert read_codes([str(n) for n in range(1, 10)], isic) is None


def test_input_output_groups_cover_the_subdivisions_after_them():
    groups = {
        "101": "Agriculture",
        "601": "Coal mining",
        "3001": "Construction",
        "3301": "Wholesale",
        "6201": "Finance",
    }
    coding = read_codes(list(groups), list(groups.values()))
    assert (coding.system, coding.divisions("3301"), coding.sections("101")) == ("anzsic", (*range(33, 39),), ("A",))


def test_standard_titles_count_as_codes():
    titles = ["Mining", "Manufacturing", "Construction", "Wholesale Trade", "Retail Trade", "Education & Training"]
    coding = read_codes([*titles, "Other Services", "Arts and Recreation Services", "Not stated"])
    assert (coding.system, coding.sections("Retail Trade"), coding.sections("Not stated")) == ("anzsic", ("G",), ())
