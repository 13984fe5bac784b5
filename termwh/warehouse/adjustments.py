"""How large each kind of change to the user's money values was, and how the totals came out."""

from dataclasses import dataclass

from termwh.engine.database import Connection, has_relation, scalar
from termwh.errors import about

LARGE, SLIGHT = 0.01, 1e-5  # of GDP

# Shares, distances and the like are not money, and these three changes only move a value to TERM's name for it.
_SIZES = """
    with money as (
        select reason, split_part(cell, '(', 1) as part, cell, amount
        from audit.adjustments
        where not regexp_matches(part, 'shares$|^(margin_weights|distances|expenditure_elasticity|household_purchases)')
            and not regexp_matches(reason, '^(Tariffs move|Other costs join|Margins are evened|A negative value of an)')
    ),
    parts as (
        select
            reason, greatest(sum(greatest(amount, 0)), sum(greatest(-amount, 0))) as size,
            arg_max(cell, (abs(amount), cell)) as cell, arg_max(amount, (abs(amount), cell)) as amount
        from money
        group by reason, part
    )
    select reason, max(size) as size, arg_max(cell, (abs(amount), cell)), arg_max(amount, (abs(amount), cell))
    from parts
    group by reason
    having max(size) > 0
    order by size desc, reason
"""


@dataclass(frozen=True)
class Adjustment:
    """What leaves one cell for another is counted once."""

    reason: str
    size: float
    share_of_gdp: float
    largest_cell: str
    largest_amount: float

    @property
    def extent(self) -> str:
        return f"{about(self.size)} ({percent(self.share_of_gdp)} of GDP)"


def adjustments_by_size(connection: Connection) -> list[Adjustment]:
    gdp = scalar(connection, "select sum(value) from totals.gdp where side = 'income'")
    rows = connection.execute(_SIZES).fetchall()
    return [Adjustment(reason, size, size / gdp if gdp else 0, cell, amount) for reason, size, cell, amount in rows]


def largest_of(adjustments: list[Adjustment]) -> str:
    if not adjustments or adjustments[0].share_of_gdp < SLIGHT:
        return f"none moves {percent(SLIGHT)} of GDP"
    return f"the largest moves {adjustments[0].extent}"


def warnings_of_large_adjustments(connection: Connection) -> list[str]:
    return [
        f"{adjustment.reason} This moves {adjustment.extent}, most of all in {adjustment.largest_cell}."
        for adjustment in adjustments_by_size(connection)
        if adjustment.share_of_gdp > LARGE
    ]


def national_totals(connection: Connection) -> list[tuple[str, float | None, float]]:
    """Each item as published and as built. There are none for a master from a HAR file, or from an earlier release."""
    if not has_relation(connection, "audit.national_totals"):
        return []
    return connection.execute("select item, published, built from audit.national_totals order by rowid").fetchall()


def change_in_percent(published: float | None, built: float, gdp: float) -> float | None:
    """A total's change as a percentage of GDP. A table without value added has no GDP to measure by."""
    return None if published is None or not gdp else 100 * (built - published) / gdp


def percent(share: float) -> str:
    return f"{share:.1%}" if abs(share) >= 0.001 else f"{share:z.3%}"
