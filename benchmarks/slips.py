"""Put deliberate economic slips into a copy of the checkout, one at a time, and report whether the tests catch them.

python -m benchmarks.slips [NAME...]

The slips are in slips.toml. A name is that of a slip, or of a kind of slip. The copy has no real data beside it.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

CHECKOUT = Path(__file__).resolve().parents[1]
NOT_COPIED = shutil.ignore_patterns(".*", "__pycache__", "target", "dist", "venv")


@dataclass(frozen=True)
class Slip:
    kind: str
    name: str
    file: str  # a glob, from the top of the checkout
    old: str
    new: str
    tests: Sequence[str]

    def locate(self, checkout: Path) -> Path:
        """The file with the text to replace, which must occur exactly once among those that the glob matches."""
        found = [path for path in checkout.glob(self.file) for _ in range(path.read_text("utf-8").count(self.old))]
        if len(found) != 1:
            raise SystemExit(f"{self.name}: its text occurs {len(found)} times in {self.file}. Correct slips.toml.")
        return found[0]

    def apply(self, checkout: Path) -> None:
        path = self.locate(checkout)
        path.write_text(path.read_text("utf-8").replace(self.old, self.new), "utf-8")


def read_slips() -> list[Slip]:
    kinds = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return [
        Slip(kind, name, **{"tests": entries["tests"]} | slip)
        for kind, entries in kinds.items()
        for name, slip in entries.items()
        if name != "tests"
    ]


def run_tests(tests: Sequence[str], slip: Slip | None = None) -> tuple[str, str]:
    """The outcome, which is passed, failed or error, and the test that failed or else what pytest printed."""
    with tempfile.TemporaryDirectory() as folder:
        copy, report = Path(folder, "checkout"), Path(folder, "report.xml")
        shutil.copytree(CHECKOUT, copy, ignore=NOT_COPIED)
        if slip:
            slip.apply(copy)
        options = ["-x", "-m", "", "-n", "0", "--tb=short", f"--junitxml={report}", f"--basetemp={Path(folder, 'tmp')}"]
        run = subprocess.run(
            [sys.executable, "-m", "pytest", *options, *tests],
            cwd=copy,
            env=os.environ | {"PYTHONPATH": str(copy), "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        if run.returncode == 0:
            return "passed", ""
        if run.returncode == 1 and report.exists() and (test := failed_assertion(report)):
            return "failed", test
        return "error", run.stdout + run.stderr


def failed_assertion(report: Path) -> str | None:
    """A crash, in a fixture or in a test, only shows that the slip broke the code, so it does not count."""
    for case in ElementTree.parse(report).iterfind(".//testcase[failure]"):
        if case.findall("failure")[0].attrib["message"].startswith(("assert ", "AssertionError")):
            return case.attrib["name"]
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME")
    names, slips = set(parser.parse_args().names), read_slips()
    if unknown := names - {name for slip in slips for name in (slip.kind, slip.name)}:
        parser.error(f"slips.toml has no {', '.join(sorted(unknown))}")
    slips = [slip for slip in slips if not names or names & {slip.kind, slip.name}]
    for slip in slips:
        slip.locate(CHECKOUT)

    outcome, detail = run_tests(sorted({test for slip in slips for test in slip.tests}))
    if outcome != "passed":
        raise SystemExit(f"The tests do not pass without a slip:\n{detail}")
    caught: Counter[str] = Counter()
    for slip in slips:
        outcome, detail = run_tests(slip.tests, slip)
        verdict = {"failed": "caught", "passed": "MISSED", "error": "ERROR"}[outcome]
        print(f"{verdict:<7}{slip.name:<40}{detail}", flush=True)
        caught[slip.kind] += outcome == "failed"
    print()
    for kind, count in Counter(slip.kind for slip in slips).items():
        print(f"{kind}: {caught[kind]} of {count} caught")
    sys.exit(caught.total() < len(slips))


if __name__ == "__main__":
    main()
