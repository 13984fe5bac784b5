"""The files of the supply and use tables, as cells under the files' own labels."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from termwh.inputs.labels import fold
from termwh.inputs.reading import Reading
from termwh.inputs.roles import Roles
from termwh.schema.inputs import HEADINGS, SUPPLY_USE_TABLES
from termwh.tables import TableFile, read_table
from termwh.vocabulary import SUMS, term_of_code

_HEADINGS = {
    **HEADINGS,
    "user": ("industry", *HEADINGS["industry"], "demand", "use"),
    "item": ("component", "factor"),
}


def no_cells(*further_keys: str) -> pd.DataFrame:
    texts = ("row", "column", *further_keys, "read_from")
    return pd.DataFrame({**{key: pd.Series(dtype=object) for key in texts}, "value": 0.0})


def read_cells(reading: Reading, name: str, roles: Roles) -> pd.DataFrame:
    """All parts of a table as `row`, `column`, `value` and `read_from`, with the signs that `subtract` gives them."""
    further = SUPPLY_USE_TABLES[name].keys[2:]
    keys = ["row", "column", *further]
    files: Sequence[TableFile] = ()
    frames = []
    with reading.collecting(name):
        files = reading.table_files(name)
        frames = [_read_file(reading, name, file, roles) for file in files]
    if not frames:
        return no_cells(*further)
    frame = pd.concat(frames, ignore_index=True)
    folded = pd.DataFrame({key: frame[key].map({label: fold(label) for label in set(frame[key])}) for key in keys})
    frame["value"] = frame["value"].mask(folded.isin(roles.subtracted).any(axis=1), -frame["value"])
    repeated = folded.duplicated()
    if repeated.any() and not any(file.add_repeats for file in files):
        cell = frame[repeated].iloc[0]
        reading.fail(
            f"{cell['read_from']}: ({', '.join(cell[keys])}) is in {name} twice. "
            "Keep one, or set add_repeats = true for the parts to add them."
        )
    elif repeated.any():
        frame["value"] = frame["value"].groupby([folded[key] for key in keys]).transform("sum")
    return frame[~repeated]


def _read_file(reading: Reading, name: str, file: TableFile, roles: Roles) -> pd.DataFrame:
    keys = SUPPLY_USE_TABLES[name].keys
    table = read_table(replace(file, data_labels=tuple(roles.named)), keys, aliases=_HEADINGS)
    reading.notes += table.notes
    reading.names = {fold(label): name for label, name in table.names.items() if name} | reading.names
    frame = table.frame.rename(columns={keys[0]: "row", keys[1]: "column"}).drop(columns="cell")
    frame = frame.astype({"row": object, "column": object}).assign(read_from=file.path.name)
    return _without_standard_memos(reading, frame, roles) if table.is_cube else frame


def _without_standard_memos(reading: Reading, frame: pd.DataFrame, roles: Roles) -> pd.DataFrame:
    """A download holds every code of its standard. Those that sum or split the listed ones need no mention."""
    given = {role for role, _ in roles.listed}
    passed_over = {*SUMS, *given, *(["value_added"] if "capital" in given else [])}
    for side in ("row", "column"):
        memos = [
            label
            for label in frame[side].unique()
            if not roles.is_listed(label) and term_of_code(label, side) in passed_over
        ]
        if memos:
            file = frame["read_from"].iloc[0]
            reading.notes.append(f"{file}: passed over {', '.join(memos)}, as sums or parts of the listed codes")
            frame = frame[~frame[side].isin(memos)]
    return frame
