"""The master database: from the national table to balanced regional tables, and their audit."""

import math

from termwh.engine.database import drop, insert, relations, scalar
from termwh.progress import stage
from termwh.project.settings import BalancingSection
from termwh.schema.stages import Running, Step, schemas_of
from termwh.stages.finishing import describing
from termwh.warehouse.adjustments import warnings_of_large_adjustments
from termwh.warehouse.audits import check_database, record_verdicts, stored_tolerance
from termwh.warehouse.capacity import fit_to_machine
from termwh.warehouse.cells import CELLS_SCHEMA
from termwh.warehouse.contents import Holding, arrays_in, record_contents
from termwh.warehouse.ledgers import create_missing_accounts, create_missing_arrays
from termwh.warehouse.workspace import Workspace


def build_master(workspace: Workspace, balancing: BalancingSection) -> None:
    runner, connection = workspace.runner, workspace.connection
    with stage("REG0: simplify the national table"):
        commodities, regions, margins = (
            scalar(connection, f"select count(*) from input.{table}")
            for table in ("commodities", "regions", "margin_goods")
        )
        fit_to_machine(connection, (commodities, regions, margins), workspace.limits, workspace.draft.out)
        workspace.build_stages(Step.MASTER, ["national"])
    with describing(workspace, "input", "national", "sim", CELLS_SCHEMA):  # the passes leave a core idle
        _settle_distance_gone(workspace, balancing)
    with stage("PstRas, Premod: assemble the master database"):
        workspace.build_stages(Step.MASTER, schemas_of(Step.MASTER, Running.ALWAYS))
        create_missing_arrays(connection, "term")
        runner.collect(runner.library.in_schemas("adjustment"), "audit.adjustments")
        runner.collect(runner.library.in_schemas("notice"), "audit.notices")
        runner.collect([runner.library["totals.national"]], "audit.national_totals")
        workspace.notify(Step.MASTER, "warning", warnings_of_large_adjustments(connection))


def audit_master(workspace: Workspace) -> None:
    """One that was built is also held to the national table. One from a HAR file is held to that file's precision."""
    connection = workspace.connection
    with stage("ChkMod: audit the master database"):
        create_missing_accounts(connection, "term")
        workspace.build_stages(Step.MASTER, ["totals"])
        optional = [array.name for array in arrays_in(connection, "term") if array.is_optional]
        record_contents(connection, Step.MASTER, Holding.OPTIONAL_ARRAY, optional)
        is_built = workspace.contents.is_built
        conditions = check_database(workspace.runner, "term", stored_tolerance(connection), is_built=is_built)
        workspace.record_progress(Step.MASTER)
        record_verdicts(connection, conditions)


def _settle_distance_gone(workspace: Workspace, balancing: BalancingSection) -> None:
    """REG1, REG2 and RAS, again and again, until the distances that goods travel stop changing.

    A pass needs only totals. The large tables are made once it has settled; and only where margin goods themselves
    carry distance-related margins can balancing them, which comes last, unsettle it again.
    """
    runner, connection = workspace.runner, workspace.connection
    start, change = "national.distance_gone", math.inf
    for number in range(1, balancing.distance_passes + 1):
        with stage(f"REG1, REG2, RAS: pass {number}"):
            _restart_from(workspace, start)
            runner.build(["trade.pass_change"])
            earlier, change = change, scalar(connection, "from trade.pass_change")
            start = "trade.next_distance_gone"
        # A region on the edge of self-sufficiency can switch the deficit penalty on and off for ever.
        is_stuck = number > 3 and change > max(0.9 * earlier, balancing.distance_tolerance)
        is_last = is_stuck or number == balancing.distance_passes
        reported = change
        if change < balancing.distance_tolerance or is_last:
            with stage("RAS: store the trade matrices, and balance the margins"):
                runner.build(["trade.final_change"])
                reported, start = scalar(connection, "from trade.final_change"), "trade.distance_gone"
        insert(connection, "audit.distance_passes", [(number, float(reported))])
        if reported < balancing.distance_tolerance:
            return
        if is_last:
            break
    message = (
        f"The distances that goods travel still change by {reported:.2g} after {number} passes, against a "
        f"distance_tolerance of {balancing.distance_tolerance:g}. The database balances all the same, but "
        "distance-related margins rest on the distances of the pass before."
    )
    workspace.notify(Step.MASTER, "warning", [message])


def _restart_from(workspace: Workspace, start: str) -> None:
    """Take DistGone from `start`, and drop everything that was made from the previous one."""
    runner, library = workspace.runner, workspace.runner.library
    runner.run(library["regional.distance_gone"], {"national.distance_gone": start})
    made = relations(workspace.connection) & runner.made
    drop(workspace.connection, made.intersection(library.downstream(["regional.distance_gone"], made)))
