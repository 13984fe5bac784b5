"""The requests of `termwh simulate --years` and `--baseline`: which files make a run, and where its baseline lies."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from termwh.cge import Experiment
from termwh.cge.years.schedule import RunOptions, Schedule, is_of_rundynam, read_years, span_text
from termwh.engine.database import FILE_NAME
from termwh.errors import InputError, some_of
from termwh.inputs.term_har import is_har_file
from termwh.simulation.chains import plan_requests
from termwh.simulation.sources import DataSource, Request, warehouses_for
from termwh.simulation.updates import StoredUpdates
from termwh.simulation.years.requests import RunRequest
from termwh.simulation.years.stored import StoredRun, find_run, require_within
from termwh.warehouse.opening import locate, open_warehouse
from termwh.warehouse.simulations import PREFIX, name_key

log = logging.getLogger(__name__)


def runs_in(files: Sequence[Path]) -> list[tuple[Path, ...]]:
    """Each command file is a run, but RunDynam's files make one together, with at most one command file."""
    main = [file for file in files if not is_of_rundynam(file)]
    if len(main) == len(files):
        return [(file,) for file in files] or [()]
    if len(main) > 1:
        raise InputError(
            f".CLS, .BSH and .PSH files make one run, but {some_of(file.name for file in main)} are {len(main)}. "
            "Run each apart, or name its files in it with include."
        )
    return [tuple(files)]


def baseline_requests(
    files: Sequence[Path],
    options: RunOptions,
    years: str | Sequence[int],
    forecasts: str | Path | None,
    place: tuple[str | Path | None, str | Path | None, bool],
    updates: StoredUpdates,
) -> tuple[Request, ...]:
    """`place` is the data, the output folder, and whether the master is meant."""
    _refuse_suffix(files, ".psh", "a policy's shocks", "Run the baseline without it, and then give it with --baseline.")
    span, table = read_years(years), None if forecasts is None else Path(forecasts)
    requests = []
    for run in _requests(files, options, "base", span):
        (request,) = plan_requests([_head(run)], *place, updates, may_rename=False)
        requests.append(replace(request, run=replace(run, forecasts=table)))
    return tuple(requests)


def policy_requests(
    files: Sequence[Path],
    options: RunOptions,
    years: str | Sequence[int] | None,
    name: str,
    place: tuple[str | Path | None, str | Path | None, bool],
) -> tuple[Request, ...]:
    _refuse_suffix(files, ".bsh", "a baseline's shocks", "Leave it out: a policy inherits them.")
    data, out, master = place
    runs = _requests(files, options, "policy", range(0))
    heads = [_head(run) for run in runs]
    warehouse = _warehouse_of_baseline(heads[0], data, out)
    with open_warehouse(warehouse) as connection:
        baseline = find_run(connection, name, warehouse)
    span = _years_of_policy(baseline, years)
    if master and baseline.database != "term":
        raise InputError(
            f"{baseline.name} did not run on the master, and a policy inherits its data. Leave --master out."
        )
    if data is not None and is_har_file(Path(data)):
        log.info("Note: A policy starts from the data of its baseline, and does not read %s.", data)
    for head in heads:
        if name_key(head.name) == name_key(baseline.name) or name_key(PREFIX + head.name) == name_key(
            baseline.database
        ):
            raise InputError(f'The policy "{head.name}" would replace what it starts from. Give it another --name.')
        if head.data_file:
            log.info("Note: %s starts from the data of its baseline, and does not read its INFILE.", head.name)
    source = DataSource(warehouse, is_har=False)
    return tuple(
        Request(source, replace(head, updated_file=None), replace(run, years=span, baseline=baseline.name))
        for head, run in zip(heads, runs, strict=True)
    )


def _requests(files: Sequence[Path], options: RunOptions, unnamed: str, years: range) -> list[RunRequest]:
    runs = []
    for own in runs_in(files):
        main = next((file.stem for file in own if not is_of_rundynam(file)), unnamed)
        runs.append(RunRequest(own, replace(options, name=options.name or main), years))
    names = [name_key(run.options.name) for run in runs]
    for run in runs:
        if names.count(name_key(run.options.name)) > 1:
            raise InputError(
                f'Two command files are named "{run.options.name}", and their results would be. Rename one.'
            )
    return runs


def _head(run: RunRequest) -> Experiment:
    return Schedule(run.files, run.options).head


def _refuse_suffix(files: Sequence[Path], suffix: str, content: str, remedy: str) -> None:
    for file in files:
        if file.suffix.casefold() == suffix:
            raise InputError(f"{file} holds {content}. {remedy}")


def _warehouse_of_baseline(head: Experiment, data: str | Path | None, out: str | Path | None) -> Path:
    """That in OUT, which the policy joins; else that of the data, or the nearest."""
    if out is not None and (Path(out) / FILE_NAME).exists():
        return Path(out) / FILE_NAME
    if data is not None:
        return locate(DataSource(Path(data), is_har=True).home if is_har_file(Path(data)) else data)
    if not (nearest := warehouses_for(head, None, None)):
        raise InputError("There is no warehouse here. Give the one that holds the baseline as --data.")
    return nearest[0]


def _years_of_policy(baseline: StoredRun, years: str | Sequence[int] | None) -> range:
    if years is None:
        return baseline.years
    span = read_years(years)
    require_within(baseline, span, "--years")
    if span[0] != baseline.years[0]:
        raise InputError(
            f"--years is {span_text(span)}, but a policy begins with its baseline, in {baseline.years[0]}. To start "
            f'its shocks later, put "year {span[0]};" before them.'
        )
    return span
