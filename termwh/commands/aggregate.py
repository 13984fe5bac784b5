"""`termwh aggregate`: a warehouse or a TERM HAR file to a smaller database."""

import logging
from pathlib import Path

from termwh.engine.database import scalar
from termwh.engine.draft import open_draft
from termwh.errors import InputError
from termwh.export import formats_to_keep_up
from termwh.inputs.term_har import is_har_file
from termwh.project.settings import Settings
from termwh.schema.stages import STEPS, Step, steps_from
from termwh.stages.job import Job
from termwh.stages.pipeline import run_job
from termwh.stages.summary import Summary, summarise
from termwh.warehouse.contents import read_contents
from termwh.warehouse.opening import inherited_from, locate, open_warehouse, own_folder
from termwh.warehouse.provenance import is_from_a_build

log = logging.getLogger(__name__)


def aggregate(
    source: str | Path,
    sectors: str | Path | None = None,
    regions: str | Path | None = None,
    out: str | Path | None = None,
) -> Summary:
    """Aggregate the master database of a warehouse, or a TERM HAR file. A set without a mapping stays as it is."""
    is_har = is_har_file(Path(source))
    file = Path(source) if is_har else locate(source)
    if out is None and is_har:
        raise InputError(f"{file}: give --out, the folder for the aggregate.")
    target = own_folder(file) if out is None else Path(out)
    if is_har and file.resolve().parent == (target / "har").resolve():
        raise InputError(f"{file}: the aggregate would replace the files that this is one of. Choose another --out.")
    mappings = {"commodity": sectors, "industry": sectors, "region": regions}
    with open_draft(target) as draft:
        in_place = draft.published.exists() and file.exists() and draft.published.samefile(file)
        if draft.published.exists() and not in_place:
            _refuse_to_replace_a_build(draft.published)
        if in_place:
            _tell_of_undone_merging(file, {"--sectors": sectors, "--regions": regions})
        settings, project_folder = (Settings(), None) if is_har else inherited_from(file)
        job = Job(
            settings=settings,
            start_from=None if is_har else file,
            steps=STEPS if is_har else steps_from(Step.AGGREGATE),
            outdates=steps_from(Step.AGGREGATE) if in_place else STEPS,
            formats=formats_to_keep_up(draft.out),
            project_folder=project_folder,
            har_master=file if is_har else None,
            mapping_files={key: Path(path) for key, path in mappings.items() if path is not None},
            exports_master_har=in_place,
        )
        return run_job(draft, job, lambda sealed, files: summarise(sealed, draft.published, files, job.outdates))


def _tell_of_undone_merging(warehouse: Path, given: dict[str, str | Path | None]) -> None:
    with open_warehouse(warehouse) as connection:
        if not read_contents(connection).has_aggregate:
            return
        for option, table in (("--sectors", "industries"), ("--regions", "regions")):
            merged, whole = (scalar(connection, f"select count(*) from {schema}.{table}") for schema in ("agg", "term"))
            if given[option] is None and merged < whole:
                log.info(
                    "Note: without %s, the new aggregate has all %d %s. The last had %d.", option, whole, table, merged
                )


def _refuse_to_replace_a_build(warehouse: Path) -> None:
    with open_warehouse(warehouse) as connection:
        if is_from_a_build(connection):
            raise InputError(f"{warehouse}: this was built from other inputs, and would be lost. Choose another --out.")
