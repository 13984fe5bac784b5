"""Make ready for the models of `leontief`, in a warehouse that is being written or beside one that is only read."""

from termwh.engine.database import CATALOG, SCRATCH, Connection, has_relation, insert
from termwh.engine.runner import Runner
from termwh.udfs.leontief import register_leontief
from termwh.warehouse.contents import read_contents
from termwh.warehouse.models import library_for, stored_models
from termwh.warehouse.stored_settings import stored_setting

BESIDE = f"{SCRATCH}.input_output"  # the schema that stands for `leontief` beside a published warehouse


def prepare_leontief(runner: Runner, cores: int = 1, schema: str = "leontief") -> None:
    """Register the functions, and list the household incomes that the user gave: the nation's has no region."""
    connection, table = runner.connection, f"{schema}.given_income"
    register_leontief(connection, runner.udf_errors, cores)
    connection.execute(f"create schema if not exists {schema}; create table {table} (region varchar, value double)")
    if national := stored_setting(connection, "multipliers.household_income"):
        insert(connection, table, [(None, float(national))])
    if has_relation(connection, "input.regional_income"):
        connection.execute(f"insert into {table} select region, value from input.regional_income")


def runner_beside(connection: Connection) -> Runner:
    """One that builds `leontief` in memory. The warehouse may be older than accounts."""
    renames = {"leontief": BESIDE}
    library = library_for(read_contents(connection).features, stored_models(connection))
    runner = Runner(connection, library, renames)
    prepare_leontief(runner, schema=BESIDE)
    if not has_relation(connection, "term.accounts"):
        connection.execute(f"""
            create table {BESIDE}.accounts (account varchar, industry varchar, region varchar, value double);
            create table {BESIDE}.account_units (account varchar, position integer);
        """)
        runner.renames |= {f"term.{table}": f"{BESIDE}.{table}" for table in ("accounts", "account_units")}
    factors = library["leontief.factors"]
    runner.build_inputs_of([factors])
    # A view in memory finds the warehouse's tables only by their full names.
    runner.run(factors, {schema: f"{CATALOG}.{schema}" for schema in ("term", "totals")})
    return runner
