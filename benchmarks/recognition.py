"""How many random economies in random layouts `termwh init` recovers, refuses and misreads; or its time on real ones.

python -m benchmarks.recognition --first 2000 --count 500
python -m benchmarks.recognition --time FOLDER...
"""

import argparse
import logging
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.recognition.offices import Office
from tests.recognition.outcomes import outcome_of


def time_init(source: Path) -> None:
    """The whole command, on a copy of a folder or of one file."""
    with tempfile.TemporaryDirectory() as folder:
        for path in source.iterdir() if source.is_dir() else [source]:
            shutil.copyfile(path, Path(folder, path.name))
        started = time.perf_counter()
        printed = subprocess.run(
            [sys.executable, "-m", "termwh", "init", folder], capture_output=True, check=False
        ).stdout
        print(
            f"{time.perf_counter() - started:5.1f} s  {source.name}"
            + "  NOT RECOGNISED" * (b"Recognised" not in printed)
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the files")
    parser.add_argument("--time", type=Path, nargs="+", help="published tables to time, each a folder or a file")
    options = parser.parse_args()
    if options.time:
        for source in options.time:
            time_init(source)
        return 0
    logging.disable(logging.WARNING)
    counts: Counter[tuple[bool, str]] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(options.first, options.first + options.count):
            office = Office(seed)
            outcome, details = outcome_of(office, (options.keep or Path(scratch)) / str(seed))
            counts[office.has_unknown_words, outcome] += 1
            if outcome == "misread" or (outcome == "refused" and not office.has_unknown_words):
                print(f"{seed}: {outcome}, {office.form}, {office.language}: {details[:200]}", flush=True)
    for (has_unknown_words, outcome), count in sorted(counts.items()):
        print(f"{'some words unknown' if has_unknown_words else 'all words known':<20} {outcome:<10} {count}")
    return int(any(outcome == "misread" for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
