"""Codes are shown with their names."""

import re

import pytest

from termwh.warehouse.captions import caption
from tests.export.test_report import data_of
from tests.support import copy_example, run


@pytest.mark.parametrize(
    ("label", "name", "shown"),
    [
        ("111CA", "Farms", "111CA: Farms"),
        ("TX", "Texas", "TX: Texas"),
        ("Farming", "Farms", "Farming"),
        ("TX", "TX", "TX"),
        ("01", None, "01"),
    ],
)
def test_only_a_code_with_a_name_of_its_own_gains_it(label, name, shown):
    assert caption(label, name) == shown


@pytest.mark.slow
def test_printed_results_and_the_report_name_the_codes(tmp_path):
    project = copy_example(tmp_path / "project")
    for path in project.glob("*.csv"):
        text = path.read_text(encoding="utf-8")
        path.write_text(re.sub(r"Gullisle(?! \()", "GI", text.replace("Mining", "B07")), encoding="utf-8")
    assert run("build", project, "--until", "master", "--no-export").exit_code == 0
    printed = run("simulate", "--data", project, "--master", "--shock", 'atot("B07","GI") = 5').stdout
    assert "B07: Mines and quarries" in printed
    data = data_of(project / "target" / "report.html")
    (simulation,) = data["simulations"]["shown"]
    assert "B07: Mines and quarries" in simulation["industryCaptions"]
    assert simulation["regions"][-1] == "GI"
    assert simulation["regionCaptions"] == data["gdp"]["regions"]
    assert simulation["regionCaptions"][-1].startswith("GI: Gullisle")
