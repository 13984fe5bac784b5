"""What comes of `termwh init` on a fictional office's files."""

import math

from termwh.commands.init import start_project
from termwh.errors import InputError
from tests.inputs.economy import Stages


def outcome_of(office, folder):
    """Either "recovered", or "refused" or "misread" with the details."""
    office.publish(folder)
    try:
        start = start_project(folder)
        if not start.account or start.question:
            return "refused", start.question or "not recognised"
        stages = Stages(folder)
        if faults := stages.faults():
            return "refused", f"by the build: {faults[0]}"
    except InputError as error:
        return "refused", str(error)
    totals = stages.cells("national.published_totals", "item")
    wrong = {
        item: (totals.get(item), true)
        for item, true in office.totals.items()
        if (item in totals if true is None else not math.isclose(totals.get(item, 0), true, abs_tol=1e-6))
    }
    size = tuple(len(stages.reading.sets[key].labels) for key in ("commodity", "industry"))
    return ("misread", f"{wrong}, {size} for {office.size}") if wrong or size != office.size else ("recovered", "")
