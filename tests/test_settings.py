"""termwh.toml, and the page that documents it."""

import json
import re
from dataclasses import fields
from pathlib import Path

import pytest

from termwh.commands.init import settings_template
from termwh.errors import InputError
from termwh.inputs import har_files, indicator_files
from termwh.project.settings import SECTIONS, Settings, read_settings
from termwh.schema import inputs as catalog

PAGE = (Path(__file__).parents[1] / "docs" / "inputs.md").read_text(encoding="utf-8")


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.delenv("TERMWH_DATA", raising=False)

    def read(text, encoding="utf-8"):
        (tmp_path / "termwh.toml").write_text(text, encoding=encoding)
        return read_settings(tmp_path / "termwh.toml")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_values_are_read(read, encoding):
    text = (
        '[trade]\nmethod = "Classic"\n[defaults]\nfrisch = 3\n[supply_use]\nlabour = "Remunerações"\nignore = [1, "a"]'
    )
    settings = read(text, encoding)
    assert (settings.trade.method, settings.defaults.frisch) == ("classic", 3.0)
    assert (settings.supply_use.labour, settings.supply_use.ignore) == (("Remunerações",), ("1", "a"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[methd]", '"methd" is not a section (did you mean "method"?)'),
        ("[method]\nshare_flor = 1", 'no setting "share_flor" (did you mean "share_floor"?)'),
        ("[method]\narmington = 1", "put it under [defaults]"),
        ("exports = []", "put it under [supply_use] or [shares]"),
        ('[trade]\nmethod = "x"', "use one of: term,"),
        ("[method]\nshare_floor = 2", "between 0 and 1"),
        ("[defaults]\nfrisch = nan", "frisch is nan"),
        ("[trial]\nrun =\N{NO-BREAK SPACE}true", "no-break spaces"),
        ('[trial]\nrun = "no"', "true or false"),
        ("[supply_use]\nlabour = [1.10]", "a list of labels in quotes"),
        ('[resources]\nmemory_limit = "lots"', 'a size such as "4GB"'),
        ('[data]\nfolder = "C:\\Users"', "inside 'single quotes'"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


def test_faults_come_together(read):
    with pytest.raises(InputError, match="3 faults"):
        read("[nothing]\n[trial]\nrun = 1\nstep = 2")


def test_the_template_shows_the_defaults(read):
    fixed, _, _ = settings_template({}).partition("# Tables are found")
    uncommented = re.sub(r"(?m)^# (\w+ = )", r"\1", fixed)
    assert uncommented.count("\n#") == 0
    assert read(uncommented) == read(settings_template({})) == Settings()


def test_the_page_has_every_setting_and_no_other():
    documented = re.findall(
        r"(?m)^(?:### `\[(\w+)\]`|\| `(\w+)` \| `(.*?)` \| (.*) \|)$", PAGE.partition("## Settings")[2]
    )
    expected = []
    for name, section in SECTIONS.items():
        expected.append((name, "", "", ""))
        for entry in fields(section):
            choices = ", ".join(f"`{choice}`" for choice in entry.metadata["choices"])
            meaning = entry.metadata["meaning"] + f" One of {choices}." * bool(choices)
            expected.append(("", entry.name, json.dumps(entry.default), meaning))
    assert documented == expected


def test_the_page_has_every_table_word_and_header():
    tables = [*catalog.TABLES.values(), *catalog.SUPPLY_USE_TABLES.values()]
    others = (Path(__file__).parents[1] / "docs" / name for name in ("national-tables.md", "regional-statistics.md"))
    pages = PAGE + "".join(path.read_text(encoding="utf-8") for path in others)
    assert [table.name for table in tables if f"| `{table.name}` | {', '.join(table.keys)} |" not in pages] == []
    names = [
        *catalog.LIST_TABLES, *catalog.MAPPING_TABLES, *catalog.HAR_FILES, *catalog.MAPPING_FILES,
        *(word for table in tables for words in table.words.values() for word in words),
        *(source.header for source in (*har_files.NATIONAL, *har_files.REGSUPP, *har_files.DISTGONE)),
        *har_files.NATIONAL_SETS, *indicator_files.OPTIONS,
    ]  # fmt: skip
    assert [name for name in names if f"`{name}`" not in pages] == []
