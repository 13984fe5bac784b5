"""Damage the files of fictional offices: `init` must give settings that can be read or an InputError, within the caps.

python -m benchmarks.fuzz_init --seconds 600
"""

import logging
import random
import shutil
import sys
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from benchmarks.fuzz_tables import CELLS, main, mutant_file, mutant_rows
from termwh.commands.init import start_project
from termwh.engine.database import open_session
from termwh.errors import InputError
from termwh.inputs.load import load_inputs
from termwh.project.folder import find_project
from tests.recognition.offices import Office

WORDS = ("Total", "Imports", "Exports", "Households", "Wages", "Output", "Taxes", "2019", "", "", "-", 0.0)


class CarelessOffice(Office):
    rng: random.Random

    def save(self, folder: Path, grids: dict[str, list[list[object]]]) -> None:
        cells = (*WORDS * 3, *(cell for cell in CELLS if not isinstance(cell, str) or cell.isprintable()))
        for name, rows in grids.items():
            for _ in range(self.rng.choice([1, 1, 3, 20])):
                rows = mutant_rows(self.rng, rows, cells)
            first, last = self.rng.randrange(len(rows)), self.rng.randrange(1, 9)
            cuts = [rows, rows, rows, rows, rows[first:], rows[:first], [row[:last] for row in rows], rows + rows]
            grids[name] = self.rng.choice(cuts)
        super().save(folder, grids)


def exercise(folder: Path, rng: random.Random) -> str:
    office = CarelessOffice(rng.randrange(10**9))
    office.rng = rng
    office.publish(folder)
    for number in range(rng.choice([0, 0, 3])):
        (folder / f"other{number}.csv").write_bytes(mutant_file(rng)[1])
    start = start_project(folder, year=rng.choice(["", "", "2019"]), country=rng.choice(["", "NL"]))
    if not start.account:
        return "not recognised"
    project = find_project(folder)
    with open_session() as connection:
        faults = load_inputs(connection, project).faults
    return "asked" if start.question else "recognised, with a fault" if faults else "recognised"


def work(link: Connection, folder: Path) -> None:
    logging.disable(logging.WARNING)
    while True:
        rng = random.Random(link.recv())
        shutil.rmtree(folder, ignore_errors=True)
        try:
            link.send((exercise(folder, rng), None))
        except InputError as error:
            is_own_fault = "not valid TOML" in str(error)
            link.send(("failed", str(error)) if is_own_fault else ("refused", None))
        except BaseException:
            link.send(("failed", traceback.format_exc(limit=-3)))


if __name__ == "__main__":
    sys.exit(main(work, __doc__))
