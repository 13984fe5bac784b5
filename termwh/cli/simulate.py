"""The command that solves the model."""

from pathlib import Path
from typing import Any

import click

from termwh.cli.build import PATH, scheduler_option


@click.command()
@click.argument("files", metavar="[FILE.cmf]...", type=PATH, nargs=-1)
@click.option(
    "--data",
    metavar="SOURCE",
    type=PATH,
    help="A warehouse, or a TERM .har or .upd file.  [default: the command file's INFILE, or the warehouse here]",
)
@click.option("--master", is_flag=True, help="Solve a warehouse's master database, not its aggregate.")
@click.option(
    "--model",
    metavar="NAME",
    help="term-classic or term-2021.  [default: the one that the command file or data must mean, or term-classic]",
)
@click.option("--closure", metavar="NAME", help="short-run, long-run or dynamic.  [default: the file's, or long-run]")
@click.option("--swap", metavar="TEXT", multiple=True, help="What follows `swap` in a command file. Repeatable.")
@click.option("--shock", metavar="TEXT", multiple=True, help="What follows `shock` in a command file. Repeatable.")
@click.option("--method", metavar="M", help="runge-kutta (the default), johansen, euler, midpoint or gragg.")
@click.option("--steps", metavar="N", help='Steps of euler, midpoint or gragg: 3, or "2 4 6" to extrapolate.')
@click.option("--report", metavar="NAME", multiple=True, help="A further variable to work out, or all. Repeatable.")
@click.option(
    "--vary",
    metavar="TEXT",
    multiple=True,
    help='Give the spread of results as an elasticity ranges either side, as in "regional_armington=50%". Repeatable.',
)
@click.option("--years", metavar="A-B", help="Solve a baseline year by year, as in 2026-2040.")
@click.option("--forecasts", metavar="FILE", type=PATH, help="A table of forecasts by year for the baseline to follow.")
@click.option(
    "--growth",
    metavar="PERCENT",
    type=float,
    help="The baseline's balanced growth a year.  [default: the project's trend, but none with a command file]",
)
@click.option("--baseline", metavar="NAME", help="Solve a policy year by year against this baseline.")
@click.option("--name", help="Name of the results.  [default: the command file's, or simulation, base or policy]")
@click.option("--out", type=PATH, help="Folder for the results.  [default: the warehouse's own, or target/]")
@scheduler_option
def simulate(files: tuple[Path, ...], **options: Any) -> None:
    """Solve the TERM model, for command files or for shocks given here.

    \b
    For example:
      termwh simulate drought.cmf
      termwh simulate --closure short-run --shock "fpexp = uniform -5"
      termwh simulate --closure short-run --shock "xinvitot(Mining,Plains) = 50 in money"
      termwh simulate drought.cmf --vary "regional_armington=50%"
      termwh simulate --years 2026-2040 --name base
      termwh simulate mine.cmf --baseline base
    """
    from termwh.commands.simulate import simulate as run

    click.echo(run(files, **options))
