"""Whole builds against true multi-regional tables. benchmarks/true_tables.py prints the figures."""

import pytest

from tests.sql.towns import EMPIRICAL
from tests.support import build_master
from tests.true_tables import TrueTable

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "goods", "services", "charm"),
    [("indonesia-2016", 0.271, 0.170, 0.063), ("canada-2021", 0.191, 0.086, 0.036)],
)
def test_the_empirical_profile_beats_terms_trade_and_charms_multipliers(
    shared_data, tmp_path, name, goods, services, charm
):
    table = TrueTable.read(shared_data / "true-tables" / name)

    def errors(folder, *settings, **given):
        return table.errors_of(build_master(table.write_project(tmp_path / folder, *settings, **given)))

    assert errors("term", kinds=False)[:2] == pytest.approx((goods, services), abs=6e-4)
    plain = errors("plain", EMPIRICAL)
    assert plain[0] <= goods and plain[1] <= 0.8 * services and plain[2] <= charm
    informed = errors("informed", EMPIRICAL, value_added="domestic", local_shares=True)
    assert informed[0] <= 0.85 * goods and informed[2] <= 0.75 * charm
