"""The data of the charts of multipliers."""

from base64 import b64encode

import numpy as np
from numpy.typing import NDArray

from termwh.engine.database import Connection, column, listed, scalar
from termwh.warehouse.captions import caption
from termwh.warehouse.contents import with_rows

_MONEY_MEASURES = ("output", "value_added", "wages")
_BYTES_OF_A_ROW, _BYTES_OF_A_SERIES = 16 / 3, 20  # two halves of a float in base 64; a series' peak and brackets


def multiplier_data(connection: Connection, room: int) -> dict[str, object] | None:
    """As many industries as fit into `room` bytes, the largest first. An older or a large warehouse has none."""
    if not with_rows(connection, ["mart.fact_multipliers"]):
        return None
    units = {}
    if with_rows(connection, ["term.account_units"]):
        units = dict(connection.execute("select account, unit from term.account_units order by position").fetchall())
    present = column(connection, "select distinct measure from mart.fact_multipliers order by all")
    measures = [own for own in dict.fromkeys((*_MONEY_MEASURES, *units, *present)) if own in present]
    types = column(connection, "select distinct type from mart.fact_multipliers order by all")
    regions = scalar(connection, "select count(*) from term.regions")
    most = max(1, int(room / (len(measures) * len(types) * (regions * _BYTES_OF_A_ROW + _BYTES_OF_A_SERIES))))
    industries = connection.execute("""
        select industry, name, row_number() over (order by output desc, position) from term.industries
        join (select industry, sum(value) as output from term.make group by industry) using (industry)
        semi join mart.fact_multipliers using (industry) order by position
    """).fetchall()
    kept = {label: caption(label, name) for label, name, rank in industries if rank <= most}
    places = connection.execute(f"""
        select list_position([{listed(measures)[1:-1]}], measure) - 1 as measure_at,
            list_position({types}, type) - 1 as type_at,
            list_position([{listed(kept)[1:-1]}], industry) - 1 as industry_at,
            position - 1 as region_at, coalesce(own_region, 'nan') as own, coalesce(all_regions, 'nan') as everywhere
        from mart.fact_multipliers join term.regions using (region) where industry in {listed(kept)}
    """).fetchnumpy()
    *at, own, everywhere = places.values()
    values = np.full((len(measures), len(types), len(kept), regions, 2), np.nan)
    values[tuple(at)] = np.column_stack([own, everywhere])
    return {
        "measures": [{"name": own, "isMoney": own in _MONEY_MEASURES, "unit": units.get(own)} for own in measures],
        "types": types,
        "industries": list(kept.values()),
        "industryCount": len(industries),
        "series": [_halved(series) for series in values.reshape(-1, 2 * regions)],
    }


def _halved(values: NDArray[np.float64]) -> tuple[float, str]:
    """The largest size, and each value over that as a 16-bit float, which is good to 0.05%."""
    peak = float(np.abs(values[np.isfinite(values)]).max(initial=0)) or 1.0
    return peak, b64encode((values / peak).astype("<f2").tobytes()).decode("ascii")
