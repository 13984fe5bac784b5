"""`termwh simulate`: add simulations to a warehouse, and publish it with its files."""

import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from termwh.cge import Experiment, read_experiment
from termwh.cge.command_text import exists
from termwh.cge.method import DEFAULT, MANY_SOLVES
from termwh.cge.statements import Shock
from termwh.cge.variation import read_variation
from termwh.cge.years.schedule import RunOptions
from termwh.commands.simulate_years import baseline_requests, policy_requests, runs_in
from termwh.engine.database import Connection, listed
from termwh.engine.draft import Draft, open_draft
from termwh.errors import InputError, some_of
from termwh.export import formats_beside, update_file
from termwh.project.settings import Settings
from termwh.schema.stages import Step
from termwh.simulation.chains import plan_requests
from termwh.simulation.sources import DataSource, Request
from termwh.simulation.updates import StoredUpdates, Update, is_same_file
from termwh.stages.account import account
from termwh.stages.job import Job
from termwh.stages.opening import copying
from termwh.warehouse.opening import inherited_from
from termwh.warehouse.simulations import PREFIX, TRIAL, name_key

log = logging.getLogger(__name__)

# What Windows refuses in the name of a file, which includes every way out of a folder.
_BAD_LETTERS = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\ud800-\udfff]|^[.\s]|[.\s]$')
_DEVICES = {
    "con",
    "conin$",
    "conout$",
    "prn",
    "aux",
    "nul",
    *(port + n for port in ("com", "lpt") for n in "0123456789¹²³"),
}
_LONGEST_NAME = 80


@dataclass(frozen=True)
class Simulations:
    """What `simulate` stored. It stands for the warehouse's path, and prints as the command's results."""

    warehouse: Path
    names: tuple[str, ...]
    text: str

    def __str__(self) -> str:
        return self.text

    def __fspath__(self) -> str:
        return str(self.warehouse)


def simulate(
    files: str | Path | Iterable[str | Path] = (),
    *,
    data: str | Path | None = None,
    master: bool = False,
    closure: str | None = None,
    swap: str | Iterable[str] = (),
    shock: str | Iterable[str] = (),
    method: str | None = None,
    steps: str | int | Sequence[int] | None = None,
    name: str | None = None,
    out: str | Path | None = None,
    scheduler: str | None = None,
    model: str | None = None,
    report: str | Iterable[str] = (),
    years: str | Sequence[int] | None = None,
    baseline: str | None = None,
    forecasts: str | Path | None = None,
    growth: float | None = None,
    vary: str | Iterable[str] = (),
) -> Simulations:
    """Solve each command file, or the options alone, and store the results in the warehouse in `out`.

    With `years`, such as "2026-2040", each is a baseline. With `baseline`, each is a policy against that.
    With `vary`, such as "regional_armington=50%", the results get their spread as that elasticity ranges.
    """
    paths = [Path(files)] if isinstance(files, str | Path) else list(map(Path, files))
    swaps, shocks, reports = ([given] if isinstance(given, str) else list(given) for given in (swap, shock, report))
    reports = " ".join(reports).replace(",", " ").split()
    is_yearly = years is not None or baseline is not None
    variations = tuple(map(read_variation, [vary] if isinstance(vary, str) else vary))
    if variations and is_yearly:
        raise InputError(
            "--vary is for a single simulation, and not for a run over years. Leave it out, or give the policy's "
            "shocks to a single simulation, with --closure short-run or long-run."
        )
    if name is not None:
        _check_name(name, len(runs_in(paths) if is_yearly else paths))
    if (forecasts is not None or growth is not None) and (years is None or baseline is not None):
        raise InputError("--forecasts and --growth are for a baseline. Give --years with them, and not --baseline.")
    options = RunOptions(name or "", model, closure, tuple(swaps), tuple(shocks), method, steps, tuple(reports), growth)
    updates, place = StoredUpdates(), (data, out, master)
    if baseline is not None:
        requests = policy_requests(paths, options, years, baseline, place)
    elif years is not None:
        requests = baseline_requests(paths, options, years, forecasts, place, updates)
    else:
        requests = plan_requests(_read_experiments(paths, options), *place, updates, may_rename=name is None)
        requests = tuple(replace(request, variations=variations) for request in requests)
    names = tuple(request.experiment.name for request in requests)
    for request in requests:
        _check_name(request.experiment.name)
        _announce(request.experiment)
    elsewhere = {
        request.experiment.name: updates.behind(request.source.file, request.source.wanted)
        for request in requests
        if not request.run
    }
    folder = requests[0].source.home if out is None else Path(out)

    def tell(connection: Connection, _: list[Path]) -> str:
        _warn_of_stale_starts(connection, names)
        _warn_of_stale_policies(connection, names)
        _warn_of_other_editions(connection, elsewhere)
        return account(connection, names, folder)

    with open_draft(folder) as draft:
        start_from = _warehouse_to_copy(draft, requests[0].source)
        with copying(draft, start_from):
            job = _job(draft, start_from, requests, scheduler or "")
            if job.steps:  # both are slow to import
                from termwh.stages.pipeline import run_job
            else:
                from termwh.stages.simulations import add_simulations as run_job

        text = run_job(draft, job, tell)
    for request in requests:
        _note_update(request.experiment, draft.out)
    return Simulations(draft.published, names, text)


def _announce(experiment: Experiment) -> None:
    if experiment.solves >= MANY_SOLVES:
        log.warning(
            "Warning: %s takes about %s solves of the model. --method %s is usually far quicker, and as accurate.",
            *(experiment.name, f"{experiment.solves:,}", DEFAULT),
        )


def _warehouse_to_copy(draft: Draft, first: DataSource) -> Path | None:
    """A warehouse that is already in the folder only ever gains simulations. A new one starts from the first source."""
    if draft.published.exists():
        return draft.published
    return None if first.is_har else first.file


def _job(draft: Draft, start_from: Path | None, requests: tuple[Request, ...], scheduler: str) -> Job:
    settings, project_folder = inherited_from(start_from) if start_from else (Settings(), None)
    return Job(
        settings=settings.on_cluster(scheduler),
        start_from=start_from,
        steps=() if start_from else (Step.MASTER, Step.MART),
        outdates=(Step.MART,),
        formats=(*(formats_beside(draft.out) if draft.published.exists() else ["parquet"]), "upd"),
        project_folder=project_folder,
        har_master=None if start_from else requests[0].source.file,
        simulations=requests,
    )


def _warn_of_stale_starts(connection: Connection, names: Sequence[str]) -> None:
    query = f"select simulation, database from sim.simulations where is_stale and simulation in {listed(names)}"
    for name, database in connection.execute(query).fetchall():
        parent = database.removeprefix(PREFIX)
        log.warning(
            "Warning: %s is stale, since the update of %s is out of date. Solve both again, in order.", name, parent
        )


def _warn_of_stale_policies(connection: Connection, names: Sequence[str]) -> None:
    query = f"""
        with recursive heirs as (
            select baseline as changed, simulation from sim.runs where baseline in {listed(names)}
            union
            select changed, runs.simulation from heirs join sim.runs on runs.baseline = heirs.simulation
        )
        select changed, list(simulation order by simulation) from heirs join sim.simulations using (simulation)
        where is_stale group by all
    """
    for baseline, policies in connection.execute(query).fetchall():
        log.warning(
            "Warning: %s has changed, so its policies are stale: %s. Run them again.", baseline, some_of(policies)
        )


def _warn_of_other_editions(connection: Connection, elsewhere: dict[str, Update | None]) -> None:
    """`elsewhere` has, for each new simulation, the update that it starts from if an older warehouse holds that."""
    stored = connection.execute("select simulation, database, model from sim.simulations").fetchall()
    editions = {PREFIX + name: edition for name, _, edition in stored}
    for name, database, edition in stored:
        update = elsewhere.get(name)
        earlier = editions.get(database) or (update.edition if update else edition)
        if name in elsewhere and earlier != edition:
            log.warning(
                "Warning: %s is solved as %s, but starts from an update that was solved as %s. To keep to one "
                "edition, give --model %s.",
                *(name, edition, earlier, earlier),
            )


def _check_name(name: str, files: int = 1) -> None:
    if files > 1:
        raise InputError("--name names one simulation. With several command files, each takes its file's name.")
    if name.partition(".")[0].rstrip().lower() in _DEVICES:
        raise InputError(
            f"{name!r} cannot name a simulation, since Windows keeps that name for a device, and it "
            "also names the file NAME.upd. Give another --name."
        )
    if not name or _BAD_LETTERS.search(name) or len(name) > _LONGEST_NAME or len(name.encode()) > 3 * _LONGEST_NAME:
        raise InputError(
            f"{name!r} cannot name a simulation, since it also names the file NAME.upd. Give a --name of up to "
            f'{_LONGEST_NAME} characters that Windows allows, without < > : " / \\ | ? * or a dot at either end.'
        )
    if name.casefold() == TRIAL:
        raise InputError(f'Every build replaces the simulation "{TRIAL}". Give yours another --name.')


def _read_experiments(paths: list[Path], options: RunOptions) -> list[Experiment]:
    given = {key: value for key, value in asdict(options).items() if key != "growth"}
    experiments = [read_experiment(path, **given) for path in paths or [None]]  # type: ignore[list-item]
    for experiment in experiments:
        _check_name(experiment.name)
        if not any(isinstance(statement, Shock) for statement in experiment.statements):
            raise InputError(
                f'"{experiment.name}" has no shock, so there is nothing to simulate. Give one in a command file, '
                'or as --shock "fpexp = uniform -5".'
            )
    return experiments


def _note_update(experiment: Experiment, out: Path) -> None:
    """Nothing is written outside OUT, so say where the update is that a command file names."""
    written = out / update_file(experiment.name)
    if not experiment.updated_file or is_same_file(named := Path(experiment.updated_file), written):
        return
    if exists(named) or name_key(named.name) != name_key(written.name):
        log.info(
            "Note: The updated data of %s is %s, in place of %s%s. A later INFILE of that name reads it.",
            *(experiment.name, written, named, ", which is left as it was" if exists(named) else ""),
        )
