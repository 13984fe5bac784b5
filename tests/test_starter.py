"""`termwh init`."""

import shutil

import pytest

from termwh.resources import SEEDS_FOLDER
from tests.inputs.economy import faults_of, write_economy
from tests.support import copy_example, edit, read_rows, run, value, write_rows


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_an_empty_folder_gets_settings_and_advice(tmp_path):
    result = run("init", tmp_path / "new")
    assert result.exit_code == 0
    assert list(contents(tmp_path / "new")) == ["termwh.toml"]
    assert "No national table here yet" in result.stderr
    assert "no national table here" in run("build", tmp_path / "new").stderr


@pytest.mark.slow
def test_templates_build_and_invented_distances_are_announced(tmp_path):
    folder = copy_example(tmp_path / "project")
    for pattern in (
        "regions.csv",
        "boundaries.geojson",
        "*_parameters.csv",
        "*_mapping.csv",
        "margin_weights.csv",
        "district*",
        "termwh.toml",
    ):
        for path in folder.glob(pattern):
            path.unlink()
    before = contents(folder)
    assert "distances are invented" in run("init", folder).stderr
    after = contents(folder)
    assert before.items() < after.items()
    assert {"termwh.toml", "regions.csv", "distances.csv", "commodity_parameters.csv", "region_mapping.csv"} < set(
        after
    )
    result = run("build", folder, "--until", "master", "--no-export")
    assert result.exit_code == 0
    assert "DISTANCES ARE INVENTED" in result.stdout
    assert "the same as the defaults: armington, ex" in notes_of(folder)
    assert "Nothing is missing" in run("init", folder).stdout
    assert contents(folder) == after


def notes_of(folder):
    return value(folder / "target", "select string_agg(message, ' ') from audit.notices where level = 'note'")


@pytest.mark.slow
def test_an_edited_template_counts_as_the_users_own(tmp_path):
    folder = copy_example(tmp_path / "project")
    (folder / "industry_parameters.csv").unlink()
    run("init", folder)
    header, first, *others = read_rows(folder / "industry_parameters.csv")
    first[header.index("factor_substitution")] = 0.123
    write_rows(folder / "industry_parameters.csv", [header, first, *others])
    run("build", folder, "--until", "master", "--no-export")
    assert "labour_substitution" in notes_of(folder)
    assert "factor_substitution" not in notes_of(folder)


def test_the_example_keeps_a_users_file(tmp_path):
    (tmp_path / "MAKE.csv").write_text("mine", encoding="utf-8")
    assert "Kept your MAKE.csv" in run("init", tmp_path, "--example").stderr
    assert [text for name, text in contents(tmp_path).items() if name.lower() == "make.csv"] == [b"mine"]


def test_a_template_for_shares_is_refused_until_it_is_filled_in(tmp_path):
    write_economy(tmp_path, shares="")
    run("init", tmp_path)
    assert "has no output shares" in faults_of(tmp_path)[0]
    heading, *rows = read_rows(tmp_path / "industry_shares.csv")
    write_rows(tmp_path / "industry_shares.csv", [heading, *([*row[:2], 0.5, 0.3, 0.2] for row in rows)])
    assert faults_of(tmp_path) == []


@pytest.mark.parametrize("name", ["use.csv", "Use table 2020.csv"])
def test_published_tables_get_settings_to_start_from(tmp_path, name):
    (write_economy(tmp_path) / "termwh.toml").unlink()
    edit(tmp_path / "use.csv", "households", "P3")
    (tmp_path / "use.csv").rename(tmp_path / name)
    assert 'What is the column "P3" (840)?' in run("init", tmp_path).stderr
    assert 'unknown column "P3"' in faults_of(tmp_path)[0]
    settings = tmp_path / "termwh.toml"
    text = settings.read_text(encoding="utf-8")
    settings.write_text(text.replace("# households = []", 'households = ["P3"]', 1), encoding="utf-8")
    assert faults_of(tmp_path) == []
    assert "commodity_mapping.csv" in run("init", tmp_path).stdout


def test_a_national_table_alone_gets_a_template_in_which_to_name_the_regions(tmp_path):
    for stem in ("basic", "taxes", "margins", "labour", "factors", "make", "tariffs"):
        shutil.copy(SEEDS_FOLDER / f"{stem}.csv", tmp_path)
    assert run("init", tmp_path).exit_code == 0
    heading, *rows = read_rows(tmp_path / "industry_shares.csv")
    assert heading == ["share", "industry", "Region1", "Region2"]
    assert len(rows) == 12
