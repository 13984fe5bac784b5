"""Which data a simulation runs on, from the options and from the command file's `file INFILE`."""

import logging
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from termwh.cge import Experiment
from termwh.cge.command_text import exists
from termwh.cge.variation import Variation
from termwh.engine.database import FILE_NAME
from termwh.errors import InputError
from termwh.inputs.term_har import is_har_file
from termwh.simulation.updates import StoredUpdates, Update, is_same_file
from termwh.simulation.years.requests import RunRequest
from termwh.warehouse.opening import locate
from termwh.warehouse.simulations import PREFIX, name_key

log = logging.getLogger(__name__)

_DATA = "--data: a warehouse that `termwh build` made, or a TERM .har or .upd file"
_EXPORTED_AS = {"aggmod.har": "agg", "premod.har": "term"}


@dataclass(frozen=True)
class DataSource:
    file: Path  # a warehouse, or a TERM HAR file
    is_har: bool
    wanted: str = ""  # of a warehouse: the file that stands for one of its databases, such as premod.har
    is_fresh: bool = False  # `wanted` is the update of an earlier simulation of the same command

    @property
    def home(self) -> Path:
        """The output folder, unless the user names one."""
        if not self.is_har:
            return self.file.parent
        folder = self.file.absolute().parent
        folder = folder.parent if folder.name == "years" else folder
        return folder.parent if folder.name == "har" and (folder.parent / FILE_NAME).exists() else Path("target")


@dataclass(frozen=True)
class Request:
    source: DataSource
    experiment: Experiment
    run: RunRequest | None = None  # if it runs over years; the experiment is then what holds in all of them
    variations: tuple[Variation, ...] = ()


def find_source(
    experiment: Experiment, data: str | Path | None, out: str | Path | None, master: bool, updates: StoredUpdates
) -> DataSource:
    """`data` comes first, then the update or the file that INFILE names, then the nearest warehouse."""
    if data is not None and is_har_file(Path(data)):
        if master:
            raise InputError(f"{data} holds one database. Leave --master out, or give a warehouse as --data.")
        source = _given_file(Path(data), warehouses_for(experiment, None, out), updates)
        if experiment.data_file and not is_same_file(experiment.data_file, Path(data)):
            _note_override(experiment, data)
        return source
    infile = experiment.data_file
    if infile and not master:
        if update := _update_named(experiment, warehouses_for(experiment, data, out), updates, data is None):
            return update
        if data is None and exists(infile) and infile.is_file():
            if is_har_file(infile):
                return DataSource(infile, is_har=True)
            return DataSource(locate(infile), is_har=False)
    wanted = "premod.har" if master else infile.name if infile else ""
    if data is not None:
        warehouse = locate(data, may_be_waiting=True)
        source = DataSource(warehouse, False, wanted if database_in(wanted) else "")
    elif infile and not master and (owner := _owner_of_export(infile)):
        source = DataSource(owner, False, wanted)
    elif (master or not infile or (has_plain_infile(experiment) and database_in(wanted))) and (
        nearest := _nearest_warehouse(experiment, out)
    ):
        source = DataSource(nearest, False, wanted)
    elif infile and not master:
        raise InputError(
            f"{infile}, the INFILE of {experiment.name}, does not exist. Correct it, first run the command file that "
            f"updates it, or give {_DATA}."
        )
    else:
        raise InputError(f"There is no warehouse here. Give {_DATA}.")
    if infile and not _means(experiment, infile, source):
        _refuse_namesake(experiment, infile, source, updates)
        _note_override(experiment, f"{source.wanted} of {source.file}" if source.wanted else source.file)
    return source


def has_plain_infile(experiment: Experiment) -> bool:
    """Whether INFILE is a name without a folder."""
    return len(PureWindowsPath(experiment.files["infile"]).parts) == 1


def warehouses_for(experiment: Experiment, data: str | Path | None, out: str | Path | None) -> list[Path]:
    """Those that may hold the update of an earlier simulation, the likeliest first."""
    folders = (out, data) if data is not None else (out, Path(), experiment.folder)
    return list(dict.fromkeys(filter(None, map(_warehouse_in, folders))))


def _update_named(
    experiment: Experiment, warehouses: list[Path], updates: StoredUpdates, may_read_file: bool
) -> DataSource | None:
    """The stored simulation whose update INFILE names, unless the file itself is newer."""
    infile = experiment.data_file
    assert infile is not None
    for warehouse in warehouses:
        if update := updates.find(warehouse, infile, has_plain_infile(experiment)):
            if may_read_file and update.is_older_than(infile):
                _warn_of_two(infile, update, experiment.name)
                return None
            if exists(infile) or name_key(infile.name) != name_key(f"{update.name}.upd") or update.file:
                older = ", and not from the file of that name" if exists(infile) else ""
                log.log(
                    logging.WARNING if older else logging.INFO,
                    "Note: the INFILE of %s is %s, so it starts from the update of the simulation %s in %s%s.",
                    *(experiment.name, infile, update.name, warehouse, older),
                )
            if (namesake := updates.named(warehouse, infile.stem)) and namesake != update:
                log.warning(
                    "Warning: %s starts from %s, which was the last to update %s, and not from the simulation %s. For "
                    'that one, give --data "%s".',
                    *(experiment.name, update.name, infile.name, namesake.name),
                    warehouse.parent / "har" / f"{namesake.name}.upd",
                )
            return DataSource(warehouse, False, f"{update.name}.upd")
    return None


def _given_file(file: Path, warehouses: list[Path], updates: StoredUpdates) -> DataSource:
    """`--data` too may give the name that a command file gave its update."""
    for warehouse in warehouses:
        if (update := updates.find(warehouse, file, is_plain=False)) is not None:
            if not exists(file):
                log.info("Note: %s is the update of the simulation %s in %s.", file, update.name, warehouse)
                return DataSource(warehouse, False, f"{update.name}.upd")
            _warn_of_two(file, update, "the simulation")
            break
    return DataSource(file, is_har=True)


def _warn_of_two(file: Path, update: Update, reader: str) -> None:
    log.warning(
        'Warning: %s reads the file %s, which termwh did not write. For the update of %s, give --data "%s".',
        *(reader, file, update.name, update.warehouse.parent / "har" / f"{update.name}.upd"),
    )


def _note_override(experiment: Experiment, used: str | Path) -> None:
    log.info("Note: %s runs on %s, in place of its INFILE %s.", experiment.name, used, experiment.data_file)


def _means(experiment: Experiment, infile: Path, source: DataSource) -> bool:
    """Whether INFILE names this database of the warehouse, and no other file."""
    if is_same_file(infile, source.file):
        return True
    is_export = is_same_file(infile.parent, source.file.parent / "har")
    is_absent = has_plain_infile(experiment) and not exists(infile)
    return name_key(infile.name) == name_key(source.wanted) and (is_export or is_absent)


def _refuse_namesake(experiment: Experiment, infile: Path, source: DataSource, updates: StoredUpdates) -> None:
    """A simulation `run` of one folder must not stand for the run.upd of another."""
    for update in updates.of(source.file):
        is_wanted = name_key(f"{update.name}.upd") == name_key(source.wanted)
        if is_wanted and update.file and not is_same_file(update.file.parent, infile.parent):
            raise InputError(
                f"{infile}, the INFILE of {experiment.name}, is not the update of the simulation {update.name} in "
                f"{source.file}, which is {update.file}. Run the command file that updates it first, or give the "
                "file itself as --data."
            )


def _owner_of_export(infile: Path) -> Path | None:
    """The warehouse whose export INFILE names, though that is not written."""
    is_export = infile.parent.name.casefold() == "har" and database_in(infile.name)
    return warehouse if is_export and exists(warehouse := infile.parent.parent / FILE_NAME) else None


def _nearest_warehouse(experiment: Experiment, out: str | Path | None) -> Path | None:
    here, beside, in_out = (_warehouse_in(folder) for folder in (Path(), experiment.folder, out))
    if here and beside and here.resolve() != beside.resolve():
        log.warning(
            'Warning: %s runs on %s, in the current folder. For the warehouse beside its file, give --data "%s".',
            *(experiment.name, here, beside),
        )
    return here or beside or in_out


def _warehouse_in(folder: str | Path | None) -> Path | None:
    try:
        return locate(folder, may_be_waiting=True) if folder else None
    except InputError:
        return None


def database_in(file_name: str) -> str:
    if file_name.lower().endswith(".upd"):
        return PREFIX + file_name[:-4]
    return _EXPORTED_AS.get(file_name.lower(), "")
