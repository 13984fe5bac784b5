"""The sheets of an Excel workbook as grids.

The spreadsheet library is native code that can abort or exhaust memory on a damaged file, so it runs in a
process of its own, under limits.
"""

import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from termwh.errors import InputError, some_of, suggest
from termwh.tables.addresses import Places
from termwh.tables.grid import MOST_CELLS, Grid, check_size
from termwh.tables.options import TableFile
from termwh.tables.text import MOST_BYTES

MOST_MEMORY = 2_000_000_000
# A small file gets less of both, so that damage is refused quickly.
_BASE_MEMORY, _MEMORY_PER_BYTE = 700_000_000, 100
_BASE_SECONDS, _SECONDS_PER_BYTE = 20, 1e-5
_REMEDY = "open it in a spreadsheet program, and save the table alone as a new xlsx or CSV file"


def read_sheet(file: TableFile) -> Grid:
    name = file.path.name
    answer = _ask(file.path, file.sheet, file.in_percent)
    if "choices" in answer:
        listed = some_of((f'"{sheet}"' for sheet in answer["choices"]), 20)
        if file.sheet is not None:
            hint = suggest(file.sheet, answer["choices"])
            raise InputError(f'{name} has no sheet "{file.sheet}"{hint}; its sheets are {listed}')
        raise InputError(
            f"{name} has the sheets {listed}; choose one with the option sheet" if listed else f"{name} is empty"
        )
    source = f"{name}, sheet {answer['sheet']}"
    height, width = answer["shape"]
    check_size(source, height, width)
    cells = np.array(answer["rows"], dtype=object).reshape(height, width)
    return Grid(cells, Places(source, "sheet", width), merged=answer["merged"])


def sheet_names(path: Path) -> list[str]:
    """The visible sheets."""
    return _ask(path, [])["choices"]


def look_through(path: Path, names: list[str]) -> dict[str, Grid]:
    """Several sheets at once, for recognising them. Cells that hold an error are blank here."""
    grids = {}
    for name, rows in _ask(path, names)["sheets"].items():
        cells = np.array(rows, dtype=object)
        grids[name] = Grid(cells, Places(f"{path.name}, sheet {name}", "sheet", cells.shape[1]))
    return grids


def _ask(path: Path, sheet: str | list[str] | None, in_percent: bool = False) -> dict[str, Any]:
    answer = _ask_process(path, {"sheet": sheet, "in_percent": in_percent})
    if "failure" in answer:
        raise InputError(f"{path.name} is not a readable Excel workbook ({answer['failure']}); {_REMEDY}")
    return answer


def _ask_process(path: Path, wanted: dict[str, object]) -> dict[str, Any]:
    size = path.stat().st_size
    most_memory = min(_BASE_MEMORY + _MEMORY_PER_BYTE * size, MOST_MEMORY)
    deadline = time.monotonic() + _BASE_SECONDS + _SECONDS_PER_BYTE * size
    request = {"path": str(path), "most_cells": MOST_CELLS, "most_bytes": MOST_BYTES, **wanted}
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")), json.dumps(request)]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        try:
            while time.monotonic() < deadline:
                with suppress(subprocess.TimeoutExpired):
                    output = child.communicate(timeout=0.05)[0]
                    if child.returncode:
                        return {"failure": "it is damaged, or has a stray cell very far from the table"}
                    return json.loads(output.splitlines()[-1])
                with suppress(psutil.Error):
                    if sum(process.memory_info().rss for process in _family(child.pid)) > most_memory:
                        return {"failure": "it needs too much memory, perhaps for a stray cell very far from the table"}
            return {"failure": "reading it takes too long"}
        finally:
            if child.poll() is None:
                with suppress(psutil.Error):
                    for process in reversed(_family(child.pid)):
                        process.kill()


def _family(pid: int) -> list[psutil.Process]:
    """On Windows, the python.exe of a virtual environment does its work in a child."""
    process = psutil.Process(pid)
    return [process, *process.children(recursive=True)]
