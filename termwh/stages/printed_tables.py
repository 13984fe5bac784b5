"""Tables of results for the terminal."""

from collections.abc import Iterable, Mapping

from termwh.engine.database import Connection
from termwh.tables.text import display_width
from termwh.warehouse.captions import simulation_captions

MOST_INDUSTRIES = 10
_MOST_PLACES = 60  # beyond this many rows, those at both ends are shown
_LONGEST_CAPTION = 40

PrintedRows = list[tuple]


class Figure(str):
    """A number that is already written out, and is aligned as a number."""


def heading_lines(lines: Mapping[str, str]) -> str:
    return "\n".join(f"{title:<12} {_printable(text)}" for title, text in lines.items())


def named(connection: Connection, simulation: str, rows: PrintedRows, *keys: str) -> PrintedRows:
    """With captions for the labels in the first columns."""
    captions = [simulation_captions(connection, simulation, key) for key in keys]
    return [(*map(_shortened, captions, row), *row[len(keys) :]) for row in rows]


def printed_table(
    title: str,
    columns: list[str],
    rows: PrintedRows,
    most: int = _MOST_PLACES,
    unit: str = "% change",
    *,
    are_amounts: bool = False,
) -> str:
    """Percentages have five decimals. Amounts have as many as suit the largest in their column."""
    if not rows:
        return ""
    if len(rows) > most:
        title += f", the {most // 2} highest and lowest of {len(rows)}"
        numbers = [[cell for cell in row if isinstance(cell, float)][:1] for row in rows]
        ranked = [
            row
            for number, row in sorted(zip(numbers, rows, strict=True), key=lambda pair: pair[0], reverse=True)
            if number
        ]
        rows = ranked[: most // 2] + ranked[most // 2 :][-(most // 2) :]
    aligned = []
    for heading, *cells in zip(columns, *rows, strict=True):
        form = amount_form(cells) if are_amounts else "z.5f"
        texts = [_printable(f"{cell:{form}}" if isinstance(cell, float) else cell or "") for cell in (heading, *cells)]
        justify = str.ljust if type(cells[0]) is str else str.rjust
        width = max(map(display_width, texts))
        aligned.append([justify(text, width + len(text) - display_width(text)) for text in texts])
    return "\n".join(
        [f"{title} ({_printable(unit)})", *("  " + "  ".join(line).rstrip() for line in zip(*aligned, strict=True))]
    )


def amount_form(cells: Iterable[object]) -> str:
    """A format with about five digits for the largest number."""
    largest = max((abs(cell) for cell in cells if isinstance(cell, float)), default=0.0)
    return f"z,.{max(0, 5 - len(f'{largest:.0f}'))}f"


def _shortened(captions: dict[str, str], label: str) -> str:
    """A long name is cut, but never the label, which users type in shocks."""
    text, most = captions[label], max(_LONGEST_CAPTION, len(label))
    return text if len(text) <= most else f"{text[:most]}..."


def _printable(text: str) -> str:
    """Line breaks would spoil a table, and escape codes would drive the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)
