"""Commands that write a project or its results."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from termwh.stages.summary import Summary

PATH = click.Path(path_type=Path)
database_option = click.option("--db", type=PATH, help="The warehouse or its folder.  [default: here, or target/]")
scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Run independent work on this Dask cluster.")


@click.command()
@click.argument("directory", metavar="DIR", type=PATH, default=".")
@click.option("--example", is_flag=True, help="Write the fictional example economy.")
@click.option("--synthetic", metavar="SIZE", help="Generate an economy of sectors x regions x margins, as in 59x436x4.")
@click.option("--seed", type=click.IntRange(min=0), default=0, help="Seed of the generated economy.")
@click.option(
    "--year", metavar="YEAR", default="", help="The year to take, where the files hold several.  [default: latest]"
)
@click.option("--country", metavar="CODE", default="", help="The country to take, where the files hold several.")
def init(directory: Path, example: bool, synthetic: str | None, seed: int, year: str, country: str) -> None:
    """Start a project: recognise the national table, and write termwh.toml and templates. Never replaces a file."""
    from termwh.commands.init import start_project

    if example and synthetic:
        raise click.UsageError("Choose either --example or --synthetic.")
    start = start_project(directory, example=example, synthetic=synthetic, seed=seed, year=year, country=country)
    if start.account:
        click.echo(start.account)
    written = start.written
    listed = ", ".join(path.name for path in written) if len(written) < 12 else f"{len(written)} files"
    folder = directory.resolve()
    click.echo(f"Wrote {listed} in {folder}" if written else f"Nothing is missing in {folder}")
    if start.question:
        click.secho(f"\nQuestion: {start.question}\n", bold=True, err=True)
    when = "Next" if start.is_ready else "Once the inputs are in place"
    click.echo(f'{when}: termwh build "{directory}"', err=True)


@click.command()
@click.argument("directory", metavar="[DIR]", type=PATH, default=".")
@click.option("--out", type=PATH, help="Folder for the results.  [default: DIR/target]")
@click.option("--until", type=click.Choice(["master"]), help="Stop before aggregation.")
@click.option("--no-export", is_flag=True, help="Write no HAR or Parquet files.")
@click.option("--force", is_flag=True, help="Redo every stage, changed or not.")
@click.option("--multipliers", is_flag=True, help="Make multipliers and footprints, however large the build.")
@scheduler_option
def build(directory: Path, out: Path | None, no_export: bool, **options: Any) -> None:
    """Build the balanced master database, aggregate it and run the trial simulation."""
    from termwh.commands.build import build as run

    _print(run(directory, out, export=not no_export, **options))


@click.command()
@click.argument("source", type=PATH)
@click.option("--sectors", type=PATH, help="sec.agg, or a table of sector and aggregate.")
@click.option("--regions", type=PATH, help="reg.agg, or a table of region and aggregate.")
@click.option("--out", type=PATH, help="Folder for the results.  [default: the warehouse's own]")
def aggregate(source: Path, sectors: Path | None, regions: Path | None, out: Path | None) -> None:
    """Merge the sectors and regions of a warehouse, or of a TERM HAR file."""
    from termwh.commands.aggregate import aggregate as run

    _print(run(source, sectors, regions, out))


@click.command()
@database_option
@click.option(
    "--format",
    "form",
    type=click.Choice(["har", "parquet", "csv", "xlsx", "pymrio"]),
    help="[default: the files that are missing]",
)
@click.option("--expand", is_flag=True, help="Write very large views cell by cell, and the working tables too.")
@click.option("--simulation", metavar="NAME", help="With --year: the baseline or policy whose database is wanted.")
@click.option("--year", metavar="YEAR", help="Write only the HAR database of this year of a run, or of 2030-2035.")
@click.option("--region", "regions", metavar="LABEL", multiple=True, help="With xlsx: a region whose table is wanted.")
def export(
    db: Path | None, form: str | None, expand: bool, simulation: str | None, year: str | None, regions: tuple[str, ...]
) -> None:
    """Write a warehouse's files again, beside it. First moves into place any results that had to wait."""
    from termwh.commands.export import export as run
    from termwh.commands.export import export_pymrio, export_workbook, export_years

    if regions and form != "xlsx":
        raise click.UsageError("--region goes with --format xlsx.")
    if simulation is not None or year is not None:
        if simulation is None or year is None or form not in (None, "har"):
            raise click.UsageError("A year's database is a HAR file. Give both --simulation NAME and --year YEAR.")
        click.echo(f"Wrote {', '.join(map(str, export_years(db, simulation, year)))}")
        return
    if form in ("xlsx", "pymrio"):
        click.echo(f"Wrote {export_workbook(db, regions) if form == 'xlsx' else export_pymrio(db)}")
        return
    files = run(db, form, expand=expand)
    if files:
        click.echo(f"Wrote {len(files)} files under {os.path.commonpath([path.parent for path in files])}.")
    else:
        click.echo("All results are in place.")


def _print(summary: "Summary") -> None:
    from termwh.stages.summary import puts_all_in_doubt

    click.echo(summary)
    for warning in summary.warnings:
        if puts_all_in_doubt(warning):
            click.secho(f"\nWARNING: {warning}", fg="yellow", bold=True, err=True)
