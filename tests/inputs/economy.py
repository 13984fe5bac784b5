"""A fictional supply-use table, small enough to convert by hand, and ways to build it."""

import json

import pytest

from termwh.engine.database import open_session
from termwh.engine.runner import Runner
from termwh.errors import InputError
from termwh.inputs.checks import find_faults
from termwh.inputs.load import load_inputs
from termwh.project.folder import Project, find_project
from termwh.project.limits import apply_limits, limits_of
from termwh.project.settings import ResourcesSection
from termwh.udfs.functions import register_kernels
from termwh.warehouse.models import library_for
from tests.support import write_rows

TABLES = {
    "supply": {("Corn", "Farms"): 500, ("Tools", "Works"): 900, ("Shops", "Traders"): 300, ("Corn", "Works"): 100},
    "supply_valuation": {
        ("Corn", "margins"): 80, ("Tools", "margins"): 120, ("Shops", "margins"): -200,
        ("Tools", "imports"): 280, ("Tools", "tariffs"): 20, ("Tools", "taxes"): 180,
    },
    "use": {
        ("Corn", "Works"): 170, ("Corn", "households"): 340, ("Corn", "exports"): 170,
        ("Tools", "Farms"): 100, ("Tools", "households"): 500, ("Tools", "investment"): 600, ("Tools", "exports"): 300,
        ("Shops", "Farms"): 30, ("Shops", "government"): 70,
    },
    "value_added": {
        ("labour", "Farms"): 270, ("capital", "Farms"): 100, ("labour", "Works"): 500, ("capital", "Works"): 300,
        ("production_tax", "Works"): 30, ("labour", "Traders"): 200, ("capital", "Traders"): 100,
    },
}  # fmt: skip
GDP = 1700
HEADINGS = {
    "supply": ["commodity", "industry"],
    "supply_valuation": ["commodity", "item"],
    "value_added": ["item", "industry"],
    "margin_use": ["commodity", "user", "margin"],
    "investment_use": ["commodity", "industry"],
}
REGIONS = "region,name,lat,lon,population\nN,North,10,0,50\nS,South,0,0,30\nW,West,5,-8,20\n"
JOBS = "sector,N,S,W\nFarms,10,30,60\nWorks,50,25,25\nTraders,40,40,20\n"
SHARES = '[shares]\noutput = ["jobs"]\n[indicators]\njobs = "jobs.csv"\n'


def write_economy(folder, settings="", shares=SHARES, files=None, **changes):
    """The project, with `changes` added to the cells of each named table."""
    folder.mkdir(exist_ok=True)
    for name in {*TABLES, *changes}:
        cells = dict(TABLES.get(name, {}))
        for cell, change in changes.get(name, {}).items():
            cells[cell] = cells.get(cell, 0) + change
        heading = [*HEADINGS.get(name, ["commodity", "user"]), "value"]
        write_rows(folder / f"{name}.csv", [heading, *([*cell, value] for cell, value in cells.items())])
    for name, text in {
        "regions.csv": REGIONS,
        "jobs.csv": JOBS,
        "termwh.toml": settings + shares,
        **(files or {}),
    }.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def toml(section, **entries):
    return f"[{section}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in entries.items())


class Stages:
    """A project read into memory, whose models run when a test asks for them: far quicker than a build."""

    def __init__(self, project):
        self.connection = apply_limits(open_session(), limits_of(ResourcesSection()))
        self.reading = load_inputs(self.connection, project if isinstance(project, Project) else find_project(project))
        self.runner = Runner(self.connection, library_for(self.reading.features))
        register_kernels(self.connection, self.runner.udf_errors, self.reading.sets["region"].labels, None)

    def faults(self):
        return self.reading.faults + find_faults(self.runner, self.reading.broken)

    def cells(self, relation, keys, where="true", value="value"):
        assert self.reading.faults == []
        self.runner.build([relation])
        rows = self.connection.execute(f"select {keys}, sum({value}) from {relation} where {where} group by all")
        return {row[0] if len(row) == 2 else row[:-1]: row[-1] for row in rows.fetchall()}

    def logged(self, model):
        """The amount and reason of each adjustment, by cell."""
        self.runner.build([f"adjustment.{model}"])
        rows = self.connection.execute(f"select cell, amount, reason from adjustment.{model}").fetchall()
        return {cell: (pytest.approx(amount), reason) for cell, amount, reason in rows}

    def gdp(self):
        """By income, after REG0 has closed the table."""
        factors, taxes = self.cells("national.factors", "factor"), self.cells("national.tax", "source")
        return sum(factors.values()) + sum(taxes.values())


def faults_of(folder):
    try:
        return Stages(folder).faults()
    except InputError as error:
        return list(error.faults)


def the_fault(folder):
    (fault,) = faults_of(folder)
    return fault
