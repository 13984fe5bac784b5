"""Totals, maps and priors at the edge of what can be balanced, through whole builds."""

import numpy as np
import pytest

import termwh
from termwh.kernels.scoring import local_share
from tests.economies import bare_economy, draw, extreme_economy, odd_economy
from tests.sql.trade_projects import domestic, notices
from tests.support import build_master


@pytest.mark.parametrize("make", [bare_economy, extreme_economy, odd_economy])
@pytest.mark.slow
def test_gravity_learns_in_odd_economies(tmp_path, make):
    """One region; a sole producer, an empty region and extreme distances; goods only imported, or never used."""
    economy = make()
    economy.settings += '\n[trade]\nmethod = "gravity"\n'
    for commodity in economy.commodities:
        for number, origin in enumerate(economy.regions):
            economy["observed_trade"][commodity, origin, economy.regions[0]] = 1 / (1 + number)
    warehouse = build_master(economy.write(tmp_path)).warehouse
    assert termwh.audit(warehouse).passed
    assert ("cannot be met" in notices(warehouse, "survey_notices")) == (make is not bare_economy)


def test_separate_blocs_and_a_triangular_prior_balance(tmp_path):
    """With equal supply and demand everywhere, the only matrix that fits the triangle is the diagonal."""
    economy = draw(3, ["Blocs", "Triangle"], ["A", "B", "C", "D"], sources=("dom",))
    for table in ("industry_shares", "commodity_shares"):
        economy.tables[table] = dict.fromkeys(economy[table], 0.25)
    economy.drop("commodity_parameters", lambda _, parameter: parameter == "local")
    for (r, d), in_bloc in np.ndenumerate(np.kron(np.eye(2), np.ones((2, 2)))):
        route = economy.regions[r], economy.regions[d]
        economy["prior_trade"]["Blocs", "dom", *route] = in_bloc
        economy["prior_trade"]["Triangle", "dom", *route] = r <= d
    warehouse = build_master(economy.close().write(tmp_path)).warehouse
    blocs = domestic(warehouse, "Blocs")
    np.testing.assert_allclose(blocs / blocs.sum(), np.kron(np.eye(2), np.ones((2, 2))) / 8, rtol=1e-9)
    assert local_share(domestic(warehouse, "Triangle")) == pytest.approx(1, abs=1e-9)
