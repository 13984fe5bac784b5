"""The empirical profile: given output is kept, and demand leans to what a region makes."""

from copy import deepcopy

import numpy as np
import pytest
from pytest import approx

import termwh
from termwh.project.settings import read_settings
from tests.economies import ECONOMIES
from tests.sql.towns import EMPIRICAL, KINDS, OUTPUT, shares, stages, towns, warnings, write
from tests.support import build_master, cells, run, value


def given(sector):
    return approx(np.array(OUTPUT[sector]) / 10, rel=1e-8)


def spending(found, where):
    return shares(found.cells("regional.use", "region", f"user = 'Hou' and {where}"))


def with_household_shares(rows):
    economy = towns()
    for commodity in KINDS:
        economy.set_shares("commodity_shares", "households", commodity, rows.get(commodity, [5, 3, 2]))
    economy.tables["taxes"] = {}
    return economy


def test_the_profile_takes_gravity_unless_a_method_is_named(tmp_path):
    for text, method in (("", "term"), (EMPIRICAL, "gravity"), (EMPIRICAL + '[trade]\nmethod = "term"', "term")):
        (tmp_path / "termwh.toml").write_text(text)
        assert read_settings(tmp_path / "termwh.toml").trade.method == method


def test_demand_for_a_local_good_follows_its_given_output(tmp_path):
    found = stages(tmp_path, settings=EMPIRICAL)
    for sector in KINDS:
        assert shares(found.cells("regional.make", "region", f"industry = '{sector}'")) == given(sector)
    assert shares(found.cells("regional.demand", "region", "commodity = 'Homes'")) == approx([0.6, 0.3, 0.1], abs=1e-3)
    assert warnings(found, "moved_shares") == []


def test_the_profile_term_moves_that_output_and_says_how_far(tmp_path):
    found = stages(tmp_path)
    used = shares(found.cells("regional.make", "region", "industry = 'Homes'"))
    moved = 300 * (0.6 - used[0])
    (warning,) = warnings(found, "moved_shares")
    assert moved > 30
    assert f"This moves {moved:.3g} of 300" in warning and "not the 0.6 that was given" in warning


def test_users_lean_to_what_their_region_makes_and_keep_a_given_total(tmp_path):
    found = stages(tmp_path, with_household_shares({}), EMPIRICAL)
    assert spending(found, "true") == approx([0.5, 0.3, 0.2], rel=1e-8)
    cloth, advice = (spending(found, f"commodity = '{good}' and source = 'dom'") for good in ("Cloth", "Advice"))
    assert cloth[1] > 0.3 > advice[1] and advice[0] > 0.5 > cloth[0]
    assert warnings(found, "moved_shares") == []


def test_shares_given_for_one_commodity_stay_unless_it_is_local_and_then_the_move_is_a_warning(tmp_path):
    rows = {"Cloth": [2, 3, 5], "Advice": [3, 3, 4], "Homes": [4, 3, 3]}
    found = stages(tmp_path, with_household_shares(rows), EMPIRICAL)
    assert spending(found, "commodity = 'Cloth'") == approx([0.2, 0.3, 0.5])
    homes = spending(found, "commodity = 'Homes'")
    (warning,) = warnings(found, "moved_shares")
    assert homes[0] > 0.6
    assert f"households shares of Homes: Port has {homes[0]:.3g}, and not the 0.4 that was given" in warning


def test_a_total_that_local_goods_contradict_gives_way_with_a_warning(tmp_path):
    found = stages(tmp_path, with_household_shares({good: [1, 1, 8] for good in KINDS}), EMPIRICAL)
    assert shares(found.cells("regional.make", "region", "industry = 'Homes'")) == given("Homes")
    (warning,) = warnings(found, "moved_shares")
    assert "households shares of all purchases" in warning


def test_a_given_local_share_draws_demand_near_enough_to_be_met(tmp_path):
    economy = towns()
    economy["commodity_parameters"]["Advice", "local_share"] = 0.95
    warehouse = build_master(write(tmp_path, economy, EMPIRICAL)).warehouse
    local = (
        "select commodity, sum(if(origin = destination, value, 0)) / sum(value) from term.trade where source = 'dom'"
    )
    found = cells(warehouse, local + " group by 1")
    assert found["Advice"] == approx(0.95) and found["Homes"] > 0.995


@pytest.mark.slow
def test_a_warehouse_is_scored_against_flows_by_groups_of_commodities(tmp_path):
    warehouse = build_master(write(tmp_path, settings=EMPIRICAL)).warehouse
    (tmp_path / "seen.csv").write_text("sector,origin,destination,value\nAll,Port,Mill,5\nAll,Mill,Port,9\n")
    (tmp_path / "groups.csv").write_text("commodity,sector\ncloth,All\nAdvice,all\n")
    scored = run(
        "score", tmp_path / "seen.csv", "--db", warehouse, "--groups", tmp_path / "groups.csv", "--format", "csv"
    )
    flows = cells(
        warehouse,
        "select origin, sum(value) from term.trade where source = 'dom' and commodity in ('Cloth', 'Advice') "
        "and origin <> destination and 'Vale' not in (origin, destination) group by 1",
    )
    missed = abs(flows["Port"] / sum(flows.values()) - 5 / 14)
    assert float(scored.stdout.splitlines()[1].split(",")[3]) == approx(missed)


@pytest.mark.parametrize(
    "name", [name if name == "odd" else pytest.param(name, marks=pytest.mark.slow) for name in ECONOMIES]
)
def test_hard_economies_balance_and_keep_their_output(tmp_path, name):
    economy = deepcopy(ECONOMIES[name])
    rng = np.random.default_rng(0)
    for industry in economy.industries[:2]:
        economy.set_shares("industry_shares", "value_added", industry, rng.uniform(0, 1, len(economy.regions)))
    economy.settings = EMPIRICAL + economy.settings.partition("[method]\n")[2]
    summary = build_master(economy.write(tmp_path))
    gap = """
        select max(abs(used / shares.value - 1))
        from (select industry, region, value / sum(value) over (partition by industry) as used from regional.costs)
        join national.shares using (region) where share = 'output' and sector = industry
    """
    assert summary.worst_relative_gap < 1e-9 and value(summary, gap) < 1e-8


def test_a_region_without_a_local_good_is_a_warning(tmp_path):
    economy = towns()
    economy.set_shares("industry_shares", "output", "Homes", [6, 4, 0])
    (warning,) = warnings(stages(tmp_path, economy, EMPIRICAL), "local_goods")
    assert warning.startswith("Vale makes so little of the local good Homes") and "would give 66.5" in warning


@pytest.mark.parametrize("settings", [pytest.param("", marks=pytest.mark.slow), EMPIRICAL])
def test_a_region_without_people_has_no_households_and_the_model_solves(tmp_path, settings):
    economy = towns()
    economy["population"]["Vale",] = 0
    folder = write(tmp_path, economy, settings)
    (folder / "termwh.toml").write_text(settings)
    summary = termwh.build(folder, export=False)
    spent = cells(
        summary, "select region, sum(value) from term.use where user = 'Hou' and commodity = 'Cloth' group by 1"
    )
    assert shares(spent)[2] < 1e-4 and "Trial " in str(summary)


def test_a_local_share_beyond_reach_is_cut_with_a_warning(tmp_path):
    economy = with_household_shares({"Cloth": [7, 1, 2]})
    economy["commodity_parameters"].update({("Cloth", "local_share"): 0.99, ("Homes", "local_share"): 1.0})
    (warning,) = stages(tmp_path, economy, EMPIRICAL).cells("trade.notices", "message", value="1")
    assert warning.startswith("The local_share of Cloth (0.") and "against 0.990) falls short" in warning


def test_a_single_region_meets_a_local_share_of_one(tmp_path):
    economy = deepcopy(ECONOMIES["bare"])
    economy["commodity_parameters"]["Goods", "local_share"] = 1
    found = stages(tmp_path, economy, EMPIRICAL, kinds=None)
    assert found.cells("trade.balancing", "commodity", value="1") == {"Goods": 1, "Services": 1}
