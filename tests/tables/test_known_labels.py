"""Labels that are already known show the code page of a file."""

from dataclasses import replace

import pytest

from termwh.errors import InputError
from termwh.inputs.indicators import read_indicators
from termwh.inputs.reading import Reading
from termwh.inputs.table_files import read_table_files
from termwh.project.folder import find_project
from termwh.tables import read_table
from tests.tables.samples import KEYS, saved

REGIONS = {
    "gbk": ("东湖", "西岭"),
    "cp932": ("北町", "南町"),
    "cp949": ("동산", "서해"),
    "cp1251": ("Запад", "Восток"),
    "koi8_r": ("Запад", "Восток"),
    "cp1253": ("Βορράς", "Νότος"),
    "cp1254": ("Iğdır", "Şile"),
    "cp1257": ("Rytų", "Šiaurė"),
    "cp1250": ("Łąka", "Góry"),
    "cp1252": ("São Brás", "Açude"),
}


def regions_read(folder, content, known):
    return tuple(read_table(replace(saved(folder, content), known_labels=known), KEYS).frame.region)


@pytest.mark.parametrize(("page", "regions"), REGIONS.items())
def test_the_code_page_is_the_one_that_spells_known_labels(tmp_path, page, regions):
    assert regions_read(tmp_path, f"commodity,{','.join(regions)}\na,1,2".encode(page), regions) == regions


def test_labels_that_do_not_occur_settle_nothing(tmp_path):
    assert regions_read(tmp_path, "commodity,Açude\na,1".encode("cp1252"), REGIONS["cp1251"]) == ("Açude",)


def test_utf8_with_legacy_text_pasted_in_is_still_refused(tmp_path):
    content = "commodity,São Brás,".encode() + "Açude\na,1,2".encode("cp1252")
    with pytest.raises(InputError, match="not utf-8"):
        regions_read(tmp_path, content, REGIONS["cp1252"])


@pytest.mark.parametrize("listed_in", ["region", "name", "concordance"])
def test_an_indicator_is_read_by_the_labels_of_the_project(tmp_path, listed_in):
    first, second = REGIONS["cp1254"]
    headings = {"region": "region,name", "name": "name,region", "concordance": "area,region"}[listed_in]
    settings = '[shares]\noutput = ["jobs"]\n[indicators.jobs]\nfile = "jobs.csv"\n'
    name = "areas.csv" if listed_in == "concordance" else "regions.csv"
    (tmp_path / name).write_text(f"{headings}\n{first},N\n{second},S", encoding="utf-8")
    (tmp_path / "termwh.toml").write_text(settings + 'region_concordance = "areas.csv"' * (name == "areas.csv"))
    (tmp_path / "jobs.csv").write_text(f"sector,{first},{second}\na,1,2", encoding="cp1254")
    reading = Reading(find_project(tmp_path))
    read_table_files(reading)
    assert list(read_indicators(reading)[0].values.region) == [first, second]
