"""The input-output kernels as DuckDB functions, for the models in sql/mart/leontief."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial, update_wrapper
from typing import Any

import numpy as np

from termwh.engine.database import Connection
from termwh.engine.udf import register
from termwh.errors import InputError
from termwh.kernels.leontief import Overspending, SupplyChains, Unproductive, effects, impact
from termwh.schema.sets import FINAL_USERS, SOURCES
from termwh.udfs.executor import open_executor

Columns = Sequence[np.ndarray] | None  # positions from 1, and then values


def _cells(*keys: str, values: Sequence[str] = ("value",)) -> str:
    fields = [*(f"{key}_id integer" for key in keys), *(f"{value} double" for value in values)]
    return f"struct({', '.join(fields)})[]"


_FACTORS = f"""struct(
    commodities bigint,
    margin_goods integer[],
    industries {_cells("industry", "region", values=("output", "stocks"))},
    used {_cells("commodity", "source", "user", "region")},
    origins {_cells("commodity", "origin", "region")},
    margin_rates {_cells("commodity", "source", "margin", "region")},
    margin_origins {_cells("margin", "producer", "region")},
    makers {_cells("commodity", "industry", "region")},
    incomes double[]
)"""
_EFFECTS = f"""struct(
    multipliers struct(
        measure_id integer, type integer, region_id integer, industry_id integer, own_region double, all_regions double
    )[],
    footprints {_cells("account", "origin", "region", "final_user")}
)"""


class NoMultipliers(InputError):
    """An economy whose rounds of spending never end."""


def register_leontief(connection: Connection, errors: list[BaseException], cores: int) -> None:
    by_industry = _cells("industry", "region")
    intensities, bought = _cells("measure", "industry", "region"), _cells("commodity", "source", "region")
    outputs = _cells("region", "industry", values=("direct", "indirect", "induced"))
    on_cores = update_wrapper(partial(leontief_effects, cores), leontief_effects)
    register(connection, errors, on_cores, [_FACTORS, intensities, "bigint", "bigint"], _EFFECTS)
    register(connection, errors, leontief_impact, [_FACTORS, bought, by_industry, by_industry], outputs)


def leontief_effects(
    cores: int, factors: Mapping[str, Any], intensities: Columns, wages: int, accounts: int
) -> dict[str, Any]:
    """The last measures are the accounts, and only they get footprints."""
    assert intensities is not None
    with _explained(), open_executor(cores) as executor:
        chains = unpack(factors).chains
        dense = _scatter(intensities, (intensities[0].max(), *chains.output.T.shape)).transpose(0, 2, 1)
        found = effects(chains, np.ascontiguousarray(dense), wages - 1, executor.map)
    keys = ("measure_id", "type", "region_id", "industry_id")
    multipliers = _numbered(keys, own_region=found.own_region, all_regions=found.all_regions)
    keys = ("account_id", "origin_id", "region_id", "final_user_id")
    footprints = _numbered(keys, value=found.footprints[len(dense) - accounts :])
    is_caused = footprints["value"] != 0
    return {"multipliers": multipliers, "footprints": {key: own[is_caused] for key, own in footprints.items()}}


def leontief_impact(factors: Mapping[str, Any], bought: Columns, made: Columns, wage_rates: Columns) -> dict[str, Any]:
    """The output that follows from purchases at delivered values, and from output that is itself new."""
    table = unpack(factors)
    shape = table.chains.output.T.shape
    delivered = _scatter(bought, (*table.margin_rates.shape[:2], shape[1]))
    direct = table.chains.first_round(table.pools(delivered[:, :, None, :])[:, :, 0]) + _scatter(made, shape).T
    with _explained():
        indirect, induced = impact(table.chains, direct, _scatter(wage_rates, shape).T)
    return _numbered(("region_id", "industry_id"), direct=direct, indirect=indirect, induced=induced)


@dataclass(frozen=True)
class FactoredTable:
    chains: SupplyChains
    margin_rates: np.ndarray  # [commodity, source, margin, region]

    def pools(self, delivered: np.ndarray) -> np.ndarray:
        return _pools(delivered, self.margin_rates)


def unpack(factors: Mapping[str, Any]) -> FactoredTable:
    """The arrays of the model leontief.factors."""
    commodities, regions = factors["commodities"], len(factors["incomes"])
    margin_goods = np.zeros(0, int) if factors["margin_goods"] is None else factors["margin_goods"] - 1
    *keys, output, stocks = factors["industries"]
    industries, margins = keys[0].max(), len(margin_goods)
    used = _scatter(factors["used"], (commodities, len(SOURCES), industries + len(FINAL_USERS), regions))
    margin_rates = _scatter(factors["margin_rates"], (commodities, len(SOURCES), margins, regions))
    of_goods = _scatter(factors["origins"], (commodities, regions, regions))
    chains = SupplyChains(
        purchases=_pools(used, margin_rates),
        origins=np.concatenate([of_goods, _scatter(factors["margin_origins"], (margins, regions, regions))]),
        good=np.concatenate([np.arange(commodities), margin_goods]),
        makers=np.ascontiguousarray(_scatter(factors["makers"], (commodities, industries, regions)).transpose(2, 0, 1)),
        output=_scatter([*keys, output], (industries, regions)).T,
        stocks=_scatter([*keys, stocks], (industries, regions)).T,
        income=factors["incomes"],
    )
    return FactoredTable(chains, margin_rates)


def _pools(delivered: np.ndarray, margin_rates: np.ndarray) -> np.ndarray:
    """From [commodity, source, user, region] to [region, pool, user]. An import is in no pool, but its margins are."""
    commodities, sources, users, regions = delivered.shape
    by_region = np.ascontiguousarray(delivered.transpose(3, 0, 1, 2))
    rates = np.ascontiguousarray(margin_rates.transpose(3, 2, 0, 1)).reshape(regions, -1, commodities * sources)
    return np.concatenate([by_region[:, :, 0], rates @ by_region.reshape(regions, -1, users)], axis=1)


def _scatter(cells: Columns, shape: tuple[int, ...]) -> np.ndarray:
    array = np.zeros(shape)
    if cells is not None:
        array[tuple(index - 1 for index in cells[:-1])] = cells[-1]
    return array


def _numbered(keys: Sequence[str], **arrays: np.ndarray) -> dict[str, np.ndarray]:
    positions = np.indices(next(iter(arrays.values())).shape, np.int32) + 1
    return {name: own.ravel() for name, own in (dict(zip(keys, positions, strict=True)) | arrays).items()}


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except Overspending:
        raise NoMultipliers(
            "There are no type II multipliers, since each round of households' spending earns them as much again. "
            "Give a larger household_income under [multipliers] in termwh.toml: all their income, in the unit of the "
            "national table."
        ) from None
    except Unproductive:
        raise NoMultipliers(
            "There are no multipliers, since some industries together use up at least as much as they make. "
            "Look in mart.fact_industry_costs for inputs that exceed output, and merge or correct those industries."
        ) from None
