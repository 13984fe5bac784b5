"""Settle the sets, bring every piece to their spelling, and merge the pieces of each table."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from termwh.errors import some_of, suggest
from termwh.har.names import is_legal
from termwh.inputs.labels import LabelSet, fold
from termwh.inputs.reading import Piece, Reading
from termwh.schema.inputs import DEMANDS_BY_INDUSTRY, SET_OF_KEY, SETS, SYNONYMS, InputTable
from termwh.schema.sets import CAPITAL_INCOMES


def settle_sets(reading: Reading) -> None:
    for key, spec in SETS.items():
        listed = reading.lists.get(key)
        own = LabelSet(key, listed.frame[key], listed.file) if listed else None
        reading.sets[key] = reading.sets.get(key) or own or _seen_in_tables(reading, key)
        for labels in (reading.sets[key], own):
            if labels and labels.repeats:
                reading.fail(labels.repeat_fault(), spec.table)
        if own and (fault := reading.sets[key].mismatch(own.origin, own.labels)):
            reading.fail(fault, spec.table)
    for key in ("commodity", "industry", "region"):
        known = reading.sets[key]
        if not all(map(is_legal, known.labels)):
            reading.sets[key] = LabelSet(key, known.labels, known.origin, _titles(reading, key))
    margins, commodities = reading.sets["margin"], reading.sets["commodity"]
    if fault := commodities.mismatch(margins.origin, margins.labels):
        reading.fail(f"{fault} A margin is one of the commodities.", "margins", "margin_goods")
    reading.sets["margin"] = LabelSet("margin", [commodities.match(m) or m for m in margins.labels], margins.origin)
    incomes = LabelSet(
        "income", [*reading.sets["occupation"].labels, *CAPITAL_INCOMES], "occupations, capital and land"
    )
    if incomes.repeats and reading.has("household_income"):
        reading.fail(incomes.repeat_fault(), "household_income")
    reading.sets["income"] = incomes


def _titles(reading: Reading, key: str) -> dict[str, str]:
    """A commodity and an industry of one label share a name, as in the HAR files that termwh writes."""
    frames = {own: list_frame(reading, own) for own in (("region",) if key == "region" else ("industry", "commodity"))}
    pairs = (pair for own, frame in frames.items() for pair in zip(frame[own], frame["name"], strict=True))
    return {label: name for label, name in pairs if name != label}


def _seen_in_tables(reading: Reading, key: str) -> LabelSet:
    pieces = [piece for table in SETS[key].seen_in for piece in reading.pieces if piece.table == table]
    seen = [label for piece in pieces for label in (piece.har_labels or {}).get(key, piece.frame[key].unique())]
    origin = " or ".join(dict.fromkeys(piece.file for piece in pieces)) or f"the table {SETS[key].seen_in[0]}"
    if reading.broken & {SETS[key].table, *SETS[key].seen_in}:
        reading.broken.add(SETS[key].table)
    return LabelSet(key, LabelSet(key, filter(None, seen), origin).labels, origin)


def list_frame(reading: Reading, key: str) -> pd.DataFrame:
    """A set with its positions, and the names and coordinates from its list."""
    spec, known = SETS[key], reading.sets[key]
    frame = pd.DataFrame({key: pd.Series(known.labels, dtype=object)})
    frame["position"] = np.arange(1, len(frame) + 1, dtype=np.int32)
    given = reading.lists[key].frame if key in reading.lists else None
    for column in (*spec.texts, *spec.numbers):
        found = {} if given is None else dict(zip(map(known.match, given[key]), given[column], strict=True))
        if column == "kind":
            frame[column] = pd.Series([reading.kinds.get(label) for label in known.labels], dtype=object)
        elif column in spec.texts:
            beside = reading.names if key == "commodity" else {}
            names = [found.get(label) or beside.get(fold(label)) or label for label in known.labels]
            frame[column] = pd.Series(names, dtype=object)
        else:
            frame[column] = np.array([found.get(label, np.nan) for label in known.labels], dtype=float)
    frame["read_from"] = reading.lists[key].file if key in reading.lists else known.origin
    return frame


def table_frame(reading: Reading, spec: InputTable) -> pd.DataFrame | None:
    """All pieces of a table in the sets' spelling, later files replacing earlier ones; None if there are none."""
    merged: list[tuple[str, pd.DataFrame]] = []
    for piece in reading.pieces:
        if piece.table != spec.name or (frame := _aligned(reading, spec, piece)) is None:
            continue
        if len(frame):
            merged = [(file, _without(reading, spec, old, file, frame, piece.file)) for file, old in merged]
            merged.append((piece.file, frame))
    if not merged:
        return None
    frame = pd.concat([frame for _, frame in merged], ignore_index=True)
    return frame if spec.keeps_zeros else frame[frame["value"] != 0]


def _without(
    reading: Reading, spec: InputTable, old: pd.DataFrame, old_file: str, new: pd.DataFrame, new_file: str
) -> pd.DataFrame:
    if old_file == new_file:
        return old
    replaced = np.isin(_cell_numbers(old, spec.replaced_by), _cell_numbers(new, spec.replaced_by))
    if not replaced.any():
        return old
    if not new_file.lower().endswith(".har"):
        reading.notes.append(f"{new_file} replaces {replaced.sum()} values of {old['read_from'].iloc[0]}.")
    return old[~replaced]


def _cell_numbers(aligned: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    """One number for each combination of these keys. All pieces of a table share their categories."""
    numbers = np.zeros(len(aligned), np.int64)
    for key in keys:
        labels = pd.Categorical(aligned[key])
        numbers = numbers * (len(labels.categories) + 1) + labels.codes + 1  # a blank has the code -1
    return numbers


def _aligned(reading: Reading, spec: InputTable, piece: Piece) -> pd.DataFrame | None:
    columns = {key: _aligned_column(reading, spec, piece, key) for key in spec.keys}
    if any(column is None for column in columns.values()):
        reading.broken.add(spec.name)
        return None
    frame = pd.DataFrame({**columns, "value": piece.frame["value"].to_numpy(), "read_from": piece.origin})
    if "demand" in spec.keys:
        misplaced = frame["demand"].isin(DEMANDS_BY_INDUSTRY).to_numpy() == frame["industry"].isna().to_numpy()
        remedy = "name an industry for intermediate and investment demand, and for no other"
        _fail_rows(reading, piece, misplaced, remedy)
    if piece.where:
        repeated = frame.duplicated(list(spec.keys)).to_numpy()
        _fail_rows(reading, piece, repeated, "this repeats an earlier cell in another spelling; remove one")
    return frame


def _fail_rows(reading: Reading, piece: Piece, bad: np.ndarray, message: str) -> None:
    if bad.any() and piece.where:
        more = f" ({bad.sum() - 1} more like it)" if bad.sum() > 1 else ""
        reading.fail(f"{piece.where(int(piece.frame['cell'].to_numpy()[bad][0]))}: {message}{more}.", piece.table)


def _aligned_column(reading: Reading, spec: InputTable, piece: Piece, key: str) -> pd.Categorical | None:
    codes, given = pd.factorize(piece.frame[key])
    if key in spec.words:
        words = spec.words[key]
        matches = [_word(label, words) or ("dom" if key == "source" and not label else None) for label in given]
        if unknown := [label for label, match in zip(given, matches, strict=True) if match is None]:
            listed = some_of(f'"{label}"{suggest(label, words)}' for label in unknown)
            reading.fail(f"{piece.origin}: unknown {key} {listed}. Use {', '.join(words)}.")
            return None
        return _categorical(codes, matches, list(words))
    set_key = SET_OF_KEY[key]
    known, from_har = reading.sets[set_key], piece.har_labels is not None
    if set_key in SETS and SETS[set_key].table in reading.broken and not known.labels:
        return None
    dimension = (piece.har_labels or {}).get(key)
    labels = [label for label in given if label] if dimension is None else dimension
    if dimension is not None and (own := LabelSet(key, dimension, piece.origin)).repeats:
        reading.fail(own.repeat_fault())
        return None
    if fault := known.mismatch(piece.origin, labels, from_har=from_har, complete=dimension is not None):
        # One renamed element would otherwise be reported for every header of the file.
        if not any(seen.startswith(piece.file) and seen.endswith(fault.removeprefix(piece.origin))
                   for seen in reading.faults):  # fmt: skip
            reading.fail(fault)
        return None
    return _categorical(codes, [known.match(label, from_har=from_har) for label in given], known.labels)


def _word(label: str, words: tuple[str, ...]) -> str | None:
    plain = re.sub(r"[\s-]+", "_", fold(label))
    return next((word for word in (plain, SYNONYMS.get(plain)) if word in words), None)


def _categorical(codes: np.ndarray, matches: list[str | None], categories: list[str]) -> pd.Categorical:
    positions = {label: position for position, label in enumerate(categories)}
    recoded = np.array([-1 if match is None else positions[match] for match in matches], dtype=np.int32)
    return pd.Categorical.from_codes(recoded[codes], dtype=_category_type(tuple(categories)))


@lru_cache(maxsize=32)
def _category_type(labels: tuple[str, ...]) -> pd.CategoricalDtype:
    """Making one, and comparing two, each cost more than recoding a small table."""
    return pd.CategoricalDtype(pd.Index(labels, dtype=object))
