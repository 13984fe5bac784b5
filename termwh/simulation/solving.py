"""Solve a batch of experiments through the SQL model `sim.results`, and store and audit what they leave."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager

import pyarrow as pa

from termwh.cge import Database, Experiment, Solution, solve
from termwh.cge.equations.amounts import amounts_of
from termwh.cge.variation import Variation
from termwh.engine.background import meanwhile
from termwh.engine.database import SCRATCH, Connection, another_cursor, insert, literal, quote
from termwh.errors import SolveError
from termwh.progress import each
from termwh.simulation.carried import notes_on
from termwh.simulation.data import Data, require_room, solves_that_fit
from termwh.simulation.levels import store_amounts
from termwh.simulation.rows import KEYS, result_rows, store
from termwh.simulation.spreads import Sensitivity
from termwh.udfs.executor import open_executor
from termwh.warehouse.audits import record_verdicts
from termwh.warehouse.simulation_audits import check_updated
from termwh.warehouse.simulations import PREFIX
from termwh.warehouse.workspace import Workspace

log = logging.getLogger(__name__)

_MOST_AT_ONCE = 64
_SOLVED = f"{SCRATCH}.main.solved_results"
_KEY_FIELDS = ", ".join(f"{quote(key)} varchar" for key in KEYS)
_RESULTS = f"struct({_KEY_FIELDS}, is_exogenous boolean, has_flow boolean, value double)[]"


def run_experiments(
    workspace: Workspace, data: Data, experiments: Sequence[Experiment], variations: Sequence[Variation] = ()
) -> list[str]:
    """Add simulations whose names are free, as many at a time as memory holds. Returns the solver's notes."""
    connection, runner, limits = workspace.connection, workspace.runner, workspace.limits
    for experiment in experiments:
        require_room(data.size, limits, experiment)
    at_once = max(1, min(_MOST_AT_ONCE, *(solves_that_fit(data, limits, own) for own in experiments)))
    notes = notes_on(data.headers, data.model.index_levels)
    model = data.to_solve()
    varied = {own.name: Sensitivity(model, own, variations) for own in experiments if variations}
    if varied and data.name.startswith(PREFIX):
        notes.append(
            f"--vary takes the update of {data.name.removeprefix(PREFIX)} as given, without any spread of its own."
        )
    with ExitStack() as stack:
        executor = None
        if len(experiments) > 1 or limits.scheduler or varied:
            executor = stack.enter_context(open_executor(limits.cores, limits.scheduler))
        for first in each(range(0, len(experiments), at_once)) if len(experiments) > at_once else [0]:
            batch = {experiment.name: experiment for experiment in experiments[first : first + at_once]}
            connection.execute(f"set variable simulations = [{', '.join(map(literal, batch))}]")
            workspace.held.clear()
            with _solver(workspace, model, batch, executor) as solutions, meanwhile(data.checksums):
                runner.ask(runner.library["sim.results"], f"create table {_SOLVED} as ")
            centres = {name: (own.results, own.warnings) for name, own in solutions.items() if varied}
            with _storing_results(workspace):
                for name, experiment in batch.items():
                    notes += solutions[name].notes
                    for warning in solutions[name].warnings:
                        log.warning("Warning: %s%s", f"{name}: " if len(experiments) > 1 else "", warning)
                    workspace.held = {} if varied else {PREFIX + name: solutions[name].updated}
                    _keep(connection, data, model, experiment, solutions.pop(name))
            for name, (results, warnings) in centres.items():  # now that the updated flows have left memory
                assert executor is not None
                notes += varied[name].notes
                varied[name].solve(connection, results, warnings, executor, at_once)
    return notes


@contextmanager
def _storing_results(workspace: Workspace) -> Iterator[None]:
    """Their one statement takes one core, and the block can use the others."""
    runner = workspace.runner

    def store_results(cursor: Connection) -> None:
        runner.on(cursor).execute(runner.library["sim.results"], "insert into sim.results by name ", f"from {_SOLVED}")
        cursor.execute(f"drop table {_SOLVED}")

    if workspace.limits.cores < 2:
        store_results(workspace.connection)
        yield
        return
    with another_cursor(workspace.connection) as cursor, meanwhile(lambda: store_results(cursor)):
        yield


def _keep(connection: Connection, data: Data, model: Database, experiment: Experiment, solution: Solution) -> None:
    name = experiment.name
    held = 8 * sum(model.flow(array).size for array in model.updated_names())
    log.debug("%s took %d applications of the operator, to %d bytes of data", name, solution.applications, held)
    store(connection, data, experiment, solution, experiment.shocks_text)
    store_amounts(connection, name, model, amounts_of(model, solution.changes, solution.updated))
    insert(connection, "sim.money_shocks", [(name, at, *own) for at, own in enumerate(solution.money, start=1)])
    record_verdicts(connection, check_updated(connection, name, data.tolerance))


@contextmanager
def _solver(
    workspace: Workspace, model: Database, experiments: dict[str, Experiment], executor: Executor | None
) -> Iterator[dict[str, Solution]]:
    """Give SQL the function `solve_term(simulation)`. The flows are too large to pass through it, and stay here."""
    connection = workspace.connection
    solutions: dict[str, Solution] = {}

    def solve_term(simulations: pa.ChunkedArray) -> pa.Array:
        try:
            names = simulations.to_pylist()
            asked = [experiments[name] for name in names]
            apply, cores = executor.map if executor else map, max(1, workspace.limits.cores // len(asked))
            solutions.update(zip(names, apply(_solve, [model] * len(asked), asked, [cores] * len(asked)), strict=True))
            rows = [result_rows(solutions[name]).to_struct_array().combine_chunks() for name in names]
            return pa.concat_arrays([pa.ListArray.from_arrays([0, len(part)], part) for part in rows])
        except BaseException as error:
            workspace.runner.udf_errors.append(error)
            raise

    types = [connection.sqltype("varchar")]
    connection.create_function(
        "solve_term", solve_term, types, connection.sqltype(_RESULTS), type="arrow", side_effects=True
    )  # type: ignore[call-overload]
    yield solutions
    connection.remove_function("solve_term")


def _solve(model: Database, experiment: Experiment, cores: int) -> Solution:
    try:
        return solve(model, experiment, cores)
    except SolveError as error:
        raise SolveError(f'Simulation "{experiment.name}": {error}') from None
