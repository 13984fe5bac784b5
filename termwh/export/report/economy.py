"""The data of the charts of GDP and of balancing."""

from termwh.engine.database import Connection
from termwh.warehouse.captions import caption
from termwh.warehouse.stored_settings import stored_setting


def gdp_data(connection: Connection) -> dict[str, object]:
    regions = connection.execute("select region, name, population from mart.dim_region order by position").fetchall()
    sides = {}
    for side in ("income", "expenditure"):
        query = f"select item, position, value from mart.fact_gdp_{side} join mart.dim_region using (region)"
        items: dict[str, list[float]] = {}
        for item, position, value in connection.execute(query).fetchall():
            items.setdefault(item, [0.0] * len(regions))[position - 1] = value
        sides[side] = dict(sorted(items.items()))
    labels, names, populations = zip(*regions, strict=True)
    return {
        "labels": labels,
        "regions": list(map(caption, labels, names)),
        "names": names,
        "populations": populations if all(populations) else None,
        **sides,
    }


def balancing_data(connection: Connection) -> dict[str, object]:
    errors = "select condition, stage, relative_error from trade.ras_errors order by position, condition"
    return {
        "errors": connection.execute(errors).fetchall(),
        "passes": connection.execute("select pass, change from audit.distance_passes order by pass").fetchall(),
        "tolerance": stored_setting(connection, "balancing.distance_tolerance") or None,
    }
