"""The aggregate: the master with its sectors and regions merged, and the districts' shares of both."""

from collections.abc import Mapping, Sequence

from termwh.inputs.districts import Districts, store_districts
from termwh.inputs.mappings import Aggregation, store_mappings
from termwh.progress import stage
from termwh.schema.arrays import SELDOM_ARRAYS, TermArray
from termwh.schema.features import Feature
from termwh.schema.stages import AS_AGGREGATE, Running, Step, schemas_of
from termwh.warehouse.audits import check_database, record_verdicts, stored_tolerance
from termwh.warehouse.contents import arrays_in
from termwh.warehouse.header_merging import merge_headers
from termwh.warehouse.ledgers import create_missing_accounts, create_missing_arrays
from termwh.warehouse.models import library_for
from termwh.warehouse.workspace import Workspace


def build_aggregate(workspace: Workspace, mappings: Mapping[str, Aggregation], districts: Districts | None) -> None:
    connection = workspace.connection
    with stage("Agg, ChkMod: aggregate and audit"):
        store_mappings(connection, mappings)
        if districts:
            store_districts(connection, districts)
        present = arrays_in(connection, "term")
        _pass_over_absent_arrays(workspace, present)
        workspace.build_stages(Step.AGGREGATE, schemas_of(Step.AGGREGATE, Running.ALWAYS))
        create_missing_accounts(connection, "agg")
        workspace.notify(Step.AGGREGATE, "note", [*merge_headers(connection), *_notes_on_weights(present)])
        workspace.add_features(Step.AGGREGATE, [Feature.AGGREGATED])
        # The plain built-in totals and audits: their variants read tables that only the master has.
        as_aggregate = workspace.runner.renamed(AS_AGGREGATE, library_for())
        as_aggregate.build(model.name for model in as_aggregate.library.in_schemas("totals"))
        record_verdicts(connection, check_database(as_aggregate, "agg", stored_tolerance(connection)))
        if "district" in workspace.contents.stages:
            workspace.runner.build(["district.shares"])
        workspace.record_progress(Step.AGGREGATE)


def _pass_over_absent_arrays(workspace: Workspace, present: Sequence[TermArray]) -> None:
    """No model runs for a table that exists, and an empty one is far quicker made than merged."""
    library = workspace.runner.library
    absent = [array for array in SELDOM_ARRAYS if array not in present and library[f"agg.{array.table}"].built_in]
    create_missing_arrays(workspace.connection, "agg", absent)


def _notes_on_weights(present: Sequence[TermArray]) -> list[str]:
    tables = {"", *(array.table for array in present)}
    return [
        f"The aggregate's {array.header} is a plain mean, since the database has no {array.weights} to weight it."
        for array in present
        if array.weights not in tables
    ]
