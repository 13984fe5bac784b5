"""termwh.toml: every setting with its default and meaning, and how the file is read."""

import math
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from termwh.errors import InputError, suggest
from termwh.tables.text import read_text

SETTINGS_FILE = "termwh.toml"
MASTER_SECTIONS = ("method", "trade", "balancing", "defaults", "supply_use", "dynamics")  # those that SQL models read
DATA_VARIABLE = "TERMWH_DATA"
TRADE_METHODS = ("term", "term-paper", "indoterm", "classic", "gravity")
# What each profile changes among the defaults of other settings.
PROFILES: dict[str, dict[str, dict[str, Any]]] = {"term": {}, "empirical": {"trade": {"method": "gravity"}}}
_WANTED = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    tuple: 'a list of labels in quotes, such as ["A", "B"]',
}


def setting(
    default: Any, meaning: str, *, choices: tuple[str, ...] = (), low: float = 0, high: float = math.inf
) -> Any:
    """A field of a section. Numbers lie between `low` and `high`, both included, unless the default lies outside."""
    return field(default=default, metadata={"meaning": meaning, "choices": choices, "low": low, "high": high})


@dataclass(frozen=True)
class ProjectSection:
    name: str = setting("", "Title of the report.")
    unit: str = setting("", 'Money unit of the national table, such as "million euros".')


@dataclass(frozen=True)
class DataSection:
    folder: str = setting("data", f"What {{data}} stands for in file names. The variable {DATA_VARIABLE} overrules it.")
    national_har: str = setting("", "The ORANI-G file, if it is not national.har beside the other inputs.")


@dataclass(frozen=True)
class SupplyUseSection:
    prices: str = setting("purchasers", "The prices of the use table.", choices=("purchasers", "basic", "producers"))
    domestic: bool = setting(False, "The use table holds domestic products only, and import_use is added to it.")
    domestic_stocks: bool = setting(False, "Stocks of imports become domestic ones, so that neither total falls.")
    rebalance: bool = setting(False, "Fit the use table and value added to the supply table by GRAS.")
    households: tuple[str, ...] = setting((), "Columns of household and non-profit consumption.")
    investment: tuple[str, ...] = setting((), "Columns of fixed investment.")
    government: tuple[str, ...] = setting((), "Columns of government consumption.")
    exports: tuple[str, ...] = setting((), "Columns of exports.")
    stocks: tuple[str, ...] = setting((), "Columns of changes in stocks, and of valuables.")
    labour: tuple[str, ...] = setting((), "Rows of wages and social contributions.")
    capital: tuple[str, ...] = setting((), "Rows of gross operating surplus and mixed income.")
    land: tuple[str, ...] = setting((), "Rows of land rentals.")
    production_tax: tuple[str, ...] = setting((), "Rows of other taxes and subsidies on production.")
    value_added: tuple[str, ...] = setting(
        (), "The row of all value added. What the rows above leave of it is capital."
    )
    labour_share: float = setting(0.0, "In a table without wages, the part of capital that is taken as wages.", high=1)
    output: tuple[str, ...] = setting((), "The column of each product's output, where there is no make matrix.")
    imports: tuple[str, ...] = setting((), "Columns of imports by product, or rows of imports by user.")
    tariffs: tuple[str, ...] = setting((), "Columns of import duties.")
    taxes: tuple[str, ...] = setting((), "Columns of taxes and subsidies on products, and their row by user.")
    vat: tuple[str, ...] = setting((), "Rows of taxes by user, such as VAT, that the purchases above them leave out.")
    margins: tuple[str, ...] = setting((), "Columns of margins, negative for the commodities that supply them.")
    visitors: tuple[str, ...] = setting((), "Rows or columns of non-residents' purchases in the country.")
    purchases_abroad: tuple[str, ...] = setting((), "Rows or columns of residents' purchases abroad.")
    cif_fob: tuple[str, ...] = setting((), "Rows or columns of the c.i.f./f.o.b. adjustment.")
    paid_abroad: tuple[str, ...] = setting((), "Rows of taxes and margins paid abroad, which are part of imports.")
    business_consumption: tuple[str, ...] = setting((), "The row and the column of firms' spending on hospitality.")
    discrepancy: tuple[str, ...] = setting((), "Rows or columns of statistical discrepancy.")
    visitors_buy: tuple[str, ...] = setting((), "The commodities that travellers buy, here and abroad.")
    retail: tuple[str, ...] = setting((), "The commodities, or columns of margins, whose margins fall on households.")
    subtract: tuple[str, ...] = setting(
        (), "Those of the above whose sign is to be reversed, such as positive subsidies."
    )
    ignore: tuple[str, ...] = setting((), "Rows and columns to leave out, such as subtotals and memo items.")


@dataclass(frozen=True)
class SharesSection:
    output: tuple[str, ...] = setting((), "Indicators of each industry's output, best first.")
    value_added: tuple[str, ...] = setting((), "Indicators of each industry's value added, where output has its own.")
    investment: tuple[str, ...] = setting((), "Indicators of each industry's investment.")
    households: tuple[str, ...] = setting((), "Indicators of household spending on each commodity.")
    government: tuple[str, ...] = setting((), "Indicators of government spending on each commodity.")
    exports: tuple[str, ...] = setting((), "Indicators of each commodity's exports, by region of exit.")
    imports: tuple[str, ...] = setting((), "Indicators of each commodity's imports, by region of entry.")
    labour: tuple[str, ...] = setting((), "Indicators of each industry's wages, where they do not follow output.")
    capital: tuple[str, ...] = setting((), "Indicators of each industry's capital rentals, likewise.")
    land: tuple[str, ...] = setting((), "Indicators of each industry's land rentals, likewise.")


@dataclass(frozen=True)
class MethodSection:
    profile: str = setting(
        "term", "TERM's own rules, or those that come closest to true regional tables.", choices=tuple(PROFILES)
    )
    leaning: float = setting(0.3, "Under the empirical profile, how far users lean to what their region makes.", high=1)
    derive_margins: bool = setting(False, "Make margins of the table's rows of trade and transport, if it has none.")
    trade_margin_share: float = setting(0.9, "The part of each purchase of trade that then becomes a margin.", high=1)
    transport_margin_share: float = setting(0.5, "The same for transport, whose rest carries people.", high=1)
    table_tolerance: float = setting(0.001, "Largest relative gap in the national table that is closed.", high=0.5)
    share_tolerance: float = setting(0.001, "How far a row of regional shares may sum from 1.", high=0.5)
    share_floor: float = setting(1e-5, "Least regional share, times the region's share of value added.", high=1)
    least_capital: float = setting(1e-9, "Share of output given as capital to an industry without.", high=0.01)
    least_factor_share: float = setting(
        0.1, "Least part of its uniform value that regional shares leave to a factor, or to inputs.", low=1e-6, high=1
    )
    local_industry_share: float = setting(0.9, "Share of local goods in output that makes an industry local.", high=1)
    mean_distance: float = setting(10.0, "Distances are scaled to this mean.", low=1e-6)
    least_margin_weight: float = setting(0.1, "Floor on a destination's margin weight.", low=1e-9)
    margin_distance_power: float = setting(0.5, "Distance-related margins grow with this power of distance.", high=4)
    stocks_follow: str = setting(
        "output",
        "Stocks follow output shares, or stock shares given by commodity or by industry.",
        choices=("output", "commodity", "industry"),
    )


@dataclass(frozen=True)
class TradeSection:
    method: str = setting(
        "term", 'Formula for the trial trade matrices; "gravity" under the empirical profile.', choices=TRADE_METHODS
    )
    hold_observed: bool = setting(False, "Keep the cells of observed_trade as they are, and balance the rest.")
    own_share_base: float = setting(0.2, "A self-sufficient region buys 1 - base^k at home.", low=1e-9, high=1)
    supply_exponent: float = setting(0.5, "Other origins count by this power of their supply.", high=4)
    deficit_penalty: float = setting(0.1, "Factor on flows out of a region in deficit.", low=1e-9, high=1)
    local_penalty: float = setting(0.01, "Factor on flows of a local good between regions.", low=1e-9, high=1)
    cross_hauling_cut: float = setting(
        0.0, "Part of the smaller of two opposite flows that stays at home; TERM's 2021 programs take 0.95.", high=0.999
    )


@dataclass(frozen=True)
class BalancingSection:
    tolerance: float = setting(1e-11, "Largest gap that RAS leaves, relative to each total.", low=1e-14, high=1e-9)
    distance_tolerance: float = setting(0.001, "The DistGone loop stops below this mean change.", low=1e-12)
    distance_passes: int = setting(10, "Most passes of the DistGone loop.", low=1, high=1000)


@dataclass(frozen=True)
class DefaultsSection:
    armington: float = setting(2.0, "Elasticity between domestic and imported goods (1ARM).")
    regional_armington: float = setting(5.0, "Elasticity between regions of origin (SGDD).")
    services_regional_armington: float = setting(1.0, "The same for a commodity whose given kind is not goods.")
    export_elasticity: float = setting(4.0, "Elasticity of export demand (P018).")
    expenditure_elasticity: float = setting(1.0, "Household expenditure elasticity (XPEL).", low=1e-6)
    frisch: float = setting(2.0, "Size of the Frisch parameter (P021).", low=1e-6)
    labour_substitution: float = setting(0.35, "Elasticity between occupations (SLAB).")
    factor_substitution: float = setting(0.5, "Elasticity between labour, capital and land (P028).")
    output_transformation: float = setting(0.5, "Elasticity between an industry's products (SCET).")
    intermediate_substitution: float = setting(
        -1.0, "Elasticity between intermediate inputs (SINT); -1 leaves it to the edition of the model."
    )
    margin_substitution: float = setting(0.2, "Elasticity between regions that produce a margin (SMAR).")
    transport_substitution: float = setting(1.0, "The same for a margin whose given kind is transport.")
    goods_distance_factor: float = setting(1.0, "Distance factor k of goods (DFAC).", high=10)
    services_distance_factor: float = setting(2.0, "Distance factor k of the others (DFAC).", high=10)
    trade_margin_local_tendency: float = setting(3.0, "Pull of wholesale and retail to the destination (LMAR).")


@dataclass(frozen=True)
class DynamicsSection:
    growth_percent: float = setting(2.0, "Trend growth of a run over years, in percent a year.", low=-5, high=20)
    depreciation: float = setting(0.08, "The fraction of capital that wears out in a year (DPRC).", high=1)
    investment_ceiling: float = setting(4.0, "Most investment over capital, in multiples of its trend (QRAT).", low=2.1)
    investment_sensitivity: float = setting(5.0, "How strongly investment follows returns (ALFA).", low=0.01)
    expectation_weight: float = setting(0.8, "Weight of this year's return in the expected return (RADJ).", high=1)
    wage_response: float = setting(0.5, "Yearly rise in real wages for 1% of employment over its trend (ELWN).")


@dataclass(frozen=True)
class MultipliersSection:
    make: str = setting(
        "auto",
        "When to make multipliers and footprints; auto skips a large build.",
        choices=("auto", "always", "never"),
    )
    household_income: float = setting(0.0, "All of households' income, for type II multipliers; 0 to estimate it.")


@dataclass(frozen=True)
class TrialSection:
    run: bool = setting(True, "Whether a build ends with the trial simulation and the homogeneity test.")
    shock: str = setting("fpexp = uniform -5", "What follows `shock` in a command file.")
    closure: str = setting("long-run", "The closure.", choices=("long-run", "short-run"))
    method: str = setting("", "johansen, euler, midpoint or gragg; empty for one that controls its own error.")
    steps: int = setting(0, "Steps of euler or gragg; 0 for the method's default.", high=1000)


@dataclass(frozen=True)
class ResourcesSection:
    memory_limit: str = setting("", 'Memory for any one command, such as "4GB"; empty to size it to the job.')
    threads: int = setting(0, "Threads; 0 for one on each core.", high=4096)
    scheduler: str = setting("", "Address of a Dask scheduler for balancing blocks and simulations.")


@dataclass(frozen=True)
class Settings:
    project: ProjectSection = ProjectSection()
    data: DataSection = DataSection()
    supply_use: SupplyUseSection = SupplyUseSection()
    shares: SharesSection = SharesSection()
    method: MethodSection = MethodSection()
    trade: TradeSection = TradeSection()
    balancing: BalancingSection = BalancingSection()
    defaults: DefaultsSection = DefaultsSection()
    dynamics: DynamicsSection = DynamicsSection()
    multipliers: MultipliersSection = MultipliersSection()
    trial: TrialSection = TrialSection()
    resources: ResourcesSection = ResourcesSection()
    # Sections whose keys the user chooses; the code that reads each one checks it.
    tables: Mapping[str, Any] = field(default_factory=dict)
    indicators: Mapping[str, Any] = field(default_factory=dict)
    accounts: Mapping[str, Any] = field(default_factory=dict)

    def on_cluster(self, scheduler: str) -> "Settings":
        return replace(self, resources=replace(self.resources, scheduler=scheduler))

    def with_multipliers(self) -> "Settings":
        return replace(self, multipliers=replace(self.multipliers, make="always"))

    def flat(self) -> dict[str, Any]:
        """Every fixed setting as `section.key`."""
        return {f"{name}.{key}": value for name in SECTIONS for key, value in asdict(getattr(self, name)).items()}


SECTIONS: dict[str, Any] = {
    entry.name: type(entry.default) for entry in fields(Settings) if hasattr(entry.default, "__dataclass_fields__")
}


def read_settings(path: Path | None) -> Settings:
    """Read and check a settings file, reporting all of its faults together."""
    if path is None:
        return Settings()
    text = read_text(path)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if "\N{NO-BREAK SPACE}" in text:
            raise InputError(f"{path}: not valid TOML: {error}. It has no-break spaces; type plain ones.") from None
        raise InputError(
            f"{path}: not valid TOML: {error}. Put text in straight quotes, write decimals with a point, "
            "and write paths with / or inside 'single quotes'."
        ) from None
    faults: list[str] = []
    sections: dict[str, Any] = {}
    known = [entry.name for entry in fields(Settings)]
    for name, entries in document.items():
        if name not in known or not isinstance(entries, dict):
            faults.append(f'{path}: "{name}" is not a section{home_of(name) or suggest(name, known)}')
        elif name in SECTIONS:
            sections[name] = _read_section(name, entries, f"{path}: [{name}]", faults)
        else:
            sections[name] = entries
    if faults:
        raise InputError(*faults)
    for name, defaults in PROFILES[sections.get("method", MethodSection()).profile].items():
        unset = {key: value for key, value in defaults.items() if key not in document.get(name, {})}
        sections[name] = replace(sections.get(name, SECTIONS[name]()), **unset)
    settings = Settings(**sections)
    if folder := os.environ.get(DATA_VARIABLE):
        settings = replace(settings, data=replace(settings.data, folder=str(Path(folder).resolve())))
    if settings.resources.memory_limit:
        parse_bytes(settings.resources.memory_limit, f"{path}: [resources] memory_limit")
    return settings


def parse_bytes(text: str, where: str) -> int:
    """The bytes in "4GB", "512 MB" or "1.5GiB"."""
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*([MGT])(i?)B?\s*", text, re.IGNORECASE)
    if not match:
        raise InputError(f'{where} is "{text}"; write a size such as "4GB" or "800MB"')
    return int(float(match[1]) * (1024 if match[3] else 1000) ** (2 + "MGT".index(match[2].upper())))


def _read_section(name: str, entries: dict[str, Any], where: str, faults: list[str]) -> Any:
    known = {entry.name: entry for entry in fields(SECTIONS[name])}
    values = {}
    for key, value in entries.items():
        if key not in known:
            faults.append(f'{where} has no setting "{key}"{home_of(key) or suggest(key, known)}')
            continue
        kind: Any = type(known[key].default)
        rules = known[key].metadata
        if kind is float and type(value) is int:
            value = float(value)
        if kind is tuple:
            labels = value if isinstance(value, list) else [value]
            # A float is refused because 1.10 would arrive as 1.1.
            value = tuple(map(str, labels)) if all(type(label) in (str, int) for label in labels) else value
        if type(value) is not kind:
            faults.append(f"{where} {key} is {value!r}; it must be {_WANTED[kind]}")
        elif rules["choices"] and value.lower() not in rules["choices"]:
            faults.append(f'{where} {key} is "{value}"; use one of: {", ".join(rules["choices"])}')
        elif (
            kind in (int, float)
            and value != known[key].default
            and not (rules["low"] <= value <= rules["high"] and math.isfinite(value))
        ):
            faults.append(f"{where} {key} is {value}; it must lie between {rules['low']} and {rules['high']}")
        else:
            values[key] = value.lower() if rules["choices"] else value
    return SECTIONS[name](**values)


def home_of(key: str) -> str:
    homes = [name for name, section in SECTIONS.items() if key in section.__dataclass_fields__]
    return f" (put it under [{'] or ['.join(homes)}])" if homes else ""
