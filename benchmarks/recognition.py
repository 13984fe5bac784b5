"""Publish random economies in random layouts, and count how many `termwh init` recovers, refuses and misreads.

python benchmarks/recognition.py --first 0 --count 500
"""

import argparse
import logging
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.recognition.offices import Office
from tests.recognition.outcomes import outcome_of


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the files")
    options = parser.parse_args()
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
