"""One indicator linked to the regions and sectors, so that each of its values counts once."""

from dataclasses import dataclass

import pandas as pd

from termwh.inputs.areas import Areas, Links, check_areas, sort_areas
from termwh.inputs.concordances import Codes, SectorList, link_by_concordance, link_directly, sort_the_rest
from termwh.inputs.indicator_files import Indicator
from termwh.inputs.labels import fold
from termwh.inputs.region_names import RegionNames
from termwh.inputs.suppressed import Gap, find_gaps

CodedValues = list[tuple[str, str, float]]  # code, area and value


@dataclass
class Linked:
    values: CodedValues
    sectors: Links
    regions: Links
    gaps: list[Gap]
    left_out: CodedValues  # of the areas that lie in no region, and of the codes that lie in no sector
    notes: list[str]
    warnings: list[str]


def as_table(values: pd.DataFrame) -> pd.DataFrame:
    """Codes down and areas across, in the file's order."""
    values = values.sort_values("cell", kind="stable") if "cell" in values else values
    table = values.groupby(["sector", "region"], sort=False)["value"].sum().unstack()
    table = table.reindex(index=values["sector"].unique(), columns=values["region"].unique()).astype(float)
    return pd.DataFrame(table.to_numpy(), pd.Index(table.index, dtype=object), pd.Index(table.columns, dtype=object))


def link_indicator(
    indicator: Indicator, names: RegionNames, sets: list[SectorList], *, prefers_next: bool = False
) -> Linked:
    """With `prefers_next`, the next indicator fills a gap, and not a total that the concordance leaves out."""
    given = indicator.values
    table = as_table(pd.concat([own for own in (given, indicator.totals, indicator.skipped) if len(own)]))
    passed = set(table.columns) - set(given["region"])
    links = [(area, region) for area, region in indicator.region_links if region]
    blank = {fold(area) for area, _ in indicator.region_links} - {fold(area) for area, _ in links}
    areas = sort_areas(table.T, names, links, passed | {area for area in table.columns if fold(area) in blank})
    for old, new in check_areas(areas, table.T, names, links, indicator.file).items():
        table[new] = table[new].fillna(table[old])
        del areas.regions[old]
        areas.totals = [own for own in areas.totals if old not in own.parts]
    table = table[[*areas.regions, *areas.outside, *areas.unknown, *(own.label for own in areas.totals)]]
    table = table[table.notna().any(axis=1)]

    is_given = table.index.isin(given["sector"].unique())
    offered = table[is_given].copy()
    codes = _link_codes(indicator, offered, sets)
    table = pd.concat([table, offered[~offered.index.isin(table.index)]])
    listed_totals = list(codes.totals)
    unused = sort_the_rest(codes, table[list(areas.regions)])
    if prefers_next and indicator.concordances:
        codes.totals = [own for own in codes.totals if own in listed_totals or own.label not in offered.index]
    gaps = [] if indicator.blanks_are_zero else _gaps(indicator, table, codes, areas, passed)
    regions = areas.regions | {gap[1]: [gap[1]] for gap in gaps if gap[1] not in table.columns}
    return Linked(
        _cells(table.loc[list(codes.sectors), list(areas.regions)]),
        [(code, sector) for code, own in codes.sectors.items() for sector in dict.fromkeys(own)],
        [(area, region) for area, own in regions.items() for region in own],
        gaps,
        _cells(table.loc[list(codes.sectors), areas.outside]) + _cells(table.loc[unused, list(areas.regions)]),
        [f"{indicator.name}: {note}." for note in (*areas.notes, *codes.notes)],
        [f"In the indicator {indicator.name}, {warning}." for warning in codes.warnings],
    )


def _link_codes(indicator: Indicator, table: pd.DataFrame, sets: list[SectorList]) -> Codes:
    """An indicator without sectors covers all of them."""
    if list(table.index) == [""]:
        return Codes({"": list(dict.fromkeys(label for own in sets for label in own.known.labels))})
    if indicator.concordances:
        return link_by_concordance(table, indicator.concordances, sets, indicator.name)
    return link_directly(table, sets, indicator.file, indicator.name)


def _gaps(indicator: Indicator, table: pd.DataFrame, codes: Codes, areas: Areas, passed: set[str]) -> list[Gap]:
    """A total that the user skips is not used. Outside the regions, a blank is taken for nothing."""
    published = {key: {*indicator.values[key], *indicator.totals.get(key, ())} for key in ("sector", "region")}
    skipped = set(indicator.skipped.get("region", ())) & passed
    of_areas = [own for own in areas.totals if own.label in published["region"] - skipped]
    of_codes = [own for own in codes.totals if own.label in published["sector"]]
    if not (of_areas or of_codes):
        return []
    table = table.fillna(dict.fromkeys(areas.outside, 0.0))
    return find_gaps(table, codes.sectors, areas.regions, of_codes, of_areas)


def _cells(table: pd.DataFrame) -> CodedValues:
    rows, columns = table.notna().to_numpy().nonzero()
    return list(zip(table.index[rows], table.columns[columns], table.to_numpy()[rows, columns].tolist(), strict=True))
