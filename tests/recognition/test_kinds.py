"""The kinds that `termwh init` proposes."""

import pytest

from termwh.vocabulary.kinds import propose_kinds

G, S, L, T, F = "goods", "services", "local", "trade", "transport"


@pytest.mark.parametrize(
    "kinds",
    [
        {"CPA_A01": G, "CPA_C29": G, "CPA_D": S, "CPA_F": L, "CPA_G47": T, "CPA_H49": F, "CPA_L68A": L, "CPA_K64": S},
        {"A": G, "B-E": G, "F": L, "G-I": S, "J": S, "K": S, "L": L, "M_N": S, "O-Q": L, "R-U": S},
        {"111CA": G, "22": S, "23": L, "311FT": G, "3361MV": G, "42": T, "484": F, "HS": L, "521CI": S, "GSLG": L},
    ],
)
def test_standard_codes_give_the_kind(kinds):
    assert propose_kinds(dict.fromkeys(kinds, "")) == kinds


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Construction machinery", G),
        ("Other transport equipment", G),
        ("Medical instruments", G),
        ("Specialised construction works", L),
        ("Insurance, except compulsory social security", S),
        ("Trade unions", S),
        ("Wholesale of machinery", T),
        ("Rental of machinery", S),
        ("Exploitatie van en handel in onroerend goed", L),
        ("Administración pública", L),
        ("Jasa Angkutan Laut", F),
        ("房地产", L),
        ("Zzyzx", ""),
    ],
)
def test_a_name_gives_the_kind(name, kind):
    assert propose_kinds({"S1": name}) == {"S1": kind}


def test_a_name_that_says_little_goes_by_its_place_in_the_list():
    names = ["Crops", "Quinoa", "Coal", "Food", "Ships and their repair", "Zips", "Paper", "Steel", "Electricity"]
    names += ["Construction", "Trade", "Hotels", "Notaries", "Banking", "Education"]
    kinds = propose_kinds({f"S{number}": name for number, name in enumerate(names)})
    assert list(kinds.values()) == [*[G] * 8, S, L, T, S, S, S, L]
