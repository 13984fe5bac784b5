"""The printed account of an impact."""

from collections.abc import Mapping, Sequence

import pandas as pd

from termwh.analysis.spending import Spending
from termwh.engine.database import Connection
from termwh.errors import about, money
from termwh.stages.printed_tables import heading_lines, printed_table
from termwh.udfs.leontief_setup import BESIDE
from termwh.warehouse.captions import caption
from termwh.warehouse.contents import with_rows
from termwh.warehouse.stored_settings import stored_setting

_PARTS = ["direct", "indirect", "induced", "total"]
_MOST_REGIONS, _MOST_INDUSTRIES, _LONGEST_CAPTION = 60, 12, 40
_PHRASES = {"commodity": "on {} in {}", "investment": "invested by {} in {}", "output": "of output by {} in {}"}
_DIFFERENCE = (
    "Unlike `termwh simulate`, this holds prices fixed and takes workers and capital to be free for the asking, "
    "so nothing is crowded out."
)


def impact_text(
    connection: Connection,
    spending: Sequence[Spending],
    buyer: str | None,
    first_round: Mapping[str, float],
    effects: pd.DataFrame,
) -> str:
    unit = stored_setting(connection, "project.unit")
    units = dict.fromkeys(effects["measure"].unique(), unit or "money")
    if with_rows(connection, ["term.account_units"]):
        units |= dict(connection.execute("select account, unit from term.account_units").fetchall())
    items = [f"{money(own.amount)} {_PHRASES[own.kind].format(own.label, own.region)}" for own in spending]
    heading = {
        "Spending": "; ".join(items) + f", bought by {buyer}" * bool(buyer) + f" ({unit})" * bool(unit),
        "First round": ", ".join(f"{about(value)} to {item}" for item, value in first_round.items()),
        "Households": _closure(connection),
    }
    rows = [(measure, units[measure] or "", *values) for measure, *values in _sums(effects, "measure").itertuples()]
    tables = [_table("Effects", "in all regions", ["measure", "unit", *_PARTS], rows, by_row=True)]
    if len(places := list(dict.fromkeys(own.region for own in spending))) < effects["region"].nunique():
        at_home = _sums(effects[effects["region"].isin(places)], "measure")
        rows = [(measure, units[measure] or "", *values) for measure, *values in at_home.itertuples()]
        where = f"in {places[0]}" if len(places) == 1 else "in the regions of the spending"
        tables.append(_table("Effects", where, ["measure", "unit", *_PARTS], rows, by_row=True))
    tables += [
        _breakdown(connection, effects, "region", "regions", _MOST_REGIONS),
        _breakdown(connection, effects, "industry", "industries", _MOST_INDUSTRIES),
    ]
    return "\n\n".join([heading_lines(heading), *filter(None, tables), _DIFFERENCE])


def _closure(connection: Connection) -> str:
    query = f"select sum(spending), sum(income), bool_or(is_given) from {BESIDE}.household_income"
    spending, income, is_given = connection.execute(query).fetchall()[0]
    basis = "as given" if is_given else "estimated; see household_income under [multipliers]"
    return f"spend {spending / (income or 1):.0%} of new wages, as they do of an income of {about(income)} ({basis})"


def _sums(effects: pd.DataFrame, key: str) -> pd.DataFrame:
    return effects.groupby(key, sort=False)[_PARTS].sum()


def _breakdown(connection: Connection, effects: pd.DataFrame, key: str, table: str, most: int) -> str:
    """From the largest effect on output down, with the rest in one row."""
    totals = effects.pivot_table("total", key, "measure", "sum", sort=False)
    if len(totals) < 2:
        return ""
    totals = totals.sort_values("output", key=abs, ascending=False, kind="stable")
    names = dict(connection.execute(f"select {key}, name from term.{table}").fetchall())
    shown = totals if len(totals) <= most + 1 else totals[:most]
    rows = [(_short(label, names[label]), *values) for label, *values in shown.itertuples()]
    if rest := len(totals) - len(shown):
        rows.append((f"{rest} others", *totals[most:].sum()))
    return _table(f"By {key}", "direct, indirect and induced together", [key, *totals.columns], rows, by_row=False)


def _short(label: str, name: str | None) -> str:
    text, most = caption(label, name), max(_LONGEST_CAPTION, len(label))
    return text if len(text) <= most else f"{text[:most]}..."


def _table(title: str, note: str, columns: list[str], rows: list[tuple], *, by_row: bool) -> str:
    """Numbers of one measure share their decimals: enough to give its largest four digits."""
    labels = sum(isinstance(cell, str) for cell in rows[0])
    numbers = pd.DataFrame([row[labels:] for row in rows])
    numbers = numbers.T if by_row else numbers
    texts = numbers.apply(lambda own: own.map(f"{{:z,.{_decimals(own.abs().max())}f}}".format))
    texts = texts.T if by_row else texts
    widths = [max(len(heading), *map(len, texts[at])) for at, heading in enumerate(columns[labels:])]
    cells = [(*row[:labels], *map(str.rjust, own, widths)) for row, own in zip(rows, texts.to_numpy(), strict=True)]
    return printed_table(title, [*columns[:labels], *map(str.rjust, columns[labels:], widths)], cells, len(rows), note)


def _decimals(largest: float) -> int:
    return next((places for places in range(9) if largest * 10**places >= 1000), 9) if largest else 0
