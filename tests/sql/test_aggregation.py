import numpy as np
import pytest
from numpy.testing import assert_allclose

import termwh
from termwh.errors import InputError
from termwh.har import Header
from termwh.inputs.labels import LabelSet
from termwh.inputs.mappings import read_mappings
from termwh.schema.arrays import ARRAYS
from termwh.schema.sets import REGION_KEYS
from termwh.tables import TableFile
from tests.economies import ECONOMIES, RANDOM
from tests.sql.flows import assert_balanced, read_flows
from tests.support import built, published, run, write_rows


def merged(values, keys, mappings, master, aggregate):
    """Sum an array to the aggregates, one dimension after another."""
    finals = dict(zip(master["user"][-4:], aggregate["user"][-4:], strict=True))
    of = mappings | dict.fromkeys(REGION_KEYS, mappings["region"])
    of |= {"margin": mappings["commodity"], "user": mappings["industry"] | finals}
    for key in keys:
        matrix = [[of.get(key, {}).get(member, member) == name for name in aggregate[key]] for member in master[key]]
        values = np.tensordot(values, np.array(matrix, float), (0, 0))
    return values


@pytest.mark.parametrize("name", RANDOM)
def test_flows_are_summed_and_parameters_weighted_under_random_mappings(name, tmp_path_factory):
    master, aggregate = (read_flows(built(name, tmp_path_factory), schema) for schema in ("term", "agg"))
    mappings, paid = ECONOMIES[name].mappings, master["use"] + master["tax"]
    assert_balanced(aggregate)
    for key, mapping in mappings.items():
        assert aggregate["labels"][key] == list(dict.fromkeys(mapping.values()))
    assert set(aggregate["labels"]["margin"]) == {mappings["commodity"][m] for m in master["labels"]["margin"]}
    assert aggregate["labels"]["user"][-4:] == ["Hou", "Inv", "Gov (final)", "Exp"]
    weights = {
        "labour_substitution": master["labour"].sum((1, 2)),
        "factor_substitution": (master["labour"].sum(1) + master["capital"] + master["land"]).sum(1),
        "output_transformation": (master["make"].sum(0) + master["stocks"]).sum(1),
        "armington": master["trade"][:, 1].sum((1, 2)),
        "regional_armington": master["trade"].sum((1, 2, 3)),
        "export_elasticity": master["use"][:, 0, -1].sum(1),
        "substitution": master["margin_supply"].sum((1, 2, 3)),
        "frisch": paid[:, :, -4].sum((0, 1)),
        "expenditure_elasticity": paid[:, :, -4].sum(1),
    }
    for entry in (entry for entry in ARRAYS if not entry.is_by_household):
        how = entry.keys, mappings, master["labels"], aggregate["labels"]
        expected = merged(master[entry.name] * weights.get(entry.name, 1), *how)
        if entry.name in weights:
            expected /= merged(weights[entry.name], *how)
        assert_allclose(aggregate[entry.name], expected, rtol=1e-9, err_msg=entry.name)


def write_agg(path, **headers):
    termwh.write_har(path, [Header(name, list(labels)) for name, labels in headers.items()])
    return path


@pytest.mark.parametrize("source", ["termwh.duckdb", "har/premod.har"])
@pytest.mark.slow
def test_the_command_with_agg_files_gives_what_the_build_made_with_tables(source, tmp_path_factory, tmp_path):
    warehouse, economy = built("random0", tmp_path_factory), ECONOMIES["random0"]
    before, headers = published(warehouse.parent), {}
    for key, name, members in (
        ("commodity", "COM", economy.commodities),
        ("industry", "IND", economy.industries),
        ("region", "REG", economy.regions),
    ):
        mapping = economy.mappings[key]
        headers |= {f"A{name}": dict.fromkeys(mapping.values()), f"M{name}": [mapping[m].upper() for m in members]}
    file = write_agg(tmp_path / "all.agg", **headers)
    result = run("aggregate", warehouse.parent / source, "--sectors", file, "--regions", file, "--out", tmp_path / "o")
    assert result.exit_code == 0, result.stderr
    ours, theirs = read_flows(tmp_path / "o", "agg"), read_flows(warehouse, "agg")
    assert ours.pop("labels") == theirs.pop("labels")
    for name in ours:
        assert_allclose(ours[name], theirs[name], rtol=1e-6, atol=1e-6, err_msg=name)
    assert (tmp_path / "o" / "har" / "aggmod.har").exists()
    assert published(warehouse.parent) == before


def read(path, members=("NSW", "Vic", "Qld"), key="region"):
    sets = {name: LabelSet(name, members, "the master database") for name in ("commodity", "industry", "region")}
    return read_mappings({key: TableFile(path)}, sets)[key]


def test_a_table_matches_without_case_and_keeps_the_first_spelling_and_order(tmp_path):
    write_rows(tmp_path / "map.csv", [("aggregate", "region"), ("North", "qld"), ("South", "nsw"), ("SOUTH", "VIC")])
    mapping = read(tmp_path / "map.csv")
    assert (mapping.aggregates, mapping.of) == (["North", "South"], {"Qld": "North", "NSW": "South", "Vic": "South"})


@pytest.mark.parametrize(("other", "warns"), [("Sul 1.", True), ("Súl1", True), ("Ｓｕｌ 1", True), ("Sul 1.1", False)])
def test_aggregates_that_look_alike_stay_apart_with_a_warning(tmp_path, caplog, other, warns):
    write_rows(tmp_path / "map.csv", [("region", "aggregate"), ("NSW", "Sul 1"), ("Vic", other), ("Qld", "Sul 11")])
    assert read(tmp_path / "map.csv").aggregates == ["Sul 1", other, "Sul 11"]
    assert ("are two aggregates" in caplog.text) == warns


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("NSW,A Vic,A", "nothing is given for region Qld"),
        ("NSW,A Vic,A Qld,B nsw,B", 'NSW is mapped twice, to "A" and to "B"'),
        ("NSW,A Vict,A Qld,B", r'"Vict" \(did you mean "Vic"'),
        ("NSW,A Vic, Qld,B", "line 3|Vic"),
    ],
)
def test_a_faulty_table_is_named(tmp_path, rows, message):
    (tmp_path / "map.csv").write_text("\n".join(["region,aggregate", *rows.split()]), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read(tmp_path / "map.csv")


@pytest.mark.parametrize(
    ("headers", "message"),
    [
        ({"AREG": "AB"}, "no header MREG"),
        ({"AREG": "AB", "MREG": "AB"}, "Nothing maps Qld"),
        ({"AREG": "AB", "MREG": "ABC"}, 'unknown aggregate "C"'),
        ({"AREG": "AB", "MREG": "AAA"}, "nothing maps to B"),
        ({"AREG": "Aa", "MREG": "AAA"}, "repeats"),
        ({"AREG": "AB", "MREG": "ABB", "REG": ["NSW", "Vic", "Vic"]}, "Vic is mapped twice"),
    ],
)
def test_a_faulty_agg_file_is_named(tmp_path, headers, message):
    with pytest.raises(InputError, match=message):
        read(write_agg(tmp_path / "reg.agg", **headers))


@pytest.mark.parametrize("name", ["nowhere.agg", "nowhere.csv"])
def test_a_missing_mapping_is_named(tmp_path, name):
    with pytest.raises(InputError, match=name):
        read(tmp_path / name)


@pytest.mark.parametrize(("file", "key", "name"), [("sec", "commodity", "COM"), ("reg", "region", "REG")])
def test_real_agg_files(shared_data, file, key, name):
    path = shared_data / "har-samples" / f"china-{file}.agg"
    aggregates, targets = (list(termwh.read_har(path)[letter + name].values) for letter in "AM")
    mapping = read(path, [f"m{number}" for number in range(len(targets))], key)
    assert (mapping.aggregates, list(mapping.of.values())) == (aggregates, targets)


@pytest.mark.parametrize(("source", "reason"), [("har/premod.har", "this is one of"), (None, "would be lost")])
def test_the_command_never_replaces_a_built_warehouse_with_other_data(source, reason, tmp_path_factory):
    folder = built("random0", tmp_path_factory).parent
    before = published(folder)
    result = run("aggregate", folder / source if source else built("odd", tmp_path_factory), "--out", folder)
    assert result.exit_code == 2
    assert reason in result.stderr
    assert published(folder) == before
