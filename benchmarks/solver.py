"""Time whole commands beside those of commit 3b8dc18, and each solve beside the time to read its data.

    python -m benchmarks.solver [GROUP ...] [--data FOLDER] [--work FOLDER]

It needs git and the project's history. Each release builds its own master from the same inputs, and their runs take
turns, so that a busy machine slows both. Install today's termwh first, as for benchmarks.run.
"""

import io
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import duckdb
import numpy as np

from benchmarks.run import MASTER_ONLY, ROOT, Bench, Measure, read_options

EARLIER = "3b8dc18"
SMALL = "closure = long-run; shock fpexp = uniform -5;"
_LARGEST_GAP = """
    select max(abs(today.value - earlier.value) / greatest(1, 1 + today.value / 100))
    from today.sim.results as today
    join earlier.sim.results as earlier
        on today.variable = earlier.variable
        and concat_ws('|', today.commodity, today.industry, today.region, today.item)
            = concat_ws('|', earlier.commodity, earlier.industry, earlier.region, earlier.item)
    where today.has_flow and today.variable in ('xtot', 'pdom', 'pcap', 'xlab_o', 'MainMacro')
"""


class Rivals:
    """Today's release, and the earlier one."""

    def __init__(self, bench: Bench) -> None:
        self.bench, self.source, self.earlier = bench, bench.work / "source", bench.work / EARLIER
        if not self.earlier.exists():
            archive = subprocess.run(
                ["git", "archive", "--format=zip", EARLIER], cwd=ROOT, capture_output=True, check=True
            )
            zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(self.source)
            install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", self.earlier]
            subprocess.run([*install, self.source], check=True)
        self.releases = {"earlier": self.earlier, "today": None}

    def synthetic(self, size: str) -> Path:
        """By the earlier release, whose settings both can read."""
        if not (folder := self.bench.work / size).exists():
            self.bench.measure("init", folder, "--synthetic", size, release=self.earlier)
        return folder

    def in_turns(self, run: Callable[[str], Measure], names: tuple[str, ...], repeats: int) -> dict[str, Measure]:
        """The run of each release that took the median time."""
        rounds = [{name: run(name) for name in names} for _ in range(repeats)]
        return {
            name: sorted((own[name] for own in rounds), key=lambda run: run.seconds)[repeats // 2] for name in names
        }

    def build(self, case: str, project: Path, *options: str, repeats: int) -> None:
        def run(name: str) -> Measure:
            shutil.rmtree(out := self.bench.work / "built", ignore_errors=True)
            return self.bench.measure("build", project, "--out", out, *options, release=self.releases[name])

        # The host drifts by more than the releases differ, so only neighbouring runs are compared. Each leads in turn.
        rounds = [{name: run(name) for name in sorted(self.releases, reverse=bool(at % 2))} for at in range(repeats)]
        rounds.sort(key=lambda own: own["earlier"].seconds / own["today"].seconds)
        for part, label in ((2, "median"), (1, "lower quartile"), (3, "upper quartile")):
            print(f"| {case}, {label} of {repeats} pairs | {_compared(rounds[repeats * part // 4])} |", flush=True)

    def solve(self, case: str, project: Path, statements: str, *, repeats: int = 1, alone: bool = False) -> None:
        """With `alone`, the earlier release is left out."""
        work, names = self.bench.work, ("today",) if alone else tuple(self.releases)
        (file := work / "question.cmf").write_text(statements, encoding="utf-8")

        def run(name: str) -> Measure:
            master, out, release = work / f"{project.name}-{name}", work / name, self.releases[name]
            if not master.exists():
                self.bench.measure("build", project, "--out", master, *MASTER_ONLY, release=release)
            shutil.rmtree(out, ignore_errors=True)
            shutil.copytree(master, out)
            return self.bench.measure("simulate", file, "--data", out, "--master", release=release)

        runs = self.in_turns(run, names, repeats)
        log, files = runs["today"].log, {name: work / name / "termwh.duckdb" for name in names}
        solve = float(_found(r"^Solving took ([\d.]+) s", log))
        applications, size = int(_found(r"took (\d+) applications", log)), int(_found(r"to (\d+) bytes of data", log))
        grown = files["today"].stat().st_size - (work / f"{project.name}-today" / "termwh.duckdb").stat().st_size
        print(
            f"| {case} | {_compared(runs)} | {_found(r'needs about ([0-9.]+) GB', log)} GB | {grown / 1e6:,.0f} MB | "
            f"{solve:.1f} s | {applications} | {applications * _seconds_to_read(size):.2f} s | {_agreement(files)} |",
            flush=True,
        )


def _found(pattern: str, log: str) -> str:
    return re.findall(pattern, log, re.MULTILINE)[0]


def _compared(runs: dict[str, Measure]) -> str:
    cells = [f"{run.seconds:.1f} s | {run.peak_bytes / 1e9:.2f} GB" for _, run in sorted(runs.items())]
    if "earlier" not in runs:
        return f"| | {cells[0]} |"
    return f"{' | '.join(cells)} | {runs['earlier'].seconds / runs['today'].seconds:.2f}"


def _seconds_to_read(size: int) -> float:
    """On one core."""
    numbers, seconds = np.ones(size // 8), []
    for _ in range(7):
        started = time.perf_counter()
        numbers.max()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


def _agreement(files: dict[str, Path]) -> str:
    """Today's stated error, and the largest gap between the releases' results, in percentage points."""
    with duckdb.connect() as connection:
        for name, file in files.items():
            connection.execute(f"attach '{file.as_posix()}' as {name} (read_only)")
        error = connection.execute("select estimated_error from today.sim.simulations").fetchall()[0][0]
        gap = f"{connection.execute(_LARGEST_GAP).fetchall()[0][0]:.0e}" if len(files) > 1 else ""
    return f"{error:.0e} | {gap}"


def _collapse(industries: list[str], region: str) -> str:
    """A 60% fall in the capital of one region's manufacturing."""
    return "closure = short-run;" + "".join(f'shock xcap("{own}","{region}") = -60;' for own in industries)


def builds(rivals: Rivals) -> None:
    if (finland := rivals.bench.data / "finland" / "input").is_dir():
        rivals.build("Finland: whole build", finland, repeats=51)
    rivals.build("59x436x4: master", rivals.synthetic("59x436x4"), *MASTER_ONLY, repeats=5)


def medium(rivals: Rivals) -> None:
    rivals.solve("38x45x4", rivals.synthetic("38x45x4"), SMALL, repeats=3)
    project = rivals.synthetic("175x30x8")
    rivals.solve("175x30x8", project, SMALL, repeats=5)
    goods = re.findall(r"^Goods\d+", (project / "sector_mapping.csv").read_text(encoding="utf-8"), re.MULTILINE)
    rivals.solve("175x30x8, large shock", project, _collapse(goods, "Region03"))


def us(rivals: Rivals) -> None:
    if not (rivals.bench.data / "us").is_dir():
        return
    project = rivals.source / "docs" / "recipes" / "us-detail"
    rivals.solve("US 402x51", project, SMALL)
    with duckdb.connect(rivals.bench.work / "us-detail-today" / "termwh.duckdb", read_only=True) as connection:
        factories = connection.execute("select industry from term.industries where industry like '3%'").fetchall()
    rivals.solve("US 402x51, large shock", project, _collapse([own for (own,) in factories], "OH"))


def largest(rivals: Rivals) -> None:
    for size in ("512x70x9", "59x436x4"):
        rivals.solve(size, rivals.synthetic(size), SMALL, alone=True)


CASES = {case.__name__: case for case in (builds, medium, us, largest)}


def main() -> None:
    options = read_options(__doc__, CASES)
    work = (options.work or Path(tempfile.mkdtemp())).resolve()
    print(
        f"| Case | {EARLIER} | Peak | Today | Peak | Times as fast | Estimate | File grows | Solve | Applications | "
        f"Reading | Stated error | Gap |\n|---|{'--:|' * 12}"
    )
    try:
        rivals = Rivals(Bench(work, options.data.resolve()))
        for name in options.groups or CASES:
            CASES[name](rivals)
    finally:
        if options.work is None:
            shutil.rmtree(work)


if __name__ == "__main__":
    main()
