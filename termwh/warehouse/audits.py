"""Check the balance of a TERM database, and record the verdicts."""

from collections.abc import Collection, Iterable
from dataclasses import astuple, dataclass

from termwh.engine.conditions import Condition, judge
from termwh.engine.database import SCRATCH, Connection, insert
from termwh.engine.library import Library
from termwh.engine.model import Model
from termwh.engine.parallel import run_each
from termwh.engine.runner import Runner
from termwh.errors import AuditError
from termwh.schema.features import Feature
from termwh.warehouse.array_models import audit_of_cells
from termwh.warehouse.contents import arrays_in, read_contents
from termwh.warehouse.models import library_for
from termwh.warehouse.own_models import is_added
from termwh.warehouse.simulations import UPDATED_CELLS, numbered_relations

PROJECT_AUDITS = "project"  # the database under which the verdicts of a project's own audits stand
TOLERANCE = 1e-9
# HAR files keep seven digits, and GEMPACK sums up to a thousand such numbers in the same precision.
SINGLE_PRECISION_TOLERANCE = 1e-4
_FACTORED_TOTALS = {
    "trade": ("totals.trade_in", "totals.trade_out"),
    "carried": ("totals.margins_in", "totals.route_margins"),
    "route_factors": ("totals.margins_produced", "totals.route_supply"),
}


@dataclass(frozen=True)
class AuditReport:
    conditions: tuple[Condition, ...]

    @property
    def passed(self) -> bool:
        return all(condition.passed for condition in self.conditions)

    def failures_text(self, most: int = 5) -> str:
        lines = []
        for condition in self.conditions:
            if not condition.passed:
                cells = "1 cell" if condition.failed_cells == 1 else f"{condition.failed_cells} cells"
                lines.append(f"{condition.database}: {condition.condition} fails in {cells}.")
                lines += [f"  {condition.description}", *(f"  {failure}" for failure in condition.failures[:most])]
        return "\n".join(lines)


def check_database(runner: Runner, database: str, tolerance: float, *, is_built: bool = False) -> list[Condition]:
    """Check what `runner` sees as the schema `term`. A built master is also checked against its targets."""
    models = [model for model in runner.library.in_schemas("audit") if not is_added(model)]
    models = [model for model in models if is_built or _reads_only_term(model)]
    models += _audits_of_further_arrays(runner)
    runner.build_inputs_of(models)
    return run_each(
        runner.connection, models, lambda cursor, model: judge(runner.on(cursor), model, database, tolerance)
    )


def check_schema(connection: Connection, schema: str, database: str, tolerance: float) -> list[Condition]:
    """Check any schema that has the tables of `term`, without writing to the warehouse."""
    totals = f"{SCRATCH}.scratch_totals"
    numbered = {} if schema == "term" else numbered_relations(connection, schema)
    renames = {"term": schema, "totals": totals, "trade": UPDATED_CELLS}
    try:
        library = _summing(numbered)
        if "carried" in numbered:  # in a master, what is carried is trade itself
            margins = Runner(connection, library, renames | {"trade.flows": numbered["carried"]})
            margins.build(_FACTORED_TOTALS["carried"])
        if "trade" in numbered:
            renames["trade.flows"] = numbered["trade"]
        return check_database(Runner(connection, library, renames), database, tolerance)
    finally:
        connection.execute(f"drop schema if exists {totals} cascade")


def _summing(numbered: Collection[str]) -> Library:
    """The built-in models, which sum these numbered relations as they would a large master's."""
    factored = library_for([Feature.FACTORED])
    quick = [factored[name] for table, names in _FACTORED_TOTALS.items() if table in numbered for name in names]
    return Library([*library_for().values(), *quick])


def record_verdicts(connection: Connection, conditions: Iterable[Condition]) -> None:
    """Store verdicts in `audit.summary` and `audit.failures`, and raise if any is a failure."""
    report = AuditReport(tuple(conditions))
    insert(connection, "audit.summary", [_summary_row(condition) for condition in report.conditions])
    for condition in report.conditions:
        rows = [(condition.database, condition.condition, *astuple(failure)) for failure in condition.failures]
        insert(connection, "audit.failures", rows)
    if not report.passed:
        raise AuditError(report.failures_text())


def stored_tolerance(connection: Connection) -> float:
    return TOLERANCE if read_contents(connection).is_built else SINGLE_PRECISION_TOLERANCE


def _summary_row(condition: Condition) -> tuple[object, ...]:
    verdict = (condition.worst_relative_gap, condition.tolerance, condition.failed_cells, condition.passed)
    return condition.database, condition.condition, condition.description, *verdict


def _audits_of_further_arrays(runner: Runner) -> list[Model]:
    covered = library_for()["audit.finite"].dependencies
    arrays = arrays_in(runner.connection, runner.renames.get("term", "term"))
    return [audit_of_cells(array) for array in arrays if array.is_optional and f"term.{array.table}" not in covered]


def _reads_only_term(model: Model) -> bool:
    return all(name.startswith(("term.", "totals.")) for name in model.dependencies)
