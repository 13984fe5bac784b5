"""Balanced supply and use tables full of odd entries: the conversion keeps GDP, and the model solves."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx

import termwh
from tests.inputs.economy import TABLES, Stages, write_economy
from tests.sql.test_supply_use import ODD_TABLES
from tests.support import value

GOODS, INDUSTRIES = ["Corn", "Tools", "Shops", "Tea"], ["Farms", "Works", "Traders"]
FINAL = ["households", "investment", "government", "exports", "stocks"]


def balanced_changes(seed):
    """Changes of either sign to the tables, each with its counter-entries, and the GDP that results."""
    random = np.random.default_rng(seed)
    changes = {name: Counter() for name in TABLES}
    changes["supply_valuation"]["Tea", "imports"] = changes["use"]["Tea", "households"] = 200
    for _ in range(12):
        good, amount, industry = str(random.choice(GOODS)), random.uniform(-40, 40), str(random.choice(INDUSTRIES))
        factor = str(random.choice(["labour", "capital", "production_tax"]))
        for side in random.choice(4, 2, replace=False):
            if side == 0:
                changes["use"][good, industry] += amount
                changes["value_added"][factor, industry] -= amount
            elif side == 1:
                changes["use"][good, str(random.choice(FINAL))] += amount
            elif side == 2:
                changes["supply_valuation"][good, str(random.choice(["imports", "taxes"]))] -= amount
            else:
                changes["supply"][good, industry] -= amount
                changes["value_added"][factor, industry] -= amount
            amount = -amount
    by_cell = {
        (good, user): random.uniform(-20, 90) for good in GOODS for user in INDUSTRIES + FINAL if random.random() < 0.3
    }
    final = sum(x for table in (TABLES, changes) for (_, user), x in table["use"].items() if user in FINAL)
    imports = sum(
        x for table in (TABLES, changes) for (_, item), x in table["supply_valuation"].items() if item == "imports"
    )
    return changes | {"import_use": by_cell}, final - imports


@pytest.mark.parametrize("seed", range(5))
def test_gdp_holds_whatever_the_signs(tmp_path, seed):
    changes, gdp = balanced_changes(seed)
    stages = Stages(write_economy(tmp_path, **changes))
    assert stages.faults() == []
    assert stages.gdp() == approx(gdp, rel=1e-8)


@pytest.mark.slow
def test_the_model_solves_after_every_treatment(tmp_path):
    changes = {}
    for name in ODD_TABLES.keys() - {"tax on a pure margin"}:
        for table, cells in ODD_TABLES[name][0].items():
            changes.setdefault(table, Counter()).update(cells)
    warehouse = termwh.build(write_economy(tmp_path, **changes), export=False).warehouse
    assert value(warehouse, "select bool_and(passed) from audit.summary where database = 'sim:trial'")
