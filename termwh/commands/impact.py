"""`termwh impact`: the input-output effects of new spending. It only reads the warehouse."""

import logging
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from pathlib import Path

import pandas as pd

from termwh.analysis.impact_text import impact_text
from termwh.analysis.spending import BUYERS, Spending, read_spending
from termwh.engine.database import Connection, column, insert
from termwh.errors import InputError
from termwh.progress import task
from termwh.udfs.leontief_setup import BESIDE, runner_beside
from termwh.warehouse.opening import connect
from termwh.warehouse.stored_settings import stored_setting

log = logging.getLogger(__name__)

_EFFECTS = f"""
    select measure, industry, region, direct, indirect, induced, direct + indirect + induced as total
    from {BESIDE}.impact order by measure_id, region_id, industry_id
"""


@dataclass(frozen=True)
class Impact:
    """What `impact` found. It prints as the command's results."""

    effects: pd.DataFrame  # measure, industry, region, direct, indirect, induced and total
    first_round: dict[str, float]  # how much of the spending goes to producers, margins, imports and taxes
    text: str

    def __str__(self) -> str:
        return self.text


@task("Working out the impact")
def impact(
    spend: str | Iterable[str] = (),
    *,
    invest: str | Iterable[str] = (),
    output: str | Iterable[str] = (),
    buyer: str | None = None,
    db: str | Path | None = None,
) -> Impact:
    """The effects of all the amounts together. Each is a text such as "Construction,Ironridge=500".

    `spend` buys a commodity, as `buyer` does; `invest` buys an industry's capital goods; `output` is an industry's own.
    """
    given = {"spend": spend, "invest": invest, "output": output}
    texts = {option: [own] if isinstance(own, str) else list(own) for option, own in given.items()}
    if not any(texts.values()):
        raise InputError('Say what is spent and where, as in: termwh impact --spend "COMMODITY,REGION=AMOUNT"')
    if buyer is not None and (buyer not in BUYERS or not texts["spend"]):
        raise InputError(f"--buyer goes with --spend, and is one of: {', '.join(BUYERS)}.")
    with connect(db) as connection:
        unit = stored_setting(connection, "project.unit")
        spending = [item for option, own in texts.items() for item in read_spending(connection, option, own, unit)]
        runner = runner_beside(connection)
        _store(connection, spending, buyer)
        runner.build(["leontief.refusals"])
        if refusals := column(connection, f"from {BESIDE}.refusals"):
            raise InputError(*refusals)
        runner.build(["leontief.first_round", "leontief.doubts", "leontief.cautions"])
        for warning in column(connection, f"from {BESIDE}.doubts union all from {BESIDE}.cautions"):
            log.warning("Warning: %s", warning)
        effects = connection.execute(_EFFECTS).df()
        first_round = dict.fromkeys(("producers", "margins", "imports", "taxes"), 0.0)
        first_round |= dict(connection.execute(f"select item, value from {BESIDE}.first_round").fetchall())
        return Impact(effects, first_round, impact_text(connection, spending, buyer, first_round, effects))


def _store(connection: Connection, spending: list[Spending], buyer: str | None) -> None:
    columns = "item integer, kind varchar, label varchar, region varchar, amount double, buyer varchar"
    connection.execute(f"create table {BESIDE}.spending ({columns})")
    insert(connection, f"{BESIDE}.spending", [(item, *astuple(own), buyer) for item, own in enumerate(spending)])
