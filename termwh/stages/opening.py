"""A warehouse is set up while Python loads the libraries for the rest of the command."""

from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

import duckdb

from termwh.engine.background import meanwhile
from termwh.engine.draft import Draft
from termwh.project.limits import apply_limits, limits_of
from termwh.stages.job import Job
from termwh.warehouse.ledgers import create_ledgers


def setting_up(draft: Draft, job: Job) -> AbstractContextManager[None]:
    """Create the ledgers during the block. The pipeline does whatever is not done here."""
    limits = limits_of(job.settings.resources)
    if job.start_from is not None or job.project is None or limits.cores < 2:
        return nullcontext()

    def set_up() -> None:  # imports nothing, since two threads that import at once can see half-loaded modules
        create_ledgers(apply_limits(draft.open(None), limits))

    return meanwhile(set_up)


def copying(draft: Draft, start_from: Path | None) -> AbstractContextManager[None]:
    """Copy and open the warehouse that a job starts from, during the block."""

    def copy() -> None:
        with suppress(OSError, duckdb.Error):  # the block can say better what is wrong, or the job tries again
            draft.open(start_from)

    return meanwhile(copy)
