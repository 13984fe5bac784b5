"""`termwh impact`."""

import json

import numpy as np
import pytest
from pytest import approx

import termwh
from termwh.analysis.spending import Spending, read_spending
from termwh.engine.database import open_session
from tests.input_output.square import Square, stored_multipliers
from tests.support import altered_copy, cells, run, value


def test_a_users_own_purchases_bring_about_its_footprint(example):
    """Only so if margins, taxes and imports come out of each purchase as they do in the database."""
    rows = """
        select commodity, sum(value) from (from term.use union all from term.tax)
        where user = 'Hou' and region = 'Gullisle' group by all
    """
    spent = cells(example, rows)
    found = termwh.impact([f"{good},Gullisle={own!r}" for good, own in spent.items()], buyer="households", db=example)
    square = Square(example)
    direct = square.final[:, square.regions.index("Gullisle"), 0]
    rounds = [direct, (square.inverse[1] @ direct) - direct, (square.inverse[2] - square.inverse[1]) @ direct]
    for measure, rows in found.effects.groupby("measure"):
        assert list(zip(rows["industry"], rows["region"], strict=True)) == square.cells()
        expected = np.array(rounds) * square.intensities[measure]
        np.testing.assert_allclose(rows[["direct", "indirect", "induced"]].T, expected, rtol=1e-8, atol=1e-8)
    first, own = found.first_round, "user = 'Hou' and {} = 'Gullisle'".format
    assert sum(first.values()) == approx(sum(spent.values()))
    assert first["taxes"] == approx(value(example, f"select sum(value) from term.tax where {own('region')}"))
    bought = (
        f"select source, purpose, sum(basic_value) from mart.fact_input_output where {own('destination')} group by all"
    )
    names = {("dom", "direct"): "producers", ("dom", "margin"): "margins", ("imp", "direct"): "imports"}
    assert {key: first[name] for key, name in names.items()} == approx(cells(example, bought))


def test_new_output_gives_the_multipliers(example):
    result = run("impact", "--db", example, "--output", "smelters and mills, BRIGHTWATER = -100", "--format", "json")
    jobs = [row for row in json.loads(result.stdout) if row["measure"] == "jobs"]
    own, everywhere = stored_multipliers(example)["jobs", 2, "Metals", "Brightwater"]
    assert sum(row["total"] for row in jobs) == approx(-100 * everywhere, rel=1e-8)
    assert sum(row["total"] for row in jobs if row["region"] == "Brightwater") == approx(-100 * own, rel=1e-8)


def test_investment_buys_what_the_industry_buys(example):
    goods = cells(
        example, "select commodity, value from term.investment where (industry, region) = ('Mining', 'Fernhill')"
    )
    purchases = [f"{good},Fernhill={50_000 * own / sum(goods.values())!r}" for good, own in goods.items()]
    expected = termwh.impact(purchases, buyer="investment", db=example)
    result = run("impact", "--db", example, "--invest", "Mining,Fernhill=50000")
    assert result.stdout.splitlines()[1:] == expected.text.splitlines()[1:]
    assert "Unlike `termwh simulate`" in result.stdout and "  jobs         persons" in result.stdout
    assert "Warning: The output of Construction in Fernhill is" in result.stderr


def test_a_warehouse_from_before_accounts_serves(example, tmp_path):
    gone = ("drop table term.accounts", "drop table term.account_units", "drop table input.regional_income")
    found = termwh.impact("Food,Fernhill=10", db=altered_copy(example, tmp_path, *gone))
    assert list(found.effects["measure"].unique()) == ["output", "value_added", "wages"]


def test_what_has_no_pattern_is_refused(example):
    result = run("impact", "--db", example, "--spend", "Coast,Food=1")
    assert result.exit_code == 2 and 'no commodity "Coast"' in result.stderr
    result = run("impact", "--db", example, "--spend", "Food,Coast=1")
    assert '"Coast" is an aggregate. Name its members in the master database: Alderport, Brightwater.' in result.stderr


@pytest.fixture(scope="module")
def labels():
    with open_session() as connection:
        connection.execute("""
            create schema term;
            create table term.commodities as from (values ('02.1, 02.4', 'Forests', 1), ('a=b', null, 2)) t(commodity, name, position);
            create table term.regions as from (values ('Bath, North', 'Bath', 1), ('01', null, 2)) t(region, name, position);
        """)  # noqa: E501
        yield connection


def test_labels_may_hold_commas(labels):
    assert read_spending(labels, "spend", ["02.1, 02.4,bath, north=1e3", "A=B,01=-.5"], "") == [
        Spending("commodity", "02.1, 02.4", "Bath, North", 1000),
        Spending("commodity", "a=b", "01", -0.5),
    ]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Forests,Bath=1,500", "plain number, such as 1500 or 2.5, in million euros"),
        ("Forests,Bath=$500m", "plain number"),
        ("Forests,Bath=nan", "plain number"),
        ("Forests=5", 'Write "COMMODITY,REGION=AMOUNT"'),
        ("Bath,Forests=5", "put the commodity first"),
        ("Forests,1=5", 'no region "1"'),
    ],
)
def test_slips_are_explained(labels, text, complaint):
    with pytest.raises(termwh.InputError, match=complaint):
        read_spending(labels, "spend", [text], "million euros")
