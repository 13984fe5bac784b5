"""A table of forecasts by year, as the shocks that a baseline's command file would have for them."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from termwh.cge import read_experiment
from termwh.cge import statements as st
from termwh.cge.selection import Selector
from termwh.cge.sets import Sets
from termwh.cge.years.schedule import span_text
from termwh.errors import InputError, some_of, suggest
from termwh.inputs.labels import fold
from termwh.schema.inputs import HEADINGS
from termwh.tables import TableFile, read_table

_MACROS = {"gdp": "RealGDP", "employment": "AggEmploy", "population": "Population"}
_PRICES = {"world_price": ("fpexp_d", "pfimp"), "export_price": ("fpexp_d",), "import_price": ("pfimp",)}
_SPELLINGS = {"realgdp": "gdp", "real_gdp": "gdp", "grp": "gdp", "aggemploy": "employment", "jobs": "employment"}
_SPELLINGS |= {"pop": "population", **{f"{name}s": name for name in _PRICES}}
_LEVEL = "_level"
_THE_WHOLE = ("", "national", "nation", "total", "all", "country")
_LARGEST_GROWTH = {**dict.fromkeys(_MACROS, 40.0), **dict.fromkeys(_PRICES, 90.0)}
_LIKE_A_FRACTION, _LIKE_A_FRACTION_OF_A_PRICE = 0.1, 0.5
_LIKE_A_FACTOR = (0.95, 1.1)
_FASTEST_POPULATION = 4.0
_NO_FORECAST = ("n/a", "NA", "NaN", "#N/A", "..", "...", ":")
_LAYOUT = (
    "Forecasts go in one table on one sheet, with the columns variable, year and value, and region or commodity where "
    "needed. Give each once, without a separator for thousands, and leave the cell blank where there is none."
)
_ONE_ROW_EACH = (
    "Each forecast needs its own cell, and is for the whole country and all commodities unless a column headed region "
    "or commodity says otherwise."
)
_OPTION = re.compile(r"\boption\b|\bset \w+ = |\bskip = ")
_ALIASES = {**HEADINGS, "variable": ("forecast", "item", "indicator"), "year": ("period", "time"), "value": ("growth",)}
_ALIASES["region"] = (*HEADINGS["region"], "state", "province", "area")
_ALIASES["commodity"] = (*HEADINGS["commodity"], "industry", "sector")

Series = tuple[str, str]  # what is forecast, and of which region or commodity; "" for the whole
ByYear = dict[int, tuple[float, str]]  # by year: the value, and its cell


@dataclass
class ForecastTable:
    shocks: dict[int, list[st.Shock]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_forecasts(path: Path, years: range, sets: Sets) -> ForecastTable:
    found = ForecastTable()
    given = _read_series(path, sets, found)
    gaps: dict[str, list[str]] = defaultdict(list)
    for (name, label), entries in given.items():
        plain = name.removesuffix(_LEVEL)
        what = f"{plain} of {label}" if label else plain
        if name != plain and (plain, label) in given:
            raise InputError(f"{path.name}: {what} is given both as growth and as a level. Keep one.")
        growth = _growth(plain, entries) if name == plain else dict(_growth_of_levels(plain, what, entries))
        if name == plain:
            found.warnings += [f"{path.name}: {doubt}" for doubt in _doubts_about_unit(plain, what, entries)]
        if lacking := [year for year in years if year not in growth]:
            hint = " The growth of a year needs the level of an earlier one." * (name != plain and years[0] in lacking)
            gaps[f"{span_text(lacking)}.{hint}"].append(what)
        for year in set(years) & set(growth):
            found.shocks[year] += _shocks(plain, label, *growth[year])
    found.warnings += [f"{path.name} has no forecast of {some_of(own)} for {when}" for when, own in gaps.items()]
    if not found.shocks:
        raise InputError(f"{path.name} has no forecast for any year of {span_text(years)}. Correct --years, or it.")
    return found


def _read_series(path: Path, sets: Sets, found: ForecastTable) -> dict[Series, ByYear]:
    by_key = {"region": sets.labels["d"], "commodity": (*sets.labels["c"], *sets.labels["i"])}
    labels = (*sets.labels["d"], *sets.labels["c"])
    file = TableFile(
        path, missing=_NO_FORECAST, keep_totals=True, in_percent=True, known_labels=labels, key_labels=by_key
    )
    keys = ("variable", "region", "commodity", "year")
    try:
        table = read_table(file, keys, optional=("region", "commodity"), aliases=_ALIASES)
    except InputError as error:
        *faults, last = map(_without_options, error.faults)
        raise InputError(*faults, f"{last.rstrip('.')}. {_LAYOUT}") from None
    found.notes += [note for note in table.notes if note not in table.doubts]
    found.warnings += [f"{doubt}. {_ONE_ROW_EACH}" for doubt in table.doubts]
    selector = Selector(sets, read_experiment())
    given: dict[Series, ByYear] = defaultdict(dict)
    for variable, region, commodity, year, value, cell in table.frame[[*keys, "value", "cell"]].itertuples(index=False):
        where = table.where(cell)
        name = _name(variable, where)
        region, commodity = _label(region, selector, "d", where), _label(commodity, selector, "c", where)
        is_price = name.removesuffix(_LEVEL) in _PRICES
        if is_price and region:
            raise InputError(f"{where}: a forecast of {name} has no region. Leave that blank.")
        if commodity and not is_price:
            raise InputError(
                f'{where}: a forecast of {name} is for the nation or a region, and not for "{commodity}". Steer an '
                "industry by a swap and a shock in a command file."
            )
        if not (number := re.fullmatch(r"[yY]?([0-9]{1,4})(?:\.0*)?[fFpPeE*]?", year.strip())):
            raise InputError(f'{where}: "{year}" is not a year. Give one such as 2030.')
        entries = given[name, region or commodity]
        if int(number[1]) in entries:
            raise InputError(f"{where}: this repeats {entries[int(number[1])][1]}. Keep one.")
        entries[int(number[1])] = float(value), where
    return given


def _without_options(fault: str) -> str:
    """The reader's remedies are often settings, which a table of forecasts does not have."""
    cause, *remedies = fault.split("; ")
    return "; ".join([cause, *(remedy for remedy in remedies if not _OPTION.search(remedy))])


def _name(variable: str, where: str) -> str:
    word = re.sub(r"[\s-]+", "_", fold(variable)).removesuffix("_growth")
    plain = _SPELLINGS.get(word.removesuffix(_LEVEL), word.removesuffix(_LEVEL))
    if plain not in _LARGEST_GROWTH:
        raise InputError(
            f'{where}: there is no forecast "{variable}"{suggest(plain, _LARGEST_GROWTH)}. Use '
            f"{', '.join(_LARGEST_GROWTH)}, or add {_LEVEL} to one. Any other shock belongs in a command file."
        )
    return plain + _LEVEL * word.endswith(_LEVEL)


def _label(text: str, selector: Selector, index: str, where: str) -> str:
    if fold(text) in _THE_WHOLE and fold(text) not in selector.sets.positions(index):
        return ""
    return selector.sets.labels[index][selector.locate((unicodedata.normalize("NFC", text),), index, where)[0]]


def _growth(name: str, entries: ByYear) -> ByYear:
    for value, where in entries.values():
        if abs(value) > _LARGEST_GROWTH[name]:
            raise InputError(
                f"{where}: {name} would change by {value:g}% in a year. Give growth in percent, or write "
                f"{name}{_LEVEL} if these are levels. A command file takes a change that large."
            )
    return entries


def _doubts_about_unit(name: str, what: str, entries: ByYear) -> Iterator[str]:
    """Numbers that could be percentages, but are likelier fractions, factors or levels."""
    values = [value for value, _ in entries.values()]
    least = _LIKE_A_FRACTION if name in _MACROS else _LIKE_A_FRACTION_OF_A_PRICE
    if 0 < max(map(abs, values)) < least:
        yield f"no forecast of {what} reaches {least:g}% a year. Write 2.5 for 2.5%, and not 0.025."
    if set(values) != {1} and all(_LIKE_A_FACTOR[0] <= value < _LIKE_A_FACTOR[1] for value in values):
        yield f"{what} is read as growing by about 1% a year. If 1.025 means 2.5%, write 2.5."
    if name == "population" and min(values) > _FASTEST_POPULATION:
        yield f"{what} is read as growing by {values[0]:g}% a year. For numbers of people, write {name}{_LEVEL}."


def _growth_of_levels(name: str, what: str, entries: ByYear) -> Iterator[tuple[int, tuple[float, str]]]:
    """Growth is even between two given years."""
    for level, where in entries.values():
        if level <= 0:
            raise InputError(f"{where}: the level of {what} is {level:g}. Give one above 0, or leave the cell blank.")
    for before, after in pairwise(sorted(entries)):
        rate = 100 * math.expm1(math.log(entries[after][0] / entries[before][0]) / (after - before))
        if abs(rate) > _LARGEST_GROWTH[name]:
            raise InputError(
                f"{entries[after][1]}: {what} would change by {rate:.0f}% a year from its level in {before}. Give all "
                "its levels in one unit. A command file takes a change that large."
            )
        yield from ((year, (rate, entries[after][1])) for year in range(before + 1, after + 1))


def _shocks(name: str, label: str, value: float, where: str) -> list[st.Shock]:
    references: list[tuple[str, tuple[str, ...]]]
    if name in _MACROS:
        elements = (_MACROS[name], label) if label else (_MACROS[name],)
        references = [("MainMacro" if label else "NatMacro", elements)]
    else:
        references = [(variable, (label,) if label else ()) for variable in _PRICES[name]]
    # One commodity's price takes the place of that of all.
    layer = "t" if name in _PRICES and label else ""
    return [
        st.Shock(
            where,
            None,
            st.Reference(variable, tuple(st.Argument(each, True) for each in own)),
            ((1, value),),
            layer=layer,
        )
        for variable, own in references
    ]
