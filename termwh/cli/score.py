"""The command that compares estimated trade with observed trade."""

from pathlib import Path

import click

from termwh.cli.build import database_option
from termwh.cli.output import FORMS, print_rows

_FILE = click.Path(path_type=Path, exists=True, dir_okay=False)


@click.command()
@click.argument("flows", metavar="[FLOWS]", type=_FILE, required=False)
@database_option
@click.option("--regions", type=_FILE, help="Score each method, with these regions and their coordinates.")
@click.option("--distances", type=_FILE, help="Score each method, with this table of distances.")
@click.option("--commodities", type=_FILE, help="The kind of each commodity, as in a project.  [default: all goods]")
@click.option("--groups", type=_FILE, help="The sector of FLOWS that each of the warehouse's commodities belongs to.")
@click.option("--same-units", is_flag=True, help="FLOWS is in the warehouse's money, so levels count too.")
@click.option("--by-sector", is_flag=True, help="Give rows for each sector in place of the total.")
@click.option("--seed", type=click.IntRange(min=0), default=0, help="Seed of the random halves of the origins.")
@click.option("--format", "form", type=click.Choice(FORMS), default="table", show_default=True)
def score(
    flows: Path | None,
    db: Path | None,
    regions: Path | None,
    distances: Path | None,
    commodities: Path | None,
    groups: Path | None,
    same_units: bool,
    by_sector: bool,
    seed: int,
    form: str,
) -> None:
    """Compare estimated trade with observed flows.

    FLOWS has the columns commodity, origin, destination and value. A warehouse is compared with FLOWS, or else with
    its own observed_trade. With --regions or --distances, no warehouse is needed: each method estimates FLOWS from
    its totals.
    """
    from termwh.analysis.score import COLUMNS, score_methods, score_warehouse

    if regions or distances:
        if flows is None or db or same_units or groups:
            raise click.UsageError(
                "With --regions or --distances, give a FLOWS file, and no --db or --same-units or --groups."
            )
        rows = score_methods(flows, regions, distances, commodities, by_sector=by_sector, seed=seed)
    elif commodities:
        raise click.UsageError("--commodities goes with --regions or --distances; a warehouse knows its commodities.")
    elif groups and flows is None:
        raise click.UsageError("--groups goes with a FLOWS file.")
    else:
        rows = score_warehouse(db, flows, groups, same_units=same_units, by_sector=by_sector, seed=seed)
    if form == "table":
        rows = [tuple(float(f"{cell:.4g}") if isinstance(cell, float) else cell for cell in row) for row in rows]
    print_rows(COLUMNS, rows, form)
