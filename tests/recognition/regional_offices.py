"""One fictional statistic, in the manner of several offices. The true figures are for 2019, at current prices."""

import json

AREAS = {"N": "Northmark", "M": "Midvale", "S": "Southby"}
TRUE = [[110, 230, 370], [1400, 520, 130], [2150, 3260, 1470], [310, 420, 930], [640, 1750, 860]]
ISIC = {
    "A": "Agriculture, forestry and fishing",
    "B": "Mining",
    "C": "Manufacturing",
    "F": "Construction",
    "G-I": "Trade",
}
NAICS = {"11": "Agriculture", "21": "Mining", "31-33": "Manufacturing", "23": "Construction", "44-45": "Retail trade"}
ISIC_TABLE, NAICS_TABLE = ("A01", "B05", "C10", "F41", "G47"), ("111CA", "211", "311FT", "23", "445")
YEARS = (2018, 2019, 2020)


def figure(sector, area, year=2019, is_right=True):
    """None is the total. Every other year or measure has other shares."""
    if sector is None:
        return sum(figure(own, area, year, is_right) for own in range(5))
    if area is None:
        return sum(figure(sector, own, year, is_right) for own in range(3))
    return TRUE[sector][area] + (abs(year - 2019) * 40 + 70 * (not is_right)) * (area + 1) + (year > 2019)


def areas(nation=None):
    return [(None, "00", nation)] * bool(nation) + [(at, f"0{at + 1}", name) for at, name in enumerate(AREAS.values())]


def sectors(codes, total=None):
    return ([(None, *total)] if total else []) + [(at, *pair) for at, pair in enumerate(codes.items())]


def lines(rows, delimiter=","):
    return "".join(delimiter.join(f'"{c}"' if delimiter in str(c) else str(c) for c in row) + "\n" for row in rows)


def statcan():
    head = [
        "REF_DATE",
        "GEO",
        "DGUID",
        "Value",
        "North American Industry Classification System (NAICS)",
        "UOM",
        "UOM_ID",
    ]
    rows = [[*head, "SCALAR_FACTOR", "VECTOR", "COORDINATE", "VALUE", "STATUS", "DECIMALS"]]
    for year in YEARS:
        for area, code, name in areas("Freedonia"):
            for m, measure in enumerate(
                ("Chained (2017) dollars", "Current dollars", "Contributions to percent change")
            ):
                for sector, label, title in sectors(NAICS, ("T001", "All industries")):
                    key = [f"v{code}{m}{sector}", f"{code}.{m}.{sector}"]
                    value = figure(sector, area, year, m == 1)
                    rows.append(
                        [
                            year,
                            name,
                            f"2016A0002{code}",
                            measure,
                            f"{title} [{label}]",
                            "Dollars",
                            81,
                            "millions",
                            *key,
                            value,
                            "",
                            1,
                        ]
                    )
    return lines(rows)


def bea():
    rows = [
        [
            "GeoFIPS",
            "GeoName",
            "Region",
            "TableName",
            "LineCode",
            "IndustryClassification",
            "Description",
            "Unit",
            *YEARS,
        ]
    ]
    for area, code, name in areas("United Provinces *"):
        for line, (sector, label, title) in enumerate(sectors(NAICS, ("...", "All industry total")), 1):
            values = ["(D)" if (year, area, sector) == (2018, 1, 1) else figure(sector, area, year) for year in YEARS]
            rows.append(
                [
                    f' "{code}000"',
                    name,
                    "" if area is None else area // 2 + 1,
                    "SAGDP2N",
                    line,
                    label,
                    f"  {title}",
                    "Millions of current dollars",
                    *values,
                ]
            )
    return lines(rows) + '"Note: See the included footnote file."\n"SAGDP2N: GDP by state"\n"Last updated: May 2022."\n'


def destatis():
    """Years in blocks, regions down, and sectors across under a merged heading."""
    rows = [["GENESIS-Tabelle: 82111-0002"], ["Bruttowertschöpfung in jeweiligen Preisen"], ["", "Wirtschaftsbereiche"]]
    rows += [["", *(f"{title} ({code})" for _, code, title in sectors(ISIC)), "Insgesamt"], ["", *["Mill. EUR"] * 6]]
    for year in YEARS:
        rows.append([year])
        for area, _, name in [*areas(), (None, "", "Insgesamt")]:
            rows.append([name, *(f"{figure(own, area, year):,}".replace(",", ".") for own in (*range(5), None))])
    return lines([*rows, ["__________"], ["© Statistisches Amt, 2022"]], ";")


def insee():
    """Regions across, by code and by name."""
    codes = dict(zip(("AZ", "BZ", "CZ", "FZ", "GI"), ISIC.values(), strict=True))
    rows = [
        ["Valeur ajoutée par branche en 2019"],
        [],
        ["", "", "01", "02", "03", ""],
        ["Code", "Branche", *AREAS.values(), "Pays entier"],
    ]
    rows += [
        [code, title, *(f"{figure(sector, area)},0" for area in (0, 1, 2, None))]
        for sector, code, title in sectors(codes)
    ]
    return lines([*rows, [], ["Source : comptes régionaux."]], ";")


def sidra():
    """Years over sectors, both across."""
    rows = [
        ["Tabela 5938 - Valor adicionado bruto a preços correntes"],
        ["Cód.", "Unidade da Federação", "Ano x Atividade"],
    ]
    rows += [["", "", *(cell for year in YEARS for cell in (year, *[""] * 5))]]
    rows += [["", "", *["Total", *(f"{code} {title}" for _, code, title in sectors(ISIC))] * 3]]
    rows += [
        [code, name, *(figure(own, area, year) for year in YEARS for own in (None, *range(5)))]
        for area, code, name in areas("Brasilândia")
    ]
    return lines([*rows, ["Fonte: Instituto"], ["Notas"], ["X", "Valor inibido"]])


def estat():
    rows = [
        [
            "tab_code",
            "表章項目",
            "cat01_code",
            "男女",
            "cat02_code",
            "産業分類",
            "area_code",
            "地域",
            "time_code",
            "時間軸",
            "unit",
            "value",
            "annotation",
        ]
    ]
    for sex, kind in enumerate(("総数", "男", "女")):
        for sector, label, title in sectors(ISIC, ("0", "総数")):
            for area, code, name in areas("全国"):
                for year in YEARS:
                    whole = figure(sector, area, year)
                    men = 50 * (5 if sector is None else 1) * (3 if area is None else 1)
                    rows.append(
                        [
                            2020,
                            "就業者数",
                            sex,
                            kind,
                            label,
                            title,
                            f"{code}000",
                            name,
                            f"{year}000000",
                            f"{year}年",
                            "人",
                            (whole, men, whole - men)[sex],
                            "",
                        ]
                    )
    return lines(rows)


def pxweb():
    """Each label is written once, and measures and years share a heading."""
    heads = [
        (measure, year) for measure in ("Value added, volume index", "Value added, current prices") for year in YEARS
    ]
    rows = [
        ["Regional accounts by region, industry, contents and year"],
        [],
        ["", "", *(f"{own} {year}" for own, year in heads)],
    ]
    for area, code, name in areas("Whole country"):
        for at, (sector, label, title) in enumerate(sectors(ISIC)):
            values = [figure(sector, area, year, "current" in own) for own, year in heads]
            rows.append([f"{code} {name}" * (at == 0), f"{label} {title}", *values])
    return lines(rows, "\t")


def eurostat():
    ids = {
        "unit": ["CLV_PCH_PRE", "CP_MEUR"],
        "nace_r2": ["TOTAL", *ISIC],
        "geo": ["N", "M", "S"],
        "time": list(map(str, YEARS)),
    }
    values = [
        figure(sector, area, year, is_right)
        for is_right in (False, True)
        for sector in (None, *range(5))
        for area in range(3)
        for year in YEARS
    ]
    dimensions = {id_: {"category": {"index": codes}} for id_, codes in ids.items()}
    sizes = list(map(len, ids.values()))
    return json.dumps(
        {"version": "2.0", "class": "dataset", "id": list(ids), "size": sizes, "dimension": dimensions, "value": values}
    )


def census():
    """By where people work and where they live."""
    rows = [["Region of residence", "Region of work", "Industry", "Persons employed"]]
    for home, _, lived in areas():
        for area, _, worked in areas():
            for sector, code, _ in sectors(ISIC):
                rows.append([lived, worked, code, 10 if home else figure(sector, area) - 20])
    return lines(rows)


def blocks():
    """Each region, with its total, heads its sectors in the same column."""
    rows = [["Gross value added", *YEARS]]
    for area, _, name in areas():
        rows += [
            [code or name, *(figure(own, area, year) for year in YEARS)] for own, code, _ in sectors(ISIC, ("", ""))
        ]
    return lines(rows)


def joined():
    """The year is part of each heading, and each figure has a flag beside it."""
    rows = [["region", *(cell for year in YEARS for code in ISIC for cell in (f"{year} {code}", ""))]]
    for area, _, name in areas():
        rows.append([name, *(cell for year in YEARS for own in range(5) for cell in (figure(own, area, year), "p"))])
    return lines(rows)


def size_bands():
    rows = [["region", "nace", "size", "persons employed", "year"]]
    for area, _, name in areas():
        for sector, code, _ in sectors(ISIC):
            rows += [[name, code, "1-9", figure(sector, area, year) - 10, year] for year in YEARS]
            rows += [[name, code, "10+", 10, year] for year in YEARS]
    return lines(rows)


OFFICES = {
    own.__name__: own
    for own in (statcan, bea, destatis, insee, sidra, estat, pxweb, eurostat, census, blocks, joined, size_bands)
}
