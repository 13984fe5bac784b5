"""The register of features: what is true of some warehouses and not of others.

A feature chooses among the built-in models. `TABLE.FEATURE.sql` takes the place of `TABLE.sql`, and a model whose
header says `needs: FEATURE` exists only with it.
"""

from enum import StrEnum, auto


class Feature(StrEnum):
    SUPPLY_USE = auto()  # the national table is given as supply and use tables
    INDICATORS = auto()  # some regional shares come from indicators
    FACTOR_SHARES = auto()  # a factor has regional shares of its own
    VALUE_ADDED = auto()  # value added has regional shares of its own
    EMPIRICAL = auto()  # the profile is "empirical"
    OBSERVED = auto()  # there are observed flows of trade
    GRAVITY = auto()  # trade is estimated by the method "gravity"
    DYNAMICS = auto()  # national.har has stocks of capital, and the ratios that go with them
    CAPITAL = auto()  # something is given of those, there or in the table industry_capital
    ACCOUNTS = auto()  # there are accounts of jobs, emissions or other quantities
    GEOGRAPHY = auto()  # some region has a shape or an area
    BUILT = auto()  # the master was built from a national table, and not read from a HAR file
    NUMBERED = auto()  # TRADE, TRADMAR and SUPPMAR are the built-in views of the numbered tables in `trade`
    FACTORED = auto()  # those views are large, and so are summed from their factors and not cell by cell
    AGGREGATED = auto()  # there is an aggregate
    MULTIPLIERS = auto()  # multipliers and footprints are worked out, as a large build does only on request
    TOO_LARGE_FOR_TRIAL = auto()  # the trial simulation was passed over for lack of memory


FACTORED_FROM_CELLS = 1_000_000


def trade_features(commodities: int, regions: int, margins: int) -> set[Feature]:
    """The features of a master of this size whose trade is held in the numbered tables."""
    cells = regions**2 * (2 * commodities * (1 + margins) + margins * regions)
    return {Feature.NUMBERED, Feature.FACTORED} if cells > FACTORED_FROM_CELLS else {Feature.NUMBERED}
