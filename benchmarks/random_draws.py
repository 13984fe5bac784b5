"""Compare `termwh simulate --vary` with seeded random draws, for the drought on the example.

From the root of the checkout:

    python -m benchmarks.random_draws [--draws 300] [--seed 0]

The draws scale the elasticities themselves, and share only the solver with --vary. They have a sampling error of their
own, so each gap is also given in standard errors of the draws. The status is 1 if a gap passes 4 of those.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

import termwh
from termwh.cge import read_experiment, solve
from termwh.cge.equations.amounts import amounts_of
from termwh.engine.arrays import fetch_array
from termwh.resources import SEEDS_FOLDER
from termwh.simulation.data import load_data

DROUGHT = SEEDS_FOLDER / "drought.cmf"
ELASTICITIES = (
    *("labour_substitution", "factor_substitution", "armington", "regional_armington", "margin_substitution"),
    *("output_transformation", "export_elasticity"),
)
# The options, and for the draws the elasticities that they cover and whether each member has its own draw.
CASES = {
    ("regional_armington=50%",): (("regional_armington",), False),
    ("armington=50%", "export_elasticity=50%"): (("armington", "export_elasticity"), False),
    ("regional_armington=50% each",): (("regional_armington",), True),
    ("all=50%",): (ELASTICITIES, False),
}
MOST_STANDARD_ERRORS = 4


def results_of(data, jobs, experiment):
    """By (measure, region, industry), as mart.fact_simulation_spreads has them."""
    solution = solve(data, experiment)
    found = {}
    for macro in ("RealGDP", "RealHou", "AggEmploy", "CPI"):
        found[macro, None, None] = solution["NatMacro"].at(macro)
        found |= {(macro, region, None): solution["MainMacro"].at(macro, region) for region in data.regions}
    found |= {("output", None, industry): solution["natxtot"].at(industry) for industry in data.industries}
    amounts = {amount.measure: amount.change for amount in amounts_of(data, solution.changes, solution.updated)}
    for measure, cells in (
        ("jobs", jobs * solution["xlab_o"].values / 100),
        ("equivalent_variation", amounts["equivalent_variation"]),
    ):
        found[measure, None, None] = cells.sum()
        found |= {(measure, region, None): own for region, own in zip(data.regions, cells.sum(axis=0), strict=True)}
    return found


def by_quadrature(folder, options):
    termwh.simulate(DROUGHT, data=folder, vary=options)
    with termwh.connect(folder) as connection:
        rows = connection.execute("""
            select measure, region, industry, mean, standard_deviation from mart.fact_simulation_spreads
            where household is null and sign <> 'nil' and (kind = 'percent' or measure <> 'output')
        """).fetchall()
        points = connection.execute("select count(*) from sim.points").fetchall()[0][0]
    return {row[:3]: row[3:] for row in rows}, points


def compare(spreads, draws):
    """The worst gaps in the mean and in the standard deviation."""
    keys = [key for key in draws[0] if key in spreads]
    sample = np.array([[draw[key] for key in keys] for draw in draws])
    mean, deviation = np.array([spreads[key] for key in keys]).T
    own = sample.std(axis=0, ddof=1)
    squares = (sample - sample.mean(axis=0)) ** 2
    error_of_mean, error_of_deviation = np.array([own, squares.std(axis=0) / (2 * own)]) / np.sqrt(len(draws))
    gap = np.abs(deviation - own)
    return (
        len(keys),
        (np.abs(mean - sample.mean(axis=0)) / error_of_mean).max(),
        (gap / error_of_deviation).max(),
        100 * np.median(gap / own),
        100 * (gap / own).max(),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--draws", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    experiment, worst = read_experiment(DROUGHT), 0.0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        termwh.build(SEEDS_FOLDER, folder, export=False)
        with termwh.connect(folder) as connection:
            data = load_data(connection, "agg", 0, None).model
            cells = {"industry": data.industries, "region": data.regions}
            jobs = fetch_array(connection, "(from agg.accounts where account = 'jobs')", cells)
        print("| --vary | Points | Results | Mean: worst, in s.e. | Std dev: worst, in s.e. | median % | worst % |")
        for options, (names, is_each) in CASES.items():
            spreads, points = by_quadrature(folder, options)
            rng, draws = np.random.default_rng(arguments.seed), []
            for _ in range(arguments.draws):
                own = {name: getattr(data, name) for name in names}
                drawn = {name: x * rng.uniform(0.5, 1.5, x.size if is_each else 1) for name, x in own.items()}
                draws.append(results_of(data.changed(**drawn), jobs, experiment))
            count, *gaps = compare(spreads, draws)
            print(
                f"| {', '.join(options)} | {points} | {count} | {' | '.join(f'{gap:.1f}' for gap in gaps)} |",
                flush=True,
            )
            worst = max(worst, *gaps[:2])
    return int(not worst <= MOST_STANDARD_ERRORS)


if __name__ == "__main__":
    sys.exit(main())
