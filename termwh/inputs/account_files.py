"""The files and settings of accounts, read under their own labels."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from termwh.errors import InputError, some_of, suggest
from termwh.inputs.indicator_files import Indicator, in_one_spelling, read_links
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.reading import Reading
from termwh.schema.inputs import HEADINGS
from termwh.tables import Table, TableFile, read_records, read_table
from termwh.vocabulary import says

TABLE = "accounts"
FOLLOWS = ("output", "employment")
_TEXTS = ("unit", "follows")
_OPTIONS = (*_TEXTS, "households", "concordance", "region_concordance", "blanks_are_zero")
_UNUSED_COLUMNS = (
    'If one holds units or regions, head it "unit" or "region". Otherwise delete it, or name the columns that are '
    'meant, as in columns = { value = "value" }.'
)
_HEADINGS = {
    "industry": (*HEADINGS["industry"], "sector", "user"),
    "region": HEADINGS["region"],
    "unit": ("units",),
}


@dataclass(frozen=True)
class Account:
    """Its figures are an indicator's, with a blank region for the nation."""

    figures: Indicator
    unit: str
    follows: str
    households: tuple[str, ...]  # the codes that the settings give for households' own amounts


@dataclass(frozen=True)
class _Rows:
    file: TableFile
    table: Table
    options: Mapping[str, Any]


def read_account_files(reading: Reading) -> list[Account]:
    """Those of the table `accounts`, and those that have a file of their own under [accounts.NAME]."""
    found: dict[str, _Rows] = {}
    with reading.collecting(TABLE):
        for name, rows in _rows_of_the_table(reading):
            _add(found, name, rows)
    for name, settings in reading.project.settings.accounts.items():
        with reading.collecting(TABLE):
            _apply_section(reading, found, name, settings)
    accounts = []
    for name, rows in found.items():
        with reading.collecting(TABLE):
            accounts.append(_account(reading, name, rows))
    return accounts


def _rows_of_the_table(reading: Reading) -> Iterator[tuple[str, _Rows]]:
    settings = reading.project.settings
    parts: list[tuple[TableFile, dict[str, Any]]] = []
    if TABLE in settings.tables:
        entries, heading = settings.tables[TABLE], f"{reading.project.settings_file}: [tables] {TABLE}"
        for entry in entries if isinstance(entries, list) else [entries]:
            options, rest = _split(entry, heading)
            parts.append((reading.named_file(heading, rest), options))
    elif (file := reading.table_file(TABLE)) and lists_accounts(file):
        parts.append((file, {}))
    elif file and not _is_named_elsewhere(reading, file):
        reading.warnings.append(
            f"{file.path.name} is not used, since no column account was found in it. If it has jobs, emissions or the "
            f'like, name it under [tables] in termwh.toml, as accounts = "{file.path.name}"; otherwise rename it.'
        )
    for file, options in parts:
        table = _read(reading, file, ("account", "industry", "region"))
        for name in LabelSet("account", table.frame["account"].unique(), "").labels:
            frame, totals = (own[own["account"].map(fold) == fold(name)] for own in (table.frame, table.totals))
            yield name, _Rows(file, replace(table, frame=frame, totals=totals), options)


def lists_accounts(file: TableFile) -> bool:
    """Whether a file has the column account. One called accounts.xlsx may well hold national or regional accounts."""
    try:
        return len(read_records(file, ("account",), may_be_blank=("account",)).frame) > 0
    except InputError:
        return False


def _is_named_elsewhere(reading: Reading, file: TableFile) -> bool:
    settings = reading.project.settings
    named = json.dumps([settings.tables, settings.indicators, settings.accounts], ensure_ascii=False, default=str)
    return f'"{file.path.name.casefold()}"' in named.casefold()


def _apply_section(reading: Reading, found: dict[str, _Rows], name: str, settings: object) -> None:
    heading = _heading(reading, name)
    options, rest = _split(settings, heading)
    listed = next((own for own in found if fold(own) == fold(name)), None)
    if listed and rest and "file" not in rest:  # options of reading, such as scale, for this account alone
        rest["file"] = str(found[listed].file.path.absolute())
        if TABLE in reading.project.settings.tables:
            raise InputError(
                f'{heading}: with {next(iter(rest))}, name the file and its options here too: file = "..."'
            )
    if rest:
        file = reading.named_file(heading, rest)
        is_same_file = listed is not None and found[listed].file.path.samefile(file.path)
        if is_same_file and not any(fold(key) == "account" for key in file.where):
            file = replace(file, where={**file.where, "account": (name,)})
        elif listed and not is_same_file:
            reading.warnings.append(
                f"{found[listed].file.path.name}: its {listed} is not used, since [accounts.{name}] takes that "
                f"account from {file.path.name}. Remove one of them, or give it another name."
            )
        found.pop(listed or name, None)
        found[name] = _Rows(file, _read(reading, file, ("industry", "region"), name), options)
    elif listed:
        found[listed] = replace(found[listed], options={**found[listed].options, **options})
    elif TABLE not in reading.broken:
        raise InputError(
            f'{heading} names no file, and the table accounts has no account "{name}"{suggest(name, found)}. '
            'Add file = "...".'
        )


def _add(found: dict[str, _Rows], name: str, rows: _Rows) -> None:
    if twin := next((own for known, own in found.items() if fold(known) == fold(name)), None):
        raise InputError(
            f'The account "{name}" is given twice, in {twin.file.path.name} and in {rows.file.path.name}. '
            "Keep all of it in one file, or give one of them another name."
        )
    found[name] = rows


def _heading(reading: Reading, name: str) -> str:
    return f"{reading.project.settings_file}: [accounts.{name}]"


def _split(settings: object, heading: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """An account's own options, and those that say how to read its file."""
    entry = dict(settings) if isinstance(settings, Mapping) else {"file": settings}
    options = {option: entry.pop(option) for option in _OPTIONS if option in entry}
    for option in entry:
        if option not in TableFile.__dataclass_fields__ and (hint := suggest(option, _OPTIONS)):
            raise InputError(f'{heading}: unknown option "{option}"{hint}')
    if isinstance(options.get("households"), str):
        options["households"] = [options["households"]]
    kinds = {"unit": str, "follows": str, "households": list, "blanks_are_zero": bool}
    if wrong := [option for option, kind in kinds.items() if not isinstance(options.get(option, kind()), kind)]:
        wanted = {str: "text in quotes", list: 'a list of labels, such as ["F010"]', bool: "true or false"}
        raise InputError(f"{heading}: {wrong[0]} must be {wanted[kinds[wrong[0]]]}")
    return options, entry


def _read(reading: Reading, file: TableFile, keys: tuple[str, ...], name: str = "value") -> Table:
    """The column of industries may be called sector in the options, as it is for an indicator."""
    for option in ("columns", "constants", "where"):
        given = {("industry" if key == "sector" else key): own for key, own in getattr(file, option).items()}
        file = replace(file, **{option: given})  # type: ignore[arg-type]
    names = reading.lists["region"].frame["name"] if "region" in reading.lists else ()
    file = replace(
        file,
        checks_totals=False,
        key_labels={"region": (*reading.sets["region"].labels, *filter(None, names))},
        data_labels=tuple(reading.sets["industry"].labels),
    )
    table = _read_with_texts(file, keys, {**_HEADINGS, "value": (name,)})
    if table.frame.empty:
        raise InputError(f"{table.places.source} has no values. Fill it in, or check the options that choose them.")
    for note in table.notes:
        # An unused column may hold units or years, unless the user has chosen the columns.
        if "did not use the column" in note and note in table.doubts:
            (reading.notes if file.columns else reading.warnings).append(f"{note}. {_UNUSED_COLUMNS}")
        else:
            (reading.warnings if note in table.doubts else reading.notes).append(note)
    return table


def _read_with_texts(file: TableFile, keys: tuple[str, ...], aliases: Mapping[str, tuple[str, ...]]) -> Table:
    """A matrix has its one absent key across the columns, so it is read without the texts that it lacks."""
    faults = []
    for texts in (_TEXTS, _TEXTS[:1], _TEXTS[1:], ()):
        try:
            table = read_table(file, (*keys, *texts), optional=("region", *texts), aliases=aliases)
        except InputError as error:
            if 'there is no column "value"' not in str(error):
                raise
            faults.append(error)
        else:
            return replace(table, frame=table.frame.assign(**{text: "" for text in _TEXTS if text not in texts}))
    raise faults[0]


def _account(reading: Reading, name: str, rows: _Rows) -> Account:
    options, heading = rows.options, _heading(reading, name)
    unit = _unit(name, rows, heading)
    follows = fold(options.get("follows") or _only_one(name, rows.table, "follows"))
    follows = follows or ("employment" if _counts_work(f"{name} {unit}") else "output")
    if follows not in FOLLOWS:
        place = heading if "follows" in options else rows.file.path.name
        raise InputError(f'{place}: {name} follows "{follows}". Use one of: {", ".join(FOLLOWS)}.')
    frame = rows.table.frame
    if follows == "employment" and len(negative := frame[frame["value"] < 0]):
        place = rows.table.where(int(negative["cell"].iloc[0]))
        raise InputError(f"{place}: {name} is {negative['value'].iloc[0]:g}. Give zero or more.")
    values, totals = in_one_spelling([own.rename(columns={"industry": "sector"}) for own in (frame, rows.table.totals)])
    if len(repeated := values[values.duplicated(["sector", "region"])]):
        raise InputError(
            f"{rows.table.where(int(repeated['cell'].iloc[0]))}: {name} is given a second time for "
            f"{', '.join(filter(None, repeated[['sector', 'region']].iloc[0]))}. Keep one of the two."
        )
    steps = options.get("concordance", [])
    steps = steps if isinstance(steps, list) else [steps]
    concordances = [read_links(reading, f"{heading} concordance", step, "sector") for step in steps]
    areas = options.get("region_concordance")
    links = [] if areas is None else read_links(reading, f"{heading} region_concordance", areas, "region")[1]
    zeros = options.get("blanks_are_zero", False)
    figures = Indicator(name, rows.file.path.name, values, concordances, links, blanks_are_zero=zeros, totals=totals)
    return Account(figures, unit, follows, tuple(map(str, options.get("households", ()))))


def _unit(name: str, rows: _Rows, heading: str) -> str:
    """Another unit than the file's goes with a scale, and a scale with another unit."""
    written, wanted = _only_one(name, rows.table, "unit"), rows.options.get("unit", "")
    if written and rows.file.scale == 1 and wanted and fold(wanted) != fold(written):
        raise InputError(
            f'{heading}: the unit is "{wanted}" here, and "{written}" in {rows.file.path.name}. To convert, add scale, '
            "as in scale = 1000. If they are the same unit, remove one of them."
        )
    if written and abs(rows.file.scale) != 1 and not wanted:
        raise InputError(f'{heading}: with a scale, {name} is no longer in "{written}". Add its new unit = "...".')
    return wanted or written


def _only_one(name: str, table: Table, key: str) -> str:
    """A unit need be written only once."""
    given = table.frame[table.frame[key] != ""].drop_duplicates(key)
    if len(given) > 1:
        raise InputError(
            f"{table.where(int(given['cell'].iloc[1]))}: {name} has more than one {key} ({some_of(given[key])}). "
            "Keep to one, or make two accounts of it."
        )
    return given[key].iloc[0] if len(given) else ""


def _counts_work(text: str) -> bool:
    words = re.sub(r"\d|(?<=[a-z])(?=[A-Z])", " ", text)
    return says(words, "jobs") or says(words, "labour_input")
