"""A fictional country with any industries and regions, for tests of regional statistics."""

from termwh.engine.database import open_session
from termwh.inputs.load import load_inputs
from termwh.project.folder import find_project
from tests.inputs.economy import Stages, toml
from tests.support import write_rows

ISIC = ("A01", "B05", "C10", "C20", "F41", "G47")
REGIONS = {"N": "Northmark", "M": "Midvale", "S": "Southby"}


def write_country(folder, files, industries=ISIC, regions=REGIONS):
    """Each industry makes 100 of its own product, for households."""
    write_rows(folder / "supply.csv", [["commodity", "industry", "value"], *([own, own, 100] for own in industries)])
    rows = [row for own in industries for row in ([own, "households", 100], ["labour", own, 60], ["capital", own, 40])]
    write_rows(folder / "use.csv", [["commodity", "user", "value"], *rows])
    if regions:
        rows = [[label, name, at, 0, 10] for at, (label, name) in enumerate(regions.items())]
        write_rows(folder / "regions.csv", [["region", "name", "latitude", "longitude", "population"], *rows])
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def with_indicator(folder, text, industries=ISIC, regions=REGIONS, files=(), output=("gva",), **options):
    settings = toml("shares", output=output) + '[indicators.gva]\nfile = "gva.csv"\n'
    settings += "".join(f"{name} = {value}\n" for name, value in options.items())
    return write_country(folder, {"gva.csv": text, "termwh.toml": settings, **dict(files)}, industries, regions)


def linked(folder):
    """The values that reach each industry from the first indicator, by region, and the notes. No model is run."""
    with open_session() as connection:
        reading = load_inputs(connection, find_project(folder))
        assert reading.faults == []
        query = """
            select sector, list(value order by position) from (
                select sector, region, sum(value) as value from input.indicator_values
                join input.indicator_sectors using (indicator, code)
                join input.indicator_regions using (indicator, area)
                semi join (from input.share_sources where share = 'output' and preference = 1) using (indicator)
                group by all
            ) join input.regions using (region) group by sector
        """
        return dict(connection.execute(query).fetchall()), " ".join(reading.notes)


def shares_and_warnings(folder):
    stages = Stages(folder)
    cells = stages.cells("indicator.shares", "sector, region", "share = 'output'")
    shares = {sector: [cells[sector, region] for region in stages.reading.sets["region"].labels] for sector, _ in cells}
    return shares, " ".join(stages.cells("notice.indicator_coverage", "message", "level = 'warning'", "1"))
