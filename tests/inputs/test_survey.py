import tomllib

from tests.inputs.published import write_published
from tests.support import run


def test_init_finds_the_supply_and_use_sheets_of_a_workbook(tmp_path):
    assert run("init", write_published(tmp_path)).exit_code == 0
    settings = (tmp_path / "termwh.toml").read_text(encoding="utf-8")
    tables = tomllib.loads(settings)["tables"]
    assert {name: table["sheet"] for name, table in tables.items()} == {"supply": "Supply", "use": "Use"}
    assert 'indicators."sut-2020"' not in settings
    assert [own["file"] for own in tomllib.loads(settings)["indicators"].values()] == ["regional-accounts.csv"]


def test_the_current_folder_goes_by_its_name_in_a_fault(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert f"{tmp_path.name}: no national table" in run("build").stderr
