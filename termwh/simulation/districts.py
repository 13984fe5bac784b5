"""Break regional results down to districts. The economics is in sql/simulation/district."""

import warnings
from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np

from termwh.engine.database import literal
from termwh.engine.udf import register
from termwh.errors import SolveError
from termwh.schema.stages import AS_AGGREGATE
from termwh.warehouse.models import standard_names
from termwh.warehouse.workspace import Workspace

_MODELS = ("district.cells", "district.local_sales", "district.equations", "district.solution")
_OF_ONE_YEAR = {f"sim.{table}": f"district.year_{table}" for table in ("results", "macro", "labour")}
_RUNS = "select simulation, first_year, last_year, baseline is not null from sim.runs"
_AS_MASTER = {aggregate: master for master, aggregate in AS_AGGREGATE.items()}


def break_down(workspace: Workspace, names: Iterable[str]) -> None:
    """Replace the district results of simulations. Only those on the warehouse's own current data have any."""
    connection = workspace.connection
    current = "select simulation, database from sim.simulations where database in ('term', 'agg') and not is_stale"
    databases = dict(connection.execute(current).fetchall())
    runs = {
        name: (range(first, last + 1), is_policy)
        for name, first, last, is_policy in connection.execute(_RUNS).fetchall()
    }
    for name in (name for name in names if name in databases):
        ledger = "sim.yearly_districts" if name in runs else "sim.districts"
        connection.execute(f"delete from {ledger} where simulation = {literal(name)}")
        if "district" not in workspace.contents.stages:
            continue
        renames = _AS_MASTER if databases[name] == "term" else {}
        terms = "struct(equation integer, unknown integer, value double)[]"
        register(connection, workspace.runner.udf_errors, solve_linear, ["varchar", terms], "double[]")
        connection.execute(f"set variable simulation = {literal(name)}")
        if name in runs:
            _by_year(workspace, renames, *runs[name])
        else:
            _solve(workspace, renames, "insert into sim.districts by name ")
        connection.remove_function("solve_linear")


def _by_year(workspace: Workspace, renames: Mapping[str, str], years: range, is_policy: bool) -> None:
    """For a policy, the path that it is compared with is broken down too."""
    runner = workspace.runner.renamed(renames)
    runner.run(runner.library["district.paths"])
    for year, is_compared in product(years, (False, True) if is_policy else (False,)):
        workspace.connection.execute(f"set variable year = {year}; set variable is_compared = {is_compared}")
        for name in _OF_ONE_YEAR.values():
            runner.run(runner.library[name])
        statement = f"insert into district.paths by name select {year} as year, {is_compared} as is_compared, * from ("
        _solve(workspace, {**renames, **_OF_ONE_YEAR}, statement, ")")
    runner.ask(runner.library["sim.yearly_districts"], "insert into sim.yearly_districts by name ")


def _solve(workspace: Workspace, renames: Mapping[str, str], *statement: str) -> None:
    """`statement` is what stands before and after the query of the results."""
    runner = workspace.runner.renamed(renames)
    for model in (runner.library[step] for step in _MODELS):
        workspace.runner.build(model.dependencies - standard_names())  # what a replacement reads
        runner.run(model)
    workspace.runner.build(runner.library["sim.districts"].dependencies - standard_names())
    runner.ask(runner.library["sim.districts"], *statement)


def solve_linear(region: str, terms: list[np.ndarray]) -> np.ndarray:
    """Solve x = A·x + b. Equations and unknowns count from 1, and unknown 0 stands for the constant 1."""
    from scipy import sparse
    from scipy.sparse.linalg import MatrixRankWarning, spsolve

    equations, unknowns, values = terms
    size = int(equations.max())
    augmented = sparse.csc_array((values, (equations - 1, unknowns)), shape=(size, size + 1))
    with warnings.catch_warnings(action="ignore", category=MatrixRankWarning):
        solution = np.atleast_1d(
            spsolve(sparse.eye_array(size, format="csc") - augmented[:, 1:], augmented[:, [0]].toarray())
        )
    if not np.isfinite(solution).all():
        raise SolveError(
            f"The results of {region} cannot be broken down: some district's industries only sell to each other. "
            "Mark more industries as not local in district_sectors."
        )
    return solution
