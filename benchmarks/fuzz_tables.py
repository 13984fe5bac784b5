"""Mutate table files and options: each case must give a sound table or an InputError, within time and memory caps.

python benchmarks/fuzz_tables.py --seconds 60 [--seed N]
"""

import argparse
import gzip
import io
import json
import multiprocessing
import random
import re
import shutil
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
import openpyxl
import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt

from termwh.errors import InputError
from termwh.tables import TableFile, read_records, read_table

CASE_SECONDS = 30
CASE_BYTES = 1_500_000_000
TABLES = (
    [["commodity", "region", "value"], ["Café", "N", 1.5], ["Café", "S", -2], ["01", "N", 3], ["Total", "", 2.5]],
    [["Title"], [], ["", "N", "S", "Total"], ["a", 1, 2, 3], ["b", 4, "", 4], ["Total", 5, 2, 7], ["Source: x"]],
    [["commodity", "name", "N", "S"], ["a", "Apples", "1,234", "5.5"], ["b", "Beans", "7%", "(12.5)"]],
    [["", "N", "", ""], ["", "North", "South", "West"], ["", "", "S", "W"], ["a", 1, 2, 0], ["", 0, 0, 0]],
)
CELLS = (
    *(
        "",
        "",
        "Total",
        "total use",
        "commodity",
        "region",
        "value",
        "Source: x",
        "# a",
        "(D)",
        "-",
        "region\\commodity",
    ),
    *(
        "1,234",
        "1.234",
        "1,5",
        "1e999",
        "1e308",
        "nan",
        "(1)",
        "5%",
        ".",
        '"',
        "\n",
        ";",
        "\u200b",
        "'=1",
        '=""',
        "#N/A",
    ),
    *(0, 1, -1.5, 1e308, 2**53, "9" * 500, "(" * 3000),
)
OPTIONS = {
    "range": ["A1:B2", "B2:C", "2:3", "C:ZZZ", "A900:B999", "B3:B3"],
    "header_row": [0, 1, 2, 3, 4, 10**12],
    "label_column": ["A", "B", "C", "ZZZ"],
    "layout": ["long", "matrix"],
    "columns": [{"value": "C"}, {"region": "A"}, {"commodity": "name"}, {"region": "B", "value": "B"}, {"value": ""}],
    "constants": [{"region": "N"}, {"region": "N", "commodity": ""}],
    "where": [{"region": "N"}, {"A": "a"}, {"value": 3}, {"name": []}, {"commodity": ["a", "01"]}],
    "pattern": [r"(\d)?", {"region": "."}],
    "skip": [["Total"], ["N", "S"], [""]],
    "encoding": ["utf-16", "cp1252", "utf-7", "idna", "unicode_escape"],
    "delimiter": [";", "space", "a"],
    "decimal": [".", ","],
    "scale": [1e300, -1],
    "zero": [["-", 1]],
    "missing": [["(D)", ""]],
    "flags": [["", "%"]],
    **{switch: [True] for switch in ("transpose", "fill_down", "keep_totals", "add_repeats", "negative_brackets")},
}
TAKING = {
    "header_row": [1, 1, 2, 0, 99],
    "label_column": ["A", "A", "B", "ZZZ"],
    "take_rows": ["2:3", "2", "1:4/2, 2", "2:999999999", "3:2"],
    "take_columns": ["B:C", "B", "A:C/2", "B:ZZZ"],
    "rename": [{}, {"B": "x", "2": ""}, {"c": "N", "0": 1}],
}
DIMENSIONS = {
    "unit": ["MIO_EUR", "MIO_NAC", "PC"],
    "stk_flow": ["TOTAL", "DOM"],
    "ind_use": ["A", "TOTAL", "P6"],
    "prd_ava": ["CPA_A", "CPA_TOTAL", "D1"],
    "geo": ["N", "S"],
    "TIME_PERIOD": ["2020", "2021"],
}
CUBE_OPTIONS = {
    **OPTIONS,
    "sheet": ["dataset", "other"],
    "columns": [
        {"value": "OBS_VALUE"},
        {"region": "ind_use"},
        {"commodity": "geo", "value": "OBS_VALUE"},
        {"region": "A"},
    ],
    "where": [
        {"geo": "N", "year": 2020},
        {"commodity": ["A", "D1"]},
        {"unit": []},
        {"name": "A"},
        {"stk_flow": ["DOM", "TOTAL"]},
    ],
}
CUBE_CELLS = (*CELLS, ":", ": c", "1 p", "a:b", "a,b", "OBS_VALUE", "geo", "CPA_", "STRUCTURE_NAME", "ACTION", "NaN")
JSON_VALUES = (
    *(None, True, -1, 0.5, 1e308, 10**400, float("nan"), "", "c", "1", "\ud800", "\0", "geo"),
    *([], {}, [[]], [None], ["a", "a"], {"0": {}}, {"9" * 30: 1}, {"a": 0, "b": 0}),
)
EXTREMES = (0, 1, 255, 65_535, 2**20, 2**28, 2**31 - 1, 2**32 - 1)


def mutant_rows(rng: random.Random, table: Sequence[Sequence[object]], cells: Sequence[object]) -> list[list[object]]:
    rows = [list(row) for row in table]
    for _ in range(rng.randrange(4)):
        row, choice = rng.choice(rows), rng.random()
        at = rng.randrange(len(row) + 1)
        if choice < 0.7:
            row[at : at + rng.choice([0, 1, 1, 1])] = [rng.choice(cells)]
        elif choice < 0.8:
            del row[at:]
        elif choice < 0.9:
            rows.insert(rng.randrange(len(rows)), list(row))
        elif len(rows) > 1:
            rows.remove(row)
    return rows


def damaged(data: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 8])):
        at = rng.randrange(len(data) + 1)
        patch = rng.choice([rng.randbytes(1), rng.choice(EXTREMES).to_bytes(4, "little"), b"\xfe\xff\xff\xff\x07"])
        data = data[:at] + patch + data[at + len(patch) :]
    return data[: rng.randrange(len(data))] if rng.random() < 0.1 else data


def as_text(rows: list[list[object]], rng: random.Random) -> bytes:
    delimiter, quote = rng.choice(",,;\t "), rng.choice(["", '"'])
    text = "\n".join(delimiter.join(f"{quote}{cell}{quote}" for cell in row) for row in rows)
    return text.encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp1252", "gbk"]), "replace")


def as_parquet(rows: list[list[object]], rng: random.Random) -> bytes:
    columns = []
    for at in range(len(rows[0])):
        cells = [row[at] if at < len(row) and row[at] != "" else None for row in rows[1:]]
        try:
            columns.append(pa.array(cells))
        except pa.ArrowException:
            columns.append(pa.array([str(cell) for cell in cells]))
    packed = io.BytesIO()
    pq.write_table(pa.table(columns, names=list(map(str, rows[0]))), packed, compression=rng.choice(["none", "zstd"]))
    return packed.getvalue()


def as_xls(rows: list[list[object]], rng: random.Random) -> bytes:
    book, packed = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("a")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
    book.save(packed)
    # Most of a small file is padding, so aim at the container's header and at the records.
    data, start = packed.getvalue(), rng.choice([0, 1300, len(packed.getvalue()) - 1024])
    return data[:start] + damaged(data[start : start + 700], rng) + data[start + 700 :]


def as_xlsx(rows: list[list[object]], rng: random.Random) -> bytes:
    """Damage goes inside the archive, where the checksums do not catch it."""
    book, packed, repacked = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(packed)
    with zipfile.ZipFile(packed) as source, zipfile.ZipFile(repacked, "w", zipfile.ZIP_DEFLATED) as copy:
        target = rng.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 20])
        for name in source.namelist():
            part, choice = source.read(name), rng.random()
            if name == target and choice < 0.6:
                old = rng.choice(re.findall(rb'"[^"]*"', part))
                new = rng.choice([*EXTREMES, "XFD1048576", "A1:XFD1048576", "ZZ40000", "A0", "A4294967295", "s", "e"])
                part = part.replace(old, f'"{new}"'.encode())
            elif name == target and choice < 0.9:
                part = damaged(part, rng)
            elif name == target:
                part = part.replace(b"<t>", b"<t>" + b"a" * 3_000_000)
            copy.writestr(name, part)
    return repacked.getvalue()


def some_dimensions(rng: random.Random) -> dict[str, list[str]]:
    """Mostly one table, and at times too few dimensions or several years."""
    ids = [id_ for id_ in DIMENSIONS if rng.random() < 0.9] or ["geo"]
    return {id_: DIMENSIONS[id_][: rng.choice([1, 1, 1, 2] if id_ == ids[-1] else [1, 2, 3])] for id_ in ids}


def as_jsonstat(rng: random.Random) -> bytes:
    codes = some_dimensions(rng)
    values = [rng.choice([None, 0, 1.5, -2]) for _ in product(*codes.values())]
    dimensions: dict[str, object] = {}
    for id_, known in codes.items():
        index = rng.choice([list(known), {code: at for at, code in enumerate(known)}])
        dimensions[id_] = {"category": {"index": index, "label": dict.fromkeys(known, "Café")}}
    frame = {"id": list(codes), "size": [len(known) for known in codes.values()]}
    dataset = {
        "label": "Use",
        "value": rng.choice([values, {str(at): value for at, value in enumerate(values) if value is not None}]),
        "status": rng.choice(["p", ["e"], {"0": "c"}, ["c"] * len(values)]),
    }
    old = {"dataset": dataset | {"dimension": dimensions | frame}}
    document = rng.choice([dataset | frame | {"dimension": dimensions}, old])
    for _ in range(rng.randrange(3)):
        mutate_json(document, rng)
    text = json.dumps(document)
    return (text.replace("[", "[" * 5000, 1) if rng.random() < 0.01 else text).encode()


def mutate_json(node: dict | list, rng: random.Random) -> None:
    if not node:
        return
    key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
    if isinstance(node[key], dict | list) and rng.random() < 0.8:
        mutate_json(node[key], rng)
    elif rng.random() < 0.25:
        del node[key]
    else:
        node[key] = json.loads(json.dumps(rng.choice(JSON_VALUES)))


def as_sdmx(rng: random.Random) -> bytes:
    codes = some_dimensions(rng)
    lead = rng.choice([["DATAFLOW"], ["STRUCTURE", "STRUCTURE_ID", "ACTION"], ["STRUCTURE", "STRUCTURE_NAME"]])
    forms = ["{}", "About {}"] if "STRUCTURE_NAME" in lead else [rng.choice(["{}", "{}: Café"])]
    rows = [[*lead, *(form.format(id_) for id_ in codes for form in forms), "OBS_VALUE", "OBS_FLAG"]]
    for cell in product(*codes.values()):
        observation = rng.choice([["1.5", ""], ["", "c"], ["-2", "p"]])
        rows.append([*"I" * len(lead), *(form.format(code) for code in cell for form in forms), *observation])
    return cube_text(rows, rng.choice(",,;"), rng)


def as_eurostat_tsv(rng: random.Random) -> bytes:
    codes = some_dimensions(rng)
    *ids, across = codes
    rows = [[f"{','.join(ids)}\\{across}", *codes[across]]]
    for cell in product(*(codes[id_] for id_ in ids)):
        rows.append([",".join(cell), *rng.choices(["1.5 ", ": ", ": c", "-2 p"], k=len(codes[across]))])
    return cube_text(rows, "\t", rng)


def cube_text(rows: list[list[str]], delimiter: str, rng: random.Random) -> bytes:
    """A few rows are mutated, since among many the headings would seldom be hit."""
    count = rng.choice([1, 3, len(rows)])
    mutant = [*mutant_rows(rng, rows[:count], CUBE_CELLS), *rows[count:]]
    return "\n".join(delimiter.join(map(str, row)) for row in mutant).encode()


def mutant_file(rng: random.Random) -> tuple[str, bytes, dict[str, object]]:
    """Return the name of a format, a file in it, and options."""
    if rng.random() < 0.6:
        write = rng.choice([as_jsonstat, as_sdmx, as_eurostat_tsv])
        kind, data, known = write.__name__[3:], write(rng), CUBE_OPTIONS
    else:
        save = rng.choices([as_text, as_parquet, as_xlsx, as_xls], [75, 22, 1.5, 1.5])[0]
        kind, data, known = save.__name__[3:], save(mutant_rows(rng, rng.choice(TABLES), CELLS), rng), OPTIONS
    if rng.random() < (0.7 if kind == "parquet" else 0.15):
        data = damaged(data, rng)
    if rng.random() < 0.1:
        data = gzip.compress(data, mtime=0)
        data = damaged(data, rng) if rng.random() < 0.4 else data
    return kind, data, {name: rng.choice(known[name]) for name in rng.sample(list(known), rng.choice([0, 0, 1, 2, 3]))}


def exercise(path: Path, options: dict[str, object], rng: random.Random) -> None:
    file = TableFile.from_settings("case", {"file": path.name, **options}, path.parent)
    file = replace(file, known_labels=rng.choice([(), ("Café",)]), data_labels=rng.choice([(), (), ("total",)]))
    keys = rng.choice([["commodity", "region"], ["commodity", "region"], ["region"], ["commodity", "name", "region"]])
    optional = rng.choice([[], [], ["name"], keys])
    if rng.random() < 0.25:
        table = read_records(file, [*keys, "value"], optional=optional, numeric=["value"], by_position=True)
    else:
        table = read_table(file, keys, optional=optional)
        assert not table.frame.duplicated(keys).any()
    assert np.isfinite(table.frame.value).all()
    assert all(isinstance(label, str) and label == label.strip() for key in keys for label in table.frame[key])
    assert all(table.where(cell).startswith(path.name) for cell in table.frame.cell)


def work(link: Connection, path: Path) -> None:
    warnings.simplefilter("error")
    while True:
        rng = random.Random(link.recv())
        kind, data, options = mutant_file(rng)
        if rng.random() < 0.1:
            options |= {option: rng.choice(values) for option, values in TAKING.items()}
        path.write_bytes(data)
        try:
            exercise(path, options, rng)
            link.send((f"{kind} read", None))
        except InputError:
            link.send((f"{kind} refused", None))
        except BaseException:
            link.send(("failed", f"{options}\n{traceback.format_exc(limit=-3)}"))


class Worker:
    """Runs cases in a process that is replaced when it crashes or breaks a cap."""

    def __init__(self, path: Path, work: Callable[[Connection, Path], None]) -> None:
        self.link, far_end = multiprocessing.Pipe()
        self.process = multiprocessing.get_context("spawn").Process(target=work, args=(far_end, path))
        self.process.start()

    def run(self, seed: str) -> tuple[str, str | None]:
        self.link.send(seed)
        deadline = time.monotonic() + CASE_SECONDS
        while not self.link.poll(0.05):
            if time.monotonic() > deadline:
                return "failed", "hang"
            with suppress(psutil.Error):
                if sum(process.memory_info().rss for process in self.family()) > CASE_BYTES:
                    return "failed", "too much memory"
        try:
            return self.link.recv()
        except (EOFError, OSError):
            return "failed", "crash"

    def family(self) -> list[psutil.Process]:
        process = psutil.Process(self.process.pid)
        return [*process.children(recursive=True), process]

    def stop(self) -> None:
        with suppress(psutil.Error):
            for process in self.family():
                process.kill()
        self.process.join()


def main(work: Callable[[Connection, Path], None] = work, description: str | None = __doc__) -> int:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    case = Path(tempfile.mkdtemp(prefix="fuzz_tables_")) / "case"
    worker, outcomes = Worker(case, work), Counter[str]()
    deadline = time.monotonic() + arguments.seconds
    while time.monotonic() < deadline and outcomes["failed"] < 10:
        outcome, find = worker.run(f"{arguments.seed} {outcomes.total()}")
        outcomes[outcome] += 1
        if find:
            worker.stop()
            print(case.rename(case.with_name(f"find{outcomes['failed']}")), find)
            worker = Worker(case, work)
    worker.stop()
    print(", ".join(f"{count} {outcome}" for outcome, count in sorted(outcomes.items())) + f" of {outcomes.total()}")
    if not outcomes["failed"]:
        shutil.rmtree(case.parent)
    return int(outcomes["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
