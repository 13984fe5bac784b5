"""The options under [tables] that read chosen lines of a block, under chosen labels."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from termwh.recognition.blocks import LEADING_CODE, PREFIXED_CODE, CellBlock, split_code
from termwh.recognition.lines import Line
from termwh.recognition.sheets import FLAGGED, MARK
from termwh.tables.addresses import column_letters, lines_text
from termwh.tables.grid import as_label
from termwh.vocabulary import mentions

_OF_DOWNLOADS = "^CPA_(.+)"  # which their reader applies by itself
_NIL = re.compile(r"[-‐–—−－.]")
_LONGEST_LABEL = 70

LineLabels = dict[int, str]  # by the position of a line in its block


def cut(pattern: str, text: str) -> str:
    match = re.search(pattern, text) if pattern else None
    return match[1] if match else text


@dataclass(frozen=True)
class Spelling:
    """Where the labels of one side of a block are read, and how they are cut."""

    field: int
    pattern: str

    @classmethod
    def best(cls, block: CellBlock, side: str, sectors: LineLabels, others: Iterable[int]) -> "Spelling":
        texts, others = block.axis(side).texts, list(others)

        def fit(way: Spelling) -> tuple[int, int]:
            spelt = sum(way.of(texts[at]) == label for at, label in sectors.items())
            return spelt, len({texts[at][way.field] for at in others if any(map(str.isalpha, texts[at][way.field]))})

        prefixes = sorted({text[:4] for at in sectors for text in texts[at] if re.match(PREFIXED_CODE, text)})
        patterns = ["", LEADING_CODE, *(f"^{prefix}(.+)" for prefix in prefixes)]
        if block.axis(side).is_coded:
            return max((cls(0, pattern) for pattern in (_OF_DOWNLOADS, *patterns[2:])), key=fit)
        return max((cls(own, pattern) for pattern, own in product(patterns, range(len(texts[0])))), key=fit)

    def of(self, texts: tuple[str, ...]) -> str:
        return cut(self.pattern, texts[self.field])


class RoleLabels:
    """Gives each row and column a label that stands for one role, and for no sector."""

    def __init__(self, sectors: Iterable[str]) -> None:
        self._meanings: dict[str, object] = {label.casefold(): None for label in sectors}
        self.lines: dict[str, tuple[Line, str]] = {}

    def label(self, line: Line, role: str, spelling: Spelling, used: Iterable[str]) -> str:
        axis = line.block.axis(line.side)
        text, label = axis.texts[line.at][spelling.field], spelling.of(axis.texts[line.at])
        if line.block.value_column is None:
            is_whole = label == text or split_code(text)[0] in (label, text)
            if not (is_whole and any(map(str.isalpha, label)) and (split_code(label)[0] or label == _full_name(line))):
                label = _full_name(line)
            if self._meanings.get(label.casefold(), (role, line.sign)) != (role, line.sign) or label in used:
                label = f"{label} ({line.side} {axis.places[line.at] + 1})"
        self._meanings[label.casefold()] = role, line.sign
        self.lines.setdefault(label, (line, role))
        return label


def _full_name(line: Line) -> str:
    axis = line.block.axis(line.side)
    texts = [text for text in axis.texts[line.at] if any(map(str.isalpha, text))]
    named = [text for text in texts if split_code(text)[1]]
    if len(named) > 1 and len(" ".join(named)) > _LONGEST_LABEL:
        named = [text for text in named if not mentions(text, "total")][-1:] or named[-1:]
    name = " ".join(dict.fromkeys(named or texts)) or line.caption or f"{line.side} {axis.places[line.at] + 1}"
    return as_label(name)


def options_for(
    block: CellBlock,
    keys: tuple[str, ...],
    labels: Mapping[str, LineLabels],
    spellings: Mapping[str, Spelling],
    file: str,
) -> dict[str, Any]:
    sheet = block.sheet
    options: dict[str, Any] = {"file": file, "sheet": sheet.name}
    key_of = {"row": keys[0], "column": keys[1]}
    patterns = {key_of[side]: spelling.pattern for side, spelling in spellings.items() if spelling.pattern}
    if block.value_column is not None:
        options |= _of_list(block, key_of, labels, spellings)
        patterns = {key: own for key, own in patterns.items() if not (sheet.grid.cube and own == _OF_DOWNLOADS)}
    else:
        options |= _of_matrix(block, labels, spellings)
    options["pattern"] = patterns
    options["decimal"] = sheet.decimal
    return {name: value for name, value in options.items() if value}


def _of_list(
    block: CellBlock, key_of: dict[str, str], labels: Mapping[str, LineLabels], spellings: Mapping[str, Spelling]
) -> dict[str, Any]:
    sheet = block.sheet
    headings = [as_label(cell) for cell in sheet.grid.cells[int(sheet.grid.filled[:20].sum(axis=1).argmax())]]
    columns = {key: headings[block.axis(side).fields[spellings[side].field]] for side, key in key_of.items()}
    where: dict[str, Any] = dict(block.where)
    for side, key in key_of.items():
        if len(labels[side]) < len(block.axis(side)):
            where[key] = [block.axis(side).texts[at][spellings[side].field] for at in sorted(labels[side])]
    if sheet.grid.cube:
        return {"columns": columns, "where": where}
    columns["value"] = headings[block.value_column or 0]
    return {"columns": columns, "where": where, "keep_totals": True, **_marks(sheet.grid.cells[:, block.value_column])}


def _of_matrix(block: CellBlock, labels: Mapping[str, LineLabels], spellings: Mapping[str, Spelling]) -> dict[str, Any]:
    sheet = block.sheet
    down, across = ("column", "row") if block.is_transposed else ("row", "column")
    rows, columns = ([block.axis(side).places[at] for at in sorted(labels[side])] for side in (down, across))
    rename = {
        str(place + 1) if side == down else column_letters(place): label
        for side in (across, down)
        for at, label in sorted(labels[side].items())
        if (place := block.axis(side).places[at]) >= 0 and spellings[side].of(block.axis(side).texts[at]) != label
    }
    header, side = (block.axis(own).fields[spellings[own].field] for own in (across, down))
    # A sector's total may be headed only by way of the column before it.
    for at in labels[across]:
        place = block.axis(across).places[at]
        if cut(spellings[across].pattern, sheet.text(header, place)) != labels[across][at]:
            rename[column_letters(place)] = labels[across][at]
    cells, values = (own[np.ix_(rows, columns)] for own in (sheet.grid.cells, sheet.values))
    return {
        "header_row": header + 1,
        "label_column": column_letters(side),
        "take_rows": lines_text(rows, False),
        "take_columns": lines_text(columns, True),
        "transpose": block.is_transposed,
        "rename": rename,
        **_marks(cells),
        "negative_brackets": any(isinstance(cell, str) and cell.startswith("(") for cell in cells[values < 0]),
    }


def _marks(cells: np.ndarray) -> dict[str, list[str]]:
    """Any other text among the numbers is left for the build to refuse."""
    texts = {cell for cell in cells.ravel() if isinstance(cell, str)}
    marks = sorted(filter(MARK.fullmatch, texts))
    return {
        "flags": sorted({flagged[2] for flagged in map(FLAGGED.fullmatch, texts) if flagged}),
        "zero": [mark for mark in marks if _NIL.fullmatch(mark)],
        "missing": [mark for mark in marks if not _NIL.fullmatch(mark)],
    }
