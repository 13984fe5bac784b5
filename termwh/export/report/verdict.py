"""The opening of the report: whether the data balances, what was adjusted or assumed, and what looks odd."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from termwh.engine.database import Connection, column, scalar
from termwh.warehouse.adjustments import adjustments_by_size, change_in_percent, largest_of, national_totals, percent

_EXAMPLES = 5
_SETS = {"regions": "region", "commodities": "commodity", "industries": "industry", "margins": "margin"}
_TOTALS = {"gdp": "GDP"}
_DATABASES = {"term": "master", "agg": "aggregate", "project": "project's own audits"}


def verdict_html(connection: Connection, unit: str) -> str:
    alerts = column(connection, "select message from audit.notices where level = 'warning' order by message")
    parts = [
        _headline(connection),
        *(f'<p class="alert">{escape(message)}</p>' for message in alerts),
        _key_figures(connection, unit),
        _totals(connection),
        _checks(connection),
        _adjustments(connection),
        _notes(connection),
        _warnings(connection),
        _inputs(connection),
    ]
    return "\n".join(parts)


def _headline(connection: Connection) -> str:
    query = "select count(*), count(*) filter (not passed), max(worst_relative_gap) from audit.summary"
    checks, failed, worst = connection.execute(query).fetchall()[0]
    if checks and not failed:
        text = f"All {checks} checks pass. The worst gap is {worst:.1e} of its total."
        return f'<p class="verdict good"><strong>The data balances.</strong> {text}</p>'
    text = f"{failed} of {checks} checks fail." if failed else "The build stopped before it was checked."
    return f'<p class="verdict bad"><strong>The data does not balance.</strong> {text}</p>'


def _key_figures(connection: Connection, unit: str) -> str:
    gdp = scalar(connection, "select sum(value) from totals.gdp where side = 'income'")
    figures = [(_number(gdp), f"GDP, {unit}" if unit else "GDP")]
    for table, singular in _SETS.items():
        size = scalar(connection, f"select count(*) from term.{table}")
        figures.append((f"{size:,}", singular if size == 1 else table))
    listed = "".join(f"<div><b>{figure}</b>{escape(meaning)}</div>" for figure, meaning in figures)
    return f'<div class="figures">{listed}</div>'


def _totals(connection: Connection) -> str:
    if not (totals := national_totals(connection)):
        return ""
    gdp = totals[-1][2]
    rows = [
        (_TOTALS.get(item, item.capitalize()), published, built, _change(published, built, gdp))
        for item, published, built in totals
    ]
    worst = max(abs(built - published) for _, published, built in totals if published is not None)
    table = _table(("Total", "Published", "Built", "Change, % of GDP"), rows)
    gap = f"{percent(worst / gdp)} of GDP" if gdp else _number(worst)
    return _panel("The table's totals, and the database's", f"at most {gap} apart", table, True)


def _change(published: float | None, built: float, gdp: float) -> float | None:
    change = change_in_percent(published, built, gdp)
    return None if change is None else round(change, 3) + 0.0


def _checks(connection: Connection) -> str:
    query = """
        select database, condition, description, worst_relative_gap, passed from audit.summary
        order by passed, database <> 'term', database, condition
    """
    rows = [
        (_DATABASES.get(database, database), name, text, gap, "pass" if passed else "FAIL")
        for database, name, text, gap, passed in connection.execute(query).fetchall()
    ]
    content = _table(("Database", "Condition", "Meaning", "Worst gap", "Result"), rows)
    query = "select condition, cell, left_side, right_side from audit.failures order by relative_gap desc limit 20"
    if failures := connection.execute(query).fetchall():
        content = _table(("Condition", "Failing cell", "Left side", "Right side"), failures) + content
    return _panel("Balance conditions", _count(len(rows), "check"), content, bool(failures))


def _adjustments(connection: Connection) -> str:
    query = """
        select reason, count(*), arg_max(cell, abs(amount)), arg_max(amount, abs(amount))
        from audit.adjustments group by reason order by reason
    """
    kinds = {reason: rest for reason, *rest in connection.execute(query).fetchall()}
    if not kinds:
        return _panel("What was adjusted", "nothing", "<p>No number was changed.</p>")
    sized = adjustments_by_size(connection)
    rows = [(one.reason, one.size, round(100 * one.share_of_gdp, 3), *kinds.pop(one.reason)) for one in sized]
    table = _table(
        ("Change", "Moves", "% of GDP", "Cells", "Largest", "By"),
        [*rows, *((reason, None, None, *rest) for reason, rest in kinds.items())],
    )
    note = (
        "<p>A change without a size is to shares, weights or parameters, or only moves a value to TERM's place for it. "
        "<code>audit.adjustments</code> lists every cell.</p>"
    )
    return _panel("What was adjusted", largest_of(sized), table + note, True)


def _notes(connection: Connection) -> str:
    notes = column(connection, "select message from audit.notices where level <> 'warning' order by message")
    if not notes:
        return _panel("Defaults and notes", "none", "<p>The build noted no default and no assumption.</p>")
    listed = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return _panel("Defaults and notes", _count(len(notes), "note"), f"<ul>{listed}</ul>", True)


def _warnings(connection: Connection) -> str:
    query = f"""
        select warning, description, count(*) over (partition by warning), cell, measure, value from audit.warnings
        qualify row_number() over (partition by warning order by abs(value) desc, cell) <= {_EXAMPLES}
        order by warning, abs(value) desc, cell
    """
    kinds: dict[tuple[str, str, int], list[Sequence[object]]] = {}
    for warning, description, cells, *example in connection.execute(query).fetchall():
        kinds.setdefault((warning, description, cells), []).append(example)
    if not kinds:
        return _panel("Plausibility", "no warnings", "<p>No cell looks implausible.</p>")
    content = "".join(
        f"<h4>{escape(warning)}: {_count(cells, 'cell')}</h4><p>{escape(description)}</p>"
        + _table(("Largest cells", "Measure", "Value"), examples)
        for (warning, description, cells), examples in kinds.items()
    )
    note = "<p>These cells balance, but deserve a look. <code>audit.warnings</code> lists every one.</p>"
    counts = ", ".join(f"{warning.replace('_', ' ')} ({cells:,})" for warning, _, cells in kinds)
    return _panel("Plausibility warnings", counts, note + content)


def _inputs(connection: Connection) -> str:
    files = connection.execute("select distinct file, bytes, sha256[:16] from meta.inputs order by file").fetchall()
    stamps = column(connection, "select format('Written by termwh {} at {} UTC.', version, built_at) from meta.build")
    content = "".join(f"<p>{escape(stamp)}</p>" for stamp in stamps) + _table(("File", "Bytes", "SHA-256"), files)
    return _panel("Inputs", _count(len(files), "file"), content)


def _panel(title: str, summary: str, content: str, is_open: bool = False) -> str:
    heading = f"<summary>{title} <span>{escape(summary)}</span></summary>"
    return f"<details{' open' if is_open else ''}>{heading}{content}</details>"


def _table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    rows = list(rows)
    kinds = [
        ' class="number"' if any(isinstance(row[index], int | float) for row in rows) else ""
        for index in range(len(titles))
    ]

    def line(tag: str, cells: Sequence[object]) -> str:
        texts = [escape(cell) if isinstance(cell, str) else _number(cell) for cell in cells]
        return "<tr>" + "".join(f"<{tag}{kind}>{text}</{tag}>" for kind, text in zip(kinds, texts, strict=True))

    return f"<table>{line('th', titles)}{''.join(line('td', row) for row in rows)}</table>"


def _number(value: object) -> str:
    if not isinstance(value, int | float):
        return ""
    return f"{value:,.0f}" if isinstance(value, int) or 1000 <= abs(value) < math.inf else f"{value:.3g}"


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
