"""Run the checks of sql/checks/init on the loaded inputs."""

from collections.abc import Collection

from termwh.engine.database import Connection
from termwh.engine.model import Model
from termwh.engine.parallel import run_each
from termwh.engine.runner import Runner

_MOST_CELLS = 6


def find_faults(runner: Runner, broken: Collection[str]) -> list[str]:
    """One message for each file and remedy. A check is skipped if it reads a table that could not be read."""
    unusable = {f"input.{table}" for table in broken}
    checks = [
        check
        for check in runner.library.in_schemas("init")
        if not any(model.dependencies & unusable for model in runner.library.upstream([check.name]))
    ]
    runner.build_inputs_of(checks)

    def ask(cursor: Connection, check: Model) -> list[tuple[str, str, str]]:
        return runner.on(cursor).ask(check, "select read_from, remedy, fault from (", ")").fetchall()

    causes: dict[tuple[str, str], list[str]] = {}
    for rows in run_each(runner.connection, checks, ask):
        for origin, remedy, fault in sorted(rows, key=lambda row: row[:2]):
            causes.setdefault((origin, remedy), []).append(fault)
    faults = []
    for (origin, remedy), found in causes.items():
        more = f"; and {len(found) - _MOST_CELLS} more" if len(found) > _MOST_CELLS else ""
        faults.append(f"{origin}: {'; '.join(found[:_MOST_CELLS])}{more}. {remedy}")
    return faults
