"""`termwh impact`: the input-output effects of new spending."""

from typing import Any

import click

from termwh.cli.build import database_option
from termwh.cli.output import FORMS, print_rows


@click.command()
@click.option("--spend", metavar="TEXT", multiple=True, help='New purchases: "COMMODITY,REGION=AMOUNT". Repeatable.')
@click.option(
    "--buyer",
    type=click.Choice(["households", "investment", "government", "exports"]),
    help="Whose taxes and share of imports --spend has.  [default: the first three together]",
)
@click.option("--invest", metavar="TEXT", multiple=True, help='New investment: "INDUSTRY,REGION=AMOUNT". Repeatable.')
@click.option("--output", metavar="TEXT", multiple=True, help='New output: "INDUSTRY,REGION=AMOUNT". Repeatable.')
@database_option
@click.option(
    "--format",
    "form",
    type=click.Choice(FORMS),
    default="table",
    help="csv and json list every industry in every region.  [default: table]",
)
def impact(form: str, **options: Any) -> None:
    """The direct, indirect and induced effects of new spending, at fixed prices.

    \b
    For example:
      termwh impact --spend "Construction,Ironridge=500"
      termwh impact --invest "Mining,Ironridge=500" --format csv
    """
    from termwh.commands.impact import impact as run

    found = run(**options)
    if form == "table":
        click.echo(found)
    else:
        print_rows(list(found.effects.columns), found.effects.itertuples(index=False), form)
