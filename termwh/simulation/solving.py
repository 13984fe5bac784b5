"""Solve a batch of experiments through the SQL model `sim.results`, and store and audit what they leave."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from threading import Event

import pyarrow as pa

from termwh.cge import Database, Experiment, Solution, solve
from termwh.cge.equations.amounts import amounts_of
from termwh.cge.variation import Variation
from termwh.engine.arrow import list_column
from termwh.engine.background import meanwhile
from termwh.engine.database import Connection, another_cursor, insert, literal, quote
from termwh.errors import SolveError
from termwh.progress import each
from termwh.progress.recall import heeding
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
_KEY_FIELDS = ", ".join(f"{quote(key)} varchar" for key in KEYS)
_RESULTS = f"struct({_KEY_FIELDS}, is_exogenous boolean, has_flow boolean, value double)[]"


def run_experiments(
    workspace: Workspace, data: Data, experiments: Sequence[Experiment], variations: Sequence[Variation] = ()
) -> list[str]:
    """Add simulations whose names are free, as many at a time as memory holds. Returns the solver's notes."""
    connection, limits = workspace.connection, workspace.limits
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
            workspace.held.clear()
            with _solving(workspace, data, model, batch, executor) as solutions:
                centres = {name: (own.results, own.warnings) for name, own in solutions.items() if varied}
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


def _keep(connection: Connection, data: Data, model: Database, experiment: Experiment, solution: Solution) -> None:
    name = experiment.name
    held = 8 * sum(model.flow(array).size for array in model.updated_names())
    log.debug("%s took %d applications of the operator, to %d bytes of data", name, solution.applications, held)
    store(connection, data, experiment, solution, experiment.shocks_text)
    store_amounts(connection, name, model, amounts_of(model, solution.changes, solution.updated))
    insert(connection, "sim.money_shocks", [(name, at, *own) for at, own in enumerate(solution.money, start=1)])
    record_verdicts(connection, check_updated(connection, name, data.tolerance))


@contextmanager
def _solving(
    workspace: Workspace, data: Data, model: Database, batch: dict[str, Experiment], executor: Executor | None
) -> Iterator[dict[str, Solution]]:
    """Run `sim.results` on another thread, which goes on to store its rows while the block has the solutions.

    They come by the side, since the flows are too large to pass through SQL. This thread stays free for Ctrl-C.
    """
    runner, cores = workspace.runner, workspace.limits.cores
    solutions: dict[str, Solution] = {}
    is_ready = Event()

    def solve_all(names: list[str]) -> list[Solution]:
        started, apply, count = time.perf_counter(), executor.map if executor else map, len(names)
        solved = list(apply(_solve, [model] * count, [batch[name] for name in names], [max(1, cores // count)] * count))
        log.debug("Solving took %.3f s", time.perf_counter() - started)
        solutions.update(zip(names, solved, strict=True))
        if cores > 1:
            is_ready.set()
        return solved

    def store_results() -> None:
        try:
            cursor.execute(f"set variable simulations = [{', '.join(map(literal, batch))}]")
            _register(cursor, heeding(solve_all), runner.udf_errors)
            runner.on(cursor).ask(runner.library["sim.results"], "insert into sim.results by name ")
            cursor.remove_function("solve_term")
        finally:
            is_ready.set()

    with another_cursor(workspace.connection) as cursor, meanwhile(store_results):
        data.checksums()
        while not is_ready.wait(0.5):
            pass  # the timeout lets Ctrl-C through on Windows
        if solutions.keys() != batch.keys():  # any error of the statement takes the place of this one
            raise runner.library["sim.results"].fault("it must call solve_term for every simulation")
        yield solutions


def _register(
    cursor: Connection, solve_all: Callable[[list[str]], list[Solution]], errors: list[BaseException]
) -> None:
    """Give SQL the function `solve_term(simulation)`."""

    def solve_term(simulations: pa.ChunkedArray) -> pa.Array:
        try:
            rows = [result_rows(own).to_struct_array().combine_chunks() for own in solve_all(simulations.to_pylist())]
            return pa.concat_arrays([list_column(part, [len(part)]) for part in rows])
        except BaseException as error:
            errors.append(error)
            raise

    types, returned = [cursor.sqltype("varchar")], cursor.sqltype(_RESULTS)
    cursor.create_function("solve_term", solve_term, types, returned, type="arrow", side_effects=True)  # type: ignore[call-overload]


def _solve(model: Database, experiment: Experiment, cores: int) -> Solution:
    try:
        return solve(model, experiment, cores)
    except SolveError as error:
        raise SolveError(f'Simulation "{experiment.name}": {error}') from None
