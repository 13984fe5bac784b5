"""Regional value added beside output."""

import numpy as np
import pytest
from pytest import approx

from termwh.kernels.value_added import fit_value_added
from tests.inputs.economy import faults_of
from tests.sql.towns import EMPIRICAL, KINDS, TOWNS, shares, stages, towns, warnings, write


def with_value_added(row):
    economy = towns()
    economy.set_shares("industry_shares", "value_added", "Cloth", row)
    return economy


def of_cloth(found, relation):
    return shares(found.cells(relation, "region", "industry = 'Cloth'"))


@pytest.mark.parametrize("settings", ["", EMPIRICAL])
def test_a_region_has_its_own_ratio_of_inputs_to_output(tmp_path, settings):
    found = stages(tmp_path, with_value_added([12, 63, 25]), settings)
    assert of_cloth(found, "regional.factors") == approx([0.12, 0.63, 0.25])
    assert of_cloth(found, "regional.make") == approx([0.1, 0.7, 0.2])
    assert found.cells("regional.use", "region", "user = 'Cloth'")["Mill"] == approx(0.7 * 400 - 0.63 * 270)
    assert not any("Value added" in warning for warning in warnings(found, "moved_shares"))


def test_value_added_beyond_a_regions_output_is_cut_with_a_warning(tmp_path):
    found = stages(tmp_path, with_value_added([5, 4, 1]), EMPIRICAL)
    most = (40 - 0.1 * 13) / 270
    assert of_cloth(found, "regional.factors") == approx([most, 0.8 * (1 - most), 0.2 * (1 - most)])
    (warning,) = warnings(found, "moved_shares")
    assert "Port has 0.143, and not the 0.5 that was given, since the output of Cloth in Port is 40" in warning


def test_regional_gdp_without_sectors_is_met_by_all_industries_together(tmp_path):
    settings = EMPIRICAL + '[shares]\nvalue_added = ["gdp"]\n[indicators]\ngdp = "gdp.csv"\n'
    found = stages(tmp_path, settings=settings, files={"gdp.csv": "region,value\nPort,48\nMill,37\nVale,15\n"})
    assert shares(found.cells("regional.factors", "region")) == approx([0.48, 0.37, 0.15])
    added, made = (found.cells(f"regional.{name}", "industry, region") for name in ("factors", "make"))
    for sector in KINDS:
        assert added[sector, "Vale"] / made[sector, "Vale"] > added[sector, "Mill"] / made[sector, "Mill"]
    assert warnings(found, "moved_shares") == []


def test_value_added_alone_places_output_too(tmp_path):
    economy = with_value_added([2, 5, 3])
    economy.drop("industry_shares", lambda share, sector, _: (share, sector) == ("output", "Cloth"))
    assert faults_of(write(tmp_path, economy)) == []
    assert of_cloth(stages(tmp_path, economy), "regional.make") == approx([0.2, 0.5, 0.3])


def test_wages_fit_within_given_value_added_and_a_large_cut_is_a_warning(tmp_path):
    economy = with_value_added([12, 63, 25])
    economy.set_shares("industry_shares", "labour", "Cloth", [8, 1, 1])
    found = stages(tmp_path, economy, EMPIRICAL)
    assert of_cloth(found, "regional.factors") == approx([0.12, 0.63, 0.25])
    (warning,) = warnings(found, "moved_shares")
    assert "not the 0.8 that was given, since the value added of Cloth in Port is 31.1" in warning


def test_an_industry_without_investment_shares_follows_its_output(tmp_path):
    economy = towns()
    economy.set_shares("industry_shares", "investment", "Advice", [2, 1, 1])
    found = stages(tmp_path, economy)
    assert found.faults() == []
    used = found.cells("national.shares", "sector, region", "share = 'investment'")
    assert [used[sector, TOWNS[0]] for sector in KINDS] == approx([0.1, 0.5, 0.6, 0.5, 0.4])


@pytest.mark.parametrize("seed", range(20))
def test_the_fit_keeps_each_industrys_total_and_its_limits_whatever_is_wanted(seed):
    rng = np.random.default_rng(seed)
    output = rng.lognormal(0, 3, (rng.integers(1, 6), 7))
    start = output * rng.uniform(0.05, 0.95, (len(output), 1))
    least, most = 0.1 * start, output - 0.1 * (output - start)
    wanted = rng.dirichlet(np.full(7, 0.3)) * start.sum()
    fitted = fit_value_added(start, least, most, wanted)
    assert fitted.sum(axis=1) == approx(start.sum(axis=1), rel=1e-12)
    assert (fitted >= least).all() and (fitted <= most * (1 + 1e-12)).all()
    assert np.abs(fitted.sum(axis=0) - wanted).sum() <= np.abs(start.sum(axis=0) - wanted).sum() * (1 + 1e-9)
