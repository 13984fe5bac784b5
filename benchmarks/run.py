"""Time termwh's commands as a user runs them, and print the tables of docs/performance.md.

    python -m benchmarks.run [GROUP ...] [--data FOLDER] [--work FOLDER]

Without a group, all but `largest` run. Groups on real data are skipped where --data has none. Each command is a
process of its own, so start-up counts. Install termwh from a wheel or with plain `pip install .` first: the installed
command is what is timed.
"""

import argparse
import os
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[1]
MASTER_ONLY = ("--until", "master", "--no-export", "--force")


@dataclass
class Measure:
    seconds: float
    peak_bytes: int
    log: str

    @property
    def stages(self) -> dict[str, float]:
        """Seconds by stage, with the passes of the loop added up."""
        seconds: dict[str, float] = defaultdict(float)
        for name, took in re.findall(r"^(.+?) took ([\d.]+) s$", self.log, re.MULTILINE):
            seconds[re.sub(r"\s+\d+$", "", name)] += float(took)
        return seconds


class Bench:
    def __init__(self, work: Path, data: Path) -> None:
        self.work, self.data = work, data
        self.stages: dict[str, dict[str, float]] = {}

    def time(
        self, case: str, *arguments: object, repeats: int = 1, file: Path | None = None, empty: Path | None = None
    ) -> Measure:
        """Run a command, and print its row: the median run of `repeats`. The folder `empty` is removed before each."""
        runs = []
        for _ in range(repeats):
            if empty is not None and empty.exists():
                shutil.rmtree(empty)
            runs.append(self.measure(*arguments))
        runs.sort(key=lambda run: run.seconds)
        middle = runs[len(runs) // 2]
        size = f"{file.stat().st_size / 1e6:,.0f} MB" if file else ""
        seconds = statistics.median(run.seconds for run in runs)
        print(
            f"| {case} | {seconds:.{2 if seconds < 10 else 0}f} s | {middle.peak_bytes / 1e9:.2f} GB | {size} |",
            flush=True,
        )
        return middle

    def measure(self, *arguments: object, release: Path | None = None) -> Measure:
        """`release` is a folder with another termwh than the installed one."""
        command = [sys.executable, "-P", "-m", "termwh", "--verbose", *map(str, arguments)]
        with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
            started = time.perf_counter()
            environment = {**os.environ, "TERMWH_DATA": str(self.data)}
            environment |= {"PYTHONPATH": str(release)} if release else {}
            process = psutil.Popen(command, stdout=log, stderr=log, env=environment)
            peak = 0
            while process.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, process.memory_info().rss)
                time.sleep(0.02)
            seconds = time.perf_counter() - started
            log.seek(0)
            text = log.read()
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{text[-2000:]}")
        return Measure(seconds, peak, text)

    def synthetic(self, size: str) -> Path:
        folder = self.work / size
        if not folder.exists():
            self.measure("init", folder, "--synthetic", size)
        return folder

    def master(self, case: str, folder: Path, out: Path | None = None, by_stage: bool = False) -> Path:
        out = out or folder / "target"
        measure = self.time(f"{case}: master", "build", folder, "--out", out, *MASTER_ONLY, file=out / "termwh.duckdb")
        if by_stage:
            self.stages[case] = measure.stages
        return out


def small(bench: Bench) -> None:
    bench.time("`termwh --help`", "--help", repeats=5)
    out = bench.work / "example"
    bench.time("Example: whole build", "build", ROOT / "seeds", "--out", out, repeats=7, empty=out)


def finland(bench: Bench) -> None:
    out = bench.work / "finland"
    command = ("build", bench.data / "finland" / "input", "--out", out)
    whole = bench.time(
        "Finland: whole build, with exports", *command, repeats=21, file=out / "termwh.duckdb", empty=out
    )
    bench.stages["Finland"] = whole.stages
    bench.time("Finland: unchanged rebuild", *command, repeats=5)
    bench.time("Finland: master, with exports", *command, "--until", "master", repeats=7, empty=out)


def regions(bench: Bench) -> None:
    folder = bench.synthetic("59x436x4")
    out = bench.master("59x436x4", folder, by_stage=True)
    bench.time("59x436x4: HAR export", "export", "--db", out, "--format", "har", file=out / "har" / "premod.har")
    (out / "har" / "premod.har").unlink()
    route, commodity = "origin = 'Region007' and destination = 'Region300'", "commodity = 'Goods03'"
    for table, what, condition in (
        ("trade", "route", route),
        ("trade_margins", "route", route),
        ("margin_supply", "route", route),
        ("trade", "commodity", commodity),
        ("trade_margins", "commodity", commodity),
    ):
        query = f"select count(*), sum(value) from term.{table} where {condition}"
        bench.time(f"59x436x4: one {what} of `term.{table}`", "sql", "--db", out, query, repeats=3)
    mappings = ("--sectors", folder / "sector_mapping.csv", "--regions", folder / "region_mapping.csv")
    bench.time("59x436x4: aggregate to 38x45", "aggregate", out, *mappings, "--out", bench.work / "aggregate")


def sectors(bench: Bench) -> None:
    bench.master("512x70x9", bench.synthetic("512x70x9"), by_stage=True)


def growth(bench: Bench) -> None:
    for size in ("59x55x4", "59x109x4", "59x218x4", "64x70x9", "128x70x9", "256x70x9"):
        bench.master(size, bench.synthetic(size))


def years(bench: Bench) -> None:
    """Runs of two lengths, to show how memory goes with the years."""
    folder = bench.synthetic("38x45x4")
    policy, forecasts = folder / "policy.cmf", folder / "forecasts.csv"
    policy.write_text('year 2028; shock bprim(IND,"Region01") = uniform -2;', encoding="utf-8")
    rows = (f"{year},gdp,2.5\n{year},employment,1\n" for year in range(2026, 2056))
    forecasts.write_text("year,variable,value\n" + "".join(rows), encoding="utf-8")
    bench.measure("build", folder, "--out", folder / "built")
    for count, baseline, options in (
        (10, "baseline", ()),
        (30, "baseline", ()),
        (30, "baseline with forecasts", ("--forecasts", forecasts)),
    ):
        out = folder / "years"
        shutil.rmtree(out, ignore_errors=True)
        shutil.copytree(folder / "built", out)
        case, file = f"38x45x4, {count} years", out / "termwh.duckdb"
        bench.time(
            f"{case}: {baseline}", "simulate", "--data", out, "--years", f"2026-{2025 + count}", *options, file=file
        )
        bench.time(f"{case}: policy against it", "simulate", policy, "--data", out, "--baseline", "base", file=file)


def us(bench: Bench) -> None:
    bench.master("US 402x51", ROOT / "docs" / "recipes" / "us-detail", bench.work / "us", by_stage=True)


def multipliers(bench: Bench) -> None:
    """On a master that is already built. pymrio gets the same table and accounts, and its loading is not timed."""
    for case, recipe, repeats in (("US 402x51", "us-detail", 1), ("US 71x51", "us", 5)):
        out = bench.work / recipe
        build = ("build", ROOT / "docs" / "recipes" / recipe, "--out", out, "--until", "master", "--no-export")
        seconds = []
        for _ in range(repeats):
            bench.measure(*build)  # another wish for multipliers, so that the next build redoes the mart
            measure = bench.measure(*build, "--multipliers")
            stored = re.findall(r"^mart\.fact_(?:multipliers|footprints)\s+([\d.]+) s", measure.log, re.MULTILINE)
            seconds.append(measure.stages["Leontief: multipliers and footprints"] + sum(map(float, stored)))
        print(
            f"| {case}: whole `build --multipliers` | {measure.seconds:.1f} s | {measure.peak_bytes / 1e9:.2f} GB | |"
        )
        print(f"| {case}: of which multipliers and footprints | {statistics.median(seconds):.2f} s | | |")
        construction = "23" if recipe == "us" else "233230"
        bench.time(f"{case}: `impact`", "impact", "--db", out, "--spend", f"{construction},TX=500")
    bench.time(f"{case}: export for pymrio", "export", "--db", out, "--format", "pymrio")
    bench.time(f"{case}: workbook", "export", "--db", out, "--format", "xlsx", file=out / "termwh.xlsx")
    print(f"| {case}: pymrio's `calc_all` | {statistics.median(_calc_all(out) for _ in range(5)):.2f} s | | |")


def _calc_all(out: Path) -> float:
    import pymrio

    system = pymrio.load_all(out / "pymrio")
    started = time.perf_counter()
    system.calc_all()
    return time.perf_counter() - started


def largest(bench: Bench) -> None:
    bench.master("512x436x9", bench.synthetic("512x436x9"), by_stage=True)


GROUPS = {
    group.__name__: group for group in (small, finland, regions, sectors, growth, years, us, multipliers, largest)
}
NEEDS_DATA = {"finland": "finland", "us": "us", "multipliers": "us"}


def read_options(description: str | None, groups: Collection[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(groups))
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data", help="holds finland/ and us/")
    parser.add_argument("--work", type=Path, help="keep the generated economies and warehouses here")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(groups):
        parser.error(f"unknown group {', '.join(unknown)}")
    return options


def main() -> None:
    options = read_options(__doc__, GROUPS)
    bench = Bench(options.work or Path(tempfile.mkdtemp()), options.data.resolve())
    print(f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, Python {sys.version.split()[0]}\n")
    print("| Case | Time | Peak memory | File |\n|---|--:|--:|--:|")
    try:
        for name in options.groups or [name for name in GROUPS if name != "largest"]:
            if name not in NEEDS_DATA or (bench.data / NEEDS_DATA[name]).is_dir():
                GROUPS[name](bench)
    finally:
        if options.work is None:
            shutil.rmtree(bench.work)
    print(f"\n| Seconds by stage | {' | '.join(bench.stages)} |\n|---|{'--:|' * len(bench.stages)}")
    for stage in dict.fromkeys(stage for stages in bench.stages.values() for stage in stages):
        cells = (f"{stages[stage]:.1f}" if stage in stages else "" for stages in bench.stages.values())
        print(f"| {stage} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
