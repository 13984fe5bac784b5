"""`termwh audit`: check a finished warehouse, or anyone's HAR file, afresh."""

import logging
from pathlib import Path

from termwh.engine.conditions import Condition, judge
from termwh.engine.database import SCRATCH, Connection, open_session, relations
from termwh.engine.runner import Runner
from termwh.errors import AuditError, InputError, some_of
from termwh.inputs.term_har import is_har_file, load_term_har
from termwh.progress import task
from termwh.project.limits import apply_limits, limits_of
from termwh.project.settings import ResourcesSection
from termwh.schema.arrays import ARRAYS
from termwh.schema.features import Feature
from termwh.schema.sets import SET_TABLES
from termwh.warehouse.audits import (
    PROJECT_AUDITS,
    SINGLE_PRECISION_TOLERANCE,
    AuditReport,
    check_database,
    check_schema,
    stored_tolerance,
)
from termwh.warehouse.contents import read_contents
from termwh.warehouse.models import file_of, library_for, stored_models
from termwh.warehouse.opening import connect, locate
from termwh.warehouse.own_models import is_added
from termwh.warehouse.simulation_audits import check_simulations
from termwh.warehouse.simulations import views_are_as_built

log = logging.getLogger(__name__)


@task("Auditing")
def audit(path: str | Path | None = None, *, tolerance: float | None = None) -> AuditReport:
    """Check a warehouse with its simulations, or a TERM .har or .upd file, from the flows as they are now."""
    if tolerance is not None and not 0 < tolerance < 1:
        raise InputError(f"The tolerance is {tolerance}. Give a relative gap between 0 and 1, such as 1e-6.")
    if path is not None and is_har_file(Path(path)):
        with apply_limits(open_session(), limits_of(ResourcesSection())) as connection:
            load_term_har(connection, Path(path), needs_parameters=False)
            runner = Runner(connection, library_for())
            return AuditReport(tuple(check_database(runner, Path(path).name, tolerance or SINGLE_PRECISION_TOLERANCE)))
    with connect(path) as connection:
        _require_whole_databases(connection, locate(path))
        allowed = tolerance or stored_tolerance(connection)
        conditions = _check_warehouse(connection, allowed) + check_simulations(connection, tolerance)
        return AuditReport((*conditions, *_check_own_audits(connection, allowed)))


def _require_whole_databases(connection: Connection, file: Path) -> None:
    contents, present = read_contents(connection), relations(connection)
    arrays = [array for array in ARRAYS if not array.is_optional or array.name in contents.optional_arrays]
    tables = dict.fromkeys([*(array.table for array in arrays), *SET_TABLES.values()])
    expected = [f"{schema}.{table}" for schema in contents.databases for table in tables]
    if missing := [name for name in expected if name not in present]:
        raise AuditError(f"{file}: not a whole database. It has no {some_of(missing, 3)}. Build it again with --force.")


def _check_warehouse(connection: Connection, tolerance: float) -> list[Condition]:
    contents = read_contents(connection)
    is_factored = Feature.FACTORED in contents.features and views_are_as_built(connection)
    runner = Runner(connection, library_for([Feature.FACTORED] if is_factored else []), {"totals": f"{SCRATCH}.totals"})
    conditions = check_database(runner, "term", tolerance, is_built=contents.is_built)
    if contents.has_aggregate:
        conditions += check_schema(connection, "agg", "agg", tolerance)
    return conditions


def _check_own_audits(connection: Connection, tolerance: float) -> list[Condition]:
    """The audits that the project added. One that reads what the warehouse does not hold is named and passed over."""
    models = stored_models(connection)
    runner, present = Runner(connection, library_for(own=models)), relations(connection)
    conditions = []
    for model in models:
        if model.schema != "audit" or not is_added(model):
            continue
        if absent := sorted(model.dependencies - present):
            log.warning("Not checked: %s reads %s, which the warehouse does not hold.", file_of(model), absent[0])
            continue
        try:
            conditions.append(judge(runner, model, PROJECT_AUDITS, tolerance))
        except InputError as error:
            log.warning("Not checked: %s", error)
    return conditions
