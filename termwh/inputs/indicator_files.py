"""An indicator's settings and files, read under their own labels."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import pandas as pd

from termwh.errors import InputError, suggest
from termwh.inputs.areas import Links
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.reading import Reading
from termwh.schema.inputs import HEADINGS
from termwh.tables import Table, TableFile, read_records, read_table

OPTIONS = ("concordance", "region_concordance", "within", "blanks_are_zero", "region_sheets")
_KEYS = ("sector", "region")
_HEADINGS = {
    "region": HEADINGS["region"],
    "sector": ("industry", "commodity", *HEADINGS["industry"], *HEADINGS["commodity"]),
}
_MOST_TRIED = 8


@dataclass
class Indicator:
    name: str
    file: str
    values: pd.DataFrame
    concordances: list[tuple[str, Links]] = field(default_factory=list)
    region_links: Links = field(default_factory=list)
    within: str = ""
    blanks_are_zero: bool = False
    totals: pd.DataFrame = field(default_factory=pd.DataFrame)  # the values that the reader took for totals
    skipped: pd.DataFrame = field(default_factory=pd.DataFrame)


def heading_of(reading: Reading, name: str) -> str:
    return f"{reading.project.settings_file}: [indicators.{name}]"


def read_indicator(reading: Reading, name: str, settings: object) -> Indicator:
    heading = heading_of(reading, name)
    entry = dict(settings) if isinstance(settings, Mapping) else {"file": settings}
    concordance, regions, within, zeros, sheets = (entry.pop(option, None) for option in OPTIONS)
    for option in entry:
        if option not in TableFile.__dataclass_fields__ and (hint := suggest(option, OPTIONS)):
            raise InputError(f'{heading}: unknown option "{option}"{hint}')
    if not isinstance(within, str | None) or not isinstance(zeros, bool | None):
        raise InputError(f"{heading}: within must be an indicator's name in quotes, and blanks_are_zero true or false")
    file = reading.named_file(heading, entry)
    steps = concordance if isinstance(concordance, list) else [] if concordance is None else [concordance]
    concordances = [read_links(reading, f"{heading} concordance", step, "sector") for step in steps]
    links = [] if regions is None else read_links(reading, f"{heading} region_concordance", regions, "region")[1]
    listed = (label for pairs in (links, *(step for _, step in concordances)) for label, _ in pairs)
    file = replace(file, known_labels=(*file.known_labels, *listed))
    if sheets is not None and not (sheets and isinstance(sheets, list) and all(isinstance(own, str) for own in sheets)):
        raise InputError(f'{heading}: region_sheets must be a list of sheets, such as ["North", "South"]')
    table = read_sheets_of_regions(file, list(dict.fromkeys(sheets))) if sheets else read_values(file)
    reading.notes += table.notes
    frames = in_one_spelling([table.frame, table.totals, table.frame[:0] if sheets else _skipped(file, table)])
    return Indicator(name, file.path.name, frames[0], concordances, links, within or "", bool(zeros), *frames[1:])


def _read(file: TableFile) -> Table:
    return read_table(replace(file, checks_totals=False), _KEYS, optional=["sector"], aliases=_HEADINGS)


def read_sheets_of_regions(file: TableFile, sheets: Sequence[str]) -> Table:
    """Sheets of one layout, each named after its region."""
    constants = [{**file.constants, "region": sheet} for sheet in sheets]
    tables = [read_values(replace(file, sheet=own["region"], constants=own)) for own in constants]
    frame, totals = (
        pd.concat(own, ignore_index=True) for own in zip(*((t.frame, t.totals) for t in tables), strict=True)
    )
    return replace(tables[0], frame=frame, totals=totals)


def read_values(file: TableFile) -> Table:
    table = _read(file)
    if table.frame.empty:
        raise InputError(f"{table.places.source} has no values. Fill it in, or check the options that choose them.")
    blank = table.frame["sector"] == ""
    if blank.any() and not blank.all():
        place = table.where(int(table.frame["cell"][blank].iloc[0]))
        raise InputError(f"{place}: the sector is blank; fill it in, or set fill_down = true to repeat the one above")
    return table


def _skipped(file: TableFile, table: Table) -> pd.DataFrame:
    """What skip leaves out, so that its size can be told. A label may also be skipped for holding no numbers."""
    skip = file.skip
    trials = [(), *(tuple(own for own in skip if own != label) for label in skip[:_MOST_TRIED] if len(skip) > 1)]
    known = {key: {fold(label) for own in (table.frame, table.totals) for label in own[key].unique()} for key in _KEYS}
    found = [table.frame[:0]]
    for kept in trials if skip else ():
        with suppress(InputError):
            whole = _read(replace(file, skip=kept, keep_totals=True, add_repeats=True)).frame
            is_new = [~whole[key].map(fold).isin(known[key]) for key in _KEYS]
            found.append(whole[is_new[0] | is_new[1]])
            if not kept:
                break
    return pd.concat(found).drop_duplicates(list(_KEYS))


def in_one_spelling(frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    frames = [frame.astype(dict.fromkeys(_KEYS, object)) for frame in frames]
    for key in _KEYS:
        labels = [label for frame in frames for label in frame[key].unique()]
        known = LabelSet(key, labels, "")
        for frame in frames:
            frame[key] = frame[key].map({label: known.match(label) for label in labels}).astype(object)
    return frames


def read_links(reading: Reading, setting: str, entry: object, target: str) -> tuple[str, Links]:
    file = reading.named_file(setting, entry)
    source = "code" if target == "sector" else "area"
    aliases = {target: _HEADINGS[target]}
    table = read_records(file, (source, target), aliases=aliases, by_position=True, may_be_blank=[target])
    if target == "region" and len(table.frame) and not table.frame[target].str.len().any():
        raise InputError(
            f"{file.path.name} is still to be filled in. In its column region, give the region of each area. If none "
            "of them is in any region, remove region_concordance from the settings, and list them under skip."
        )
    reading.notes += table.notes
    return file.path.name, list(zip(table.frame[source], table.frame[target], strict=True))
