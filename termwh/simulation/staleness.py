"""Which stored simulations still match the data that they started from."""

from termwh.engine.database import Connection, listed, literal
from termwh.errors import InputError
from termwh.schema.sets import SET_TABLES
from termwh.simulation.calibration import calibrate
from termwh.simulation.data import Checksums, own_data
from termwh.warehouse.labels import read_labels
from termwh.warehouse.simulations import PREFIX, TRIAL, as_schema
from termwh.warehouse.workspace import Workspace

_SAME_CHECKSUM = 1e-10  # of an array's norm; two builds of the same inputs differ by less
_CALIBRATED = "select distinct simulation, stated_growth from sim.calibration left join sim.runs using (simulation)"
_POLICIES = """
    select policy.simulation, policy.baseline, policy.baseline_fingerprint is not distinct from base.fingerprint
    from sim.runs as policy left join sim.runs as base on base.simulation = policy.baseline
    where policy.baseline is not null
"""


def mark_stale(workspace: Workspace, has_new_databases: bool) -> None:
    """A simulation is stale if its data or its baseline has changed, or if it rests on one that is stale.

    The master and the aggregate are compared only if they are new. A file elsewhere is never compared.
    """
    connection = workspace.connection
    stored = connection.execute("select simulation, database, is_stale from sim.simulations").fetchall()
    existing = {*workspace.contents.databases, *(PREFIX + name for name, _, _ in stored)}
    calibrated = dict(connection.execute(_CALIBRATED).fetchall())
    policies = {name: (baseline, is_same) for name, baseline, is_same in connection.execute(_POLICIES).fetchall()}
    sums: dict[tuple[str, bool, float | None], Checksums] = {}

    def matches(name: str, database: str) -> bool:
        if database not in existing or not _has_same_sets(connection, name, database):
            return False
        if (key := (database, name in calibrated, calibrated.get(name))) not in sums:
            data = own_data(workspace, database, must_fit=False)
            try:
                sums[key] = (calibrate(workspace.runner, data, key[2]).data if key[1] else data).checksums()
            except InputError:  # the new settings do not suit it
                return False
        return has_same_sums(connection, name, sums[key])

    stale = {name for name, (_, is_same) in policies.items() if not is_same}
    for name, database, was_stale in stored:
        may_differ = has_new_databases or (was_stale and name in policies)
        if database.startswith(PREFIX) or (may_differ and database in ("term", "agg") and name != TRIAL):
            is_stale = not matches(name, database)
        else:
            is_stale = was_stale and name not in policies
        if is_stale:
            stale.add(name)
    parents = [(name, database.removeprefix(PREFIX)) for name, database, _ in stored if database.startswith(PREFIX)]
    parents += [(name, baseline) for name, (baseline, _) in policies.items()]
    while heirs := {name for name, parent in parents if parent in stale} - stale:
        stale |= heirs
    connection.execute(f"update sim.simulations set is_stale = coalesce(simulation in {listed(stale)}, false)")


def _has_same_sets(connection: Connection, name: str, database: str) -> bool:
    with as_schema(connection, database, with_flows=False) as schema:
        now = read_labels(connection, schema)
    own = f"simulation = {literal(name)}"
    query = f"select set_name, list(label order by position) from sim.labels where {own} group by all"
    return dict(connection.execute(query).fetchall()) == {key: now[key] for key in SET_TABLES if now[key]}


def has_same_sums(connection: Connection, name: str, now: Checksums) -> bool:
    """Only the arrays that termwh knew when it solved the simulation count, so that an upgrade outdates none."""
    stored = connection.execute(
        f"select array_name, norm, checksum from sim.checksums where simulation = {literal(name)}"
    )
    for array, norm, checksum in stored.fetchall():
        new_norm, new_checksum = now.get(array, (norm, checksum))
        if not max(abs(new_norm - norm), abs(new_checksum - checksum)) <= _SAME_CHECKSUM * norm:
            return False
    return True
