"""One HTML file that holds its own style, data and charting library, and so works offline."""

import json
import math
from collections.abc import Iterable
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from termwh.errors import TermwhError

_ASSETS = Path(__file__).parent / "assets"
_NO_NETWORK = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"


def asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def write_page(path: Path, title: str, body: str, data: object, scripts: Iterable[str]) -> None:
    """The scripts find `data` as DATA. No label can end its element, as every "<" in it is escaped."""
    before = f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{asset("page.css")}</style>
</head>
<body>
{body}
<script id="data" type="application/json">{_as_json(data)}</script>
<script>"""
    own = "".join(f"<script>{asset(name)}</script>\n" for name in ("charts.js", *scripts))
    path.write_bytes(before.encode() + _plotly().read_bytes() + f"</script>\n{own}</body>\n</html>\n".encode())


class Encoded(str):
    """A part of the data that is already JSON, so that it is measured and written for the price of one."""


def encoded(data: object) -> Encoded:
    return Encoded(_as_json(data))


def bytes_of(data: object) -> int:
    """What data adds to a page."""
    return len(_as_json(data))


def library_bytes() -> int:
    return _plotly().stat().st_size


def _as_json(data: object) -> str:
    if isinstance(data, Encoded):
        return data
    if isinstance(data, dict) and any(isinstance(part, Encoded) for part in data.values()):
        return "{" + ",".join(f"{_as_json(key)}:{_as_json(part)}" for key, part in data.items()) + "}"
    if isinstance(data, list) and any(isinstance(part, Encoded) for part in data):
        return "[" + ",".join(map(_as_json, data)) + "]"
    return json.dumps(_rounded(data), separators=(",", ":")).replace("<", "\\u003c")


def _plotly() -> Path:
    """plotly.js, from the files of the Python package, which is never imported."""
    spec = find_spec("plotly")
    script = Path(spec.origin).parent / "package_data" / "plotly.min.js" if spec and spec.origin else None
    if script is None or not script.is_file():
        raise TermwhError("Charts need plotly.min.js from the package plotly. Run: pip install --upgrade plotly")
    return script


def _rounded(value: Any) -> Any:
    """Seven digits are more than a chart shows, and JSON has no infinity or NaN."""
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return value
