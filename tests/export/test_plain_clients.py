"""The published views in a DuckDB with its default settings, as users' own tools have them."""

import duckdb
import pytest

from termwh.engine.database import attach


@pytest.mark.parametrize(
    ("view", "value"),
    [
        *((view, "value") for view in ("term.trade", "term.margin_supply", "sim.trade", "sim.margin_supply")),
        ("mart.fact_trade", "delivered_value"),
    ],
)
def test_net_sales_from_two_readings_of_one_view(example, view, value):
    net = """
        select region, sum(amount)
        from (select origin as region, {1} as amount from {0} union all select destination, -{1} from {0})
        group by region
    """
    with duckdb.connect() as connection:
        attach(connection, example, "built", read_only=True)
        connection.execute(f"create table copied as from built.{view}")
        found, expected = (
            dict(connection.sql(net.format(name, value)).fetchall()) for name in (f"built.{view}", "copied")
        )
    assert found == pytest.approx(expected)
    assert max(expected.values()) > 1
