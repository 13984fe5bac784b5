"""A fictional table at basic prices without margins, for three towns, and what its stages say."""

from copy import deepcopy

from tests.economies import NO_TRIAL, Economy
from tests.inputs.economy import Stages
from tests.support import write_rows

EMPIRICAL = '[method]\nprofile = "empirical"\n'
TOWNS = ["Port", "Mill", "Vale"]
KINDS = {"Cloth": "goods", "Advice": "services", "Homes": "local", "Shops": "trade", "Carts": "transport"}
OUTPUT = {"Cloth": [1, 7, 2], "Advice": [7, 2, 1], "Homes": [6, 3, 1], "Shops": [5, 3, 2], "Carts": [4, 4, 2]}
PURCHASES = {
    ("intermediate", "Cloth"): {"Cloth": 60, "Advice": 40, "Shops": 20, "Carts": 10},
    ("intermediate", "Advice"): {"Cloth": 10, "Advice": 30, "Homes": 20},
    ("intermediate", "Homes"): {"Advice": 20},
    ("intermediate", "Shops"): {"Cloth": 5, "Carts": 15, "Homes": 10},
    ("intermediate", "Carts"): {"Cloth": 15, "Shops": 5},
    ("investment", "Cloth"): {"Cloth": 30, "Homes": 20},
    ("households", ""): {"Cloth": 200, "Advice": 110, "Homes": 250, "Shops": 100, "Carts": 40},
    ("government", ""): {"Advice": 50},
    ("exports", ""): {"Cloth": 80, "Carts": 20},
}


def towns():
    economy = Economy(list(KINDS), list(KINDS), TOWNS, {sector: {sector: 1.0} for sector in KINDS})
    for (demand, industry), bought in PURCHASES.items():
        economy["basic"].update({(good, "dom", demand, industry): value for good, value in bought.items()})
    economy["basic"]["Cloth", "imp", "households", ""] = 100
    economy["taxes"]["Shops", "dom", "households", ""] = 10
    for sector, weights in OUTPUT.items():
        economy.set_shares("industry_shares", "output", sector, weights)
    economy["population"].update({("Port",): 40, ("Mill",): 35, ("Vale",): 25})
    economy["distances"].update({("Port", "Mill"): 50, ("Mill", "Vale"): 80})
    return economy.close()


def write(folder, economy=None, settings="", kinds=KINDS, files=None):
    economy = deepcopy(economy or towns())
    economy.settings = settings + NO_TRIAL
    economy.write(folder)
    if kinds:
        rows = [[label, label, kinds.get(label, "")] for label in economy.commodities]
        write_rows(folder / "commodities.csv", [["commodity", "name", "kind"], *rows])
    for name, text in (files or {}).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def stages(folder, *arguments, **options):
    return Stages(write(folder, *arguments, **options))


def shares(cells):
    """Of cells by town."""
    return [cells.get(town, 0) / sum(cells.values()) for town in TOWNS]


def warnings(found, model):
    found.runner.build([f"notice.{model}"])
    rows = found.connection.execute(f"select message from notice.{model} where level = 'warning' order by 1")
    return [message for (message,) in rows.fetchall()]
