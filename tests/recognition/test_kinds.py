"""The kinds that `termwh init` proposes."""

import shutil

import pytest

from termwh.vocabulary.kinds import propose_kinds
from tests.inputs.economy import Stages
from tests.sql.towns import EMPIRICAL, KINDS, write
from tests.support import read_rows, run, write_rows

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
        ("Construction navale", G),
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


def started(folder):
    assert run("init", folder).exit_code == 0
    return Stages(folder)


def test_a_new_project_gets_the_empirical_profile_and_kinds_that_the_user_can_correct(tmp_path):
    write(tmp_path, kinds=None)
    for name in ("termwh.toml", "commodities.csv"):
        (tmp_path / name).unlink()
    assert started(tmp_path).reading.project.settings.method.profile == "empirical"
    rows = read_rows(tmp_path / "commodities.csv")
    assert rows[0] == ["commodity", "name", "kind"]
    write_rows(tmp_path / "commodities.csv", [rows[0], *([label, "", KINDS[label]] for label, *_ in rows[1:])])
    parameters = Stages(tmp_path).cells("national.commodity_parameters", "parameter", "commodity = 'Homes'")
    assert (parameters["local"], parameters["distance_factor_dom"]) == (1, 2)


@pytest.mark.parametrize(("settings", "kinds"), [("", {}), (EMPIRICAL, {"Homes": "local"})])
def test_proposed_kinds_count_at_once_only_under_the_empirical_profile(tmp_path, settings, kinds):
    names = "commodity,name\nCloth,\nAdvice,\nHomes,Ownership of dwellings\nShops,\nCarts,\n"
    write(tmp_path, settings=settings, files={"commodities.csv": names})
    assert started(tmp_path).reading.kinds == kinds
    (proposal,) = tmp_path.glob("commodity_kinds*")
    assert ["Homes", "Ownership of dwellings", "local"] in read_rows(proposal)


def test_a_gempack_project_keeps_terms_rules(shared_data, tmp_path):
    shutil.copytree(shared_data / "finland" / "input", tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    tmp_path.chmod(0o755)
    reading = started(tmp_path).reading
    assert (reading.project.settings.method.profile, reading.kinds) == ("term", {})
