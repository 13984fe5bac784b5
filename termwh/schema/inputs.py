"""The register of input tables: their key columns, and the labels that each column may hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from termwh.schema.arrays import ARRAYS, TermArray
from termwh.schema.sets import CAPITAL_INCOMES, REGION_KEYS, SOURCES


@dataclass(frozen=True)
class InputTable:
    """Key columns and a `value`. A key holds either fixed `words`, or labels of the set that `SET_OF_KEY` names."""

    name: str
    keys: tuple[str, ...]
    description: str
    words: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    optional: tuple[str, ...] = ()
    value: str = ""  # what the value is, where that is not money
    keeps_zeros: bool = False
    replaced_by: tuple[str, ...] = ()  # a table file replaces the rows of a HAR file that agree in these keys


@dataclass(frozen=True)
class InputSet:
    """A set of labels. It comes from a HAR file, or from its list, or else from the tables `seen_in`."""

    key: str
    table: str
    description: str
    seen_in: tuple[str, ...]
    texts: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()


DEMANDS = ("intermediate", "investment", "households", "exports", "government", "stocks")
DEMANDS_BY_INDUSTRY = ("intermediate", "investment")
FACTOR_SHARES = ("labour", *CAPITAL_INCOMES)
INDUSTRY_SHARES = ("output", "value_added", "investment", "stocks", *FACTOR_SHARES)
FINAL_DEMANDS = DEMANDS[1:]
# The roles that [supply_use] gives to the columns and rows that are not sectors.
USER_ROLES = (*FINAL_DEMANDS, "visitors", "purchases_abroad", "business_consumption", "discrepancy")
VALUATION_ROLES = ("imports", "tariffs", "taxes", "margins", "vat", "cif_fob", "output")
VALUE_ADDED_ROLES = (*FACTOR_SHARES, "production_tax", "value_added", "business_consumption", "discrepancy")
ADJUSTMENT_ROLES = ("visitors", "purchases_abroad", "cif_fob", "paid_abroad")
ROW_ROLES = (*VALUE_ADDED_ROLES, "taxes", "tariffs", "vat", "imports", *ADJUSTMENT_ROLES, "output")
COMMODITY_PARAMETERS = (
    "armington", "regional_armington", "export_elasticity", "expenditure_elasticity", "local",
    "distance_factor_dom", "distance_factor_imp", "own_share", "local_share",
)  # fmt: skip
INDUSTRY_PARAMETERS = (
    "labour_substitution",
    "factor_substitution",
    "output_transformation",
    "intermediate_substitution",
)
CAPITAL_PARAMETERS = (
    "capital_stock", "depreciation", "normal_return", "investment_ceiling", "investment_sensitivity",
    "expectation_weight",
)  # fmt: skip
KINDS = ("goods", "services", "local", "trade", "transport")
MARGIN_PARAMETERS = ("distance_related", "local_tendency", "substitution")

_FLOW = ("commodity", "source", "demand", "industry")
_FLOW_WORDS = {"source": SOURCES, "demand": DEMANDS}


def _parameters(name: str, keys: tuple[str, ...], description: str, words: tuple[str, ...] = ()) -> InputTable:
    named = {"parameter": words} if words else {}
    return InputTable(name, keys, description, named, value="The parameter.", keeps_zeros=True, replaced_by=keys)


def _as_given(array: TermArray) -> InputTable:
    words = {"source": SOURCES} if "source" in array.keys else {}
    return InputTable(
        array.table, array.keys, f"{array.long_name}.", words, value=array.unit, keeps_zeros=not array.is_flow
    )


def _shares(name: str, sector: str, kinds: tuple[str, ...]) -> InputTable:
    description = f"Regional shares by {sector}: {', '.join(kinds)}."
    keys = ("share", sector, "region")
    return InputTable(name, keys, description, {"share": kinds}, value="The region's share.", replaced_by=keys[:2])


TABLES = {
    table.name: table
    for table in (
        InputTable("basic", _FLOW, "National flows at basic prices, tariffs included.", _FLOW_WORDS, ("industry",)),
        InputTable("taxes", _FLOW, "Commodity taxes on each national flow.", _FLOW_WORDS, ("industry",)),
        InputTable("margins", (*_FLOW, "margin"), "Margins on each national flow.", _FLOW_WORDS, ("industry",)),
        InputTable("labour", ("industry", "occupation"), "National wages."),
        InputTable(
            "factors",
            ("industry", "factor"),
            "National capital and land rentals, production tax and other costs.",
            {"factor": ("capital", "land", "production_tax", "other_costs")},
        ),
        InputTable("make", ("commodity", "industry"), "National output of each commodity by each industry."),
        InputTable("tariffs", ("commodity",), "Tariff revenue."),
        _shares("industry_shares", "industry", INDUSTRY_SHARES),
        _shares("commodity_shares", "commodity", ("households", "exports", "government", "stocks", "imports")),
        _parameters("commodity_parameters", ("commodity", "parameter"), "Given parameters.", COMMODITY_PARAMETERS),
        _parameters("industry_parameters", ("industry", "parameter"), "Given parameters.", INDUSTRY_PARAMETERS),
        _parameters("margin_parameters", ("margin", "parameter"), "Given parameters.", MARGIN_PARAMETERS),
        _parameters("national_parameters", ("parameter",), "Given parameters.", ("frisch",)),
        _parameters("margin_weights", ("region", "margin"), "How much each region relies on each margin."),
        InputTable(
            "population",
            ("region",),
            "Population.",
            value="People, in any unit.",
            keeps_zeros=True,
            replaced_by=("region",),
        ),
        InputTable("distances", ("origin", "destination"), "Recorded distances.", value="Distance, in any unit."),
        InputTable(
            "distance_gone",
            ("commodity", "source", "region"),
            "Mean distance that goods travel, from an earlier build.",
            {"source": SOURCES},
            value="Scaled distance.",
        ),
        InputTable(
            "prior_trade",
            ("commodity", "source", "origin", "destination"),
            "Trade matrices to start from, such as an earlier year's.",
            {"source": SOURCES},
            optional=("source",),
            value="Trade, in any unit.",
        ),
        InputTable(
            "observed_trade",
            ("sector", "origin", "destination"),
            "Surveyed trade between regions, by commodity or by a group that observed_sectors defines.",
            value="Trade, in any unit.",
            keeps_zeros=True,
        ),
        InputTable("household_purchases", ("commodity", "household"), "National purchases of each household type."),
        _parameters("household_elasticities", ("commodity", "household"), "Expenditure elasticities by type."),
        _parameters("household_parameters", ("household", "parameter"), "Given parameters.", ("frisch",)),
        InputTable(
            "household_income",
            ("household", "income"),
            "How the income of each occupation, of capital and of land is shared among household types.",
            value="A share or an amount.",
        ),
        InputTable("regional_income", ("region",), "All of households' income, for type II multipliers."),
        InputTable(
            "industry_capital",
            ("industry", "region", "parameter"),
            "Stocks of capital and their ratios, for runs over years. A row without a region is for the whole country.",
            {"parameter": CAPITAL_PARAMETERS},
            optional=("region",),
            value="Money for a stock, and otherwise a ratio.",
            keeps_zeros=True,
        ),
        *(_as_given(array) for array in ARRAYS if array.is_input),
    )
}

# The national table in TERM's form. Supply and use tables are the other way to give it.
NATIONAL_TABLES = ("basic", "taxes", "margins", "labour", "factors", "make", "tariffs")
SUPPLY_USE_TABLES = {
    table.name: table
    for table in (
        InputTable("supply", ("commodity", "industry"), "Output at basic prices."),
        InputTable("use", ("commodity", "user"), "Purchases by industries and final users, imports included."),
        InputTable("value_added", ("item", "industry"), "The rows below the commodities in the use table."),
        InputTable("supply_valuation", ("commodity", "item"), "Imports, tariffs, taxes and margins by product."),
        InputTable("import_use", ("commodity", "user"), "Imports by cell of the use table."),
        InputTable("tax_use", ("commodity", "user"), "Taxes less subsidies on products by cell of the use table."),
        InputTable("margin_use", ("commodity", "user", "margin"), "Margins by cell of the use table."),
        InputTable("investment_use", ("commodity", "industry"), "Investment by investing industry, used as weights."),
    )
}

SETS = {
    entry.key: entry
    for entry in (
        InputSet("commodity", "commodities", "The commodities.", ("make", "basic"), ("name", "kind")),
        InputSet("industry", "industries", "The industries.", ("make",), ("name",)),
        InputSet("occupation", "occupations", "The occupations.", ("labour",)),
        InputSet("margin", "margin_goods", "The commodities that serve as margins.", ("margins",)),
        InputSet(
            "region", "regions", "The regions.", ("industry_shares",), ("name",), ("latitude", "longitude", "area_km2")
        ),
        InputSet("household", "households", "The household types.", ("household_purchases",)),
    )
}
SET_OF_KEY = {**{key: key for key in (*SETS, "income", "sector")}, **dict.fromkeys(REGION_KEYS, "region")}

# Other spellings of column headings, and of fixed words.
HEADINGS = {
    "commodity": ("com", "product", "good"),
    "industry": ("ind", "activity"),
    "occupation": ("occ",),
    "margin": ("mar",),
    "sector": ("group",),
    "region": ("reg",),
    "source": ("src",),
    "origin": ("org", "from"),
    "destination": ("dst", "to"),
    "household": ("hou",),
    "latitude": ("lat",),
    "longitude": ("lon", "long", "lng"),
    "population": ("pop",),
}
SYNONYMS = {
    "domestic": "dom",
    "imported": "imp",
    "import": "imports",
    "hou": "households",
    "household": "households",
    "inv": "investment",
    "gov": "government",
    "exp": "exports",
    "export": "exports",
    "inventories": "stocks",
    "labor": "labour",
    "stock": "capital_stock",
    "depreciation_rate": "depreciation",
}

HAR_FILES = ("national.har", "regsupp.har", "distgone.har")
MAPPING_FILES = ("sec.agg", "reg.agg")
# Stage 3 alone reads these, so a change in one leaves the master database as it is.
MAPPING_TABLES = (
    "sector_mapping", "commodity_mapping", "industry_mapping", "region_mapping",
    "districts", "district_activity", "district_sectors",
)  # fmt: skip
LIST_TABLES = (
    *(entry.table for entry in SETS.values()),
    "commodity_kinds", "observed_sectors", "margin_products", "accounts",
)  # fmt: skip
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", ".json", ".gz")
BOUNDARIES = "boundaries"
_BOUNDARY_FILE = re.compile(rf"{BOUNDARIES}\.((geo|topo)?\.?json(\.gz|\.zip)?|shp|(shp\.)?zip)")


def is_input_file(path: Path) -> bool:
    """Whether a build would read this file by its name alone."""
    tables = (*TABLES, *SUPPLY_USE_TABLES, *LIST_TABLES)
    return is_mapping_file(path) or is_boundary_file(path) or _is_one_of(path, HAR_FILES, tables)


def is_boundary_file(path: Path) -> bool:
    return bool(_BOUNDARY_FILE.fullmatch(path.name.lower()))


def is_mapping_file(path: Path) -> bool:
    return _is_one_of(path, MAPPING_FILES, MAPPING_TABLES)


def _is_one_of(path: Path, names: tuple[str, ...], stems: tuple[str, ...]) -> bool:
    stem = Path(path.name.lower().removesuffix(".gz")).stem
    return path.name.lower() in names or (stem in stems and path.suffix.lower() in _TABLE_SUFFIXES)
