"""JSON-stat, SDMX-CSV and Eurostat's TSV, written here from one fictional cube."""

import gzip
import json
from itertools import product

import pytest

from termwh.errors import InputError
from termwh.tables import find_table, jsonstat, observations, packed, read_records, read_table
from termwh.tables.formats import read_grid
from tests.tables.samples import cells_of, read, refusal, saved

KEYS = ("commodity", "user")
CODES = {
    "freq": ["A"],
    "unit": ["MIO_EUR"],
    "stk_flow": ["TOTAL"],
    "ind_use": ["TOTAL", "B", "A", "P6"],
    "prd_ava": ["CPA_TOTAL", "CPA_B", "CPA_A", "D1"],
    "geo": ["XX"],
    "time": ["2020"],
}
TABLE = {("B", "B"): 1.234, ("B", "A"): 0, ("B", "P6"): 7, ("A", "B"): -2, ("A", "A"): 4, ("D1", "B"): 5}
FLAGS = {("B", "P6"): "p", ("D1", "A"): "c"}


def observed(codes):
    """Yield the codes, value and flag of each cell. Later units, flows, countries and years have larger values."""
    for cell in product(*codes.values()):
        at = (cell[4].removeprefix("CPA_"), cell[3])
        factor = 1 + sum(
            known.index(code)
            for n, (code, known) in enumerate(zip(cell, codes.values(), strict=True))
            if n not in (3, 4)
        )
        value = 50 if "TOTAL" in at else TABLE.get(at)
        yield cell, None if value is None else value * factor, FLAGS.get(at, "")


def dataset(codes=CODES, sparse=True):
    cells = list(observed(codes))
    dimensions = {
        id_: {
            "category": {
                "index": {code: known.index(code) for code in sorted(known)} if sparse else known,
                "label": {code: f"Name of {code}" for code in known},
            }
        }
        for id_, known in codes.items()
    }
    values, status = [value for _, value, _ in cells], [flag or None for _, _, flag in cells]
    if sparse:
        values, status = (
            {str(n): x for n, x in reversed([*enumerate(xs)]) if x is not None} for xs in (values, status)
        )
    sizes = [len(known) for known in codes.values()]
    return {
        "label": "Use",
        "id": list(codes),
        "size": sizes,
        "dimension": dimensions,
        "value": values,
        "status": status,
    }


def sparse_json(codes=CODES):
    return json.dumps(dataset(codes))


def dense_json(codes=CODES):
    return json.dumps(dataset(codes, sparse=False), indent=1)


def bundle(codes=CODES):
    old = dataset(codes, sparse=False)
    old["dimension"] |= {"id": old.pop("id"), "size": old.pop("size")}
    del old["dimension"]["freq"]["category"]["index"]
    return json.dumps({"dataset": old})


def sdmx(codes=CODES, lead=("DATAFLOW,LAST UPDATE", "XX:USE(1.0),01/01/26 23:00:00"), head="{}", cell="{}"):
    ids = [*list(codes)[:-1], "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]
    lines = [",".join([lead[0], *(head.format(id_) for id_ in ids)])]
    pad = "," * head.count(",")
    for at, value, flag in observed(codes):
        shown = [cell.format(code) for code in at]
        lines.append(",".join([lead[1], *shown, f"{'' if value is None else value}{pad}", flag + pad]))
    return "\r\n".join(lines)


def sdmx_labelled(codes=CODES):
    return sdmx(codes, cell="{0}:Name of {0}")


def sdmx_2(codes=CODES):
    lead = ("STRUCTURE,STRUCTURE_ID,ACTION", "dataflow,XX:USE(1.0): Use,I")
    return sdmx(codes, lead, "{0}: About {0}", "{0}: Name of {0}")


def sdmx_label_columns(codes=CODES):
    lead = ("STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME", "dataflow,XX:USE(1.0),Use")
    return sdmx(codes, lead, "{0},About {0}", "{0},Name of {0}")


def tsv(codes=CODES):
    lines = {",".join(list(codes)[:-1]) + "\\TIME_PERIOD": [f"{year} " for year in codes["time"]]}
    for at, value, flag in observed(codes):
        lines.setdefault(",".join(at[:-1]), []).append(f"{':' if value is None else value} {flag}")
    return "\n".join("\t".join([first, *cells]) for first, cells in lines.items())


LABELLED = [sparse_json, dense_json, bundle, sdmx_labelled, sdmx_2, sdmx_label_columns]
FAMILIES = pytest.mark.parametrize("write", [sparse_json, sdmx, tsv])


def times(factor):
    return {at: value * factor for at, value in TABLE.items()}


@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-8-sig"))])
@pytest.mark.parametrize("write", [*LABELLED, sdmx, tsv])
def test_every_format_gives_the_same_grid_and_table(tmp_path, write, pack):
    file = saved(tmp_path, pack(write()))
    grid = read_grid(file, ())
    assert list(grid.cells[0]) in ([*list(CODES)[:-1], time, "value"] for time in ("time", "TIME_PERIOD"))
    assert grid.cells[1:].tolist() == [[*at, value] for at, value, _ in observed(CODES) if value is not None]
    assert grid.cube.codes["prd_ava"] == CODES["prd_ava"]
    assert grid.cube.names.get("ind_use", {}).get("P6") == ("Name of P6" if write in LABELLED else None)
    assert len(grid.notes) == 2
    assert 'flags of 1 of its values ("p")' in grid.notes[0] and "1 cell is confidential" in grid.notes[1]
    table = read_table(file, KEYS)
    assert table.is_cube
    assert list(cells_of(table).items()) == list(TABLE.items())


def test_titles_and_places(tmp_path):
    for write, title, place in (
        (sparse_json, "Use", 't.csv, the value for ind_use "B", prd_ava "CPA_B"'),
        (sdmx_label_columns, "Use", "t.csv, line 7"),
        (tsv, "", "t.csv, line 7"),
    ):
        file = saved(tmp_path, write())
        table = read_table(file, KEYS)
        assert (read_grid(file, ()).cube.title, table.where(table.frame.cell[0])) == (title, place)


@pytest.mark.parametrize("text", ["region\\commodity\ta\nN\t1", "[Table 1]\ncommodity,N\na,1", "commodity,N\na,1"])
def test_other_text_is_no_cube_and_may_be_gzipped(tmp_path, text):
    table = read_table(saved(tmp_path, gzip.compress(text.encode())), ("commodity", "region"))
    assert (cells_of(table), table.is_cube) == ({("a", "N"): 1}, False)


@FAMILIES
@pytest.mark.parametrize(
    ("several", "chosen"),
    [
        ({"unit": ["MIO_NAC", "MIO_EUR"]}, "MIO_EUR"),
        ({"unit": ["PYP_MEUR", "MIO_NAC", "PC_GDP"]}, "MIO_NAC"),
        ({"unit": ["CLV10_MEUR", "CP_MEUR", "CP_MNAC"]}, "CP_MEUR"),
        ({"stk_flow": ["DOM", "TOTAL", "IMP"]}, "TOTAL"),
    ],
)
def test_units_and_flows_have_defaults(tmp_path, write, several, chosen):
    text = write(CODES | several)
    ((id_, codes),) = several.items()
    table = read_table(saved(tmp_path, text), KEYS)
    assert cells_of(table) == times(2)
    assert any(f'took the {id_} "{chosen}"' in note for note in table.notes)
    assert read(tmp_path, text, KEYS, where={id_: codes[0]}) == TABLE


@FAMILIES
def test_what_has_no_default_is_one_fault_that_shows_the_remedy(tmp_path, write):
    text = write(CODES | {"geo": ["XX", "YY"], "time": ["2019", "2020"]})
    time = "time" if write is sparse_json else "TIME_PERIOD"
    assert refusal(tmp_path, text, KEYS) == (
        f"t.csv: there is more than one geo (XX, YY) and {time} (2019, 2020); "
        f'choose by adding where = {{ geo = "XX", {time} = "2020" }}'
    )
    for name in ("time", "TIME_PERIOD", "year"):
        assert read(tmp_path, text, KEYS, where={"geo": "yy", name: 2020}) == times(3)
    assert "more than one unit" in refusal(tmp_path, write(CODES | {"unit": ["PYP_MEUR", "PC"]}), KEYS)


@pytest.mark.parametrize(
    ("columns", "rows"),
    [("induse", "prod_na"), ("ind_impv", "prd_amo"), ("prd_use", "prd_ava"), ("ind_use", "ind_ava"), ("x", "product")],
)
@pytest.mark.parametrize("keys", [("commodity", "industry"), ("item", "industry"), ("row", "column")])
def test_the_product_side_is_the_first_key(tmp_path, columns, rows, keys):
    text = tsv().replace("ind_use,prd_ava", f"{columns},{rows}")
    assert read(tmp_path, text, keys) == TABLE


def test_unknown_dimensions_are_taken_in_order(tmp_path):
    text = tsv().replace("ind_use,prd_ava", "x,y")
    assert read(tmp_path, text, KEYS) == {at[::-1]: value for at, value in TABLE.items()}
    assert read(tmp_path, text, KEYS, columns={"commodity": "y"}) == TABLE


def test_regional_indicators(tmp_path):
    text = "unit,nace_r2,geo\\TIME_PERIOD\t2020\nTHS,TOTAL,N\t3\nTHS,TOTAL,S\t4\nTHS,A,N\t1\nTHS,A,S\t2"
    keys = ("sector", "region")
    assert read(tmp_path, text, keys, ["sector"]) == {("A", "N"): 1, ("A", "S"): 2}
    assert read(tmp_path, text, keys, ["sector"], where={"nace_r2": "TOTAL"}) == {("", "N"): 3, ("", "S"): 4}
    file = saved(tmp_path, text, columns={"region": "geo"}, where={"nace_r2": "TOTAL"})
    assert list(read_records(file, ["region", "value"], numeric=["value"]).frame.value) == [3, 4]


@FAMILIES
@pytest.mark.parametrize(
    ("options", "cells"),
    [
        ({"where": {"commodity": ["CPA_A", "D1"], "user": ["CPA_B"]}}, {("A", "B"): -2, ("D1", "B"): 5}),
        ({"where": {"commodity": ["A", "D1"], "ind_use": "A"}}, {("A", "A"): 4}),
        ({"where": {"commodity": "TOTAL", "user": "A"}}, {("TOTAL", "A"): 50}),
        ({"where": {"user": "P6"}, "keep_totals": True}, {("TOTAL", "P6"): 50, ("B", "P6"): 7}),
        ({"skip": ["CPA_B", "A"], "scale": 2}, {("D1", "B"): 10}),
        ({"where": {"user": "P6"}, "pattern": {"commodity": "A_.*"}}, {("A_B", "P6"): 7}),
        ({"where": {"commodity": "P6"}, "columns": {"commodity": "ind_use", "user": "prd_ava"}}, {("P6", "B"): 7}),
        ({"columns": {"value": "OBS_VALUE"}, "missing": [":"], "flags": ["p"]}, TABLE),
    ],
)
def test_options_overrule_the_defaults(tmp_path, write, options, cells):
    assert read(tmp_path, write(), KEYS, **options) == cells


def test_codes_that_where_lists_can_be_added(tmp_path):
    text, where = tsv(CODES | {"stk_flow": ["DOM", "IMP"]}), {"stk_flow": ["DOM", "IMP"]}
    assert read(tmp_path, text, KEYS, where=where, add_repeats=True) == pytest.approx(times(3))
    assert "more than one stk_flow" in refusal(tmp_path, text, KEYS, add_repeats=True)


CUT = {"commodity": r"(\w+),XX", "user": r"^(?:\w+,){3}(\w+)"}


@pytest.mark.parametrize(
    ("write", "options"),
    [
        (sdmx, {"columns": {"commodity": "prd_ava", "user": "ind_use", "value": "OBS_VALUE"}}),
        (sdmx, {"columns": {"commodity": "G", "user": "F", "value": "J"}}),
        (tsv, {"columns": {"commodity": "A", "user": "A", "value": 2020}, "pattern": CUT}),
    ],
)
def test_options_about_rows_and_columns_read_the_text_as_it_stands(tmp_path, write, options):
    file = saved(
        tmp_path, write(), skip=["TOTAL", "CPA_TOTAL"], flags=["p"], missing=[":", ": c"], decimal=".", **options
    )
    table = read_table(file, KEYS)
    assert not table.is_cube
    assert cells_of(table) == {(row if row == "D1" else f"CPA_{row}", user): x for (row, user), x in TABLE.items()}


def test_sdmx_with_semicolons_and_decimal_commas(tmp_path):
    text = sdmx().replace(",", ";").replace("1.234", "1,2340")
    assert read(tmp_path, text, KEYS) == TABLE


def changed(**members):
    return json.dumps(dataset() | members)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (sparse_json()[:-9], {}, "the JSON is damaged or cut short"),
        ('{"error": [{"status": 404}]}', {}, "not a JSON-stat dataset"),
        ('{"a":' + "[" * 10_000, {}, "limit of 64 levels"),
        (changed(size=[1]), {}, '"size" does not agree'),
        (changed(id=["freq"] * 40), {}, "has 40 dimensions"),
        (changed(id=["freq", "freq"]), {}, "named twice"),
        (changed(id=["nothing"]), {}, '"nothing" is absent'),
        (changed(value=[1]), {}, '"value" has 1 entries'),
        (changed(value={"16": 1}), {}, 'the position "16"'),
        (changed(value={"1": [1]}), {}, "not a number"),
        (changed(value={"1": 10**400}), {}, "too large"),
        (changed(value={}), {}, "no observation with a value"),
        (json.dumps({"a": dataset(), "b": dataset()}), {}, "name one with the option sheet"),
        (sparse_json(), {"header_row": 2}, "has no rows or columns"),
        (sparse_json(), {"where": {"goe": "XX"}}, 'did you mean "geo"'),
        (sparse_json(), {"where": {"time": 2021}}, 'there are "2020"'),
        (sparse_json(), {"where": {"commodity": "D1", "user": "P6"}}, "no value meets"),
        (sdmx() + "\nXX:USE(1.0),,A,MIO", {}, "line 18: the line does not have a cell for each heading"),
        (sdmx().replace("1.234", "1x"), {}, 'line 7: "1x" is not a number'),
        (tsv() + "\nA,MIO_EUR\t1", {}, "line 18: the line does not begin with 6 codes"),
        (tsv() + "\t1", {}, "line 17: the line does not have a cell"),
        (tsv() + "\nA,MIO_EUR,TOTAL,B,CPA_B,XX\t1", {}, "is also in line 7"),
        (gzip.compress(tsv().encode())[:-9], {}, "damaged or cut short"),
        (gzip.compress(b"PK\x03\x04"), {}, "unpack it first"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_damage_is_refused_by_name(tmp_path, content, options, message):
    found = refusal(tmp_path, content, KEYS, **options)
    assert found.startswith("t.csv") and message in found


def test_a_bundle_of_several_datasets(tmp_path):
    assert read(tmp_path, json.dumps({"a": dataset() | {"value": {}}, "b": dataset()}), KEYS, sheet="b") == TABLE


@pytest.mark.parametrize(
    ("module", "limit"),
    [(packed, "MOST_BYTES"), (jsonstat, "MOST_CHARACTERS"), (jsonstat, "MOST_ITEMS"), (jsonstat, "MOST_POSITIONS")],
)
def test_limits(tmp_path, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 10)
    assert "limit" in refusal(tmp_path, gzip.compress(sparse_json().encode()), KEYS)


def test_where_brings_a_large_download_within_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(observations, "MOST_CELLS", 150)
    text = tsv(CODES | {"geo": ["XX", "YY"]})
    assert "option where" in refusal(tmp_path, text, KEYS)
    assert read(tmp_path, text, KEYS, where={"geo": "XX"}) == TABLE


def test_downloads_are_found_by_name_unless_a_plain_file_is_beside_them(tmp_path):
    (tmp_path / "use.tsv.gz").touch()
    assert find_table(tmp_path, "use").name == "use.tsv.gz"
    (tmp_path / "use.json").touch()
    with pytest.raises(InputError, match="more than one"):
        find_table(tmp_path, "use")
    (tmp_path / "use.csv").touch()
    assert find_table(tmp_path, "use").name == "use.csv"
