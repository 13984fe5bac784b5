"""The short account of a finished build."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from termwh.engine.database import Connection, has_relation, scalar
from termwh.errors import money, some_of
from termwh.schema.stages import Step
from termwh.warehouse.adjustments import (
    LARGE,
    SLIGHT,
    adjustments_by_size,
    change_in_percent,
    largest_of,
    national_totals,
)
from termwh.warehouse.contents import read_contents, with_rows
from termwh.warehouse.simulations import TRIAL
from termwh.warehouse.stored_settings import stored_setting


@dataclass(frozen=True)
class Summary:
    """What a build made. It stands for the warehouse's path, and prints as the command's summary."""

    warehouse: Path
    files: tuple[Path, ...]
    steps: tuple[str, ...]
    gdp: float
    worst_relative_gap: float
    warnings: tuple[str, ...]
    text: str

    def __str__(self) -> str:
        return self.text

    def __fspath__(self) -> str:
        return str(self.warehouse)


def summarise(connection: Connection, warehouse: Path, files: list[Path], steps: Iterable[Step]) -> Summary:
    gdp = scalar(connection, "select sum(value) from totals.gdp where side = 'income'")
    count, worst = connection.execute("select count(*), max(worst_relative_gap) from audit.summary").fetchall()[0]
    notices = connection.execute("select level, message from audit.notices order by message").fetchall()
    warnings = sorted((text for level, text in notices if level == "warning"), key=puts_all_in_doubt, reverse=True)
    contents = read_contents(connection)
    # The notes of the later steps are few, and each says that something was done otherwise than usual.
    unusual = [text for level, text in notices if level != "warning" and text in contents.notices]
    lines = [*(("Warning", message) for message in warnings), ("Master", _sizes(connection, "term"))]
    if contents.has_aggregate:
        lines.append(("Aggregate", _sizes(connection, "agg")))
    lines += [
        *([("Profile", "empirical")] if stored_setting(connection, "method.profile") == "empirical" else []),
        *_margins(connection),
        ("GDP", f"{gdp:,.{_decimals(gdp)}f} {stored_setting(connection, 'project.unit')}".rstrip()),
        *_totals(connection, gdp),
        *_accounts(connection),
        ("Balance", f"all {count} checks pass; the worst gap is {worst:.1e} of its total"),
        *_simulations(connection),
        ("Adjustments", _adjustments(connection)),
        *(("Note", message) for message in unusual),
        *_for_the_report(connection, len(notices) - len(warnings) - len(unusual)),
        ("Files", _file_list(warehouse, files)),
    ]
    text = "\n".join(f"{title:<12} {line}" for title, line in lines)
    return Summary(warehouse, (warehouse, *files), tuple(map(str, steps)), gdp, worst, tuple(warnings), text)


def puts_all_in_doubt(warning: str) -> bool:
    """Such a warning begins in capitals."""
    return " ".join(warning.split()[:2]).isupper()


def _margins(connection: Connection) -> list[tuple[str, str]]:
    """Each margin as the build treated it, which its parameters decide."""
    if not has_relation(connection, "national.margin_parameters"):
        return []
    query = """
        select if(value > 0.5, 'transport', 'trade') as kind, list(margin order by position)
        from national.margin_parameters join input.margin_goods using (margin)
        where parameter = 'distance_related' group by kind order by kind
    """
    kinds = [f"{kind}: {', '.join(margins)}" for kind, margins in connection.execute(query).fetchall()]
    return [("Margins", "; ".join(kinds))] if kinds else []


def _accounts(connection: Connection) -> list[tuple[str, str]]:
    if not with_rows(connection, ["term.account_units"]):
        return []
    query = """
        select account, unit, follows, coalesce(sum(value), 0), sum(value) filter (industry is null)
        from term.account_units left join term.accounts using (account)
        group by account, unit, follows, position order by position
    """
    texts = [
        f"{account}: {money(total)}{f' {unit}' if unit else ''}"
        f"{f', of which households {money(own)}' if own else ''}; moves with {follows}"
        for account, unit, follows, total, own in connection.execute(query).fetchall()
    ]
    return [("Accounts", texts[0]), *(("", text) for text in texts[1:])]


def _decimals(gdp: float) -> int:
    return 0 if gdp >= 1000 else 3


def _totals(connection: Connection, gdp: float) -> list[tuple[str, str]]:
    def shown(amount: float | None) -> str:
        return "none" if amount is None else f"{amount:z,.{_decimals(gdp)}f}"

    def change_of(published: float | None, built: float) -> str:
        change = change_in_percent(published, built, gdp)
        return "" if change is None else f"{change:z.2f}"

    rows = [("", "published", "built", "change, % of GDP")] + [
        (item, shown(published), shown(built), change_of(published, built))
        for item, published, built in national_totals(connection)
    ]
    width = max(len(cell) for row in rows for cell in row[1:3])
    texts = [
        f"{item:<10}  {own:>{width}}  {built:>{width}}  {change:>16}".rstrip() for item, own, built, change in rows
    ]
    return [("Totals", texts[0]), *(("", text) for text in texts[1:])] if len(rows) > 1 else []


def _adjustments(connection: Connection) -> str:
    if not scalar(connection, "select count(*) from audit.adjustments"):
        return "none"
    sized = adjustments_by_size(connection)
    small = [adjustment for adjustment in sized if adjustment.share_of_gdp <= LARGE]
    besides = "besides those above, " * (len(small) < len(sized))
    reason = f": {small[0].reason}" if small and small[0].share_of_gdp >= SLIGHT else ""
    return f"{besides}{largest_of(small)}{reason} (see audit.adjustments)"


def _for_the_report(connection: Connection, notes: int) -> list[tuple[str, str]]:
    odd = scalar(connection, "select count(*) from audit.warnings")
    lines = [
        ("Oddities", odd, f"{odd:,} cells look implausible (see audit.warnings)"),
        ("Notes", notes, f"{notes:,} on defaults and on how the files were read (see the report, or audit.notices)"),
    ]
    return [(title, line) for title, count, line in lines if count]


def _simulations(connection: Connection) -> list[tuple[str, str]]:
    query = """
        select simulation, is_stale, shocks, model, closure, method, value
        from sim.simulations join sim.macro using (simulation)
        where variable = 'RealGDP' and region is null order by solved_at, simulation
    """
    lines, own = [], []
    for name, is_stale, shocks, model, closure, method, gdp in connection.execute(query).fetchall():
        if name == TRIAL:
            lines.append(("Trial", f"{shocks} moves real GDP by {gdp:z.5f}% ({model}, {closure}, {method})"))
        else:
            own.append(f"{name} (stale: its data has changed or gone)" if is_stale else name)
    return [*lines, ("Simulations", some_of(own))] if own else lines


def _sizes(connection: Connection, schema: str) -> str:
    sets = {
        "commodities": "commodity",
        "industries": "industry",
        "regions": "region",
        "margins": "margin",
        "occupations": "occupation",
        "households": "household type",
    }
    counts = {table: scalar(connection, f"select count(*) from {schema}.{table}") for table in sets}
    plural = {**{table: table for table in sets}, "households": "household types"}
    listed = [table for table in sets if counts[table] or table == "margins"]
    return ", ".join(f"{counts[table]} {sets[table] if counts[table] == 1 else plural[table]}" for table in listed)


def _file_list(warehouse: Path, files: list[Path]) -> str:
    tops = Counter(path.relative_to(warehouse.parent).parts[0] for path in files)
    others = [top if (warehouse.parent / top) in files else f"{top}/ ({count} files)" for top, count in tops.items()]
    return ", ".join([str(warehouse), *others])
