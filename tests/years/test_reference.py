"""Five years of a baseline and a policy, against an independent interpreter of the equations."""

import csv
import shutil

import pytest

import termwh
from termwh.cge.edition import OF_2021
from termwh.cge.names import LEFT_OUT
from termwh.cge.variables import VARIABLES, Kind
from termwh.simulation.rows import KEYS
from tests.cge.economies import from_har, relative_gap
from tests.cge.textbook import regional_gdp
from tests.support import query

COLUMNS = ", ".join(f'"{column}"' for column in KEYS)


@pytest.fixture(scope="module")
def folder(shared_data):
    return shared_data / "term-2021" / "5-five-years"


def key(name, *elements):
    """The two directions between two regions share one."""
    return name.casefold(), *sorted(element.casefold() for element in elements if element)


def by_key(rows):
    found = {}
    for *labels, number in rows:
        if labels[0].casefold() not in LEFT_OUT:
            found.setdefault(key(*labels), []).append(float(number))
    return {labels: sorted(numbers) for labels, numbers in found.items()}


def reference(file):
    with file.open(encoding="utf-8") as opened:
        return by_key(list(csv.reader(opened))[1:])


@pytest.mark.slow
def test_a_chain_of_files_agrees_in_every_year(folder, tmp_path):
    copy = shutil.copytree(folder.parent, tmp_path / "runs", ignore=shutil.ignore_patterns("*.upd", "*.csv"))
    files = sorted((copy / folder.name).glob("*/run.cmf"))
    done = termwh.simulate(files, out=tmp_path / "out")
    money = {name.casefold() for name, own in VARIABLES[OF_2021].items() if own.kind is Kind.MONEY}
    assert len(files) == 9
    for name in (file.parent.name for file in files):
        ours = by_key(query(done, f"select {COLUMNS}, value from sim.results where simulation = '{name}-run'"))
        update = from_har(folder / name / "run.upd")
        gdp = regional_gdp(update).sum()
        for labels, theirs in reference(folder / name / "results.csv").items():
            least = 1e-8 * gdp if labels[0] in money else 1e-5
            if labels[0] != "conttrmstrad":  # the source shares it wrongly among commodities
                assert all(abs(a - b) < max(least, 1e-5 * abs(b)) for a, b in zip(ours[labels], theirs, strict=True)), (
                    labels
                )
        for array, values in from_har(tmp_path / "out" / "har" / f"{name}-run.upd").updated_arrays().items():
            assert relative_gap(values, getattr(update, array)) < 1e-6, array


def test_one_baseline_and_one_policy_give_the_deviations(folder, tmp_path):
    years = [(folder / f"base-{year}" / "run.cmf").read_text().partition("shock delUnity") for year in range(1, 6)]
    blocks = "".join(f"year {year};\n{mark}{shocks}" for year, (_, mark, shocks) in enumerate(years, start=2021))
    (tmp_path / "base.cmf").write_text(years[0][0] + blocks)
    (tmp_path / "tax.cmf").write_text(
        "year 2022;" + (folder / "policy-2" / "run.cmf").read_text().split("! The policy")[1]
    )
    termwh.simulate(tmp_path / "base.cmf", data=folder.parent / "data.har", years="2021-2025", out=tmp_path / "out")
    done = termwh.simulate(tmp_path / "tax.cmf", baseline="base", out=tmp_path / "out")
    last = "simulation = 'tax' and year = 2025"
    ours = by_key(query(done, f"select {COLUMNS}, deviation from sim.yearly_results where {last}"))
    theirs = reference(folder / "deviations-year-5.csv")
    assert len({name for name, *_ in theirs}) > 180
    for labels, values in theirs.items():
        assert ours[labels] == pytest.approx(values, abs=0.001), labels


@pytest.mark.slow
def test_finland_follows_forecasts_though_some_cells_have_no_investment(finland, tmp_path):
    shutil.copy(finland, tmp_path)
    shocks = ['NatMacro("RealGDP") = 1.5', 'xgdpexp("Kainuu") = 0.5', 'NatMacro("AggEmploy") = 0.2']
    done = termwh.simulate(data=tmp_path, years="2026-2027", shock=shocks)
    met = "(variable, coalesce(region, '')) in (('RealGDP', ''), ('RealGDP', 'Kainuu'), ('AggEmploy', ''))"
    changes = [change for (change,) in query(done, f"select change from sim.yearly_macro where {met} order by 1")]
    assert changes == pytest.approx([0.2, 0.2, 0.5, 0.5, 1.5, 1.5], abs=1e-6)
    assert query(done, "select count(*) > 0 from sim.calibration where capital_stock = 0") == [(True,)]
